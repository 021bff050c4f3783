"""The problem as a solver gets it: a weighted graph loses the vertices that no set gains by."""

from __future__ import annotations

import dataclasses
import logging
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ddbench.core.errors import InputError
from ddbench.core.interface import Run, Solver

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.records.attempt import Conditions

logger = logging.getLogger(__name__)


def require_weights_taken(solver: Solver) -> None:
    """Refuse a solver that would seek the largest set where the heaviest is wanted."""
    if not solver.takes_weights:
        raise InputError(
            f"solver {solver.spec} does not take vertex weights; 'ddbench solvers' shows those "
            "that do, and one of your own declares it by setting takes_weights"
        )


def conditions_for(solver: Solver, wanted: Conditions) -> Conditions:
    """A sequential solver gets one thread, and its record says so."""
    if wanted.threads == 1 or solver.takes_threads:
        return wanted
    logger.warning(
        "%s is sequential, so it runs on one thread, not %d", solver.spec, wanted.threads
    )
    return dataclasses.replace(wanted, threads=1)


def check_fit(solver: Solver, graph: Graph) -> None:
    """Raise `InputError` unless the solver takes this posed graph."""
    if graph.weighted:
        require_weights_taken(solver)
    solver.check_graph(graph.uncached())


def warm_up_key(graph: Graph) -> tuple[int, int, bool]:
    """All that a warm-up may depend on."""
    return graph.n, graph.m, graph.weighted


def kept_vertices(graph: Graph, order: list[int] | None = None) -> list[int] | None:
    """The graph's vertex for each of the solver's, or None if they are the same.

    `order` is the permutation of a shuffled run.
    """
    if graph.weights is None or (useful := graph.weights > 0).all():
        return order
    return [v for v in order or range(graph.n) if useful[v]]


def posed(graph: Graph) -> Graph:
    """The graph without its vertices of weight 0 or less, and with nothing cached."""
    kept = kept_vertices(graph)
    return graph.uncached() if kept is None else graph.subgraph(kept)


def posed_set(graph: Graph, vertices: Iterable[int]) -> list[int]:
    """Those of these vertices that the posed graph has, by its numbers."""
    if (kept := kept_vertices(graph)) is None:
        return list(vertices)
    given = set(vertices)
    return [place for place, v in enumerate(kept) if v in given]


def trivial_bound(graph: Graph) -> int:
    """The bound that holds before a solver has reported any."""
    return graph.n if graph.weights is None else int(graph.weights.clip(0).sum())


def start_run(
    graph: Graph, conditions: Conditions, on_change: Callable[[Run], None] | None
) -> tuple[Graph, Run]:
    """Start the clock and then pose the graph, as dropping vertices is part of solving."""
    weights = None if graph.weights is None else graph.weights[graph.weights > 0]
    n = graph.n if weights is None else len(weights)
    run = Run(
        n,
        conditions.time_limit,
        conditions.seed,
        on_change,
        weights=weights,
        threads=conditions.threads,
    )
    return posed(graph), run
