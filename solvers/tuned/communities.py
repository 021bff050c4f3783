"""Find loosely linked parts of a graph by spectral bisection."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph

MAX_LEAK = 0.2  # the fraction of the smaller side's edge ends that may belong to links
MIN_PART = 8
MIN_SPLIT = 160  # smaller graphs are solved at once as they are

_ITERATIONS = 30
_REFINEMENTS = 4
_NANOSECONDS_TO_CUT = 500  # for each edge


def communities(graph: Graph, seed: int) -> list[list[int]]:
    """A partition of the vertices, into one part if every cut that was tried has many links."""
    is_worth_a_cut = graph.n >= MIN_SPLIT and graph.m and has_time_for(graph.m, _NANOSECONDS_TO_CUT)
    side = _bisect(graph, seed) if is_worth_a_cut else None
    if side is None:
        return [list(range(graph.n))]
    halves = np.flatnonzero(side), np.flatnonzero(~side)
    return [
        half[part].tolist() for half in halves for part in communities(graph.subgraph(half), seed)
    ]


def _bisect(graph: Graph, seed: int) -> NDArray[np.bool_] | None:
    side = _best_prefix(graph, np.argsort(_slowest_mode(graph, seed)))
    for _ in range(_REFINEMENTS):
        pull = _neighbour_sums(graph, np.where(side, 1.0, -1.0))
        side = np.where(pull == 0, side, pull > 0)
    links = np.count_nonzero(side[graph.edges[:, 0]] != side[graph.edges[:, 1]])
    ends = min(graph.degrees[side].sum(), graph.degrees[~side].sum())
    balanced = MIN_PART <= side.sum() <= graph.n - MIN_PART
    return side if balanced and links <= MAX_LEAK * ends else None


def _neighbour_sums(graph: Graph, values: NDArray[np.float64]) -> NDArray[np.float64]:
    starts, targets = graph.csr
    return np.diff(np.concatenate([[0.0], values.take(targets).cumsum()])[starts])


def _slowest_mode(graph: Graph, seed: int) -> NDArray[np.float64]:
    """Roughly the second eigenvector of a lazy random walk, by power iteration."""
    values = np.random.default_rng(seed % 2**63).standard_normal(graph.n)
    degrees = np.maximum(graph.degrees, 1)
    for _ in range(_ITERATIONS):
        values = values / 2 + _neighbour_sums(graph, values) / degrees
        values -= np.average(values, weights=degrees)
    return values


def _best_prefix(graph: Graph, order: NDArray[np.intp]) -> NDArray[np.bool_]:
    """The prefix of the order with the lowest conductance."""
    place = np.argsort(order)
    u, v = place[graph.edges].T
    inside = np.cumsum(np.bincount(np.maximum(u, v), minlength=graph.n))
    ends = np.cumsum(graph.degrees[order])
    conductance = (ends - 2 * inside) / np.maximum(np.minimum(ends, 2 * graph.m - ends), 1)
    return np.asarray(place <= MIN_PART - 1 + np.argmin(conductance[MIN_PART - 1 : -MIN_PART]))
