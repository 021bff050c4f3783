"""How the tuned solvers find the cliques of a sparse graph, whose complement they never build."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.problems import CLIQUE
from ddbench.solvers.engines.network import search

_HUGE, _NEARLY_COMPLETE = 10_000_000, 0.95  # edges, and density


def for_cliques(solver: Solver, problem: str, graph: Graph) -> Solver:
    """An independent set of a nearly complete graph is a clique of a sparse one, too."""
    is_nearly_complete = graph.m > _HUGE and graph.density > _NEARLY_COMPLETE
    suits = search.suits(graph) if problem == CLIQUE else is_nearly_complete
    return NetworkCliques(solver) if suits else solver


@dataclass(frozen=True)
class NetworkCliques(Solver):
    """Stands in for `inner`, and gives it the dense cores that prove hard."""

    problem: ClassVar[str] = CLIQUE
    takes_weights: ClassVar[bool] = True

    inner: Solver

    @property
    def spec(self) -> str:
        return self.inner.spec

    @property
    def takes_threads(self) -> bool:  # type: ignore[override]
        return self.inner.takes_threads

    @property
    def _loads_on_demand(self) -> bool:  # type: ignore[override]
        return True

    def versions(self) -> dict[str, str]:
        return self.inner.versions()

    def warm_up(self, graph: Graph) -> None:
        search.warm_up(graph)

    def solve(self, graph: Graph, run: Run) -> None:
        search.largest_clique(graph, run, self.inner.solve)
