"""Which solvers are heuristics, and what the best known size is, from records alone."""

import pytest
from made_up import heuristic, run, timeout

from ddbench.instances.known import Known
from ddbench.report.analysis.heuristics import solver_kinds
from ddbench.report.analysis.runs import best_known

CLAIMED = {"verified": False, "solution": None}


def to_the_limit(size=8, solver="s", **fields):
    return heuristic("A-1", solver, size, 100.2, **fields)


def gave_up(graph):
    return run(graph, "s", 2, "timeout")  # with a bound


@pytest.mark.parametrize(
    ("runs", "kind"),
    [
        pytest.param([heuristic("A-1", "s", 8)], "heuristic", id="ends at once"),
        pytest.param([heuristic("A-1", "s", 8, time_limit=None)], "heuristic", id="no limit"),
        pytest.param([heuristic("A-1", "s", 8, **CLAIMED)], "heuristic", id="shows no set"),
        pytest.param([to_the_limit()], "presumed heuristic", id="uses its whole limit"),
        pytest.param([to_the_limit(environment={"code": "1f"})], "heuristic", id="is a class"),
        pytest.param(
            [to_the_limit(), to_the_limit(), heuristic("A-2", "s", 8)], "heuristic", id="sometimes"
        ),
        pytest.param(
            [heuristic("A-1", "s", 8), run("A-2", "s", objective=40, bound=40)],
            "heuristic",
            id="is optimal on a graph with no edges",
        ),
        pytest.param(
            [gave_up("A-1"), gave_up("A-2"), run("A-3", "s")], "heuristic", id="mostly gives up"
        ),
        pytest.param(
            [heuristic("A-1", "s", 8), run("A-2", "s", 1, "error", bound=40)],
            "heuristic",
            id="also crashes",
        ),
        pytest.param([to_the_limit(solver="local-search:x=1")], "heuristic", id="built-in"),
        pytest.param([timeout("A-1", "s")], "exact", id="times out with a bound"),
        pytest.param([to_the_limit(0)], "exact", id="times out with nothing"),
        pytest.param([to_the_limit(**CLAIMED)], "exact", id="times out with a size alone"),
        pytest.param([to_the_limit(stats={"seeks_proof": 1})], "exact", id="says so"),
        pytest.param([to_the_limit(solver="ilp:backend=cbc")], "exact", id="built-in, no bound"),
        pytest.param([to_the_limit(), run("A-2", "s")], "exact", id="proves another graph"),
        pytest.param([gave_up("A-1"), run("A-2", "s")], "exact", id="gives up on one"),
    ],
)
def test_the_kind_of_a_solver(runs, kind):
    assert list(solver_kinds(runs).values()) == [kind]


@pytest.mark.parametrize(
    ("other", "known", "expected"),
    [
        (heuristic("A-1", "b", 9), None, (9, False, False)),
        (heuristic("A-1", "b", 30, **CLAIMED), None, (8, False, False)),
        (run("A-1", "b", 1, "wrong", objective=30, bound=8, **CLAIMED), None, (8, False, False)),
        (run("A-1", "b", **CLAIMED), None, (10, True, True)),
        (heuristic("A-1", "b", 7, bound=8), None, (8, True, True)),
        (heuristic("A-1", "b", 7), (12, True), (12, True, True)),
        (heuristic("A-1", "b", 7), (11, False), (11, True, False)),
        (heuristic("A-1", "b", 7, bound=11), (11, False), (11, True, True)),
        (heuristic("A-1", "b", 7), (8, False), (8, True, False)),
        (heuristic("A-1", "b", 9), (8, False), (9, False, False)),
    ],
)
def test_the_best_known_size(other, known, expected):
    runs = [heuristic("A-1", "a", 8), other]
    outside = {"hash of A-1": Known(*known, "a test")} if known else {}
    assert best_known(runs, outside) == {"hash of A-1": expected}
    assert best_known(runs[::-1], outside) == {"hash of A-1": expected}
