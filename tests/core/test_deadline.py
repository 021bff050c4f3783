import itertools

import pytest
from ticking import use_ticking_clock

from ddbench.core import deadline
from ddbench.core.deadline import at_most, has_time_for, in_time, slices


@pytest.mark.parametrize(("count", "elements"), [(0, 0), (5, 5), (10**7, None), (100, 10**9)])
def test_slices_cover_every_number_once(count, elements):
    starts, stops = zip(*slices(count, elements), strict=True)
    assert (*starts, count) == (0, *stops)
    assert (len(starts) > 1) == (count > 5)


def test_a_pass_ends_its_block_when_the_time_is_up_but_always_has_a_first_slice(monkeypatch):
    use_ticking_clock(monkeypatch)
    for seconds, expected in [(0, 1), (3, 3)]:
        done = []
        with at_most(seconds):
            done += slices(10**9)
        assert len(done) == expected
    assert len(list(slices(10 * deadline.ELEMENTS_IN_A_SLICE))) == 10


def test_items_all_come_until_the_time_is_up():
    assert list(in_time(range(20_000))) == list(range(20_000))
    taken = []
    with at_most(0):
        taken += in_time(itertools.count())
    assert 0 < len(taken) < 20_000


def test_a_long_step_is_begun_only_with_time_to_spare():
    assert has_time_for(10**9, 1000)
    with at_most(1000):
        assert has_time_for(10**9, 100)
        assert not has_time_for(10**9, 500)
    with at_most(0):
        assert has_time_for(1000, 1000)
