"""A first set and a first bound, in a few passes over the graph.

The edges are sorted, so each vertex's higher neighbours already lie side by side. Both passes make
do with those, because on a large graph whole adjacency lists take longer to build than they do.
"""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import at_most, seconds_left, slices
from ddbench.core.graph import Graph, Vertices, weights_or_ones
from ddbench.core.weights import Weights
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, kernel

_FREE, _CHOSEN, _BLOCKED = range(3)
_WINDOW = 64  # neighbours of a vertex that are looked at for one clique


class Answer(NamedTuple):
    solution: NDArray[np.intp]
    shares: Weights  # by vertex; their sum over any connected components is a bound for those


_answers: WeakKeyDictionary[Graph, Answer] = WeakKeyDictionary()


def first_answer(graph: Graph) -> Answer:
    """If the time runs out on the way, the answer is still valid, only worse."""
    if graph in _answers:
        return _answers[graph]
    n, ends = graph.n, Ints.shared(graph.edges)
    starts, degrees, state, marks = Ints(n + 1), Ints(n), Ints(n, np.uint8), Ints(n, np.int64)
    _index(ends, graph.m, n, starts, degrees)
    order = Ints.shared(greedy_order(degrees.array, graph.weights))
    with at_most(seconds_left()):
        for first, last in slices(n, n + graph.m):
            _choose(ends, starts, order, first, last, state)
    owed, stamp = Ints.of(weights_or_ones(graph), np.int64), 0
    with at_most(seconds_left()):
        for first, last in slices(n, n + graph.m):
            stamp = _cover(ends, starts, first, last, owed, marks, stamp)
    answer = Answer(np.flatnonzero(state.array == _CHOSEN), owed.array)
    if seconds_left() > 0:
        _answers[graph] = answer
    return answer


def has_large_cliques(graph: Graph) -> bool:
    """Whether the cliques of the first bound hold over three vertices, on average."""
    return bool(first_answer(graph).shares.sum() < weights_or_ones(graph).sum() / 3)


def greedy_order(degrees: NDArray[np.integer], weights: Weights | None) -> Vertices:
    """First the vertices that rule out the fewest for their weight. Ties go to the lowest."""
    costs = np.divide(degrees + 1, 1 if weights is None else weights, dtype=np.float32)
    # Positive floats are ordered like their bits, and a sort is far faster than a stable argsort.
    keys = costs.view(np.int32).astype(np.int64) << 32 | np.arange(len(costs))
    keys.sort()
    return keys.astype(np.int32)


@kernel
def _index(ends: Ints, m: int, n: int, starts: Ints, degrees: Ints) -> None:
    """The edges from v to higher vertices are `starts[v]` to `starts[v + 1]`."""
    edge = 0
    for v in range(n):
        while edge < m and ends[2 * edge] == v:
            degrees[_higher(ends, edge)] += 1
            edge += 1
        starts[v + 1] = edge
        degrees[v] += edge - starts[v]


@inline
def _higher(ends: Ints, edge: int) -> int:
    return int(ends[2 * edge + 1])


@kernel
def _choose(ends: Ints, starts: Ints, order: Ints, first: int, last: int, state: Ints) -> None:
    for i in range(first, last):
        v = order[i]
        if state[v] == _FREE and not _has_chosen_above(ends, starts, v, state):
            state[v] = _CHOSEN
            for edge in range(starts[v], starts[v + 1]):
                state[_higher(ends, edge)] = _BLOCKED


@inline
def _has_chosen_above(ends: Ints, starts: Ints, v: int, state: Ints) -> bool:
    edge = starts[v]
    while edge < starts[v + 1] and state[_higher(ends, edge)] != _CHOSEN:
        edge += 1
    return bool(edge < starts[v + 1])


@kernel
def _cover(
    ends: Ints, starts: Ints, first: int, last: int, owed: Ints, marks: Ints, stamp: int
) -> int:
    """Each vertex pays what is left of its weight, and shares that out among cliques above it.

    A set has at most one vertex of a clique, so the other members then owe that much less.
    """
    for v in range(first, last):
        unshared, edge = owed[v], starts[v]
        while unshared and edge < starts[v + 1]:
            share = min(unshared, owed[_higher(ends, edge)])
            if share:
                unshared -= share
                end = min(edge + _WINDOW, starts[v + 1])
                stamp = _relieve_clique(ends, starts, edge, end, share, owed, marks, stamp + 1)
            edge += 1
    return stamp


@inline
def _relieve_clique(
    ends: Ints, starts: Ints, first: int, end: int, share: int, owed: Ints, marks: Ints, stamp: int
) -> int:
    """Grow a clique along these edges. A vertex can join while its mark keeps up with the stamp."""
    for edge in range(first, end):
        marks[_higher(ends, edge)] = stamp
    for edge in range(first, end):
        u = _higher(ends, edge)
        if marks[u] == stamp and owed[u]:
            owed[u] -= min(share, owed[u])
            looked_at = min(starts[u + 1] - starts[u], _WINDOW) if edge + 1 < end else 0
            for onward in range(starts[u], starts[u] + looked_at):
                marks[_higher(ends, onward)] += marks[_higher(ends, onward)] == stamp
            stamp += 1
    return stamp
