"""The paper's greedy cover of a graph's edges by cliques, as a kernel.

A clique starts at the vertex with the most uncovered edges, and grows along uncovered edges, always
to the vertex with the most. The paper's model asks for maximal cliques, so it then grows along
covered edges in the same way. Ties go to the lowest vertex.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.heap import Heap, heap_size, new_heap, pop, push
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import lists_of
from ddbench.solvers.kernels.words import choose

_ARCS_IN_A_SLICE = 1_000_000
_VERTEX = (1 << 31) - 1  # the part of a rank that names the vertex
_COVERED = 1 << 62  # added to a candidate's rank once it has a covered edge to the clique
_NO_RANK = (1 << 63) - 1


class _Status(Scalars):
    cliques: int
    members: int  # of all cliques together
    stamp: int  # a new number for each set of vertices that is marked
    work: int  # the arcs looked at


class _Cover(NamedTuple):
    starts: Ints  # the arcs of vertex v are starts[v] to starts[v + 1]
    targets: Ints  # by arc
    is_covered: Ints  # by arc
    rank: Ints  # by vertex: lowest for the most uncovered edges, then for the lowest vertex
    heap: Heap  # by rank, which may be out of date
    marks: Ints  # by vertex
    candidates: Ints  # the ranks of the vertices that can still join the clique
    members: Ints  # the cliques, one after another
    ends: Ints  # by clique: where it ends in `members`
    status: _Status


def greedy_cover(graph: Graph, stop: Callable[[], bool]) -> tuple[Vertices, Vertices] | None:
    """The members of all cliques in one array, and where each clique ends. None if stopped."""
    lists = lists_of(graph)
    rank = (graph.n - graph.degrees << 31) + np.arange(graph.n)
    cover = _Cover(
        starts=Ints.of(lists.starts.array, np.int64),
        targets=lists.targets,
        is_covered=Ints(2 * graph.m, np.uint8),
        rank=Ints.of(rank, np.int64),
        heap=new_heap(rank),
        marks=Ints(graph.n, np.int64),
        candidates=Ints(graph.n, np.int64),
        members=Ints(2 * graph.m + graph.n),
        ends=Ints(graph.m, np.int64),
        status=_Status(),
    )
    status = cover.status
    while cover.heap.items[0]:
        if stop():
            return None
        if status.members + graph.n > len(cover.members):
            cover.members.grow(2 * len(cover.members))
        _add_cliques(cover, graph.n, len(cover.members), status.work + _ARCS_IN_A_SLICE)
    return cover.members[: status.members], cover.ends[: status.cliques]


@kernel
def _add_cliques(c: _Cover, n: int, room: int, until: int) -> None:
    status = c.status
    while heap_size(c.heap) and status.work < until and status.members + n <= room:
        vertex = c.heap.items[1]
        if c.rank[vertex] >> 31 == n:  # all its edges are covered
            pop(c.heap)
        elif c.rank[vertex] != c.heap.keys[vertex]:  # ranks only rise, so they can be renewed late
            push(c.heap, vertex, c.rank[vertex])
        else:
            first = status.members
            _grow_clique(c, vertex)
            _cover_edges(c, first)


@inline
def _grow_clique(c: _Cover, vertex: int) -> None:
    size = 0
    for arc in range(c.starts[vertex], c.starts[vertex + 1]):
        c.candidates[size] = c.rank[c.targets[arc]]
        size += 1
    while True:
        c.members[c.status.members] = vertex
        c.status.members += 1
        size, best = _keep_neighbours(c, vertex, size)
        if size == 0:
            return
        vertex = best & _VERTEX


@inline
def _keep_neighbours(c: _Cover, vertex: int, size: int) -> tuple[int, int]:
    """Drop the candidates that are not next to `vertex`. Returns how many stay, and the best."""
    stamp = c.status.stamp = c.status.stamp + 2
    for arc in range(c.starts[vertex], c.starts[vertex + 1]):
        c.marks[c.targets[arc]] = stamp - c.is_covered[arc]
    c.status.work += c.starts[vertex + 1] - c.starts[vertex]
    kept, best = 0, _NO_RANK
    for i in range(size):  # without a jump, because which candidates stay is unpredictable
        age = stamp - c.marks[c.candidates[i] & _VERTEX]
        rank = c.candidates[kept] = c.candidates[i] | (age & 1) * _COVERED
        best = min(best, choose(age <= 1, rank, np.int64(_NO_RANK)))
        kept += age <= 1
    return kept, best


@inline
def _cover_edges(c: _Cover, first: int) -> None:
    stamp = c.status.stamp = c.status.stamp + 2
    for i in range(first, c.status.members):
        c.marks[c.members[i]] = stamp
    for i in range(first, c.status.members):
        vertex, covered = c.members[i], 0
        for arc in range(c.starts[vertex], c.starts[vertex + 1]):
            inside = c.marks[c.targets[arc]] == stamp
            covered += inside > c.is_covered[arc]
            c.is_covered[arc] |= inside
        c.rank[vertex] += covered << 31
    c.ends[c.status.cliques] = c.status.members
    c.status.cliques += 1
