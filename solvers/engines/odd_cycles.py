"""Odd cycles that a fractional solution violates.

An independent set holds at most k of a cycle's 2k + 1 vertices. Values break that rule if the
slacks of the cycle's edges add up to less than one. A breadth-first search over edges with little
slack finds a short such cycle, and short ones lower the bound most.
"""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.lists import Lists, degree
from ddbench.solvers.kernels.words import wide

_MOST_ARCS = 20_000  # of one search
_LEAST_PART = 8  # a vertex of a cycle has a value of one part in this many, or more


class _Status(Scalars):
    reached: int  # vertices, by the last search
    arcs: int  # that it has looked at


class CycleSearch(NamedTuple):
    queue: Ints
    place: Ints  # by vertex: in the queue, if it is there
    parent: Ints  # by place, as are the next two
    depth: Ints
    slack: Ints  # of the path from the root
    status: _Status


def cycle_search(n: int) -> CycleSearch:
    room = min(n, _MOST_ARCS + 1)
    return CycleSearch(Ints(room), Ints(n), Ints(room), Ints(room), Ints(room, "int64"), _Status())


@routine
def violated_cycle(
    g: Lists, s: CycleSearch, values: Ints, one: int, root: int, out: Ints, start: int
) -> int:
    """Write a cycle near the root to `out` from `start` on, and return its length, or 0."""
    status, least = s.status, one // _LEAST_PART
    s.queue[0], s.place[root], s.depth[0], s.slack[0] = root, 0, 0, 0
    status.reached, status.arcs, here = 1, 0, 0
    while here < status.reached and least <= values[root] <= one - least:
        u = wide(s.queue[here])
        status.arcs += degree(g, u)
        if status.arcs > _MOST_ARCS:
            break
        for arc in range(g.starts[u], g.starts[u + 1]):
            v = wide(g.targets[arc])
            if values[v] < least:
                continue
            slack, there = s.slack[here] + max(one - values[u] - values[v], 0), wide(s.place[v])
            if there < status.reached and s.queue[there] == v:
                if s.depth[there] == s.depth[here] and slack + s.slack[there] < one - least:
                    return int(_trace(s, here, there, out, start))
            elif 2 * slack < one:
                there, status.reached = status.reached, status.reached + 1
                s.queue[there], s.place[v], s.parent[there] = v, there, here
                s.depth[there], s.slack[there] = s.depth[here] + 1, slack
        here += 1
    return 0


@inline
def _trace(s: CycleSearch, a: int, b: int, out: Ints, start: int) -> int:
    """An edge joins two places of one depth. Their paths up to where they meet close a cycle."""
    end = start
    while a != b:
        out[end], out[end + 1], end = s.queue[a], s.queue[b], end + 2
        a, b = wide(s.parent[a]), wide(s.parent[b])
    out[end] = s.queue[a]
    return end + 1 - start
