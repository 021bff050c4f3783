"""The `hybrid-tuned` solver: presolve, then the engines that suit each piece, in turns."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import ClassVar, Literal

import numpy as np

from ddbench.core.clock import off_the_clock
from ddbench.core.deadline import has_time_for
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph, Vertices
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option
from ddbench.solvers import opening
from ddbench.solvers.engines import partition as partitions
from ddbench.solvers.engines.clique.search import CliqueSearch, load_kernels
from ddbench.solvers.engines.heuristics import annealing, transversal, walk
from ddbench.solvers.engines.heuristics.lanes import (
    annealed,
    annealing_lane,
    suits_annealing,
    transversal_lane,
    walk_lane,
)
from ddbench.solvers.engines.partition import Partition, partition_lane
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.engines.presolve.pieces import Pieces
from ddbench.solvers.engines.sparse.search import SparseSearch
from ddbench.solvers.engines.sparse.shares import shares_lane
from ddbench.solvers.engines.turns import (
    Lane,
    Turns,
    after,
    head_start,
    interleave,
    mean_degree,
    paced,
    slices_in_a_turn,
)
from ddbench.solvers.kernels.bitsets import MAX_VERTICES, WORD_COUNTS, adjacency, words_for
from ddbench.solvers.kernels.cache import NotCompiledError, cached_only
from ddbench.solvers.kernels.mode import CHECKED
from ddbench.solvers.opening import with_opening
from ddbench.solvers.paper.dd import DdTuned
from ddbench.solvers.paper.ilp import Backend, Ilp
from ddbench.solvers.parallel.sharing import Piece, Sharing
from ddbench.solvers.tuned import interpreted, provers
from ddbench.solvers.tuned.clique import ROUNDS_BEFORE_PARTITION, Clique
from ddbench.solvers.tuned.communities import communities
from ddbench.solvers.tuned.engines import clique_oracle, counting_run, run_engine, solver_oracle
from ddbench.solvers.tuned.links import LinkSearch

# Mean degrees after presolve.
SPARSE_DEGREE = 7.5  # up to it, branch and reduce beats the clique search
WEIGHTED_SPARSE_DEGREE = 12  # up to it, either may win under weights
THIN_DEGREE = 24  # past it, no order is narrow enough for an exact diagram
ILP_SIZES, ILP_MAX_DENSITY = range(200, 20_000), 0.05

_NANOSECONDS_TO_SPLIT = 200  # for each vertex and edge, into components
_SMALL = 128  # vertices; the clique search closes such a piece in its first turns
_TRIVIAL, _MANY_PIECES = 4, 500  # the greedy set mostly closes a piece of so few vertices
_LARGE = 1024  # vertices; past it, no search closes a sparse piece that has no structure
_ROUNDS_BEFORE_SWEEP, _ROUNDS_BEFORE_ILP = 5, 100
_WEIGHTED_ROUNDS_BEFORE_ILP = 20  # unequal weights make its relaxation far tighter
_TURNS_BEFORE_SPLIT, _SPLIT_ATTEMPTS = 3, 4
_EDGES_IN_A_TURN = 4000  # a split is tried once the plain search has cost several times as much
_FORCED_RIVAL_GAP = 12  # typical of a plain search on a few hundred vertices
_LINK_TURNS = 8  # for each turn of the plain search, if the links are promising
_PLAIN_TURNS = 4  # for each turn on the links, if they are not

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class HybridTuned(Clique):
    """Presolve and local search, with every exact engine that suits the graph."""

    name: ClassVar[str] = "hybrid-tuned"

    presolve: bool = option(True, "Shrink the graph by exact reductions.")
    components: bool = option(True, "Solve connected components apart.")
    communities: bool = option(True, "Bound by the optima of communities, and branch on links.")
    engine: Literal["auto", "clique", "dd", "ilp"] = option("auto", "What solves a subproblem.")
    backend: Backend = option("highs", "The MIP solver of the ILP engine.")
    sparse: bool = option(True, "Branch and reduce on sparse pieces.")
    diagram: bool = option(True, "Compile a tree diagram of pieces with small separators.")
    sat: bool = option(True, "Use clause learning when a partition into cliques is nearly met.")
    sweep: bool = option(True, "Sweep along flat pieces with a diagram of the frontier.")

    @property
    def _loads_on_demand(self) -> bool:  # type: ignore[override]
        return self.engine == "auto"

    def check_available(self) -> None:
        if self.backend != Ilp.backend:  # HiGHS is always there, and asking would import Pyomo
            Ilp(self.backend).check_available()

    def check_graph(self, graph: Graph) -> None:
        # Only presolve can tell whether a forced engine has room. `solve` repeats it on the clock.
        if graph.n > MAX_VERTICES and self.engine != "auto":
            self._split(reduce.presolve(graph, rules=self._rules(graph)).graph)

    def warm_up(self, graph: Graph) -> None:
        weighted = graph.weighted
        opening.warm_up()
        reduce.warm_up(weighted)
        walk.warm_up(weighted)
        if not weighted:
            partitions.warm_up()
        if self.engine == "auto":
            provers.warm_up(weighted)
            annealing.warm_up(weighted)
            if not weighted:
                transversal.warm_up()
        self.warm_up_trees(graph.n, graph.m, weighted)
        if self.engine == "ilp" or self._may_use_ilp(graph):
            Ilp(self.backend).warm_up(graph)

    def warm_up_trees(self, n: int, m: int, weighted: bool) -> None:
        largest = min(n, MAX_VERTICES)
        if self.engine == "auto":
            SparseSearch(Graph(1, weights=[1] if weighted else None)).advance(1)
            largest = min(largest, max(_LARGE, int(2 * m / THIN_DEGREE)))
        if self.engine == "dd":
            for words in WORD_COUNTS[: WORD_COUNTS.index(words_for(largest)) + 1]:
                DdTuned().warm_up_trees(64 * words, 0, weighted)
        elif self.engine != "ilp":
            load_kernels(largest, weighted)

    def search(self, graph: Graph, run: Run, sharing: Sharing | None) -> None:
        if graph.weights is not None and graph.n and np.ptp(graph.weights) == 0:
            in_sizes, graph = counting_run(run, int(graph.weights[0])), graph.with_weights(None)
            if sharing is not None:  # later, workers would go on while the clocks stand still
                with off_the_clock():
                    self.warm_up(graph)
            return self.search(graph, in_sizes, sharing)
        if graph.n <= interpreted.MOST_VERTICES and not CHECKED and sharing is None:
            with suppress(NotCompiledError), cached_only():
                return self._solve(graph, run, None)
            interpreted.search(graph, run)
            run.stats["compiled"] = "no" if run.finished else "partly"
            if run.finished:
                logger.info(
                    "note: this was solved in plain Python, as the kernels are not compiled yet, "
                    "so its time means little; `ddbench compile` builds them"
                )
                return None
        return self._solve(graph, run, sharing)

    @with_opening
    def _solve(self, graph: Graph, run: Run, sharing: Sharing | None) -> None:
        reduction = reduce.presolve(graph, lambda: run.finished, self._rules(graph))
        kernel = reduction.graph
        run.stats.update(kernel_n=kernel.n, nodes=0)
        given = reduction.restrict(run.reported)
        start = walk.first_set(kernel, given) if self.local_search else given
        groups = [] if run.finished else self._split(kernel)
        if self.local_search and self.engine == "auto" and _are_many(groups, kernel):
            start = annealed(kernel, start, run.seed)
        with_ilp = self._may_use_ilp(graph)
        Pieces(reduction, groups, start, run).solve(
            lambda piece, its_run: interleave(self._lanes(piece, its_run, with_ilp, sharing))
        )

    def _rules(self, graph: Graph) -> tuple[str, ...]:
        return reduce.rules_for(graph) if self.presolve else ()

    def _split(self, kernel: Graph) -> list[Vertices]:
        whole = [np.arange(kernel.n, dtype=np.int32)]
        may_stay_whole = self.engine == "auto"
        is_hurried = may_stay_whole and not has_time_for(kernel.n + kernel.m, _NANOSECONDS_TO_SPLIT)
        groups = reduce.components(kernel) if self.components and not is_hurried else whole
        largest = max(map(len, groups), default=0)
        if largest > MAX_VERTICES and self.engine != "auto":
            raise InputError(
                f"engine={self.engine} takes up to {MAX_VERTICES:,} vertices at once, and presolve "
                f"leaves a piece of {largest:,}; leave the option out, as the default has no limit"
            )
        return groups

    def _may_use_ilp(self, graph: Graph) -> bool:
        sparse = graph.n >= ILP_SIZES.start and graph.density <= ILP_MAX_DENSITY
        return self.engine == "auto" and sparse

    def _lanes(
        self, graph: Graph, run: Run, with_ilp: bool, sharing: Sharing | None
    ) -> Iterator[Lane]:
        """The searches that take turns on one piece. Each line says when one is worth its turns."""
        partition, degree, auto = (
            Partition(graph, run.seed),
            mean_degree(graph),
            self.engine == "auto",
        )
        sparse_degree = WEIGHTED_SPARSE_DEGREE if graph.weighted else SPARSE_DEGREE
        is_sparse = auto and self.sparse and degree <= sparse_degree and graph.n > _SMALL
        fits_bitsets = graph.n <= (_LARGE if auto and degree <= THIN_DEGREE else MAX_VERTICES)
        shared = sharing.piece(graph, run) if sharing else None
        if self.engine in ("dd", "ilp"):
            solver = DdTuned() if self.engine == "dd" else Ilp(self.backend)
            yield paced(
                self.with_incumbent(graph, run, self._forced(solver, graph, run, sharing)), 1
            )
            return
        if fits_bitsets:
            proof = self.with_incumbent(graph, run, self._searched(graph, run, partition, shared))
            yield (
                after(20, paced(proof, 20)) if is_sparse and not graph.weighted else paced(proof, 1)
            )
        # A dense piece is left to the clique search at first, which usually closes it.
        late = (
            0
            if is_sparse or not fits_bitsets
            else 2
            if degree <= THIN_DEGREE
            else ROUNDS_BEFORE_PARTITION
        )
        if graph.weighted:
            yield shares_lane(graph, run, 1 / slices_in_a_turn(graph))
        elif self.partition:
            yield after(max(late, head_start(graph, most=1)), partition_lane(partition, run))
        if not auto:
            return
        if self.local_search:
            is_dense = fits_bitsets and not is_sparse
            yield from (after(late, lane) for lane in _heuristics(graph, run, partition, is_dense))
        late += head_start(graph)
        if self.diagram and degree <= THIN_DEGREE:
            yield after(late, provers.diagram_lane(graph, run))
        if self.sweep and degree <= THIN_DEGREE:
            yield after(late + _ROUNDS_BEFORE_SWEEP, provers.sweep_lane(graph, run))
        if self.sat and not graph.weighted:
            yield after(late, provers.sat_lane(graph, run, partition))
        if is_sparse or (self.sparse and not fits_bitsets):
            yield after(2 + head_start(graph), _sparse_lane(graph, run, shared))
        if with_ilp and graph.n < ILP_SIZES.stop:
            is_early = graph.weighted and graph.n <= 2 * _LARGE
            rounds = _WEIGHTED_ROUNDS_BEFORE_ILP if is_early else _ROUNDS_BEFORE_ILP
            yield after(rounds, provers.ilp_lane(Ilp(self.backend), graph, run))

    def _forced(self, solver: Solver, graph: Graph, run: Run, sharing: Sharing | None) -> Turns:
        parts = self._parts(graph, run.seed)
        if len(parts) > 1:
            links = LinkSearch(graph, parts, solver_oracle(solver, graph, run), run)
            yield from takewhile(lambda _: links.is_promising, links.turns(_FORCED_RIVAL_GAP))
        while True:
            run_engine(solver, graph, run, sharing=sharing)
            yield

    def _searched(
        self, graph: Graph, run: Run, partition: Partition, shared: Piece | None
    ) -> Turns:
        """The plain search, joined by one on the links if it does not end at once."""
        plain = self.proof(graph, run, partition, shared)
        pause = max(_TURNS_BEFORE_SPLIT, graph.m // _EDGES_IN_A_TURN)
        for attempt in range(_SPLIT_ATTEMPTS):  # a cut is found from a random start, or missed
            yield from islice(plain, pause * 4**attempt)
            if len(parts := self._parts(graph, run.seed + attempt)) > 1:
                yield from self._with_links(plain, graph, parts, run)
                break
        yield from plain

    def _with_links(self, plain: Turns, graph: Graph, parts: list[list[int]], run: Run) -> Turns:
        oracle = clique_oracle(CliqueSearch(adjacency(graph), self.strength, self.reorder), run)
        links = LinkSearch(graph, parts, oracle, run)
        for turn, _ in enumerate(links.turns(run.bound - run.objective), 1):
            yield
            if not links.is_promising:
                yield from islice(plain, _PLAIN_TURNS)
            elif turn % _LINK_TURNS == 0:
                yield next(plain)

    def _parts(self, graph: Graph, seed: int) -> list[list[int]]:
        # The search on links tries one size after another, which weights would make endless.
        return communities(graph, seed) if self.communities and not graph.weighted else []


def _are_many(groups: list[Vertices], kernel: Graph) -> bool:
    """Whether it takes far longer to give each piece a turn than to anneal them all at once."""
    worth_a_turn = sum(len(group) > _TRIVIAL for group in groups)
    return worth_a_turn >= max(_MANY_PIECES, kernel.n / _SMALL)


def _sparse_lane(graph: Graph, run: Run, shared: Piece | None) -> Lane:
    if graph.n > 2 * _LARGE:  # it will hardly end, and a dive on each thread would take much memory
        return provers.sparse_lane(graph, run, 8)
    wait = 2 if graph.weighted and graph.n <= _LARGE else 0.5  # there the clique search is a rival
    if shared is not None:
        return provers.shared_sparse_lane(shared, wait)
    return provers.sparse_lane(graph, run, wait)


def _heuristics(graph: Graph, run: Run, partition: Partition, is_dense: bool) -> Iterator[Lane]:
    def longest_wait() -> float:
        """Sets matter most when one may end the search, or when no proof is in sight."""
        if graph.n > 2 * _LARGE:
            return 2
        return 4 if partition.may_be_met(run) else 25 if is_dense else 8

    walking = walk_lane(graph, run, longest_wait)
    if is_dense:  # the clique search has a local search of its own for the start
        walking = after(graph.m / _EDGES_IN_A_TURN, (longest_wait() for _ in walking))
    yield after(head_start(graph), walking)
    if not graph.weighted:
        yield transversal_lane(graph, run, partition)
    if suits_annealing(graph):
        yield annealing_lane(graph, run, longest_wait)
