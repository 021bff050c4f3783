"""Further good sets around a solver's best, for a caller that wants more than one.

A solver may find its best set in one step, so the sets that it reports would make a poor pool.
"""

from __future__ import annotations

import heapq
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph, weights_or_ones

if TYPE_CHECKING:
    from ddbench.problems.vertex_sets import Members

_SETS_FOR_EACH = 2  # that is wanted, as a poor set may lead to a good one
_LEAST_MOVES = 32  # that are kept of each set


def good_sets(graph: Graph, first: Members, count: int, *, in_complement: bool) -> list[Members]:
    """Distinct maximal independent sets, of the graph or of its complement, found best-first.

    A move takes a vertex in, drops its rivals, and fills the set up. Moves lead from any maximal
    set to any other, so on a small graph a large `count` finds them all.
    """
    weights = weights_or_ones(graph).astype(float)
    starts, targets = graph.csr

    def rivals(v: int) -> Members:
        """Those that cannot be in a set with v, and v itself."""
        flags = np.full(graph.n, in_complement)
        flags[targets[starts[v] : starts[v + 1]]] = not in_complement
        flags[v] = True
        return flags

    def among_rivals(members: Members, amounts: NDArray[Any]) -> NDArray[Any]:
        """For each vertex outside a set, the sum of `amounts` over its rivals inside."""
        ends = targets[members.repeat(graph.degrees)]
        near = np.bincount(ends, amounts[members].repeat(graph.degrees[members]), graph.n)
        return amounts[members].sum() - near if in_complement else near

    def filled(members: Members) -> Members:
        free = (among_rivals(members, np.ones(graph.n)) == 0) & ~members
        while free.any():
            members[v := int((weights * free).argmax())] = True
            free &= ~rivals(v)
        return members

    sets: list[Members] = []
    seen: set[bytes] = set()
    moves: list[tuple[float, int, int]] = []  # the least that each gives, its set and its vertex
    members = filled(first.copy())
    while len(sets) < _SETS_FOR_EACH * count:
        if (key := members.tobytes()) not in seen:
            seen.add(key)
            outside = np.flatnonzero(~members)
            values = weights[members].sum() + (weights - among_rivals(members, weights))[outside]
            best = np.argsort(-values)[: max(count, _LEAST_MOVES)]
            for value, v in zip(values[best].tolist(), outside[best].tolist(), strict=True):
                heapq.heappush(moves, (-value, len(sets), v))
            sets.append(members)
        if not moves:
            break
        _, place, v = heapq.heappop(moves)
        members = sets[place] & ~rivals(v)
        members[v] = True
        members = members if members.tobytes() in seen else filled(members)
    return sets
