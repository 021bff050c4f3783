"""The engines that only bound: each covers the graph by cliques."""

from __future__ import annotations

from ddbench.core.graph import Graph
from ddbench.solvers.engines.partition import CLOSE_GAP, Partition
from ddbench.solvers.engines.relaxation import Relaxation
from ddbench.solvers.engines.sparse.shares import total_in_slices
from ddbench.solvers.engines.turns import slices_in_a_turn
from ddbench.solvers.tuned.piece import Piece, Strides

_FAR = 0.25  # of the best set; no partition will close such a gap
_WHILE_FAR, _WHILE_STUCK = 100, 20  # stride factors
_IDLE_TURNS_A_ROUND = 2


def warm_up(weighted: bool) -> None:
    Relaxation(Graph(1)).advance(1)
    if weighted:
        next(total_in_slices(Graph(1, weights=[1])))
    else:
        next(Partition(Graph(1), 0).slices(1))


def clique_partition(piece: Piece) -> Strides:
    """Report the size of each partition, and tell the clique search if one is worth following."""
    partition, run = piece.partition, piece.run
    idle, first_gap = 0, None
    for _ in partition.slices():
        if not partition.is_built:
            run.report_bound(partition.size)
            yield 1
            continue
        if first_gap is None:
            first_gap = partition.size - run.objective
            partition.is_hidden = 2 * first_gap < run.bound - run.objective
        idle = 0 if partition.size < run.bound else idle + 1
        run.report_bound(partition.size)
        is_far = partition.size - run.objective > max(CLOSE_GAP, _FAR * run.objective)
        yield _WHILE_FAR if is_far else min(1 + idle / _IDLE_TURNS_A_ROUND, _WHILE_STUCK)


def weighted_cover(piece: Piece) -> Strides:
    """One pass that splits the weights among cliques. Its turns are single slices."""
    for total in total_in_slices(piece.graph):
        if total is not None:
            piece.run.report_bound(total)
        yield 1 / slices_in_a_turn(piece.graph)
