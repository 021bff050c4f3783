"""Adjacency lists for kernels. Unlike bitsets, they suit a sparse graph of any size."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ddbench.core.deadline import slices
from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, kernel


class Lists(NamedTuple):
    n: int
    starts: Ints  # the arcs that leave vertex v are starts[v] to starts[v + 1]
    targets: Ints  # by arc


_built: WeakKeyDictionary[Graph, Lists] = WeakKeyDictionary()


def lists_of(graph: Graph) -> Lists:
    """Each list is sorted. All searches on a graph share them, so none may change them."""
    if graph not in _built:
        starts = Ints.of(np.append(0, np.cumsum(graph.degrees)))
        ends, cursor, targets = Ints.shared(graph.edges), Ints.of(starts.array), by_arc(graph)
        for first, last in slices(graph.m):
            _list_arcs(ends, first, last, cursor, targets)
        _built[graph] = Lists(graph.n, starts, targets)
    return _built[graph]


def by_arc(graph: Graph) -> Ints:
    """Zeros, written in slices. A kernel's first scattered writes would fault in every page."""
    cells = Ints(2 * graph.m)
    for first, last in slices(len(cells)):
        cells[first:last] = 0
    return cells


@kernel
def _list_arcs(ends: Ints, first: int, last: int, cursor: Ints, targets: Ints) -> None:
    for end in range(2 * first, 2 * last):
        targets[cursor[ends[end]]] = ends[end ^ 1]
        cursor[ends[end]] += 1


@inline
def degree(g: Lists, v: int) -> int:
    return int(g.starts[v + 1] - g.starts[v])
