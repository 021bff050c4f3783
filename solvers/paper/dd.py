"""`dd`, the paper's branch and bound."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar, Literal

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option, require_range
from ddbench.solvers import opening
from ddbench.solvers.engines.diagram.diagram import Rules
from ddbench.solvers.engines.diagram.loop import Plan
from ddbench.solvers.engines.diagram.search import BranchAndBound, Strategy, warm_up
from ddbench.solvers.kernels.bitsets import check_size
from ddbench.solvers.kernels.mode import kernel_versions
from ddbench.solvers.opening import with_opening
from ddbench.solvers.registry import for_problem

MAX_WIDTH = 10**8


@dataclass(frozen=True)
class Dd(Solver):
    """The paper's decision-diagram branch and bound: MIN order, best bound first."""

    name: ClassVar[str] = "dd"
    takes_weights: ClassVar[bool] = True

    width: int = option(128, "Most nodes in a layer.")
    cutset: Literal["frontier", "lel"] = option("frontier", "Frontier, or last exact layer.")
    memory: float = option(
        2048.0, "MB of open nodes, and at most half the memory limit. Then it goes depth-first."
    )

    def __post_init__(self) -> None:
        require_range(f"{self.name}:width", self.width, 1, MAX_WIDTH)
        require_range(f"{self.name}:memory", self.memory, 0, 2**30)

    def _for(self, problem: str, data: Any) -> Solver:
        return for_problem(self, problem)

    def check_graph(self, graph: Graph) -> None:
        check_size(self.name, graph.n)

    def warm_up(self, graph: Graph) -> None:
        opening.warm_up()
        warm_up(graph.n, graph.weighted)

    def versions(self) -> dict[str, str]:
        return kernel_versions()

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        BranchAndBound(graph, run, self._strategy(run)).finish()

    def _strategy(self, run: Run) -> Strategy:
        # The other half of the limit is for the diagram, the graph and Python.
        memory = self.memory if run.memory_limit is None else min(self.memory, run.memory_limit / 2)
        return Strategy(Rules(self.width, frontier=self.cutset == "frontier"), Plan(), memory)
