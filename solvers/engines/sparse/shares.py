"""The bound of the sparse search under weights: cliques whose shares cover each vertex's weight.

An independent set meets a clique at most once, so it weighs no more than the sum of the shares.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ddbench.core.deadline import slices
from ddbench.core.graph import Graph
from ddbench.solvers.engines.sparse.bound import MOST_DEGREE, sort_by_degree
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.lists import Lists, degree, lists_of

_NONE = -1
_EDGES_FOR_A_SCAN = 32
_HUB = 8  # a member with this many times the first one's degree is too slow to grow a clique from


class _Status(Scalars):
    stamp: int


class Shares(NamedTuple):
    """Working memory."""

    order: Ints
    tally: Ints  # by degree
    owed: Ints  # by vertex: the part of its weight that is not covered
    marks: Ints  # by vertex: rises by one with each member of the clique that it is next to
    members: Ints
    status: _Status


def new_shares(n: int) -> Shares:
    wide_ones = Ints(n, np.int64), Ints(n, np.int64)
    return Shares(Ints(n), Ints(MOST_DEGREE + 2), *wide_ones, Ints(n), _Status())


def total_in_slices(graph: Graph) -> Iterator[int | None]:
    """The bound of a whole graph, which comes after a None for each earlier slice."""
    weights, total = Ints.shared(np.asarray(graph.weights), np.int64), 0
    lists, shares = lists_of(graph), new_shares(graph.n)
    scans = 1 + graph.m // (_EDGES_FOR_A_SCAN * graph.n + 1)  # a dense graph has large cliques
    for first, last in slices(graph.n, graph.n + scans * graph.m):
        total += _further_share(lists, weights, shares, first, last)
        yield total if last == graph.n else None


@kernel
def _further_share(g: Lists, weights: Ints, s: Shares, first: int, last: int) -> int:
    return share_of(g, weights, s, first, last)


@routine
def share_of(g: Lists, weights: Ints, s: Shares, first: int, last: int) -> int:
    """Cover the vertices at these places of the order. Place 0 begins a new cover."""
    if first == 0:
        sort_by_degree(g, s.tally, s.order)
        for v in range(g.n):
            s.owed[v] = weights[v]
    total = 0
    for i in range(first, last):
        while s.owed[s.order[i]]:
            size, share = _grow(g, s, s.order[i])
            total += share
            for member in range(size):
                s.owed[s.members[member]] -= share
    return total


@inline
def _grow(g: Lists, s: Shares, v: int) -> tuple[int, int]:
    """Grow a clique from v among the vertices that are owed something. Returns size and share."""
    stamp, size, share, most_degree = s.status.stamp + 1, 0, s.owed[v], _HUB * (degree(g, v) + 8)
    for arc in range(g.starts[v], g.starts[v + 1]):
        s.marks[g.targets[arc]] = stamp if s.owed[g.targets[arc]] else 0
    first = v
    while v != _NONE:
        s.members[size], size, share = v, size + 1, min(share, s.owed[v])
        if degree(g, v) > most_degree:
            break
        for arc in range(g.starts[v], g.starts[v + 1]):
            s.marks[g.targets[arc]] += s.marks[g.targets[arc]] == stamp
        stamp += 1
        v = _most_owed(g, s, first, stamp)
    s.status.stamp = stamp
    return size, share


@inline
def _most_owed(g: Lists, s: Shares, v: int, stamp: int) -> int:
    best, most = _NONE, 0
    for arc in range(g.starts[v], g.starts[v + 1]):
        u = g.targets[arc]
        if s.marks[u] == stamp and s.owed[u] > most:
            best, most = u, s.owed[u]
    return int(best)
