"""The linear relaxation over all cliques, solved roughly by a method that can pause at any time.

Its dual puts a price on each clique. An independent set meets a clique at most once, so it weighs
no more than all prices together, plus what each vertex weighs beyond the prices of its cliques.
Any prices give a valid bound, and all numbers are whole, so rounding cannot make it a false one.

The prices come from the proximal point method. A vertex's level is its last fractional value plus
its weight less its prices, and its new value is the level if that is positive. Each clique in turn
moves its price until its values add up to one. Cliques with more than that are found greedily.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.lists import Lists, degree, lists_of
from ddbench.solvers.kernels.words import choose, wide

NANOSECONDS_TO_SWEEP = 30  # for each vertex and edge, in the one step that cannot pause

_FRACTION_BITS = 24  # of a price
_SWEEPS_IN_A_STEP, _STEPS_IN_A_ROUND = 3, 8  # new cliques are sought once a round
_SWEEPS_IN_A_ROUND = _SWEEPS_IN_A_STEP * _STEPS_IN_A_ROUND
_LEAST_EXCESS = 32  # a new clique's values exceed one by one part in this many
_LOOK_UP_WORK = 8
_FULL_PUSH = 1 << 16


class _Status(Scalars):
    one: int  # the value 1, as a level
    cliques: int
    room: int  # for members
    next_vertex: int  # to grow a clique from
    sweeps: int
    bound: int  # the best so far
    push: int  # out of `_FULL_PUSH`
    work: int


class _State(NamedTuple):
    costs: Ints
    level: Ints
    value: Ints  # by vertex: that of the last step, with its push
    covered_in: Ints  # by vertex: the sweep before which it last joined a new clique
    members: Ints  # the cliques, one after another
    starts: Ints  # by clique
    prices: Ints
    status: _Status


class Relaxation:
    def __init__(self, graph: Graph) -> None:
        costs, n, room = costs_of(graph), graph.n, 4 * graph.n + min(2 * graph.m, 60 * graph.n)
        scaled, self._unit = costs.values << _FRACTION_BITS, costs.unit
        self._lists = lists_of(graph)
        self._status = _Status(one=int(scaled.mean()), room=room, bound=int(scaled.sum()))
        self._state = _State(
            costs=Ints.of(scaled, np.int64),
            level=Ints.of(scaled, np.int64),
            value=Ints(n, np.int64),
            covered_in=Ints.of(np.full(n, -1)),
            members=Ints(room + n),
            starts=Ints(room + 2),
            prices=Ints(room + 1, np.int64),
            status=self._status,
        )

    @property
    def bound(self) -> int:
        return (self._status.bound >> _FRACTION_BITS) * self._unit

    @property
    def rounds(self) -> float:
        return self._status.sweeps / _SWEEPS_IN_A_ROUND

    @property
    def levels(self) -> NDArray[np.int64]:
        return np.asarray(self._state.level.array)

    def advance(self, work: int, push: float = 0) -> None:
        """A push enlarges each value by this fraction at each step, which drives it to 0 or 1."""
        self._status.push = int(push * _FULL_PUSH)
        _advance(self._lists, self._state, self._status.work + work)


@kernel
def _advance(g: Lists, s: _State, until: int) -> None:
    status = s.status
    while status.work < until:
        if status.next_vertex < g.n:
            _seek_clique(g, s, status.next_vertex)
            status.next_vertex += 1
            continue
        for clique in range(status.cliques):
            _balance(s, clique)
        status.sweeps += 1
        if status.sweeps % _SWEEPS_IN_A_STEP == 0:
            _step(g, s)
        if status.sweeps % _SWEEPS_IN_A_ROUND == 0:
            _drop_free_cliques(s)
            status.next_vertex = 0


@routine
def _balance(s: _State, clique: int) -> None:
    """Move the price towards where the values add up to one, and never past it."""
    first, end, excess = s.starts[clique], s.starts[clique + 1], -s.status.one
    s.status.work += 2 + end - first
    for i in range(first, end):
        excess += max(s.level[s.members[i]], 0)
    if excess <= 0 and not s.prices[clique]:
        return
    moving = 0
    for i in range(first, end):
        moving += s.level[s.members[i]] > min(excess, 0)
    change = max(int(excess / max(moving, 1)), -s.prices[clique])
    s.prices[clique] += change
    for i in range(first, end):
        s.level[s.members[i]] -= change


@inline
def _step(g: Lists, s: _State) -> None:
    """Take the bound of these prices, and let the next step start from these values."""
    bound, one = 0, s.status.one
    for clique in range(s.status.cliques):
        bound += s.prices[clique]
    for v in range(g.n):
        unpaid, value = s.level[v] - s.value[v], min(max(s.level[v], 0), one)
        bound += max(unpaid, 0)
        s.value[v] = value + value * s.status.push // _FULL_PUSH
        s.level[v] = s.value[v] + unpaid
    s.status.bound = min(bound, s.status.bound)
    s.status.work += g.n


@inline
def _drop_free_cliques(s: _State) -> None:
    kept = end = 0
    for clique in range(s.status.cliques):
        first, last = s.starts[clique], s.starts[clique + 1]
        if s.prices[clique]:
            s.starts[kept], s.prices[kept] = end, s.prices[clique]
            for i in range(first, last):
                s.members[end] = s.members[i]
                end += 1
            kept += 1
    s.starts[kept], s.status.cliques = end, kept


@inline
def _seek_clique(g: Lists, s: _State, v: int) -> None:
    """Grow a clique from v, always by the highest level, and keep it if its values are too high."""
    status, first = s.status, wide(s.starts[s.status.cliques])
    status.work += 1
    if s.level[v] <= 0 or s.covered_in[v] == status.sweeps or first >= status.room:
        return
    s.members[first], size, end = v, first + 1, first + 1 + degree(g, v)
    for i in range(size, end):
        s.members[i] = g.targets[g.starts[v] + i - size]
    lacking = status.one + status.one // _LEAST_EXCESS - s.level[v]
    while size < end:
        best, total = size, 0
        for i in range(size, end):
            total += max(s.level[s.members[i]], 0)
            best = i if s.level[s.members[i]] > s.level[s.members[best]] else best
        status.work += _LOOK_UP_WORK * (end - size)
        if total < lacking:
            return
        joined, s.members[best] = wide(s.members[best]), s.members[size]
        s.members[size], size, candidates = joined, size + 1, end
        lacking, end = lacking - max(s.level[joined], 0), size
        for i in range(size, candidates):
            s.members[end] = s.members[i]
            end += _are_adjacent(g, joined, s.members[i])
    if lacking <= 0:
        for i in range(first, end):
            s.covered_in[s.members[i]] = status.sweeps
        s.starts[status.cliques + 1], s.prices[status.cliques] = end, 0
        _balance(s, status.cliques)
        status.cliques += 1


@inline
def _are_adjacent(g: Lists, u: int, v: int) -> bool:
    """By bisection, so that a hub is cheap. u must have a neighbour."""
    arc, length = wide(g.starts[u]), degree(g, u)
    while length > 1:
        half = length >> 1
        arc, length = choose(g.targets[arc + half] <= v, arc + half, arc), length - half
    return bool(g.targets[arc] == v)
