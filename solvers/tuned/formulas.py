"""Clause learning as an engine, for graphs whose best set may meet every clique of a partition."""

from __future__ import annotations

from collections.abc import Generator
from itertools import repeat, takewhile

import numpy as np

from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph, Vertices, as_array
from ddbench.core.interface import Run
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.sat.transversal import Transversal
from ddbench.solvers.engines.turns import slices_in_a_turn
from ddbench.solvers.tuned.piece import Piece, Strides

_LARGEST_MEAN_CLIQUE = 6  # clause learning does badly on larger ones
_NANOSECONDS_TO_ENCODE = 500  # for each vertex and edge
_VERTICES_ENCODED_IN_A_ROUND = 2500
_WHILE_UNFIT = 4  # a stride factor
_TURNS_FOR_THE_KERNEL = 4  # that it has to itself, for each time that it is smaller than the graph


def clause_learning(piece: Piece) -> Strides:
    return _learn(piece.partition, piece.run)


def before_presolve(graph: Graph, kernel: Graph, run: Run) -> Strides:
    """On the graph as it was given, since folding blurs the cliques that a formula has left."""
    yield from repeat(1, _TURNS_FOR_THE_KERNEL * graph.n // kernel.n // slices_in_a_turn(kernel))
    if not _can_encode(graph):
        return
    partition = Partition(graph, run.seed)
    yield from (1 for _ in takewhile(lambda _: not partition.is_built, partition.slices()))
    if partition.size <= run.bound:
        run.report_bound(partition.size)
        yield from _learn(partition, run)


def _learn(partition: Partition, run: Run) -> Strides:
    """Find a set with a vertex in every clique, or show that there is none."""
    graph = partition.graph
    while _can_encode(graph):
        cliques, clique_of = partition.size, partition.clique_of
        if not partition.may_be_met(run) or graph.n > _LARGEST_MEAN_CLIQUE * cliques:
            yield _WHILE_UNFIT
            continue
        search = Transversal(graph, clique_of, as_array(run.reported), run)
        is_decided = yield from _decide(search, run, cliques)
        if search.solution is not None:
            run.report_set(search.solution)
        elif is_decided:
            run.report_bound(cliques - 1)
            yield from _all_but_one(graph, clique_of, search.most_troubled(), run)
        yield _rounds_to_encode(graph)


def _all_but_one(graph: Graph, clique_of: Vertices, suspects: list[int], run: Run) -> Strides:
    """No set meets every clique. One of those in the last conflicts is often alone to blame."""
    for tries, clique in enumerate(suspects, 1):
        yield tries * _rounds_to_encode(graph)
        if not _can_encode(graph):
            return
        kept = np.flatnonzero(clique_of != clique)
        search = Transversal(graph.subgraph(kept), clique_of[kept], [], run)
        if not (yield from _decide(search, run, len(suspects) - 1)):
            return
        if search.solution is not None:
            run.report_set(kept[search.solution])


def _decide(search: Transversal, run: Run, size: int) -> Generator[float, None, bool]:
    """Returns whether the search has ended, and not another that rules out a set of this size."""
    for _ in search.turns():
        if run.bound < size:
            return False
        yield 1
    return True


def _can_encode(graph: Graph) -> bool:
    return has_time_for(graph.n + graph.m, _NANOSECONDS_TO_ENCODE)


def _rounds_to_encode(graph: Graph) -> float:
    return 2 + graph.n / slices_in_a_turn(graph) / _VERTICES_ENCODED_IN_A_ROUND
