"""Copy a subgraph into a frame of its own, numbered by degree.

Under weights, a vertex's degree is the weight of itself and its neighbours.

The word counts are plain numbers here, so one compiled copy serves every pair of widths.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ddbench.solvers.engines.clique.primitives import lower_keys, transpose
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.weights import VertexWeights, by_weights, weight
from ddbench.solvers.kernels.words import bit_count, bits_below, lowest_bit, without_lowest_bit

DEGREE_STEP = 1 << 16  # a sort key is the degree, then the vertex
_SCALED_TOTAL = 16_000  # with one more for each vertex, a degree still fits its 15 bits


class Frame(NamedTuple):
    """A graph and a set of its vertices, as words in memory."""

    words: int
    rows: Ints
    names: Ints  # for each vertex, the one of the whole graph
    free: Ints


class Sorter(NamedTuple):
    step: int  # `DEGREE_STEP`, or 0 to keep the order
    weights: VertexWeights
    scaled: VertexWeights  # by vertex of the source
    keys: Ints
    order: Ints
    block: Ints  # 64 rows


def new_sorter(words: int, by_degree: bool, weights: VertexWeights) -> Sorter:
    step, size = DEGREE_STEP if by_degree else 0, 64 * words
    scaled = None if weights is None else Ints(size)
    return Sorter(step, weights, scaled, Ints(size), Ints(size), Ints(size, np.int64))


@routine
def copy_sorted(sorter: Sorter, source: Frame, target: Frame) -> None:
    used = source.words
    while not source.free[used - 1]:
        used -= 1
    size = _order(sorter, source, used)
    for place in range(size):
        target.names[place] = source.names[sorter.order[place]]
    for w in range(target.words):
        here = min(max(size - 64 * w, 0), 64)
        target.free[w], target.rows[64 * target.words * target.words + w] = bits_below(here), -1
        if here:  # no set of this frame reaches the other words, so they may hold anything
            _copy_columns(sorter, source, used, target, size, w)


@inline
def _order(sorter: Sorter, source: Frame, used: int) -> int:
    """Put the vertex of highest degree last, remove it, and so on. Returns the number placed."""
    keys, size, highest = sorter.keys, 0, 0
    for v in range(64 * used):
        keys[v] = -1
    _scale(sorter.weights, sorter.scaled, source, used)
    for w in range(used):
        rest = source.free[w]
        while rest:
            v = 64 * w + lowest_bit(rest)
            rest = without_lowest_bit(rest)
            degree = weight(sorter.scaled, v)
            for i in range(used):
                neighbours = source.rows[v * source.words + i] & source.free[i]
                degree += _total(sorter.scaled, 64 * i, neighbours)
            keys[v] = degree * sorter.step + v
            size, highest = size + 1, max(highest, keys[v])
    for place in range(size - 1, -1, -1):
        placed, v = highest, highest & DEGREE_STEP - 1
        sorter.order[place], highest = v, 0
        step = sorter.step * weight(sorter.scaled, v)
        for w in range(used):
            neighbours = source.rows[v * source.words + w]
            highest = max(highest, lower_keys(keys, 64 * w, neighbours, step, placed))
    return size


@inline
def _scale_nothing(weights: None, scaled: None, source: Frame, used: int) -> None:
    pass


@inline
def _scale_weights(weights: Any, scaled: Any, source: Frame, used: int) -> None:
    total = 0
    for v in range(64 * used):
        total += weights[source.names[v]] if source.free[v >> 6] >> (v & 63) & 1 else 0
    factor = _SCALED_TOTAL / total
    for v in range(64 * used):
        if source.free[v >> 6] >> (v & 63) & 1:
            scaled[v] = max(int(factor * weights[source.names[v]]), 1)


@inline
def _count_bits(weights: None, start: int, mask: int) -> int:
    return int(bit_count(mask))


@inline
def _weigh_bits(weights: Any, start: int, mask: int) -> int:
    total = 0
    while mask:
        total, mask = total + weights[start + lowest_bit(mask)], without_lowest_bit(mask)
    return total


_scale = by_weights(_scale_nothing, _scale_weights)
_total = by_weights(_count_bits, _weigh_bits)


@inline
def _copy_columns(
    sorter: Sorter, source: Frame, used: int, target: Frame, size: int, word: int
) -> None:
    """Fill one word of every row. The matrix is symmetric, so 64 rows turned over are columns."""
    block, order = sorter.block, sorter.order
    for w in range(used):
        for i in range(min(64, size - 64 * word)):
            block[64 * w + i] = source.rows[order[64 * word + i] * source.words + w]
        transpose(block, 64 * w)
    for place in range(size):
        target.rows[place * target.words + word] = block[order[place]]
