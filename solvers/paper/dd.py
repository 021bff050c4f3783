"""`dd`, the paper's branch and bound, and `dd-tuned`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, ClassVar, Literal

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option, require_range
from ddbench.solvers import opening
from ddbench.solvers.kernels.mode import kernel_versions
from ddbench.solvers.opening import with_opening
from ddbench.solvers.parallel.solver import SharingSolver

if TYPE_CHECKING:
    from ddbench.solvers.engines.diagram.search import Strategy
    from ddbench.solvers.parallel.sharing import Sharing

MAX_WIDTH = 10**8
FIRST_STEPS_A_VERTEX = 16
LATER_STEPS = 3_000
MOST_STEPS = 50_000


@dataclass(frozen=True)
class Dd(Solver):
    """The paper's decision-diagram branch and bound: MIN order, best bound first."""

    name: ClassVar[str] = "dd"
    takes_weights: ClassVar[bool] = True

    width: int = option(128, "Most nodes in a layer.")
    cutset: Literal["frontier", "lel"] = option("frontier", "Frontier, or last exact layer.")
    memory: float = option(2048.0, "MB of open nodes, past which the search is depth-first.")

    def __post_init__(self) -> None:
        require_range(f"{self.name}:width", self.width, 1, MAX_WIDTH)
        require_range(f"{self.name}:memory", self.memory, 0, 2**30)

    def check_graph(self, graph: Graph) -> None:
        from ddbench.solvers.kernels.bitsets import check_size

        check_size(self.name, graph.n)

    def warm_up(self, graph: Graph) -> None:
        from ddbench.solvers.engines.diagram.search import warm_up

        opening.warm_up()
        warm_up(graph.n, graph.weighted)

    def versions(self) -> dict[str, str]:
        return kernel_versions()

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        self._branch_and_bound(graph, run)

    def _branch_and_bound(self, graph: Graph, run: Run) -> None:
        from ddbench.solvers.engines.diagram.search import BranchAndBound

        BranchAndBound(graph, run, self._strategy()).finish()

    def _strategy(self) -> Strategy:
        from ddbench.solvers.engines.diagram.diagram import Rules
        from ddbench.solvers.engines.diagram.loop import Plan
        from ddbench.solvers.engines.diagram.search import Strategy

        return Strategy(Rules(self.width, self.cutset == "frontier"), Plan(), self.memory)


@dataclass(frozen=True)
class DdTuned(SharingSolver, Dd):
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
        from ddbench.solvers.engines.heuristics import walk

        super().warm_up(graph)
        walk.warm_up(graph.weighted)

    @with_opening
    def search(self, graph: Graph, run: Run, sharing: Sharing | None) -> None:
        from ddbench.solvers.engines.heuristics.walk import new_walk

        spend = self._spending(graph, run, sharing)
        walk = new_walk(graph, run.seed, run.solution) if self.local_search else None
        turn, steps = 0, min(FIRST_STEPS_A_VERTEX * graph.n, MOST_STEPS)
        while not run.finished:
            if walk is not None:
                walk.run(steps)
                run.report_set(walk.best)
            # Ever longer spells between walks: only a long search repays a long walk.
            turn += 1
            steps = min(LATER_STEPS * turn, MOST_STEPS)
            spend(turn)

    def _spending(self, graph: Graph, run: Run, sharing: Sharing | None) -> Callable[[int], None]:
        """A function that searches on for a number of slices."""
        from ddbench.solvers.engines.diagram.search import BranchAndBound
        from ddbench.solvers.engines.diagram.subproblems import DiagramTree

        if sharing is None:
            return BranchAndBound(graph, run, self._strategy()).spend
        run.stats["dd_nodes"] = 0
        turns = sharing.piece(graph, run).search(DiagramTree(graph, self._strategy()))

        def spend(slices: int) -> None:
            for _ in islice(turns, slices):
                if run.finished:
                    return

        return spend

    def _strategy(self) -> Strategy:
        from ddbench.solvers.engines.diagram.diagram import Rules
        from ddbench.solvers.engines.diagram.loop import Plan
        from ddbench.solvers.engines.diagram.search import Strategy

        rules = Rules(
            width=self.width,
            frontier=self.cutset == "frontier",
            min_order=self.order == "min",
            exact_first=self.merge == "relaxed",
            cover=self.cover,
            propagate=self.propagation,
            arcs=self.local_bounds,
        )
        return Strategy(rules, Plan(self.restricted), self.memory, self.cache)
