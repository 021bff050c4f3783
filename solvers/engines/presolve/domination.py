"""Domination on bitsets, for graphs whose degrees are too high for the rules on lists.

A neighbour of v that is adjacent to all the others, and no heavier, is needless: v can stand in for
it. That leaves little of a dense geometric graph, and costs a random one a few rows for a vertex.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph, weights_or_ones
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.kernels.arrays import Ints, Scalars, view
from ddbench.solvers.kernels.bitsets import Sets, adjacency
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.words import bit_of, lowest_bit, without_lowest_bit

_SLICE, _WORK_PER_ELEMENT = 5_000_000, 200  # in words; an element is a vertex or an edge


class _Status(Scalars):
    vertex: int  # the next to look at
    in_vain: int  # vertices that were looked at since one was dropped
    work: int


class _State(NamedTuple):
    n: int
    words: int
    rows: Ints
    weights: Ints
    left: Ints  # a set, as is the next
    suspects: Ints
    status: _Status


def without_dominating(graph: Graph, stop: Callable[[], bool]) -> Reduction:
    rows = adjacency(graph, words := graph.n // 64 + 1)
    left, weights = Sets(1, words), Ints.shared(weights_or_ones(graph), np.int64)
    left.assign(0, range(graph.n))
    sets = left.as_ints(), Ints(words, np.int64)
    state = _State(graph.n, words, rows.as_ints(), weights, *sets, status := _Status())
    budget = _WORK_PER_ELEMENT * (graph.n + graph.m)
    while status.in_vain < graph.n and status.work < budget and not stop():
        _sweep(state, status.work + _SLICE)
    if len(kept := np.array(left.members(0), np.int32)) == graph.n:
        return Reduction.none(graph)
    return Reduction.induced(graph, kept)


@kernel
def _sweep(s: _State, until: int) -> None:
    status = s.status
    while status.in_vain < s.n and status.work < until:
        v = status.vertex
        status.vertex, status.in_vain = (v + 1) % s.n, status.in_vain + 1
        status.work += 1
        if s.left[v >> 6] & bit_of(v) and _is_dominated(s, v):
            for word in range(s.words):
                rest = s.suspects[word]
                while rest:
                    u, rest = 64 * word + lowest_bit(rest), without_lowest_bit(rest)
                    if s.weights[u] <= s.weights[v]:
                        s.left[word] ^= bit_of(u)
                        status.in_vain = 0


@inline
def _is_dominated(s: _State, v: int) -> bool:
    """Narrow the suspects down to the neighbours of v that are adjacent to all its others."""
    own, suspects = view(s.rows, v * s.words), s.suspects
    for word in range(s.words):
        suspects[word] = own[word] & s.left[word]
    for word in range(s.words):
        rest = own[word] & s.left[word]
        while rest:
            u, rest = 64 * word + lowest_bit(rest), without_lowest_bit(rest)
            row, itself = view(s.rows, u * s.words), suspects[word] & bit_of(u)
            any_left = itself
            for i in range(s.words):
                suspects[i] &= row[i]
                any_left |= suspects[i]
            suspects[word] |= itself
            s.status.work += s.words
            if not any_left:
                return False
    return True
