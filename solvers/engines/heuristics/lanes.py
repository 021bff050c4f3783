"""Each local search as a lane. It gets fewer turns the longer it has gone without a better set."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Protocol

from ddbench.core.deadline import at_most, has_time_for, seconds_left
from ddbench.core.graph import Graph, as_array
from ddbench.core.interface import Run, Solution
from ddbench.solvers.engines.heuristics.annealing import Annealing
from ddbench.solvers.engines.heuristics.transversal import MOST_VERTICES, TransversalSearch
from ddbench.solvers.engines.heuristics.walk import new_walk
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.turns import Lane, slices_in_a_turn
from ddbench.solvers.runs import set_run

_LEAST_ANNEALED, _LEAST_ANNEALED_WEIGHTED = 2000, 200  # vertices; below, a walk is better

# Each is about ten milliseconds.
_WALK_STEPS, _ANNEALING_VISITS, _TRANSVERSAL_STEPS = 25_000, 1_000_000, 100_000
_IDLE_TURNS_A_ROUND = 4
_NANOSECONDS_TO_SET_UP = 100  # for each edge, in the transversal search
_LEAST_SHARE_MET = 0.5
_LEAST_CLIQUE = 4  # on average, for the transversal search to have a choice of moves


class _Search(Protocol):
    @property
    def size(self) -> int: ...
    @property
    def best(self) -> Solution: ...


class _Pace:
    """Reports a search's sets, and says how long it should wait."""

    def __init__(self, run: Run, longest_wait: Callable[[], float]) -> None:
        self._run, self._longest_wait = run, longest_wait
        self.idle = 0

    def after_turn(self, search: _Search) -> float:
        self.idle += 1
        if search.size > self._run.objective:
            self._run.report_set(search.best)
            self.idle = 0
        return min(1 + self.idle / _IDLE_TURNS_A_ROUND, self._longest_wait())


def walk_lane(graph: Graph, run: Run, longest_wait: Callable[[], float]) -> Lane:
    pace = _Pace(run, longest_wait)
    for restarts in count():
        search, pace.idle = new_walk(graph, run.seed + 1 + restarts, run.reported), 0
        # Once another search has been ahead for long, it is better to go on from that one's set.
        while search.size >= run.objective or pace.idle < 16 << restarts:
            search.run(_WALK_STEPS, run.bound)
            yield pace.after_turn(search)


def suits_annealing(graph: Graph) -> bool:
    if graph.weighted:
        return graph.n >= _LEAST_ANNEALED_WEIGHTED and graph.density <= 0.05
    return graph.n >= _LEAST_ANNEALED


def annealing_lane(graph: Graph, run: Run, longest_wait: Callable[[], float]) -> Lane:
    search, pace = Annealing(graph, run.seed), _Pace(run, longest_wait)
    while True:
        if search.size < run.objective:
            search.adopt(as_array(run.reported))
        try:
            search.run(slices_in_a_turn(graph) * _ANNEALING_VISITS)
        finally:  # the time may run out after some of the turn's stages
            wait = pace.after_turn(search)
        yield wait


def annealed(graph: Graph, start: Solution, seed: int) -> Solution:
    """The set after one turn of annealing."""
    run = set_run(graph.n, seed=seed, weights=graph.weights)
    run.report_set(start)
    with at_most(seconds_left() / 2):
        next(annealing_lane(graph, run, lambda: 1))
    return as_array(run.reported)


def transversal_lane(graph: Graph, run: Run, partition: Partition) -> Lane:
    """It runs while the partition is the best bound, and most often when it is nearly met."""
    while graph.n <= MOST_VERTICES:
        cliques = partition.size
        is_far = run.objective < _LEAST_SHARE_MET * cliques
        if not partition.is_built or is_far or graph.n < _LEAST_CLIQUE * cliques:
            yield 2
            continue
        if not has_time_for(graph.m, _NANOSECONDS_TO_SET_UP):
            return
        search = TransversalSearch(graph, partition.clique_of, run.seed)
        for turn in count():
            if run.bound < cliques:
                break
            search.run(_TRANSVERSAL_STEPS)
            if search.size > run.objective:
                run.report_set(search.best)
            yield 0.2 + turn / 200 if partition.may_be_met(run) else 2 + 4 * turn
        while partition.size > run.bound:
            yield 4
