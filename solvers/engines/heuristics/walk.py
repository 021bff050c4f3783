"""The local search that goes with an exact search: edge weighting, or tabu search under weights."""

from __future__ import annotations

from collections.abc import Iterable

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph, as_array
from ddbench.core.interface import Solution
from ddbench.solvers.engines.greedy import first_answer
from ddbench.solvers.engines.heuristics.edge_weighting import LocalSearch
from ddbench.solvers.engines.heuristics.tabu import TabuSearch

Walk = LocalSearch | TabuSearch


def new_walk(graph: Graph, seed: int, start: Iterable[int] | None = None) -> Walk:
    if not graph.is_independent(first := as_array(start)):
        raise InputError("a local search must start from an independent set of its graph")
    return (TabuSearch if graph.weighted else LocalSearch)(graph, seed, first)


def first_set(graph: Graph, start: list[int]) -> Solution:
    """This independent set, completed greedily."""
    return new_walk(graph, 0, start).best if start else first_answer(graph).solution


def warm_up(weighted: bool) -> None:
    new_walk(Graph(2, [(0, 1)], weights=[1, 1] if weighted else None), 0).run(1)
