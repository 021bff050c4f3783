"""Graphs that a program holds in memory: networkx and igraph graphs, and adjacency matrices."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.columns import WEIGHT, Column
from ddbench.formats.building.simple import Reading, from_arcs, simplify
from ddbench.formats.problems import FileError, check_graph_size

EDGES_ADVICE = "if these are edges, make a graph of them with networkx.from_edgelist(edges)"

_WEIGHT_NAMES = ("weight", "value")
_SHARED_NAMES = "the names do not tell the vertices apart, so their indices are used as labels"


def is_graph_object(thing: object) -> bool:
    """The test looks at attributes, so that none of the libraries has to be imported."""
    return _is_igraph(thing) or _is_networkx(thing) or _is_matrix(thing)


def from_object(graph: Any) -> Reading:
    if _is_igraph(graph):
        return from_igraph(graph)
    return from_networkx(graph) if _is_networkx(graph) else from_matrix(graph)


def own_name(graph: Any) -> str:
    """The name that a networkx or igraph graph carries, or an empty string."""
    if _is_igraph(graph):
        return str(graph["name"] or "") if "name" in graph.attributes() else ""
    return str(graph.name or "") if _is_networkx(graph) else ""


def from_networkx(graph: Any, format: str = "networkx") -> Reading:
    labels = list(graph.nodes)
    index = {label: v for v, label in enumerate(labels)}
    ends: list[int] = []
    weights = 0
    for u, v, data in graph.edges(data=True):
        ends += index[u], index[v]
        if data:
            weights += any(name in data for name in _WEIGHT_NAMES)
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    reading = simplify(format, labels, pairs, directed=graph.is_directed(), weights=weights)
    return reading.offering(
        lambda name: [data.get(name) for _, data in graph.nodes(data=True)],
        sum(WEIGHT in data for _, data in graph.nodes(data=True)),
    )


def from_igraph(graph: Any, format: str = "igraph") -> Reading:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    is_distinct = all(isinstance(name, Hashable) for name in names) and len(set(names)) == len(
        names
    )
    labels = names if is_distinct else range(graph.vcount())
    weights, vertex_weights = (
        sum(value is not None for value in _attribute(items, WEIGHT) or ())
        for items in (graph.es, graph.vs)
    )
    pairs = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    reading = simplify(format, labels, pairs, directed=graph.is_directed(), weights=weights)
    reading = reading.offering(partial(_attribute, graph.vs), vertex_weights)
    return reading if is_distinct else reading.remarking(_SHARED_NAMES)


def _attribute(items: Any, name: str) -> Column | None:
    return list(items[name]) if name in items.attributes() else None


def to_networkx(graph: Graph, labels: Sequence[Hashable]) -> Any:
    import networkx as nx

    other = nx.empty_graph(labels)
    if graph.weights is not None:
        weights = map(graph.unscaled, graph.weights.tolist())
        nx.set_node_attributes(other, dict(zip(labels, weights, strict=True)), WEIGHT)
    other.add_edges_from((labels[u], labels[v]) for u, v in graph.edges.tolist())
    return other


def to_sparse_matrix(graph: Graph) -> Any:
    from scipy.sparse import csr_array

    starts, targets = graph.csr
    return csr_array((np.ones(len(targets)), targets, starts), shape=(graph.n, graph.n))


def from_matrix(
    matrix: Any, format: str = "matrix", labels: Sequence[Hashable] | None = None
) -> Reading:
    """Each entry other than 0 is an edge. The matrix is dense, sparse or a labelled DataFrame."""
    if hasattr(matrix, "columns") and {"source", "target"} <= set(matrix.columns) - set(
        matrix.index
    ):
        raise FileError("this table lists edges; pass networkx.from_pandas_edgelist(table)")
    _check_square(tuple(matrix.shape))
    if hasattr(matrix, "columns"):
        matrix, labels = _unlabelled(matrix)
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        _check_numbers(entries.data)
        entries.eliminate_zeros()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        _check_numbers(dense)
        check_graph_size(len(dense), int(np.count_nonzero(dense)) // 2)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
        if len(dense) == 2 and values.max(initial=0) > 1 and dense.diagonal().any():
            raise FileError(
                f"a 2 by 2 array like this might be a list of two edges; {EDGES_ADVICE}"
            )
    pairs = np.column_stack([rows, columns]).astype(np.int64)
    labels = range(matrix.shape[0]) if labels is None else labels
    return from_arcs(format, labels, pairs, weighted=bool((values != 1).any()))


def looks_like_adjacency(rows: Any) -> bool:
    """Whether these first rows of a square table are those of an adjacency matrix.

    A table of three or four columns is more often a list of weighted edges, so it needs more
    evidence than a wider one.
    """
    n, corner = rows.shape[1], rows[:, : len(rows)]
    symmetric, no_loops = np.array_equal(corner, corner.T), not corner.diagonal().any()
    if n < 3:
        return False
    if np.isin(rows, (0, 1)).all():
        return True
    return (symmetric and no_loops) if n < 5 else no_loops or (symmetric and not rows.all())


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) == 2 and shape[0] == shape[1]:
        return
    advice = f"; {EDGES_ADVICE}" if len(shape) == 2 and 2 in shape else ""
    raise FileError(f"an adjacency matrix must be square, but this one has shape {shape}{advice}")


def _check_numbers(values: Any) -> None:
    if values.dtype.kind not in "biuf":
        raise FileError(f"an adjacency matrix must hold real numbers, not {values.dtype} values")
    if not np.isfinite(values).all():
        raise FileError("the adjacency matrix holds NaN or infinity; put 0 where there is no edge")


def _unlabelled(frame: Any) -> tuple[Any, list[Hashable]]:
    """The values of a DataFrame, with its columns in the order of its rows, and the labels."""
    labels = frame.columns.tolist()
    if len(set(labels)) < len(labels):
        raise FileError("two columns of the adjacency matrix have the same label")
    rows = frame.index.tolist()
    if set(rows) == set(labels):
        return frame[rows].to_numpy(), rows
    if rows != list(range(len(rows))) and list(map(str, rows)) != list(map(str, labels)):
        raise FileError("the rows and the columns of the adjacency matrix have different labels")
    return frame.to_numpy(), labels


def _is_igraph(thing: object) -> bool:
    return hasattr(type(thing), "get_edgelist")


def _is_networkx(thing: object) -> bool:
    return hasattr(type(thing), "is_multigraph")


def _is_matrix(thing: object) -> bool:
    return hasattr(thing, "shape") and getattr(thing, "ndim", 0) > 0
