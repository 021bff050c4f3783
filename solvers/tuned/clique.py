"""The `clique` solver: the specialist's baseline."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal, get_args

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option
from ddbench.solvers import opening
from ddbench.solvers.engines.clique.search import load_kernels
from ddbench.solvers.engines.heuristics import walk
from ddbench.solvers.kernels.bitsets import check_size
from ddbench.solvers.kernels.mode import kernel_versions
from ddbench.solvers.opening import with_opening
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.parallel.solver import ParallelSolver
from ddbench.solvers.tuned import bounds, schedule
from ddbench.solvers.tuned.networks import for_cliques
from ddbench.solvers.tuned.piece import Piece, Settings, switched_on

Bound = Literal["colouring", "recolouring", "propagation"]


@dataclass(frozen=True)
class Clique(ParallelSolver):
    """Bitset branch and bound under clique-cover bounds, strengthened by unit propagation."""

    name: ClassVar[str] = "clique"
    takes_weights: ClassVar[bool] = True

    bound: Bound = option("propagation", "The strongest step of the bound; each includes the last.")
    reorder: bool = option(True, "Sort large subproblems by their own degrees.")
    partition: bool = option(True, "Look for a hidden partition into few cliques.")
    local_search: bool = option(True, "Improve the incumbent by local search.")

    @property
    def strength(self) -> int:
        return get_args(Bound).index(self.bound)

    def check_graph(self, graph: Graph) -> None:
        check_size(self.name, graph.n)

    def _for(self, problem: str, data: Graph) -> Solver:
        return for_cliques(self, problem, data)

    def warm_up(self, graph: Graph) -> None:
        opening.warm_up()
        load_kernels(graph.n, graph.weighted)
        walk.warm_up(graph.weighted)
        if not graph.weighted:
            bounds.warm_up(weighted=False)

    def versions(self) -> dict[str, str]:
        return kernel_versions()

    @with_opening
    def search(self, graph: Graph, run: Run, coordinator: Coordinator | None) -> None:
        run.stats["nodes"] = 0
        settings = Settings(switched_on(self), self.strength, coordinator=coordinator)
        turns = schedule.take_turns(schedule.CLIQUE, Piece(graph, run, settings))
        while not run.finished:
            next(turns)
