from typing import NamedTuple

import numpy as np
from word_patterns import patterns

from ddbench.solvers.kernels import words as w
from ddbench.solvers.kernels.arrays import Ints, Scalars, view
from ddbench.solvers.kernels.jit import inline, kernel


@kernel
def word_operations(cells):
    x = cells[0]
    cells[1], cells[2] = w.bit_count(x), w.lowest_bit(x) if x else 64
    cells[3], cells[4] = w.without_lowest_bit(x), w.choose(x < 0, x, x & 1)


@kernel
def bits_below(count):
    return w.bits_below(count)


def test_operations_agree_with_python_integers():
    cells = Ints(5, np.int64)
    unsigned = cells.array.view(np.uint64)
    for x in patterns(1):
        unsigned[0] = x
        word_operations(cells)
        lowest = (x & -x).bit_length() - 1 if x else 64
        assert unsigned[1:].tolist() == [x.bit_count(), lowest, x & x - 1, x if x >> 63 else x & 1]


def test_every_number_of_low_bits():
    assert [bits_below(count) % 2**64 for count in range(65)] == [2**k - 1 for k in range(65)]


class Pair(Scalars):
    start: int
    total: int


@kernel
def add_two_from(cells, pair):
    rest = view(cells, pair.start)
    pair.total = rest[0] + rest[1]


def test_python_and_kernels_share_arrays_and_scalars():
    pair = Pair(start=2)
    add_two_from(Ints.of([1, 10, 100, -1000]), pair)
    assert pair.total == -900


@kernel
def mixed(first, second):
    return w.mixed(first, second)


def test_hashes_of_nearby_and_extreme_words_are_in_range_and_spread_out():
    words = [*range(-20, 20), *(k << 32 for k in range(1, 23)), 2**63 - 1, -(2**63)]
    hashes = [mixed(a, b) for a in words for b in words]
    assert all(0 <= h < 2**32 for h in hashes)
    assert np.bincount(np.array(hashes) % len(hashes)).max() < 10


class Holder(NamedTuple):
    cells: Ints
    factor: float


@inline
def times(number, factor):
    return number * factor


@kernel
def first_times_factor(holder):
    return times(holder.cells[0], holder.factor) + times(1, 0)


def test_tuples_of_one_class_are_told_apart_by_their_members():
    for dtype, value in [(np.int32, -(2**31)), (np.int64, -(2**40)), (np.uint8, 255)] * 2:
        for factor in (3, 0.5):
            assert first_times_factor(Holder(Ints.of([value, 7], dtype), factor)) == value * factor
