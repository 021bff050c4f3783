"""`ddbench.info`: what is read from a graph file."""

from __future__ import annotations

import os
from typing import Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import Reading
from ddbench.core.graph import Graph
from ddbench.instances.asking import complement_of
from ddbench.instances.given import read_first
from ddbench.instances.options import reading_options


@takes(Reading)
def info(graph: Any, **options: Unpack[Reading]) -> dict[str, Any]:
    """Say what is read from a graph file or object, and what is dropped, as `ddbench info` does.

    Args:
        graph: A file, a ddbench, networkx or igraph graph, or an adjacency matrix.

    Returns:
        A dict with `file`, `format`, `graphs` (how many the file holds), `complement`, `n`, `m`,
        `density` (a fraction), `isolated_vertices`, `hash` and `warnings`, and with the numbers of
        `self_loops`, `repeated_edges`, `directed_edges` and `weights` that were dropped.
        A weighted graph also has `total_weight`, `min_weight` and `max_weight`.
    """
    complement = bool(options["complement"])
    reading, instance, count = read_first(graph, reading_options(options | {"complement": False}))
    file = os.fspath(graph) if isinstance(graph, str | os.PathLike) else None
    solved = complement_of(instance.data, file or instance.name) if complement else instance.data
    return {
        "file": file,
        "format": reading.format,
        "graphs": count,
        "complement": complement,
        "n": solved.n,
        "m": solved.m,
        "density": solved.density,
        "isolated_vertices": int((solved.degrees == 0).sum()),
        **_weight_facts(solved),
        "self_loops": reading.self_loops,
        "repeated_edges": reading.repeated_edges,
        "directed_edges": reading.directed_edges,
        "weights": reading.weights,
        "hash": solved.hash,
        "warnings": reading.warnings,
    }


def _weight_facts(graph: Graph) -> dict[str, int | float]:
    if graph.weights is None:
        return {}
    weights = graph.weights.tolist() or [0]
    total = graph.weight_of(range(graph.n))
    facts = {"total_weight": total, "min_weight": min(weights), "max_weight": max(weights)}
    return {key: graph.unscaled(value) for key, value in facts.items()}
