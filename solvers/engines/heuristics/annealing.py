"""Simulated annealing, for large sparse graphs.

It improves all regions of a graph at once, where other local searches work on one spot at a time.
A good region is never lost again: the best set takes over every connected part of its difference
from the current set in which the current set is ahead.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import slices
from ddbench.core.graph import Graph, as_array
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.chance import first_state, random_below
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import Lists, lists_of
from ddbench.solvers.kernels.weights import VertexWeights, by_weights, weight, weights_of

# The chance of a move that loses a vertex, at the start and at the end of a cooling, out of _ONE.
_ONE = 1 << 30
_HOT, _COLD = _ONE // 12, _ONE // 3000
_SWEEPS_IN_A_STAGE = 8
_EDGES_IN_A_VISIT = 8  # in time, as few vertices move
_FIRST_PATIENCE = 2
_HEAT = 1.4  # under weights, the temperature is this times a vertex's weight and the chance's root


class _Status(Scalars):
    best: int  # the size of the best set, or its weight
    chance: int  # of a losing move
    patience: int  # the chance falls by one part in this many at each stage
    random: int


class _State(NamedTuple):
    weights: VertexWeights
    chosen: Ints
    blockers: Ints  # by vertex: the number of its chosen neighbours, or their weight
    in_best: Ints
    differs: Ints  # by vertex: 1 if only one of the two sets has it, until its part is visited
    part: Ints
    status: _Status


class Annealing:
    """Coolings that can be resumed, each twice as slow as the one before."""

    def __init__(self, graph: Graph, seed: int) -> None:
        self._graph, self._lists, n = graph, lists_of(graph), graph.n
        status = _Status(chance=_HOT, patience=_FIRST_PATIENCE, random=first_state(seed))
        chosen, in_best, differs = (Ints(n, np.uint8) for _ in range(3))
        blockers = Ints(n, np.int64 if graph.weighted else np.int32)
        self._state = _State(weights_of(graph), chosen, blockers, in_best, differs, Ints(n), status)

    @property
    def size(self) -> int:
        return self._state.status.best

    @property
    def best(self) -> NDArray[np.intp]:
        return np.flatnonzero(self._state.in_best.array.view(bool))

    def adopt(self, solution: Iterable[int]) -> None:
        """Make this independent set the best one, to be improved region by region."""
        members = as_array(solution)
        self._state.in_best[:] = 0
        self._state.in_best[members] = 1
        self._state.status.best = self._graph.weight_of(members)

    def merge(self, levels: NDArray[np.int64]) -> None:
        """Take over the better parts of the set that is built greedily, from the highest level."""
        self._state.chosen[:] = self._state.blockers[:] = 0
        order = Ints.shared(np.argsort(-levels))
        for first, last in slices(self._graph.n, self._graph.n + self._graph.m):
            _fill(self._lists, self._state, order, first, last)
        _anneal(self._lists, self._state, _SWEEPS_IN_A_STAGE - 1, _SWEEPS_IN_A_STAGE)

    def run(self, visits: int) -> None:
        """Anneal for about this many visits to a vertex, and for at least one stage."""
        n, m = self._graph.n, self._graph.m
        sweeps = _SWEEPS_IN_A_STAGE * (1 + visits // (_SWEEPS_IN_A_STAGE * n + 1))
        for first, last in slices(sweeps, sweeps * (n + m // _EDGES_IN_A_VISIT) // 2):
            _anneal(self._lists, self._state, first, last)


@kernel
def _fill(g: Lists, s: _State, order: Ints, first: int, last: int) -> None:
    for i in range(first, last):
        if not s.blockers[order[i]]:
            _enter(g, s, order[i])


@kernel
def _anneal(g: Lists, s: _State, first: int, last: int) -> None:
    status = s.status
    for sweep in range(first, last):
        ends_a_stage = (sweep + 1) % _SWEEPS_IN_A_STAGE == 0
        _sweep(s.weights, g, s, 0 if ends_a_stage else status.chance)
        if not ends_a_stage:
            continue
        _keep_better_parts(g, s)
        status.chance -= status.chance // status.patience + 1
        if status.chance < _COLD:
            status.chance, status.patience = _HOT, 2 * status.patience


@inline
def _sweep_by_size(weights: None, g: Lists, s: _State, chance: int) -> None:
    """Each vertex may push its way in: always if it is free, often for one, rarely for two."""
    for v in range(g.n):
        blockers = s.blockers[v]
        limit = _ONE * 3 // 4 if blockers == 1 else chance if blockers == 2 else 0
        is_free = (blockers | s.chosen[v]) == 0
        if (random_below(s.status, _ONE) < limit) | is_free:
            _enter(g, s, v)


@inline
def _sweep_by_weight(weights: Any, g: Lists, s: _State, chance: int) -> None:
    """The temperature is in proportion to a vertex's weight, as weights can differ vastly."""
    heat = _HEAT * math.sqrt(chance / _ONE)
    for v in range(g.n):
        loss, temperature = s.blockers[v] - weights[v], heat * weights[v]
        if loss > 8 * temperature or s.chosen[v]:
            continue
        if loss < 0 or random_below(s.status, _ONE) < _ONE * _odds(loss, temperature):
            _enter(g, s, v)


@inline
def _odds(loss: int, temperature: float) -> float:
    return math.exp(-loss / temperature) if loss else 0.75


_sweep = by_weights(_sweep_by_size, _sweep_by_weight)


@inline
def _enter(g: Lists, s: _State, v: int) -> None:
    s.chosen[v] = 1
    for arc in range(g.starts[v], g.starts[v + 1]):
        u = g.targets[arc]
        s.blockers[u] += weight(s.weights, v)
        if s.chosen[u]:
            s.chosen[u] = 0
            for back in range(g.starts[u], g.starts[u + 1]):
                s.blockers[g.targets[back]] -= weight(s.weights, u)


@inline
def _keep_better_parts(g: Lists, s: _State) -> None:
    for v in range(g.n):
        s.differs[v] = s.chosen[v] ^ s.in_best[v]
    for v in range(g.n):
        if s.differs[v]:
            size, gain = _collect_part(g, s, v)
            if gain >= 0:
                s.status.best += gain
                for i in range(size):
                    s.in_best[s.part[i]] ^= 1


@inline
def _collect_part(g: Lists, s: _State, v: int) -> tuple[int, int]:
    """The size of the part of the difference around v, and the current set's lead in it."""
    s.part[0], s.differs[v] = v, 0
    size, done, gain = 1, 0, 0
    while done < size:
        u, done = s.part[done], done + 1
        gain += weight(s.weights, u) if s.chosen[u] else -weight(s.weights, u)
        for arc in range(g.starts[u], g.starts[u + 1]):
            if s.differs[g.targets[arc]]:
                s.part[size], s.differs[g.targets[arc]] = g.targets[arc], 0
                size += 1
    return size, gain
