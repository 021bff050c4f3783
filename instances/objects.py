"""Graphs that a program holds in memory: networkx and igraph graphs, and adjacency matrices."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.arrays import EDGES_ADVICE, from_matrix, refuse_small_table
from ddbench.formats.building.simple import WEIGHT, Reading, simplify
from ddbench.formats.problems import FileError

_IGRAPH, _NETWORKX = "get_edgelist", "is_multigraph"  # methods that only their graphs have
_SHARED_NAMES = "the names do not tell the vertices apart, so their indices are used as labels"


def is_graph_object(thing: object) -> bool:
    """The test looks at attributes, so that none of the libraries has to be imported."""
    is_matrix = hasattr(thing, "shape") and getattr(thing, "ndim", 0) > 0
    is_foreign = hasattr(type(thing), _IGRAPH) or hasattr(type(thing), _NETWORKX)
    return isinstance(thing, Graph) or is_matrix or is_foreign


def from_object(graph: Any, no_edge: float | None = None) -> Reading:
    if isinstance(graph, Graph):
        return Reading("ddbench", graph)
    if (is_igraph := hasattr(type(graph), _IGRAPH)) or hasattr(type(graph), _NETWORKX):
        reading = _from_igraph(graph) if is_igraph else _from_networkx(graph)
        return reading.directed() if graph.is_directed() else reading
    matrix, labels = _unlabelled(graph) if hasattr(graph, "columns") else (graph, None)
    matrix = matrix if hasattr(matrix, "tocoo") else np.asanyarray(matrix)
    if no_edge is None:
        refuse_small_table(matrix, EDGES_ADVICE)
    return from_matrix(matrix, "matrix", labels, no_edge)


def own_name(graph: Any) -> str:
    """The name that a networkx or igraph graph carries, or an empty string."""
    if hasattr(type(graph), _IGRAPH):
        return str(graph["name"] or "") if "name" in graph.attributes() else ""
    return str(graph.name or "") if hasattr(type(graph), _NETWORKX) else ""


def _from_networkx(graph: Any) -> Reading:
    labels = _present(list(graph.nodes))
    index = {label: v for v, label in enumerate(labels)}
    ends: list[int] = []
    weights = 0
    for u, v, data in graph.edges(data=True):
        ends += index[u], index[v]
        weights += WEIGHT in data or "value" in data
    reading = simplify("networkx", labels, np.array(ends, np.int64).reshape(-1, 2), weights=weights)
    return replace(reading, columns=lambda name: [value for _, value in graph.nodes(data=name)])


def _from_igraph(graph: Any) -> Reading:
    n, names = graph.vcount(), _present(_attribute(graph.vs, "name"))
    are_labels = len({name for name in names if isinstance(name, Hashable)} - {None}) == n
    weights = sum(value is not None for value in _attribute(graph.es, WEIGHT))
    pairs = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    reading = simplify("igraph", names if are_labels else range(n), pairs, weights=weights)
    reading = replace(reading, columns=partial(_attribute, graph.vs))
    return reading if are_labels or not names else reading.remarking(_SHARED_NAMES)


def _attribute(items: Any, name: str) -> list[Any]:
    return list(items[name]) if name in items.attributes() else []


def _unlabelled(frame: Any) -> tuple[Any, list[Hashable] | None]:
    """The values of a DataFrame, with its columns in the order of its rows, and the labels."""
    rows, labels = frame.index.tolist(), frame.columns.tolist()
    if {"source", "target"} <= set(labels) - set(rows):
        raise FileError("this table lists edges; pass networkx.from_pandas_edgelist(table)")
    if len(set(labels)) < len(labels):
        raise FileError("two columns of the adjacency matrix have the same label")
    if set(rows) == set(labels):
        frame, labels = frame[rows], rows
    elif rows != list(range(len(rows))) and list(map(str, rows)) != list(map(str, labels)):
        raise FileError("the rows and the columns of the adjacency matrix have different labels")
    if any(dtype.kind == "O" for dtype in frame.dtypes):  # text, which may be blank
        frame = frame.mask(frame.isin([""]))
    try:
        return frame.to_numpy(float, na_value=np.nan), _present(labels)
    except (TypeError, ValueError):
        raise FileError("an adjacency matrix must hold real numbers") from None


def _present(labels: list[Hashable]) -> list[Hashable]:
    """Refuse the NaN or NA that an empty cell of a table of edges has turned into a vertex."""
    for label in labels:
        if type(label).__name__ == "NAType" or (isinstance(label, Real) and label != label):
            raise FileError(f"a vertex is the missing value {label}; drop it, or give it a name")
    return labels
