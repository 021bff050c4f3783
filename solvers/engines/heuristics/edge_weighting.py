"""A seeded local search for large independent sets, after NuMVC (Cai, Su, Luo and Sattar, 2013).

The search holds one vertex more than its best set and swaps vertices until no edge lies inside.
Edges that stay inside grow heavier, which drives it out of local optima.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import slices
from ddbench.core.graph import Graph, as_array
from ddbench.solvers.engines.greedy import greedy_order
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.chance import first_state, random_below
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.lists import by_arc

# A vertex's key orders the candidates: membership, then the weight of its edges into the set,
# then the time of its last move. The time may wrap, as it only breaks ties.
_TIME_MASK = (1 << 32) - 1
_COST = 1 << 32
_MEMBER = 1 << 62
_MAX_TOTAL_WEIGHT = 1 << 29

_WINDOW = 512  # candidates looked at in a step
_ARCS_PER_STEP = 256  # a move that touches more is charged more steps


class _Counters(Scalars):
    size: int  # of the current set
    best: int  # the size of the best set
    conflicts: int  # the length of `_State.conflicts`
    moved: int  # the length of `_State.moved`
    tabu: int  # the vertex that has just left and may not come back at once, or -1
    time: int  # the number of swaps so far
    credit: int  # the steps that are left; negative if the last move cost more than that
    weight: int  # the total that has been added to the edges
    random: int  # the state of the random number generator


class _State(NamedTuple):
    n: int
    m: int
    ends: Ints  # edge e joins ends[2e] and ends[2e + 1]
    starts: Ints
    targets: Ints
    edge_of: Ints  # by arc
    weight: Ints  # by edge
    conflicts: Ints  # the edges inside the set
    place: Ints  # of an edge in `conflicts`
    key: Ints
    may_leave: Ints  # whether a neighbour has moved since the vertex entered
    in_best: Ints
    moved: Ints  # the vertices that have moved since the best set was stored
    has_moved: Ints
    counters: _Counters


class LocalSearch:
    """A search that can be resumed. Its course depends on the total of the steps alone.

    A step takes about a microsecond or less, whatever the graph. The first set is `start`,
    completed greedily.
    """

    def __init__(self, graph: Graph, seed: int = 0, start: Iterable[int] | None = None) -> None:
        n, m = graph.n, graph.m
        self._state = _State(
            n=n,
            m=m,
            ends=Ints.shared(graph.edges),
            starts=Ints.of(np.append([0, 0], np.cumsum(graph.degrees))),
            targets=by_arc(graph),
            edge_of=by_arc(graph),
            weight=Ints(m),
            conflicts=Ints(m),
            place=Ints(m),
            key=Ints(n, np.int64),
            may_leave=Ints(n, np.uint8),
            in_best=Ints(n, np.uint8),
            moved=Ints(n),
            has_moved=Ints(n, np.uint8),
            counters=_Counters(tabu=-1, random=first_state(seed)),
        )
        for start_at, stop_at in slices(m):
            _link(self._state, start_at, stop_at)
        order = Ints.of(np.concatenate([as_array(start), greedy_order(graph.degrees, None)]))
        for start_at, stop_at in slices(len(order), n + m):
            _fill(self._state, order, start_at, stop_at)

    @property
    def size(self) -> int:
        """The size of the best set, in constant time."""
        return self._state.counters.best

    @property
    def best(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._state.in_best.array.view(bool))

    def run(self, steps: int, target: int | None = None) -> int:
        """Search on, stopping early at a set of `target` vertices. Returns the best size."""
        state = self._state
        # With an edge, no set holds every vertex; without one, the first set does.
        _search(state, int(steps), state.n - 1 if target is None else min(int(target), state.n - 1))
        return self.size


@kernel
def _fill(s: _State, order: Ints, first: int, last: int) -> None:
    for i in range(first, last):
        if s.key[order[i]] < _COST:
            _enter(s, int(np.int64(order[i])))
    _store_best(s)


@kernel
def _search(s: _State, steps: int, target: int) -> None:
    counters = s.counters
    counters.credit += steps
    while counters.credit > 0 and counters.best < target:
        counters.credit -= 1 + _step(s) // _ARCS_PER_STEP
    counters.credit = min(counters.credit, 0)


@kernel
def _link(s: _State, first: int, last: int) -> None:
    """List these edges, at weight one. `starts[v + 1]` moves from the start of v's to the end."""
    for end in range(2 * first, 2 * last):
        arc = s.starts[s.ends[end] + 1]
        s.starts[s.ends[end] + 1] += 1
        s.targets[arc], s.edge_of[arc] = s.ends[end ^ 1], end >> 1
        s.weight[end >> 1] = 1


@inline
def _step(s: _State) -> int:
    """Make one swap, and return the number of arcs that it touched."""
    counters = s.counters
    counters.time += 1
    work = 0
    entering = _cheapest_outsider(s)
    counters.tabu = -1
    if entering >= 0:
        work += _enter(s, entering)
    if counters.conflicts and counters.size > counters.best + 1:
        counters.tabu = _choose_leaver(s)
        work += _leave(s, counters.tabu) + _raise_weights(s)
    if counters.conflicts == 0 and counters.size > counters.best:
        _store_best(s)
    return work


@inline
def _cheapest_outsider(s: _State) -> int:
    """The best vertex to add, or -1. A large graph is sampled, and searched by the last move."""
    key, tabu = s.key, s.counters.tabu
    low = 0
    if s.n > _WINDOW:
        low = min(max(random_below(s.counters, s.n + _WINDOW) - _WINDOW, 0), s.n - _WINDOW)
    if tabu >= 0:
        key[tabu] += _MEMBER
    lowest = _MEMBER
    for v in range(low, min(low + _WINDOW, s.n)):
        lowest = min(lowest, key[v])
    chosen = -1
    if lowest < _MEMBER:
        chosen = low
        while key[chosen] != lowest:
            chosen += 1
    if tabu >= 0:
        key[tabu] -= _MEMBER
        if s.n > _WINDOW:
            for arc in range(s.starts[tabu], s.starts[tabu + 1]):
                if key[s.targets[arc]] < lowest:
                    chosen, lowest = s.targets[arc], key[s.targets[arc]]
    return chosen


@inline
def _choose_leaver(s: _State) -> int:
    """An end of a random conflict: the costlier, then the older, of those that may leave."""
    edge = s.conflicts[random_below(s.counters, s.counters.conflicts)]
    u, v = int(s.ends[2 * edge]), int(s.ends[2 * edge + 1])
    if s.may_leave[u] != s.may_leave[v]:
        return u if s.may_leave[u] else v
    return u if s.key[u] ^ _TIME_MASK > s.key[v] ^ _TIME_MASK else v


@routine
def _enter(s: _State, v: int) -> int:
    for arc in range(s.starts[v], s.starts[v + 1]):
        u, edge = s.targets[arc], s.edge_of[arc]
        s.key[u] += s.weight[edge] * _COST
        if s.key[u] >= _MEMBER:
            s.may_leave[u] = 1
            s.place[edge] = s.counters.conflicts
            s.conflicts[s.counters.conflicts] = edge
            s.counters.conflicts += 1
    s.may_leave[v] = 0
    s.counters.size += 1
    return _flip(s, v)


@inline
def _leave(s: _State, v: int) -> int:
    for arc in range(s.starts[v], s.starts[v + 1]):
        u, edge = s.targets[arc], s.edge_of[arc]
        s.key[u] -= s.weight[edge] * _COST
        if s.key[u] >= _MEMBER:
            s.may_leave[u] = 1
            s.counters.conflicts -= 1
            last = s.conflicts[s.counters.conflicts]
            s.conflicts[s.place[edge]], s.place[last] = last, s.place[edge]
    s.counters.size -= 1
    return _flip(s, v)


@inline
def _flip(s: _State, v: int) -> int:
    """Record that v has changed sides, and return its degree."""
    s.key[v] = (s.key[v] ^ _MEMBER) & ~_TIME_MASK | s.counters.time & _TIME_MASK
    if not s.has_moved[v]:
        s.has_moved[v] = 1
        s.moved[s.counters.moved] = v
        s.counters.moved += 1
    return int(s.starts[v + 1] - s.starts[v])


@inline
def _raise_weights(s: _State) -> int:
    conflicts = s.counters.conflicts
    for i in range(conflicts):
        _add_weight(s, s.conflicts[i], 1)
    if s.counters.weight > min(s.m * s.n // 2, _MAX_TOTAL_WEIGHT):
        for edge in range(s.m):  # forget most of what was learnt long ago
            _add_weight(s, edge, -(s.weight[edge] * 7 // 10))
    return conflicts


@inline
def _add_weight(s: _State, edge: int, amount: int) -> None:
    s.weight[edge] += amount
    s.counters.weight += amount
    u, v = s.ends[2 * edge], s.ends[2 * edge + 1]
    if s.key[u] >= _MEMBER:
        s.key[v] += amount * _COST
    if s.key[v] >= _MEMBER:
        s.key[u] += amount * _COST


@routine
def _store_best(s: _State) -> None:
    for i in range(s.counters.moved):
        v = s.moved[i]
        s.in_best[v], s.has_moved[v] = s.key[v] >= _MEMBER, 0
    s.counters.moved, s.counters.best = 0, s.counters.size
