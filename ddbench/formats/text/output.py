"""What the writers of text formats share."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph

ROWS_AT_ONCE = 1 << 16


def pair_lines(top: str, row: bytes, pairs: NDArray[np.integer]) -> Iterator[bytes]:
    """The text `top`, and then the pattern `row` filled in with each pair."""
    yield top.encode()
    for start in range(0, len(pairs), ROWS_AT_ONCE):
        part = pairs[start : start + ROWS_AT_ONCE]
        yield row * len(part) % tuple(part.ravel().tolist())


def neighbour_line(graph: Graph, vertex: int) -> bytes:
    """The neighbours of a vertex, numbered from 1."""
    return " ".join(map(str, (graph.neighbours(vertex) + 1).tolist())).encode() + b"\n"


def weight_texts(graph: Graph) -> list[str]:
    """The weights in the user's units, with all their digits and no exponent. Empty if none."""
    weights = [] if graph.weights is None else graph.weights.tolist()
    if not graph.decimals:
        return list(map(str, weights))
    return [f"{Decimal(f'{weight}e-{graph.decimals}'):f}" for weight in weights]


def distinct_names(graph: Graph) -> list[str]:
    """The labels as text, for formats that identify a vertex by its name."""
    names = list(map(str, graph.labels))
    if len(set(names)) < len(names):
        raise InputError("two vertices have the same name, so they would be merged; choose dimacs")
    return names


def xml_names(graph: Graph) -> list[str]:
    names = distinct_names(graph)
    if re.search("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "".join(names)):
        raise InputError("XML cannot hold the control codes in the vertex names; choose gml")
    return names


def to_networkx(graph: Graph, labels: Sequence[Hashable]) -> Any:
    import networkx as nx

    other = nx.empty_graph(labels)
    if graph.weights is not None:
        weights = map(graph.unscaled, graph.weights.tolist())
        nx.set_node_attributes(other, dict(zip(labels, weights, strict=True)), "weight")
    other.add_edges_from((labels[u], labels[v]) for u, v in graph.edges.tolist())
    return other


def to_sparse_matrix(graph: Graph) -> Any:
    from scipy.sparse import csr_array

    starts, targets = graph.csr
    return csr_array((np.ones(len(targets)), targets, starts), shape=(graph.n, graph.n))
