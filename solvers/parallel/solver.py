"""The base of the solvers whose searches can be spread over workers, and stored."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.parallel.threads import Threads


@dataclass(frozen=True)
class ParallelSolver(Solver):
    takes_threads: ClassVar[bool] = True

    def solve(self, graph: Graph, run: Run) -> None:
        if run.threads == 1:
            return self.search(graph, run, None)
        with Threads(run.threads) as workers:
            self.search(graph, run, coordinator := Coordinator(workers))
        return coordinator.report()

    def warm_up_trees(self, n: int, m: int, weighted: bool) -> None:
        """Load what a worker needs that only searches the subproblems of such a graph."""
        self.warm_up(Graph(n, weights=[1] * n if weighted else None))

    @abstractmethod
    def search(self, graph: Graph, run: Run, coordinator: Coordinator | None) -> None:
        """Solve, and give the branch and bound to the coordinator's workers if there are any."""
