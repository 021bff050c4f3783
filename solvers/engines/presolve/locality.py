"""A numbering under which neighbours lie close together in memory.

On a huge graph every search mostly waits for memory. A mesh or a geometric graph that comes in no
useful order is searched several times as fast in a breadth-first one.
"""

from __future__ import annotations

import numpy as np

from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import kernel
from ddbench.solvers.kernels.lists import Lists, lists_of

_FITS_THE_CACHE = 100_000  # vertices
_NANOSECONDS = 150  # for each vertex and edge
_CLOSER, _SAMPLED = 8, 1000  # how many times closer the ends must come, on so many edges


def renumbered(graph: Graph) -> Reduction:
    if graph.n <= _FITS_THE_CACHE or not has_time_for(graph.n + graph.m, _NANOSECONDS):
        return Reduction.none(graph)
    order, places = breadth_first(graph)
    ends = graph.edges[:: 1 + graph.m // _SAMPLED]
    if _CLOSER * np.ptp(places[ends], axis=1).sum() >= np.ptp(ends, axis=1).sum():
        return Reduction.none(graph)
    return Reduction.induced(graph, order)


def breadth_first(graph: Graph) -> tuple[Vertices, Vertices]:
    """The vertices in that order, and the place of each."""
    order, places = Ints(graph.n), Ints.of(np.full(graph.n, -1))
    _visit(lists_of(graph), order, places)
    return order.array, places.array


@kernel
def _visit(g: Lists, order: Ints, places: Ints) -> None:
    seen = root = 0
    for done in range(g.n):
        if done == seen:
            while places[root] >= 0:
                root += 1
            order[seen], places[root] = root, seen
            seen += 1
        for arc in range(g.starts[order[done]], g.starts[order[done] + 1]):
            if places[g.targets[arc]] < 0:
                order[seen], places[g.targets[arc]] = g.targets[arc], seen
                seen += 1
