"""The linear relaxation over cliques and odd cycles, solved roughly by a method that can pause.

Each is a row with a limit: a set holds one vertex of a clique, and k of a cycle of 2k + 1. The dual
puts a price on each row. A set weighs no more than all prices times their limits, plus what each
vertex weighs beyond the prices of its rows. Any prices give a valid bound, and all numbers are
whole, so rounding cannot make it a false one.

The prices come from the proximal point method. A vertex's level is its last fractional value plus
its weight less its prices, and its new value is the level if that is positive. Each row in turn
moves its price until its values add up to its limit. Rows with more than that are found greedily.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.engines.odd_cycles import CycleSearch, cycle_search, violated_cycle
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.lists import Lists, degree, lists_of
from ddbench.solvers.kernels.words import choose, wide

NANOSECONDS_TO_SWEEP = 30  # for each vertex and edge, in the one step that cannot pause

_FRACTION_BITS = 24  # of a price
_SWEEPS_IN_A_STEP, _STEPS_IN_A_ROUND = 3, 8  # new rows are sought once a round
_SWEEPS_IN_A_ROUND = _SWEEPS_IN_A_STEP * _STEPS_IN_A_ROUND
_LEAST_EXCESS = 32  # a new clique's values exceed one by one part in this many
_LOOK_UP_WORK, _ARC_WORK = 8, 2
_FULL_PUSH = 1 << 16


class _Status(Scalars):
    one: int  # the value 1, as a level
    rows: int
    room: int  # for members
    next_vertex: int  # to grow a row from
    seeks_cycles: int
    sweeps: int
    bound: int  # the best so far
    push: int  # out of `_FULL_PUSH`
    work: int


class _State(NamedTuple):
    costs: Ints
    level: Ints
    value: Ints  # by vertex: that of the last step, with its push
    covered_in: Ints  # by vertex: the sweep before which it last joined a new clique
    searched_in: Ints  # the same for a search for cycles
    members: Ints  # the rows, one after another
    starts: Ints  # by row
    limits: Ints
    prices: Ints
    cycles: CycleSearch
    status: _Status


class Relaxation:
    def __init__(self, graph: Graph) -> None:
        costs, n, room = costs_of(graph), graph.n, 4 * graph.n + min(2 * graph.m, 60 * graph.n)
        scaled, self._unit = costs.values << _FRACTION_BITS, costs.unit
        self._lists, self.seeks_cycles = lists_of(graph), False
        self._status = _Status(one=int(scaled.mean()), room=room, bound=int(scaled.sum()))
        self._state = _State(
            costs=Ints.of(scaled, np.int64),
            level=Ints.of(scaled, np.int64),
            value=Ints(n, np.int64),
            covered_in=Ints.of(np.full(n, -1)),
            searched_in=Ints.of(np.full(n, -1)),
            members=Ints(room + n),
            starts=Ints(room + 2),
            limits=Ints(room + 1),
            prices=Ints(room + 1, np.int64),
            cycles=cycle_search(n),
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
        self._status.push, self._status.seeks_cycles = int(push * _FULL_PUSH), self.seeks_cycles
        _advance(self._lists, self._state, self._status.work + work)


@kernel
def _advance(g: Lists, s: _State, until: int) -> None:
    status = s.status
    while status.work < until:
        if status.next_vertex < g.n:
            _seek_clique(g, s, status.next_vertex)
            if status.seeks_cycles:
                _seek_cycle(g, s, status.next_vertex)
            status.next_vertex += 1
            continue
        for row in range(status.rows):
            _balance(s, row)
        status.sweeps += 1
        if status.sweeps % _SWEEPS_IN_A_STEP == 0:
            _step(g, s)
        if status.sweeps % _SWEEPS_IN_A_ROUND == 0:
            _drop_free_rows(s)
            status.next_vertex = 0


@routine
def _balance(s: _State, row: int) -> None:
    """Move the price towards where the values add up to the limit, and never past it."""
    first, end, excess = s.starts[row], s.starts[row + 1], -s.limits[row] * s.status.one
    s.status.work += 2 + end - first
    for i in range(first, end):
        excess += max(s.level[s.members[i]], 0)
    if excess <= 0 and not s.prices[row]:
        return
    moving = 0
    for i in range(first, end):
        moving += s.level[s.members[i]] > min(excess, 0)
    change = max(int(excess / max(moving, 1)), -s.prices[row])
    s.prices[row] += change
    for i in range(first, end):
        s.level[s.members[i]] -= change


@inline
def _step(g: Lists, s: _State) -> None:
    """Take the bound of these prices, and let the next step start from these values."""
    bound, one = 0, s.status.one
    for row in range(s.status.rows):
        bound += s.prices[row] * s.limits[row]
    for v in range(g.n):
        unpaid, value = s.level[v] - s.value[v], min(max(s.level[v], 0), one)
        bound += max(unpaid, 0)
        s.value[v] = value + value * s.status.push // _FULL_PUSH
        s.level[v] = s.value[v] + unpaid
    s.status.bound = min(bound, s.status.bound)
    s.status.work += g.n


@inline
def _drop_free_rows(s: _State) -> None:
    kept = end = 0
    for row in range(s.status.rows):
        first, last = s.starts[row], s.starts[row + 1]
        if s.prices[row]:
            s.starts[kept], s.prices[kept], s.limits[kept] = end, s.prices[row], s.limits[row]
            for i in range(first, last):
                s.members[end] = s.members[i]
                end += 1
            kept += 1
    s.starts[kept], s.status.rows = end, kept


@inline
def _seek_clique(g: Lists, s: _State, v: int) -> None:
    """Grow a clique from v, always by the highest level, and keep it if its values are too high."""
    status, first = s.status, wide(s.starts[s.status.rows])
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
        _add_row(s, end, 1)


@inline
def _seek_cycle(g: Lists, s: _State, v: int) -> None:
    """No other search of this round starts on the cycle, or anywhere that this one failed."""
    status, first = s.status, wide(s.starts[s.status.rows])
    if s.searched_in[v] == status.sweeps or first >= status.room:
        return
    length = violated_cycle(g, s.cycles, s.level, status.one, v, s.members, first)
    status.work += _ARC_WORK * s.cycles.status.arcs
    for i in range(length or s.cycles.status.reached):
        s.searched_in[s.members[first + i] if length else s.cycles.queue[i]] = status.sweeps
    if length:
        _add_row(s, first + length, length // 2)


@inline
def _add_row(s: _State, end: int, limit: int) -> None:
    row = s.status.rows
    s.starts[row + 1], s.limits[row], s.prices[row], s.status.rows = end, limit, 0, row + 1
    _balance(s, row)


@inline
def _are_adjacent(g: Lists, u: int, v: int) -> bool:
    """By bisection, so that a hub is cheap. u must have a neighbour."""
    arc, length = wide(g.starts[u]), degree(g, u)
    while length > 1:
        half = length >> 1
        arc, length = choose(g.targets[arc + half] <= v, arc + half, arc), length - half
    return bool(g.targets[arc] == v)
