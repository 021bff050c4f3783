"""Clause learning as engines, for graphs whose best set misses few cliques of a partition."""

from __future__ import annotations

from collections.abc import Generator
from itertools import repeat, takewhile

import numpy as np

from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph, Vertices, as_array
from ddbench.core.interface import Run
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.sat.cores import Cores
from ddbench.solvers.engines.sat.transversal import Transversal
from ddbench.solvers.engines.turns import Turns, slices_in_a_turn
from ddbench.solvers.tuned.piece import Piece, Strides

_LARGEST_MEAN_CLIQUE = 6  # clause learning does badly on larger ones
_NANOSECONDS_TO_ENCODE = 500  # for each vertex and edge
_TURNS_FOR_THE_KERNEL = 4  # that it has to itself, for each time that it is smaller than the graph

_MOST_CORES = 64
_WHILE_UNFIT = 4  # a stride factor
_LEAST_ENCODED, _ENCODED_IN_A_ROUND = 2500, 40_000  # vertices and edges
_VERTICES_FOR_A_TURN = 500  # with more turns than that, the conflicts are not local


def core_guided(piece: Piece) -> Strides:
    """It wins where conflicts are local and so few, and it fades as they mount up."""
    graph, run, partition = piece.graph, piece.overall, piece.partition
    while not _has_small_cliques(partition) or partition.size > run.objective + _MOST_CORES:
        yield _WHILE_UNFIT
    cores, turns = None, 0.0
    while _can_encode(graph):
        if cores is None or partition.size < cores.bound:
            cores = Cores(graph, partition.clique_of, run)
        yield (_LEAST_ENCODED + graph.n + graph.m) / _ENCODED_IN_A_ROUND
        for used in cores.search():
            turns += used
            yield used * (1 + (turns * _VERTICES_FOR_A_TURN / graph.n) ** 2)


def before_presolve(graph: Graph, kernel: Graph, run: Run) -> Turns:
    """Find a set with a vertex in every clique, or show that there is none.

    This is on the graph as it was given, since folding blurs the cliques that a formula has left.
    """
    smaller = graph.n // max(kernel.n, 1)
    yield from repeat(None, _TURNS_FOR_THE_KERNEL * smaller // slices_in_a_turn(kernel))
    if not _can_encode(graph):
        return
    partition = Partition(graph, run.seed)
    yield from takewhile(lambda _: not partition.is_built, partition.slices())
    run.report_bound(partition.size)
    while run.bound == partition.size and not partition.may_be_met(run):
        yield
    if run.bound == partition.size and _has_small_cliques(partition) and _can_encode(graph):
        search = Transversal(graph, partition.clique_of, as_array(run.reported), run)
        is_decided = yield from _decide(search, run, partition.size)
        if search.solution is not None:
            run.report_set(search.solution)
        elif is_decided:
            run.report_bound(partition.size - 1)
            yield from _all_but_one(graph, partition.clique_of, search.most_troubled(), run)


def _all_but_one(graph: Graph, clique_of: Vertices, suspects: list[int], run: Run) -> Turns:
    """No set meets every clique. One of those in the last conflicts is often alone to blame."""
    for tries, clique in enumerate(suspects, 1):
        yield from repeat(None, tries)
        if run.bound < len(suspects) - 1 or not _can_encode(graph):
            return
        kept = np.flatnonzero(clique_of != clique)
        search = Transversal(graph.subgraph(kept), clique_of[kept], [], run)
        yield from _decide(search, run, len(suspects) - 1)
        if search.solution is not None:
            run.report_set(kept[search.solution])


def _decide(search: Transversal, run: Run, size: int) -> Generator[None, None, bool]:
    """Returns whether the search has ended, and not another that rules out a set of this size."""
    for _ in search.turns():
        if run.bound < size:
            return False
        yield
    return True


def _has_small_cliques(partition: Partition) -> bool:
    return partition.is_built and partition.graph.n <= _LARGEST_MEAN_CLIQUE * partition.size


def _can_encode(graph: Graph) -> bool:
    return has_time_for(graph.n + graph.m, _NANOSECONDS_TO_ENCODE)
