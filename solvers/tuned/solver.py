"""The `hybrid-tuned` solver: presolve, then the engines that suit each piece, in turns."""

from __future__ import annotations

import logging
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

import numpy as np

from ddbench.core.clock import off_the_clock
from ddbench.core.deadline import has_time_for
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph, Vertices, as_array
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option
from ddbench.solvers import opening
from ddbench.solvers.engines.clique.search import load_kernels
from ddbench.solvers.engines.heuristics import walk
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.engines.presolve.components import components
from ddbench.solvers.engines.presolve.pieces import Pieces
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.engines.presolve.small import without_small_components
from ddbench.solvers.engines.sparse.search import SparseSearch
from ddbench.solvers.engines.symmetry import load_igraph
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.kernels.bitsets import MAX_VERTICES, WORD_COUNTS, words_for
from ddbench.solvers.kernels.cache import NotCompiledError, cached_only
from ddbench.solvers.kernels.mode import CHECKED
from ddbench.solvers.opening import with_opening
from ddbench.solvers.paper.ilp import Backend, Ilp
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.registry import for_problem
from ddbench.solvers.runs import child_run
from ddbench.solvers.tuned import at_once, bounds, formulas, heuristics, provers, schedule
from ddbench.solvers.tuned.clique import Clique
from ddbench.solvers.tuned.dd import DdTuned
from ddbench.solvers.tuned.piece import Piece, Settings, switched_on
from ddbench.solvers.tuned.subsolvers import only_with

_NANOSECONDS_TO_SPLIT = 200  # for each vertex and edge, into components
_TRIVIAL, _MANY_PIECES = 4, 500  # the greedy set mostly closes a piece of so few vertices

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class HybridTuned(Clique):
    """Presolve and local search, with every exact engine that suits the graph."""

    name: ClassVar[str] = "hybrid-tuned"

    presolve: bool = option(True, "Shrink the graph by exact reductions.")
    components: bool = option(True, "Solve connected components apart.")
    small: bool = option(True, "Try small graphs and components at once, before presolve.")
    communities: bool = option(True, "Bound by the optima of communities, and branch on links.")
    engine: Literal["auto", "clique", "dd", "ilp"] = option("auto", "What solves a subproblem.")
    backend: Backend = option("highs", "The MIP solver of the ILP engine.")
    symmetry: bool = option(True, "Branch on the orbits of automorphisms near the root.")
    sparse: bool = option(True, "Branch and reduce on sparse pieces.")
    diagram: bool = option(True, "Compile a tree diagram of pieces with small separators.")
    sat: bool = option(True, "Use clause learning when a partition into cliques is nearly met.")
    relaxation: bool = option(True, "Bound by the linear relaxation over all cliques.")
    ilp: bool = option(True, "Give the ILP time when the bound is near the best set.")
    sweep: bool = option(True, "Sweep along flat pieces with a diagram of the frontier.")

    @property
    def _loads_on_demand(self) -> bool:  # type: ignore[override]
        return self.engine == "auto"

    def check_available(self) -> None:
        if self.backend != Ilp.backend:  # HiGHS is always there, and asking would import Pyomo
            Ilp(self.backend).check_available()

    def _for(self, problem: str, data: Any) -> Solver:
        return for_problem(super()._for(problem, data), problem)

    def check_graph(self, graph: Graph) -> None:
        # Only presolve can tell whether a forced engine has room. `solve` repeats it on the clock.
        if graph.n > MAX_VERTICES and self.engine != "auto":
            self._split(reduce.presolve(graph, rules=self._rules).graph)

    def warm_up(self, graph: Graph) -> None:
        opening.warm_up()
        for module in (reduce, heuristics, bounds):
            module.warm_up(graph.weighted)
        if self.engine == "auto":
            provers.warm_up(graph.weighted)
        self.warm_up_trees(graph.n, graph.m, graph.weighted)
        if self.engine == "ilp" or (self.engine == "auto" and graph.n > schedule.SMALL):
            Ilp(self.backend).warm_up(graph)
            load_igraph()

    def warm_up_trees(self, n: int, m: int, weighted: bool) -> None:
        largest = min(n, MAX_VERTICES)
        if self.engine == "auto":
            SparseSearch(Graph(1, weights=[1] if weighted else None)).advance(1)
            largest = min(largest, max(schedule.LARGE, 2 * m // schedule.THIN_DEGREE))
        if self.engine == "dd":
            for words in WORD_COUNTS[: WORD_COUNTS.index(words_for(largest)) + 1]:
                DdTuned().warm_up_trees(64 * words, 0, weighted)
        elif self.engine != "ilp":
            load_kernels(largest, weighted)

    def search(self, graph: Graph, run: Run, coordinator: Coordinator | None) -> None:
        if graph.weights is not None and graph.n and np.ptp(graph.weights) == 0:
            weight, graph = int(graph.weights[0]), graph.with_weights(None)
            if coordinator is not None:  # later, workers would go on while the clocks stand still
                with off_the_clock():
                    self.warm_up(graph)
            return self.search(graph, _in_sizes(run, graph, weight), coordinator)
        if coordinator is None and at_once.may_interpret(graph) and not CHECKED:
            with suppress(NotCompiledError), cached_only():
                return self._solve(graph, run, None)
            at_once.interpreted_search(graph, run)
            run.stats["compiled"] = "no" if run.finished else "partly"
            if run.finished:
                logger.info(
                    "note: this was solved in plain Python, as the kernels are not compiled yet, "
                    "so its time means little; `ddbench compile` builds them"
                )
                return None
        return self._solve(graph, run, coordinator)

    def _solve(self, graph: Graph, run: Run, coordinator: Coordinator | None) -> None:
        if self.small and self.engine == "auto" and coordinator is None:
            at_once.compiled_search(graph, run, self.strength)
        if run.objective < run.bound:  # even with no time left, there is a greedy answer
            self._solve_in_pieces(graph, run, coordinator)

    @with_opening
    def _solve_in_pieces(self, graph: Graph, run: Run, coordinator: Coordinator | None) -> None:
        reduction = self._reduced(graph, run)
        kernel = reduction.graph
        run.stats.update(kernel_n=kernel.n, nodes=run.stats.get("nodes", 0))
        given = reduction.restrict(run.reported)
        start = walk.first_set(kernel, given) if self.local_search else given
        groups = [] if run.finished else self._split(kernel)
        if self.local_search and self.engine == "auto" and _are_many(groups, kernel):
            start = heuristics.annealed(kernel, start, run.seed)
        may_be_a_formula = not graph.weighted and graph.density <= schedule.LOW_DENSITY
        has_rival = may_be_a_formula and self.sat and self.engine == "auto"
        rival = formulas.before_presolve(graph, kernel, run) if has_rival else ()
        settings = Settings(switched_on(self), self.strength, self.backend, coordinator)
        with closing(settings):
            Pieces(reduction, groups, start, run).solve(
                lambda part, its_run: self._turns(Piece(part, its_run, settings)), rival
            )

    def _reduced(self, graph: Graph, run: Run) -> Reduction:
        def without_small(graph: Graph) -> Reduction:
            is_wanted = self.small and self.engine == "auto"
            if is_wanted and has_time_for(graph.n + graph.m, _NANOSECONDS_TO_SPLIT):
                return without_small_components(graph)
            return Reduction.none(graph)

        first = without_small(graph)
        second = reduce.presolve(first.graph, lambda: run.finished, self._rules)
        if second.graph is not first.graph:
            second = second.then(without_small(second.graph))
        return second if first.graph is graph else first.then(second)

    def _turns(self, piece: Piece) -> Turns:
        if self.engine == "auto":
            return schedule.take_turns(schedule.HYBRID, piece)
        if self.engine == "clique":
            return schedule.take_turns(schedule.HYBRID_BY_CLIQUES, piece)
        solver = DdTuned() if self.engine == "dd" else Ilp(self.backend)
        return provers.with_incumbent(piece, only_with(solver, piece))

    @property
    def _rules(self) -> tuple[str, ...]:
        return reduce.RULES if self.presolve else ()

    def _split(self, kernel: Graph) -> list[Vertices]:
        whole = [np.arange(kernel.n, dtype=np.int32)]
        may_stay_whole = self.engine == "auto"
        is_hurried = may_stay_whole and not has_time_for(kernel.n + kernel.m, _NANOSECONDS_TO_SPLIT)
        groups = components(kernel) if self.components and not is_hurried else whole
        largest = max(map(len, groups), default=0)
        if largest > MAX_VERTICES and self.engine != "auto":
            raise InputError(
                f"engine={self.engine} takes up to {MAX_VERTICES:,} vertices at once, and presolve "
                f"leaves a piece of {largest:,}; leave the option out, as the default has no limit"
            )
        return groups


def _are_many(groups: list[Vertices], kernel: Graph) -> bool:
    """Whether it takes far longer to give each piece a turn than to anneal them all at once."""
    worth_a_turn = sum(len(group) > _TRIVIAL for group in groups)
    return worth_a_turn >= max(_MANY_PIECES, kernel.n / schedule.SMALL)


def _in_sizes(run: Run, graph: Graph, weight: int) -> Run:
    """A run on the graph without weights, for one in which every vertex has this weight."""

    def pass_on(child: Run) -> None:
        if child.incumbent * weight > run.incumbent:
            run.report_set(as_array(child.reported))
        run.report_bound(child.bound * weight)

    child = child_run(run, graph, pass_on)
    child.cutoff = run.cutoff and run.cutoff // weight
    child.report_set(run.solution or [])
    child.report_bound(run.bound // weight)
    return child
