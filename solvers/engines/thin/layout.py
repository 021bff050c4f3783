"""Two orders of the vertices of a flat graph: one along it, and one across.

The graph's two slowest vibrations serve as coordinates, as they would for a drawing. Only speed
depends on the orders, so nothing here needs to be exact.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.clock import off_the_clock
from ddbench.core.deadline import check_time, has_time_for
from ddbench.core.graph import Graph

MOST_FRONTIER = 400
_MOST_BAND = 5_000_000  # vertices times frontier; factoring the matrix cannot pause
_MOST_DEGREE = 10 * MOST_FRONTIER  # SciPy's breadth-first order takes the square of a degree
_NANOSECONDS_TO_ORDER = 100  # for each vertex and edge
_NANOSECONDS_TO_FACTOR = 500
_DIRECTIONS, _ROUNDS_ALONG, _ROUNDS_ACROSS = 24, 12, 20
_SLAB = 4  # frontiers

Places = NDArray[np.int64]
Reals = NDArray[np.float64]


class Layout(NamedTuple):
    """Each vertex's place in the two orders."""

    along: Places
    across: Places


def lay_out(graph: Graph, seed: int) -> Layout | None:
    """None if a breadth-first order shows that the graph is too wide, or if time is short."""
    with off_the_clock():
        from scipy.sparse import csr_array, diags_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee
        from scipy.sparse.linalg import splu

    elements = graph.n + graph.m
    if graph.degrees.max(initial=0) > _MOST_DEGREE or not has_time_for(
        elements, _NANOSECONDS_TO_ORDER
    ):
        return None
    starts, targets = graph.csr
    matrix = csr_array((np.ones(len(targets)), targets, starts), shape=(graph.n, graph.n))
    breadth_first = np.argsort(reverse_cuthill_mckee(matrix, symmetric_mode=True)[::-1])
    width = frontier_sizes(graph, breadth_first).max()
    if width > MOST_FRONTIER or width * graph.n > _MOST_BAND:
        return None
    if width <= 1:  # nothing could be thinner, and a single vertex has no plane
        return Layout(breadth_first, breadth_first)
    if not has_time_for(elements, _NANOSECONDS_TO_FACTOR):
        return None
    laplacian = diags_array(graph.degrees + 1e-7) - matrix
    factors = splu(laplacian.tocsc(), "MMD_AT_PLUS_A", options={"SymmetricMode": True})

    def smooth(values: Reals) -> Reals:
        check_time()
        return np.asarray(factors.solve(values))

    plane = np.random.default_rng(seed % 2**63).standard_normal((graph.n, 2))
    for _ in range(_ROUNDS_ALONG):
        plane = np.linalg.qr(smooth(plane - plane.mean(axis=0)))[0]
    angles = np.linspace(0, np.pi, _DIRECTIONS, endpoint=False)
    costs = [_cost(graph, _places(_seen_from(plane, angle))) for angle in angles]
    best = angles[np.argmin(costs)]
    along = _places(_seen_from(plane, best))
    slabs = along // (_SLAB * frontier_sizes(graph, along).max())
    return Layout(along, _places(_across(_seen_from(plane, best + np.pi / 2), slabs, smooth)))


def last_needed(graph: Graph, places: Places) -> Places:
    """For each vertex, the last place of itself and its neighbours."""
    last = places.copy()
    for one, other in (graph.edges.T, graph.edges.T[::-1]):
        np.maximum.at(last, one, places[other])
    return last


def frontier_sizes(graph: Graph, places: Places) -> Places:
    """After each place, the number of vertices so far that have a neighbour still to come."""
    return np.cumsum(1 - np.bincount(last_needed(graph, places), minlength=graph.n))


def _cost(graph: Graph, places: Places) -> float:
    check_time()
    return float(np.sum(frontier_sizes(graph, places) ** 3.0))


def _seen_from(plane: Reals, angle: float) -> Reals:
    return plane[:, 0] * math.cos(angle) + plane[:, 1] * math.sin(angle)


def _across(values: Reals, slabs: Places, smooth: Callable[[Reals], Reals]) -> Reals:
    """Smooth the values, but keep them spread out in each slab, so that they vary across it."""
    sizes = np.bincount(slabs)
    for _ in range(_ROUNDS_ACROSS):
        values = values - (np.bincount(slabs, values) / sizes)[slabs]
        spread = np.sqrt(np.bincount(slabs, values**2) / sizes)
        values = smooth(values / (spread[slabs] + 1e-12))
    return values


def _places(values: NDArray[np.number]) -> Places:
    return np.argsort(np.argsort(values, kind="stable"))
