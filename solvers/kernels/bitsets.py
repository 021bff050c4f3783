"""Sets of vertices for kernels, and the arrays of them that Python allocates.

In a kernel, `sets[i]` is a value that supports `& | ^ ~ == !=`, truth, `for v in bits` and the
functions listed here. The word count is part of its type, so each count compiles its own kernel.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ddbench.core.deadline import slices
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import Buffer, Ints
from ddbench.solvers.kernels.bittypes import (
    SetsType,
    as_words,
    count,
    digest,
    empty,
    first,
    first_or_end,
    has,
    last,
    recast,
    single,
    without_first,
    word_count,
)
from ddbench.solvers.kernels.jit import inline, kernel

__all__ = [
    "Bits",
    "Sets",
    "adjacency",
    "as_words",  # the memory of `Sets`, as `Ints` of 64 bits
    "check_size",
    "count",  # the number of members
    "digest",  # a 32-bit hash
    "empty",  # the empty set with as many words as the argument
    "first",  # the lowest member of a set that has one
    "first_or_end",  # the lowest member, or 64 times the word count if there is none
    "has",
    "last",  # the highest member of a set that has one
    "recast",  # recast(sets, like) is the same memory, as sets of the word count of `like`
    "single",  # single(like, v) is {v}
    "with_vertex",
    "without",
    "without_first",  # the empty set stays empty
    "word_count",  # a compile-time constant
    "words_for",
]

Bits: TypeAlias = Any  # exists only inside kernels

WORD_COUNTS = (1, 2, 4, 5, 8, 16, 64, 256)
MAX_VERTICES = 64 * WORD_COUNTS[-1]


def words_for(n: int) -> int:
    """The smallest compiled size that holds n vertices."""
    return next(words for words in WORD_COUNTS if 64 * words >= n)


def check_size(solver: str, n: int) -> None:
    if n > MAX_VERTICES:
        raise InputError(
            f"{solver} searches graphs of up to {MAX_VERTICES:,} vertices, not {n:,}; "
            "hybrid-tuned reduces a large sparse graph first"
        )


class Sets(Buffer):
    """Bitsets of one word count, empty at first. Untouched pages cost no memory."""

    def __init__(self, size: int, words: int) -> None:
        super().__init__(np.zeros((size, words), np.uint64), SetsType(words))
        self.words = words

    def as_ints(self) -> Ints:
        """The same memory, as `Ints` of 64 bits."""
        ints = Ints(0, np.int64)
        ints._hold(self.array.view(np.int64).ravel())
        return ints

    def members(self, index: int) -> list[int]:
        bits = np.unpackbits(self.array[index].view(np.uint8), bitorder="little")
        return list(np.flatnonzero(bits).tolist())

    def assign(self, index: int, vertices: Iterable[int]) -> None:
        bits = np.zeros(64 * self.words, np.uint8)
        bits[list(vertices)] = 1
        self.array[index] = np.packbits(bits, bitorder="little").view(np.uint64)


def adjacency(graph: Graph, words: int | None = None, order: Sequence[int] | None = None) -> Sets:
    """The open neighbourhood of each vertex. With an `order`, vertices go by their places in it."""
    rows = Sets(max(graph.n, 1), words or words_for(graph.n))
    places = Ints.of(np.arange(graph.n) if order is None else np.argsort(order))
    ends, cells = Ints.shared(graph.edges), rows.as_ints()
    for start, stop in slices(graph.m):
        _set_bits(ends, start, stop, places, cells, rows.words)
    return rows


@kernel
def _set_bits(ends: Ints, start: int, stop: int, places: Ints, cells: Ints, words: int) -> None:
    for end in range(2 * start, 2 * stop):
        tail, head = places[ends[end]], places[ends[end ^ 1]]
        cells[tail * words + (head >> 6)] |= 1 << (head & 63)


@inline
def with_vertex(bits: Bits, vertex: int) -> Bits:
    return bits | single(bits, vertex)


@inline
def without(bits: Bits, vertex: int) -> Bits:
    return bits & ~single(bits, vertex)
