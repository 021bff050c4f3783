"""The `dd-tuned` solver: the paper's branch and bound, with all that makes it faster."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import ClassVar, Literal

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.core.options import option
from ddbench.solvers.engines.diagram.loop import Plan
from ddbench.solvers.engines.diagram.parallel import DiagramTree
from ddbench.solvers.engines.diagram.search import BranchAndBound, Strategy
from ddbench.solvers.engines.heuristics import walk as walks
from ddbench.solvers.opening import with_opening
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.parallel.solver import ParallelSolver

_FIRST_STEPS_A_VERTEX, _LATER_STEPS, _MOST_STEPS = 16, 3_000, 50_000  # of the walk


@dataclass(frozen=True)
class DdTuned(ParallelSolver, Dd):
    """Decision-diagram branch and bound with cover bounds, a degree order and local search."""

    name: ClassVar[str] = "dd-tuned"

    width: int = option(32, "Most nodes in a layer.")
    cutset: Literal["frontier", "lel"] = option("lel", "Frontier, or last exact layer.")
    cover: bool = option(True, "Drop nodes that a greedy clique cover shows to be hopeless.")
    propagation: bool = option(True, "Strengthen that bound by recolouring and unit propagation.")
    order: Literal["degree", "min"] = option("degree", "Highest remaining degree first, or MIN.")
    merge: Literal["relaxed", "shortest"] = option("relaxed", "Which nodes are merged first.")
    local_bounds: bool = option(True, "Bound each cutset node by its own longest path.")
    cache: bool = option(True, "Skip states that were opened before.")
    local_search: bool = option(True, "Start from a local-search incumbent.")
    restricted: bool = option(False, "Compile a restricted diagram at each node.")

    def warm_up(self, graph: Graph) -> None:
        super().warm_up(graph)
        walks.warm_up(graph.weighted)

    @with_opening
    def search(self, graph: Graph, run: Run, coordinator: Coordinator | None) -> None:
        spend = self._spending(graph, run, coordinator)
        walk = walks.new_walk(graph, run.seed, run.solution) if self.local_search else None
        turn, steps = 0, min(_FIRST_STEPS_A_VERTEX * graph.n, _MOST_STEPS)
        while not run.finished:
            if walk is not None:
                walk.run(steps)
                run.report_set(walk.best)
            # Ever longer spells between walks: only a long search repays a long walk.
            turn += 1
            steps = min(_LATER_STEPS * turn, _MOST_STEPS)
            spend(turn)

    def _spending(
        self, graph: Graph, run: Run, coordinator: Coordinator | None
    ) -> Callable[[int], None]:
        """A function that searches on for a number of slices."""
        if coordinator is None:
            return BranchAndBound(graph, run, self._strategy(run)).spend
        run.stats["dd_nodes"] = 0
        turns = coordinator.frontiers_of(graph, run).search(DiagramTree(graph, self._strategy(run)))

        def spend(slices: int) -> None:
            for _ in islice(turns, slices):
                if run.finished:
                    return

        return spend

    def _strategy(self, run: Run) -> Strategy:
        paper = super()._strategy(run)
        rules = paper.rules._replace(
            min_order=self.order == "min",
            exact_first=self.merge == "relaxed",
            cover=self.cover,
            propagate=self.propagation,
            arcs=self.local_bounds,
        )
        return Strategy(rules, Plan(restricted=self.restricted), paper.memory_mb, cache=self.cache)
