"""Connected components."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, kernel


def components(graph: Graph) -> list[Vertices]:
    """The sorted vertices of each component, in the order of their lowest vertices."""
    order, starts = by_component(graph)
    return [order[start:end] for start, end in pairwise(starts.tolist())]


def by_component(graph: Graph) -> tuple[Vertices, NDArray[np.intp]]:
    """The same in one array, and where each component starts in it and the last one ends."""
    lowest = Ints.of(np.arange(graph.n))
    _join(Ints.shared(graph.edges), graph.m, lowest, graph.n)
    # A sort of whole keys is far faster than a stable argsort.
    order = np.sort(lowest.array.astype(np.int64) << 32 | np.arange(graph.n)).astype(np.int32)
    return order, np.append(np.flatnonzero(lowest[order] == order), graph.n)


@kernel
def _join(ends: Ints, m: int, parent: Ints, n: int) -> None:
    """Union-find that leaves each vertex pointing at the lowest of its component."""
    for edge in range(m):
        u, v = _find(parent, ends[2 * edge]), _find(parent, ends[2 * edge + 1])
        parent[max(u, v)] = min(u, v)
    for v in range(n):
        parent[v] = parent[parent[v]]


@inline
def _find(parent: Ints, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v
