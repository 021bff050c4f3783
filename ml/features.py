"""The paper's 17 graph features. All are exact, and finite on every graph."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.ml.connectivity import vertex_connectivity

FEATURES = (
    *("n", "m", "density", "assortativity"),
    *("vertex_connectivity", "edge_connectivity"),
    *("transitivity", "avg_clustering", "avg_triangles", "max_triangles"),
    *(f"degree_{name}" for name in ("mean", "median", "sd", "min", "max", "iqr", "cv")),
)

MAX_CONNECTIVITY_VERTICES = 50_000  # the search holds n * n bits


def compute_features(graph: Graph) -> dict[str, float]:
    """The features by name, in the order of FEATURES. What is undefined, as 0/0 is, counts as 0."""
    if graph.m == 0:
        return dict.fromkeys(FEATURES, 0) | {"n": graph.n}
    network = graph.to_igraph()
    regular = graph.degrees.min() == graph.degrees.max()
    assortativity = 0.0 if regular else network.assortativity_degree(directed=False)
    basic = graph.n, graph.m, graph.density, assortativity if math.isfinite(assortativity) else 0.0
    values = *basic, *_connectivities(graph, network), *_triangles(graph, network), *_degrees(graph)
    return dict(zip(FEATURES, values, strict=True))


def warm_up() -> None:
    """Pay for the imports that the first graph would otherwise be charged with."""
    compute_features(Graph(3, [(0, 1), (1, 2)]))


def _connectivities(graph: Graph, network: Any) -> tuple[int, int]:
    lowest = int(graph.degrees.min())
    if not network.is_connected():
        vertex = 0
    elif lowest == 1 or not network.is_biconnected():
        vertex = 1
    elif lowest == 2:
        vertex = 2
    elif graph.n <= MAX_CONNECTIVITY_VERTICES:
        vertex = vertex_connectivity(graph)
    else:
        raise InputError(
            f"exact connectivity is out of reach with {graph.n:,} vertices of degree 3 or more; "
            f"use graphs of up to {MAX_CONNECTIVITY_VERTICES:,} vertices"
        )
    # Edge connectivity lies between vertex connectivity and the lowest degree (Whitney).
    if vertex in (0, lowest):
        return vertex, vertex
    return vertex, 1 if network.bridges() else 2 if lowest == 2 else int(network.mincut_value())


def _triangles(graph: Graph, network: Any) -> tuple[float, ...]:
    clustering = np.array(network.transitivity_local_undirected(mode="zero"))
    wedges = graph.degrees * (graph.degrees - 1) // 2
    triangles = np.rint(clustering * wedges)
    transitivity = float(triangles.sum() / max(wedges.sum(), 1))
    return transitivity, float(clustering.mean()), float(triangles.mean()), int(triangles.max())


def _degrees(graph: Graph) -> tuple[float, ...]:
    least, lower, median, upper, most = np.percentile(graph.degrees, [0, 25, 50, 75, 100]).tolist()
    mean, deviation = float(graph.degrees.mean()), float(graph.degrees.std())
    return mean, median, deviation, int(least), int(most), upper - lower, deviation / mean
