"""Which engine runs when.

The engines whose rows apply to a piece take turns by stride scheduling. Time is counted in rounds.
An engine begins in round `start`, and after each turn of 10 to 20 ms it waits for `stride` rounds,
so a stride of 20 gets a twentieth of the time that a stride of 1 gets. The engine may stretch its
stride, up to `longest`. A piece that is closed before an engine starts never pays for its set-up.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from ddbench.core.clock import wall_seconds
from ddbench.solvers.engines.greedy import has_large_cliques
from ddbench.solvers.engines.turns import Turns, slices_in_a_turn
from ddbench.solvers.kernels.bitsets import MAX_VERTICES
from ddbench.solvers.tuned.bounds import clique_partition, weighted_cover
from ddbench.solvers.tuned.formulas import core_guided
from ddbench.solvers.tuned.heuristics import annealing, believing, diving, transversal, walk
from ddbench.solvers.tuned.orbital import orbital_cliques, orbital_reductions
from ddbench.solvers.tuned.piece import Piece, Strides
from ddbench.solvers.tuned.provers import (
    EDGES_IN_A_TURN,
    branch_and_reduce,
    branch_and_reduce_alone,
    clique_search,
    sweep,
    tree_diagram,
)
from ddbench.solvers.tuned.relaxing import ilp, relaxation, relaxation_with_cycles

Rounds: TypeAlias = float | Callable[[Piece], float]


class Row(NamedTuple):
    engine: Callable[[Piece], Strides]
    when: Callable[[Piece], bool] = lambda piece: True
    option: str | None = None  # that switches it off
    start: Rounds = 0
    stride: Rounds = 1
    longest: Rounds = math.inf


# Vertices of a piece.
SMALL = 128  # the clique search closes such a piece in its first turns
LARGE = 1024  # past it, the clique search closes no thin piece
VAST = 2048  # past it, no branching search is likely to end
LEAST_ANNEALED = 2000  # below it, a walk finds better sets
LEAST_ANNEALED_WEIGHTED = 200
MOST_FOR_THE_ILP = 19_999  # a larger model takes too long to build

# Mean degrees of a piece.
SPARSE_DEGREE = 7.5  # up to it, branch and reduce beats the clique search
WEIGHTED_SPARSE_DEGREE = 12  # up to it, either may win under weights

THIN_DEGREE = 24  # past this usual degree, no order is narrow enough for an exact diagram

LOW_DENSITY = 0.05  # up to it, weighted annealing and a look for a formula are worth a try

# Rounds.
THIN_LEAD, DENSE_LEAD = 2, 8  # that the clique search has to itself, and mostly needs no more than
LONGEST_HEAD_START = 8  # that annealing has to itself on a huge piece
LONGEST_WITHOUT_A_BOUND = 1  # the most of that for which the partition waits
BEFORE_BRANCHING = 2  # so that branch and reduce starts from a good set
BEFORE_SYMMETRY, EDGES_IN_A_LOOK = 4, 40_000  # and one more for so many edges
BEFORE_THE_RELAXATION = 3
BEFORE_THE_SWEEP = 5  # its layout is slow, so the tree diagram tries first

# The longest stride of a local search. Sets matter most when no proof is in sight, or when one may
# end the search.
ON_A_VAST_PIECE, NEAR_THE_BOUND, BESIDE_OTHER_ENGINES, BESIDE_THE_CLIQUE_SEARCH = 2, 4, 8, 25


def is_weighted(piece: Piece) -> bool:
    return piece.graph.weighted


def is_unweighted(piece: Piece) -> bool:
    return not piece.graph.weighted


def is_vast(piece: Piece) -> bool:
    return piece.graph.n > VAST


def is_thin(piece: Piece) -> bool:
    return piece.usual_degree <= THIN_DEGREE


def is_sparse(piece: Piece) -> bool:
    most = WEIGHTED_SPARSE_DEGREE if is_weighted(piece) else SPARSE_DEGREE
    return piece.uses("sparse") and piece.graph.mean_degree <= most and piece.graph.n > SMALL


def fits_bitsets(piece: Piece) -> bool:
    return piece.graph.n <= (LARGE if is_thin(piece) else MAX_VERTICES)


def is_dense(piece: Piece) -> bool:
    """Whether the clique search is the likeliest engine to close it."""
    return fits_bitsets(piece) and not is_sparse(piece)


def is_contested(piece: Piece) -> bool:
    """Whether the clique search and branch and reduce are about as likely to close it."""
    return fits_bitsets(piece) and is_sparse(piece) and is_weighted(piece)


def favours_reducing(piece: Piece) -> bool:
    return not (is_dense(piece) or is_contested(piece) or is_vast(piece))


def suits_annealing(piece: Piece) -> bool:
    if is_weighted(piece):
        return piece.graph.n >= LEAST_ANNEALED_WEIGHTED and piece.graph.density <= LOW_DENSITY
    return piece.graph.n >= LEAST_ANNEALED


def clique_lead(piece: Piece) -> int:
    return THIN_LEAD if is_thin(piece) else DENSE_LEAD


def lead(piece: Piece) -> int:
    """The rounds that the clique search has to itself."""
    return clique_lead(piece) if is_dense(piece) else 0


def symmetry_lead(piece: Piece) -> float:
    """The rounds after which a look for symmetry costs little beside them."""
    return BEFORE_SYMMETRY + piece.graph.m / EDGES_IN_A_LOOK


def relaxation_lead(piece: Piece) -> int:
    return head_start(piece) + BEFORE_THE_RELAXATION


def bounding(piece: Piece) -> float:
    """The stride of an engine that only bounds. That matters most when no proof is in sight."""
    return 0.5 if is_vast(piece) else 1.5


def head_start(piece: Piece) -> int:
    """The rounds that annealing has to itself on a huge piece, where others are slow to set up."""
    return min(slices_in_a_turn(piece.graph) - 1, LONGEST_HEAD_START)


def late(piece: Piece) -> int:
    return lead(piece) + head_start(piece)


def short_head_start(piece: Piece) -> int:
    return min(head_start(piece), LONGEST_WITHOUT_A_BOUND)


def before_beliefs(piece: Piece) -> int:
    """On a huge piece they beat annealing within a few turns, unless cliques mislead them."""
    rounds = head_start(piece)
    return 2 * rounds if rounds and has_large_cliques(piece.graph) else 0


def idle_stride(piece: Piece) -> int:
    """The stride of a local search that has long found nothing."""
    if is_vast(piece):
        return ON_A_VAST_PIECE
    if piece.partition.may_be_met(piece.run):
        return NEAR_THE_BOUND
    return BESIDE_THE_CLIQUE_SEARCH if is_dense(piece) else BESIDE_OTHER_ENGINES


# `hybrid-tuned`. Of two engines that are due in the same round, the earlier row goes first.
HYBRID = (
    # The clique search wins on dense graphs. On sparse ones without weights it is a long shot.
    Row(clique_search, lambda p: is_dense(p) or is_contested(p)),
    Row(clique_search, lambda p: favours_reducing(p) and fits_bitsets(p), start=20, stride=20),
    # Either branching search does far better on a symmetric piece if it skips mirror images.
    Row(orbital_cliques, lambda p: is_dense(p) or is_contested(p), "symmetry", start=symmetry_lead),
    Row(orbital_reductions, favours_reducing, "symmetry", start=symmetry_lead, stride=0.5),
    # A cover by cliques gives any piece a bound, and a partition may uncover a formula.
    Row(weighted_cover, is_weighted),
    Row(
        clique_partition,
        is_unweighted,
        "partition",
        start=lambda p: lead(p) + short_head_start(p),
    ),
    # A walk finds the sets that the exact engines must beat.
    Row(walk, lambda p: not is_dense(p), "local_search", start=head_start, longest=idle_stride),
    # The clique search has a walk of its own, so this one waits until its set-up is negligible.
    Row(
        walk,
        is_dense,
        "local_search",
        start=lambda p: lead(p) + p.graph.m / EDGES_IN_A_TURN,
        stride=idle_stride,
        longest=idle_stride,
    ),
    # A set with a vertex in each clique of the partition is optimal, as on the frb graphs.
    Row(transversal, is_unweighted, "local_search", start=lead),
    # Annealing improves all regions of a large graph at once.
    Row(annealing, suits_annealing, "local_search", start=lead, longest=idle_stride),
    # Beliefs lead to far better sets on graphs with few triangles, and the relaxation on others.
    Row(believing, suits_annealing, "local_search", start=lambda p: lead(p) + before_beliefs(p)),
    Row(diving, suits_annealing, "local_search", start=late),
    # Roads, strips and other graphs with small separators.
    Row(tree_diagram, is_thin, "diagram", start=late),
    # Lattices, meshes and other flat graphs.
    Row(sweep, is_thin, "sweep", start=lambda p: late(p) + BEFORE_THE_SWEEP),
    # Graphs made from formulas, and other graphs whose conflicts are local.
    Row(
        core_guided,
        lambda p: is_unweighted(p) and is_thin(p),
        "sat",
        start=lambda p: late(p) + BEFORE_BRANCHING,
        stride=lambda p: 3 if is_dense(p) else 0.3,
        longest=lambda p: (p.overall.bound - p.overall.objective) ** 2,  # one core may be the last
    ),
    # Branch and reduce wins on random sparse graphs and on the MANN graphs.
    Row(branch_and_reduce, favours_reducing, "sparse", start=BEFORE_BRANCHING, stride=0.5),
    Row(branch_and_reduce, is_contested, "sparse", start=BEFORE_BRANCHING, stride=2),
    # On a vast piece it will hardly end, and a dive on each thread would take much memory.
    Row(
        branch_and_reduce_alone,
        lambda p: not is_dense(p) and is_vast(p),
        "sparse",
        start=lambda p: head_start(p) + BEFORE_BRANCHING,
        stride=8,
    ),
    # The relaxation is cheap. It closes line graphs and the like, and tells the ILP if it may win.
    Row(relaxation_with_cycles, is_thin, "relaxation", start=relaxation_lead, stride=bounding),
    # With many neighbours to a vertex it is slow and seldom tight, and odd cycles add nothing.
    Row(relaxation, lambda p: not is_thin(p), "relaxation", start=relaxation_lead, stride=2),
    Row(ilp, lambda p: p.graph.n <= MOST_FOR_THE_ILP, "ilp"),
)

# `hybrid-tuned:engine=clique`.
HYBRID_BY_CLIQUES = (
    Row(clique_search),
    Row(weighted_cover, is_weighted),
    Row(clique_partition, is_unweighted, "partition", start=clique_lead),
)

# `clique`.
CLIQUE = (
    Row(clique_search),
    Row(clique_partition, is_unweighted, "partition", start=DENSE_LEAD),
)

# `local-search`. There is no proof to make way for, so a search without news keeps its turns.
LOCAL_SEARCH = (
    Row(walk, start=head_start, longest=1),
    Row(clique_partition, is_unweighted, start=short_head_start),
    Row(transversal, is_unweighted),
    Row(annealing, suits_annealing, longest=1),
    Row(believing, suits_annealing, start=before_beliefs),
    Row(diving, suits_annealing, start=head_start),
    Row(weighted_cover, is_weighted),
)


def take_turns(table: Sequence[Row], piece: Piece) -> Turns:
    """Run the engines whose rows apply, until all have ended."""
    rows = [row for row in table if row.option is None or piece.uses(row.option)]
    waiting = [(0.0, i, _strides(row, piece)) for i, row in enumerate(rows) if row.when(piece)]
    while waiting:
        due, place, strides = heapq.heappop(waiting)
        began = wall_seconds()
        if (stride := next(strides, None)) is not None:
            heapq.heappush(waiting, (due + stride, place, strides))
        piece.end_turn(wall_seconds() - began)
        yield


def _strides(row: Row, piece: Piece) -> Strides:
    def rounds(entry: Rounds) -> float:
        return entry(piece) if callable(entry) else entry

    if start := rounds(row.start):
        yield start
    for factor in row.engine(piece):
        yield min(factor * rounds(row.stride), rounds(row.longest))
