"""The local searches as engines. One gets fewer turns the longer it goes without a better set."""

from __future__ import annotations

from collections.abc import Callable, Generator
from functools import partial
from itertools import count
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import at_most, has_time_for, seconds_left
from ddbench.core.graph import Graph, as_array
from ddbench.core.interface import Run, Solution
from ddbench.solvers.engines.heuristics import walk as walks
from ddbench.solvers.engines.heuristics.annealing import Annealing
from ddbench.solvers.engines.heuristics.beliefs import Beliefs
from ddbench.solvers.engines.heuristics.transversal import MOST_VERTICES, TransversalSearch
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.relaxation import Relaxation
from ddbench.solvers.engines.turns import slices_in_a_turn, take_turn
from ddbench.solvers.tuned.piece import Piece, Strides

# Each is about ten milliseconds.
_WALK_STEPS, _ANNEALING_VISITS, _TRANSVERSAL_STEPS = 25_000, 1_000_000, 100_000

_IDLE_TURNS_A_ROUND = 4
_TURNS_BEFORE_RESTART = 16  # of a walk that is behind; it doubles with each restart

# The guides, which give each vertex a level: the higher, the likelier it is in a best set.
Levels: TypeAlias = NDArray[np.int64]
Guide: TypeAlias = Callable[[Graph, int, float, float], Generator[float, None, Levels]]
_BELIEF_EDGES, _FIRST_SWEEPS, _MOST_FEEDBACK = 2_500_000, 40, 0.1
_RELAXATION_WORK, _FIRST_ROUNDS, _MOST_PUSH = 4_000_000, 8, 0.6
_NANOSECONDS_TO_ROUND = 100  # for each vertex and edge, in the steps that cannot pause
_SLOWER = 1.7  # each run than the last
_WHILE_GAINING, _AFTER_A_MISS = 0.5, 4  # stride factors

# The transversal search.
_NANOSECONDS_TO_SET_UP = 100  # for each edge
_LEAST_MET = 0.5  # of the cliques, by the best set
_LEAST_CLIQUE = 4  # on average, for a choice of moves
_FADES_IN_A_TURN = 90  # vertices, at which its stride would grow by one each turn
_WHILE_UNFIT, _WHILE_OUTDONE = 2, 4  # stride factors, as it waits for a partition


def warm_up(weighted: bool) -> None:
    vertex = Graph(1, weights=[1] if weighted else None)
    walks.warm_up(weighted)
    beliefs = Beliefs(vertex, 0)
    beliefs.sweep(0)
    Annealing(vertex, 0).merge(beliefs.levels)
    if not weighted:
        TransversalSearch(vertex, Partition(vertex, 0).clique_of, 0).run(0)


def walk(piece: Piece) -> Strides:
    run = piece.run
    for restarts in count():
        search, idle = walks.new_walk(piece.graph, run.seed + 1 + restarts, run.reported), 0
        # Once another search has been ahead for long, it is better to go on from that one's set.
        while search.size >= run.incumbent or idle < _TURNS_BEFORE_RESTART << restarts:
            search.run(_WALK_STEPS, run.bound)
            idle = 0 if _report(search, run) else idle + 1
            yield 1 + idle / _IDLE_TURNS_A_ROUND


def annealing(piece: Piece) -> Strides:
    run, search, idle = piece.run, Annealing(piece.graph, piece.run.seed), 0
    while True:
        if search.size < run.incumbent:
            search.adopt(as_array(run.reported))
        try:
            search.run(slices_in_a_turn(piece.graph) * _ANNEALING_VISITS)
        finally:  # the time may run out after some of the turn's stages
            idle = 0 if _report(search, run) else idle + 1
        yield 1 + idle / _IDLE_TURNS_A_ROUND


def believing(piece: Piece) -> Strides:
    return _rounded(piece, _believe)


def diving(piece: Piece) -> Strides:
    return _rounded(piece, _dive)


def _rounded(piece: Piece, guide: Guide) -> Strides:
    """Round ever slower runs of a guide to sets. It has more turns while those improve the best."""
    run, merger, stride = piece.run, Annealing(piece.graph, piece.run.seed), _WHILE_GAINING
    for tries in count():
        if not has_time_for(piece.graph.n + piece.graph.m, _NANOSECONDS_TO_ROUND):
            return
        levels = yield from guide(piece.graph, run.seed + tries, _SLOWER**tries, stride)
        merger.adopt(as_array(run.reported))
        merger.merge(levels)
        stride = _WHILE_GAINING if _report(merger, run) else _AFTER_A_MISS * stride


def _believe(
    graph: Graph, seed: int, slowness: float, stride: float
) -> Generator[float, None, Levels]:
    beliefs, sweeps = Beliefs(graph, seed), round(_FIRST_SWEEPS * slowness)
    in_a_turn = 1 + slices_in_a_turn(graph) * _BELIEF_EDGES // (graph.m + graph.n)
    for sweep in range(sweeps):
        beliefs.sweep(_MOST_FEEDBACK * sweep / sweeps)
        if sweep % in_a_turn == 0:
            yield stride
    return beliefs.levels


def _dive(
    graph: Graph, seed: int, slowness: float, stride: float
) -> Generator[float, None, Levels]:
    relaxation = Relaxation(graph)
    while (done := relaxation.rounds / (_FIRST_ROUNDS * slowness)) < 1:
        take_turn(graph, partial(relaxation.advance, push=_MOST_PUSH * done**2), _RELAXATION_WORK)
        yield stride
    return relaxation.levels


def annealed(graph: Graph, start: Solution, seed: int) -> Solution:
    """The set after one turn of annealing, in at most half of the time left."""
    with at_most(seconds_left() / 2):
        search = Annealing(graph, seed)
        search.adopt(start)
        with at_most(seconds_left()):  # the stages that were finished still count
            search.run(slices_in_a_turn(graph) * _ANNEALING_VISITS)
        return search.best if search.size > graph.weight_of(start) else start
    return start


def transversal(piece: Piece) -> Strides:
    """It runs while the partition is the best bound, and most often when that is nearly met."""
    graph, run, partition = piece.graph, piece.run, piece.partition
    while graph.n <= MOST_VERTICES:
        cliques = partition.size
        is_fit = run.objective >= _LEAST_MET * cliques and graph.n >= _LEAST_CLIQUE * cliques
        if not (partition.is_built and is_fit):
            yield _WHILE_UNFIT
            continue
        if not has_time_for(graph.m, _NANOSECONDS_TO_SET_UP):
            return
        search = TransversalSearch(graph, partition.clique_of, run.seed)
        for turn in count():
            if run.bound < cliques:
                break
            search.run(_TRANSVERSAL_STEPS)
            _report(search, run)
            yield _transversal_stride(turn, graph.n, is_promising=partition.may_be_met(run))
        while partition.size > run.bound:
            yield _WHILE_OUTDONE


def _transversal_stride(turn: int, n: int, *, is_promising: bool) -> float:
    """It begins with five turns a round, and fades slower the less hope an exact search has."""
    return 0.2 + turn * (_FADES_IN_A_TURN / n) ** 3 if is_promising else 2 + 4 * turn


def _report(search: walks.Walk | Annealing | TransversalSearch, run: Run) -> bool:
    """Report the search's set if it is the best so far, and say whether it was."""
    if is_better := search.size > run.incumbent:
        run.report_set(search.best)
    return is_better
