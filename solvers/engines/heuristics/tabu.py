"""A seeded tabu search for heavy independent sets.

Each step pushes in the vertex that gains the most, and its neighbours leave the set. They may not
come back for a few steps. This is the push move of Zhou, Hao and Goëffon (2017).
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import slices
from ddbench.core.graph import Graph, as_array
from ddbench.core.weights import MAX_TOTAL
from ddbench.solvers.engines.greedy import greedy_order
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.chance import first_state, random_below
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.lists import Lists, degree, lists_of
from ddbench.solvers.kernels.words import choose, wide

_MEMBER = 1 << 62  # as the time from which a vertex may enter
_NO_GAIN = -MAX_TOTAL - 1

_WINDOW = 2048  # candidates looked at in a step
_WORK_PER_STEP = 512  # a move that touches more vertices and arcs is charged more steps
_COPIED_IN_A_UNIT = 2  # vertices, in a unit of that work
_LEAST_TENURE, _TENURES = 2, 10
_STEPS_TO_A_KICK = 100  # on average; a kick pushes a random vertex in
_KICKS_TO_A_RESTART = 40
_SLACKS_IN_A_WEIGHT = 32  # without slack, tiny differences would steer every step the same way
_SPELL = 1024  # steps with slack, and then as many without, in which those differences count


class _Status(Scalars):
    value: int  # the weight of the current set
    best: int  # and of the best one
    time: int
    slack: int  # gains this close to the best count as ties
    credit: int  # the steps that are left; negative if the last move cost more than that
    random: int


class _State(NamedTuple):
    weights: Ints
    gain: Ints  # by vertex: its weight less that of its neighbours in the set
    free_from: Ints  # by vertex: the time from which it may enter
    in_best: Ints
    status: _Status


class TabuSearch:
    """A search that can be resumed. The first set is `start`, completed greedily."""

    def __init__(self, graph: Graph, seed: int = 0, start: Iterable[int] | None = None) -> None:
        weights, n = np.asarray(graph.weights), graph.n
        self._lists, slack = lists_of(graph), weights.sum() // max(_SLACKS_IN_A_WEIGHT * n, 1)
        self._state = _State(
            weights=Ints.of(weights, np.int64),
            gain=Ints.of(weights, np.int64),
            free_from=Ints(n, np.int64),
            in_best=Ints(n, np.uint8),
            status=_Status(random=first_state(seed), slack=slack),
        )
        order = Ints.of(np.concatenate([as_array(start), greedy_order(graph.degrees, weights)]))
        for start_at, stop_at in slices(len(order), n + graph.m):
            _fill(self._lists, self._state, order, start_at, stop_at)

    @property
    def size(self) -> int:
        """The weight of the best set."""
        return self._state.status.best

    @property
    def best(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._state.in_best.array.view(bool))

    def run(self, steps: int, target: int | None = None) -> int:
        """Search on, stopping early at a set of weight `target`. Returns the best weight."""
        if self._lists.n:
            target = MAX_TOTAL if target is None else int(target)
            _search(self._lists, self._state, int(steps), target)
        return self.size


@kernel
def _fill(g: Lists, s: _State, order: Ints, first: int, last: int) -> None:
    for i in range(first, last):
        v = wide(order[i])
        if s.free_from[v] != _MEMBER and s.gain[v] == s.weights[v]:
            _push(g, s, v)
    _keep_if_best(g, s)


@kernel
def _search(g: Lists, s: _State, steps: int, target: int) -> None:
    status = s.status
    status.credit += steps
    while status.credit > 0 and max(status.best, status.value) < target:
        status.credit -= 1 + _step(g, s) // _WORK_PER_STEP
    status.credit = min(status.credit, 0)
    _keep_if_best(g, s)


@inline
def _step(g: Lists, s: _State) -> int:
    """Make one move, and return the number of vertices and arcs that it touched."""
    s.status.time += 1
    luck = random_below(s.status, _STEPS_TO_A_KICK * _KICKS_TO_A_RESTART)
    v = _best_outsider(g, s) if luck >= _KICKS_TO_A_RESTART else random_below(s.status, g.n)
    work = min(g.n, _WINDOW)
    if s.free_from[v] == _MEMBER:
        return work
    if s.gain[v] < 0 or luck == 0:  # on the way up, copying each better set would be slow
        is_copied = s.status.value > s.status.best and g.n > _WINDOW
        work += g.n // _COPIED_IN_A_UNIT if is_copied else 0
        _keep_if_best(g, s)
    if luck == 0 and g.n <= _WINDOW:
        for u in range(g.n):
            if s.free_from[u] == _MEMBER:
                work += _leave(g, s, u)
    return work + _push(g, s, v)


@inline
def _best_outsider(g: Lists, s: _State) -> int:
    """Ties are broken from a random place on. If all are tabu, the result is any vertex."""
    size = min(g.n, _WINDOW)
    low = min(max(random_below(s.status, g.n + size) - size, 0), g.n - size)
    time, most = s.status.time, _NO_GAIN
    for v in range(low, low + size):
        most = max(most, choose(s.free_from[v] <= time, s.gain[v], wide(_NO_GAIN)))
    v, enough = low + random_below(s.status, size), most - (s.status.slack if time & _SPELL else 0)
    while most != _NO_GAIN and (s.gain[v] < enough or s.free_from[v] > time):
        v = v + 1 if v + 1 < low + size else low
    return v


@routine
def _push(g: Lists, s: _State, v: int) -> int:
    work, weight = degree(g, v), s.weights[v]
    s.free_from[v] = _MEMBER
    s.status.value += weight
    for arc in range(g.starts[v], g.starts[v + 1]):
        u = g.targets[arc]
        s.gain[u] -= weight
        if s.free_from[u] == _MEMBER:
            work += _leave(g, s, wide(u))
    return work


@routine
def _leave(g: Lists, s: _State, v: int) -> int:
    weight = s.weights[v]
    s.free_from[v] = s.status.time + _LEAST_TENURE + random_below(s.status, _TENURES)
    s.status.value -= weight
    for arc in range(g.starts[v], g.starts[v + 1]):
        s.gain[g.targets[arc]] += weight
    return degree(g, v)


@routine
def _keep_if_best(g: Lists, s: _State) -> None:
    if s.status.value > s.status.best:
        s.status.best = s.status.value
        for v in range(g.n):
            s.in_best[v] = s.free_from[v] == _MEMBER
