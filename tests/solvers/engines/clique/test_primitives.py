import random

import numpy as np
import pytest
from word_patterns import WORD_COUNTS, patterns, read, write

from ddbench.solvers.engines.clique import primitives as p
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Sets
from ddbench.solvers.kernels.jit import kernel


@kernel
def through_a_table(sets, table, copies, allowed, start):
    for i in range(p.TABLE_SIZE):
        p.put(table, i, sets[i])
    for i in range(p.TABLE_SIZE):
        copies[i] = p.get(table, i)
    return p.thin_sets(table, start, allowed[0])


@pytest.mark.parametrize("words", WORD_COUNTS)
def test_a_table_keeps_its_sets_and_finds_the_thin_ones(words):
    values = (list(patterns(words)) * 3)[: p.TABLE_SIZE]
    sets, table, copies, allowed = (Sets(p.TABLE_SIZE, words) for _ in range(4))
    for i, value in enumerate(values):
        write(sets, i, value)
    for mask in patterns(words):
        write(allowed, 0, mask)
        for start in range(0, p.TABLE_SIZE, p.LANES):
            sizes = [(value & mask).bit_count() for value in values[start : start + p.LANES]]
            expected = [sum((size <= most) << i for i, size in enumerate(sizes)) for most in (0, 1)]
            assert list(through_a_table(sets, table, copies, allowed, start)) == expected
    assert [read(copies, i) for i in range(p.TABLE_SIZE)] == values


@kernel
def transpose(words):
    p.transpose(words, 1)


def test_a_matrix_of_bits_is_transposed():
    rows = (list(patterns(1)) * 3)[:64]
    words = Ints(66, np.int64)
    words.array.view(np.uint64)[1:65] = rows
    transpose(words)
    columns = [sum((row >> j & 1) << i for i, row in enumerate(rows)) for j in range(64)]
    assert words.array.view(np.uint64).tolist() == [0, *columns, 0]


@kernel
def lower_keys(keys, masks, retired):
    return p.lower_keys(keys, 1, masks[0], 1000, retired)


def test_the_keys_in_a_mask_are_lowered():
    for mask in patterns(1):
        old = random.Random(mask).sample(range(10**6), 64)
        keys, masks = Ints.of([7, *old, 7]), Ints.of(np.uint64(mask).view(np.int64), np.int64)
        highest = lower_keys(keys, masks, max(old))
        new = [
            (-1 if key == max(old) else key) - 1000 * (mask >> i & 1) for i, key in enumerate(old)
        ]
        assert (keys.array.tolist(), highest) == ([7, *new, 7], max(new))
