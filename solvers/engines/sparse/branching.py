"""How the sparse search divides a graph: into a component and the rest, or at one vertex."""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.lists import Lists, degree
from ddbench.solvers.kernels.weights import VertexWeights

SPLIT = -1  # in place of a vertex to branch on


class Scratch(NamedTuple):
    queue: Ints
    counts: Ints  # by vertex; all zero between uses


@routine
def divide(weights: VertexWeights, g: Lists, scratch: Scratch, apart: Ints) -> int:
    """Returns SPLIT or a vertex to branch on. `apart` marks what is split off, or left out."""
    for v in range(g.n):
        apart[v] = 0
    if _mark_smallest_component(g, scratch, apart):
        return SPLIT
    pivot = _busiest_vertex(g)
    if weights is None:
        _mark_mirrors(g, scratch, pivot, apart)
    apart[pivot] = 1
    return pivot


@inline
def leaving_mark(pivot: int, is_first: bool) -> int:
    """A branch first leaves its vertex out and then takes it. A split first keeps the component."""
    return 0 if pivot == SPLIT and is_first else 1


@inline
def _mark_smallest_component(g: Lists, scratch: Scratch, apart: Ints) -> bool:
    queue, seen = scratch
    end, low, high = 0, 0, g.n
    for root in range(g.n):
        if seen[root]:
            continue
        first = done = end
        queue[end], seen[root], end = root, 1, end + 1
        while done < end:
            v, done = queue[done], done + 1
            for arc in range(g.starts[v], g.starts[v + 1]):
                queue[end] = u = g.targets[arc]
                end += 1 - seen[u]
                seen[u] = 1
        if end - first < high - low:
            low, high = first, end
    for v in range(g.n):
        seen[v] = 0
    if high - low == g.n:
        return False
    for i in range(low, high):
        apart[queue[i]] = 1
    return True


@inline
def _busiest_vertex(g: Lists) -> int:
    """The highest degree. Ties go to neighbours of low degree, which then become reducible."""
    best, most, highest = 0, 0, -1
    for v in range(g.n):
        if degree(g, v) >= most:
            most, score = degree(g, v), degree(g, v) << 32
            for arc in range(g.starts[v], g.starts[v + 1]):
                score -= degree(g, g.targets[arc])
            if score > highest:
                best, highest = v, score
    return best


@routine
def _mark_mirrors(g: Lists, scratch: Scratch, v: int, apart: Ints) -> None:
    """A mirror is not next to v, and the neighbours of v that it lacks are a clique.

    Without weights, unless some maximum set holds v, one holds neither v nor any of its mirrors
    (Fomin, Grandoni and Kratsch, 2009).
    """
    second, shared = scratch
    size = 0
    for arc in range(g.starts[v], g.starts[v + 1]):
        u = g.targets[arc]
        for out in range(g.starts[u], g.starts[u + 1]):
            second[size] = w = g.targets[out]
            size += shared[w] == 0
            shared[w] += 1
    for i in range(size):
        w = second[i]
        if shared[w] + 2 >= degree(g, v) and not _adjacent(g, w, v):
            apart[w] = _lacks_only_a_clique(g, w, v)
        shared[w] = 0


@inline
def _lacks_only_a_clique(g: Lists, w: int, v: int) -> bool:
    """For a w that lacks at most two neighbours of v."""
    lacked = -1
    for arc in range(g.starts[v], g.starts[v + 1]):
        if not _adjacent(g, w, g.targets[arc]):
            if lacked >= 0:
                return _adjacent(g, lacked, g.targets[arc])
            lacked = g.targets[arc]
    return True


@inline
def _adjacent(g: Lists, u: int, v: int) -> bool:
    found = False
    for arc in range(g.starts[u], g.starts[u + 1]):
        found |= g.targets[arc] == v
    return found
