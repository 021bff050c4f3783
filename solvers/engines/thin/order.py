"""An elimination order of small width, by the minimum-fill rule.

To eliminate a vertex is to remove it and join its neighbours to each other. Those neighbours are
its separator: they cut it, and all that was eliminated into it, off from the rest of the graph.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.chance import first_state, random_below
from ddbench.solvers.kernels.heap import Heap, heap_size, new_heap, pop, push
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.lists import lists_of

MOST_WIDTH = 63  # a separator and its vertex fit the bits of one word

_TIE_BITS = 16
_TOO_WIDE = 1 << 40  # the key of a vertex with more neighbours than that


class _Status(Scalars):
    placed: int  # the length of `Elimination.order`
    width: int  # the size of the largest separator; past MOST_WIDTH, the order is given up
    end: int  # of the part of `Elimination.cells` that is in use
    stamp: int
    work: int  # the arcs looked at
    random: int
    is_given: int  # the keys are places in a given order, and only the separators are sought


class Elimination(NamedTuple):
    """The neighbours of v are `size[v]` cells from `start[v]` on. They stay as its separator."""

    start: Ints
    size: Ints
    capacity: Ints
    cells: Ints
    order: Ints
    waiting: Heap
    marks: Ints
    status: _Status


class OrderSearch:
    def __init__(self, graph: Graph, seed: int, places: ArrayLike | None = None) -> None:
        self._n, starts, targets = lists_of(graph)
        # One step may move the lists of a whole separator. Room costs nothing until it is used.
        self._spare = 2 * MOST_WIDTH * (graph.n + MOST_WIDTH)
        cells = Ints(4 * len(targets) + self._spare)
        cells[: len(targets)] = targets.array
        self.elimination = Elimination(
            start=Ints.of(starts[:-1], np.int64),
            size=Ints.of(graph.degrees),
            capacity=Ints.of(graph.degrees),
            cells=cells,
            order=Ints(graph.n),
            waiting=new_heap(np.full(graph.n, -1) if places is None else places),
            marks=Ints(graph.n, np.int64),
            status=_Status(end=len(targets), random=first_state(seed), is_given=places is not None),
        )

    @property
    def width(self) -> int:
        return self.elimination.status.width

    @property
    def done(self) -> bool:
        return self.elimination.status.placed == self._n or self.width > MOST_WIDTH

    def advance(self, work: int) -> None:
        cells, status = self.elimination.cells, self.elimination.status
        until, spare = status.work + work, self._spare
        while not self.done and status.work < until:
            if status.end + spare > len(cells):
                cells.grow(2 * status.end + spare)
            _eliminate(self.elimination, until, len(cells) - spare)


@kernel
def _eliminate(e: Elimination, until: int, room: int) -> None:
    status = e.status
    while heap_size(e.waiting) and status.work < until and status.end <= room:
        v = pop(e.waiting)
        key = _key(e, v)
        if key >> _TIE_BITS > e.waiting.keys[v] >> _TIE_BITS:  # the old key was too hopeful
            push(e.waiting, v, key)
            continue
        status.width = max(status.width, e.size[v])
        if status.width > MOST_WIDTH:
            return
        e.order[status.placed] = v
        status.placed += 1
        for i in range(e.start[v], e.start[v] + e.size[v]):
            _inherit(e, e.cells[i], v)
        for i in range(e.start[v], e.start[v] + e.size[v]):
            push(e.waiting, e.cells[i], _key(e, e.cells[i]))


@routine
def _key(e: Elimination, v: int) -> int:
    """The number of edges that eliminating v would add, and then a random tie-break."""
    size = e.size[v]
    e.status.work += 16
    if e.status.is_given:
        return int(e.waiting.keys[v])
    if size > MOST_WIDTH:
        return _TOO_WIDE
    stamp, present = _mark_neighbours(e, v), 0
    for i in range(e.start[v], e.start[v] + size):
        u = e.cells[i]
        e.status.work += e.size[u]
        for j in range(e.start[u], e.start[u] + e.size[u]):
            present += e.marks[e.cells[j]] == stamp
    return int(size * (size - 1) - present << _TIE_BITS) | random_below(e.status, 1 << _TIE_BITS)


@inline
def _mark_neighbours(e: Elimination, v: int) -> int:
    stamp = e.status.stamp = e.status.stamp + 1
    for i in range(e.start[v], e.start[v] + e.size[v]):
        e.marks[e.cells[i]] = stamp
    return stamp


@inline
def _inherit(e: Elimination, u: int, v: int) -> None:
    """Replace v, among the neighbours of u, by the other neighbours of v."""
    source, size = e.start[u], 0
    if e.size[u] + e.size[v] > e.capacity[u]:
        e.start[u], e.capacity[u] = e.status.end, 2 * (e.size[u] + e.size[v])
        e.status.end += e.capacity[u]
    stamp = _mark_neighbours(e, v)
    for i in range(source, source + e.size[u]):
        e.cells[e.start[u] + size] = w = e.cells[i]
        size += (w != v) & (e.marks[w] != stamp)
    for i in range(e.start[v], e.start[v] + e.size[v]):
        e.cells[e.start[u] + size] = w = e.cells[i]
        size += w != u
    e.status.work += e.size[u] + size
    e.size[u] = size
