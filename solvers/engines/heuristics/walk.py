"""The local search that goes with an exact search: edge weighting, or tabu search under weights."""

from __future__ import annotations

from collections.abc import Iterable

from ddbench.core.graph import Graph
from ddbench.core.interface import Solution
from ddbench.solvers.engines.greedy import first_answer
from ddbench.solvers.engines.heuristics import edge_weighting, tabu


def new_walk(
    graph: Graph, seed: int, start: Iterable[int] | None = None
) -> edge_weighting.LocalSearch | tabu.TabuSearch:
    return (tabu.TabuSearch if graph.weighted else edge_weighting.LocalSearch)(graph, seed, start)


def first_set(graph: Graph, start: list[int]) -> Solution:
    """This independent set, completed greedily."""
    return new_walk(graph, 0, start).best if start else first_answer(graph).solution


def warm_up(weighted: bool) -> None:
    (tabu if weighted else edge_weighting).warm_up()
