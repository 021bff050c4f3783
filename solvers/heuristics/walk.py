"""The local search that goes with an exact search: edge weighting, or tabu search under weights."""

from __future__ import annotations

from collections.abc import Iterable

from ddbench.core.graph import Graph
from ddbench.solvers.heuristics import edge_weighting, tabu


def new_walk(
    graph: Graph, seed: int, start: Iterable[int] | None = None
) -> edge_weighting.LocalSearch | tabu.TabuSearch:
    return (tabu.TabuSearch if graph.weighted else edge_weighting.LocalSearch)(graph, seed, start)


def warm_up(weighted: bool) -> None:
    (tabu if weighted else edge_weighting).warm_up()
