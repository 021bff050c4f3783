"""Bitsets as Python integers, and the patterns on which bit tricks go wrong."""

import random

import numpy as np

from ddbench.solvers.engines.clique import search, tree
from ddbench.solvers.kernels import bitsets

WORD_COUNTS = sorted({*bitsets.WORD_COUNTS, *search.WIDTHS, tree.MIDDLE_WORDS, tree.NARROW_WORDS})


def patterns(words):
    """Empty, full, single bits and pairs at the ends of words, and random sets thin and thick."""
    n, rng = 64 * words, random.Random(words)
    places = sorted({0, 1, 62, 63, 64 % n, n // 2, n - 65 if n > 64 else 0, n - 64, n - 2, n - 1})
    yield from (0, 2**n - 1, 2**n - 2, 2 ** (n - 1) - 1)
    yield from (1 << v for v in places)
    yield from (1 << v | 1 << n - 1 for v in places)
    yield from (rng.getrandbits(n) for _ in range(5))
    yield from (sum({1 << rng.randrange(n) for _ in range(3)}) for _ in range(10))


def write(sets, index, value):
    sets[index] = np.frombuffer(value.to_bytes(8 * sets.words, "little"), np.uint64)


def read(sets, index):
    return int.from_bytes(sets[index].tobytes(), "little")
