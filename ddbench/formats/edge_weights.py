"""The edge weights of a graph's file or object, for cuts. The readers of graphs only count them.

They are looked up by the labels of each edge that was read, so that a second reading which differs
from the first is refused.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.simple import Reading
from ddbench.formats.text.encoding import decoded

Listed = Iterable[tuple[Any, Any, Any]]  # the labels of each edge's ends, and its weight

_TITLES = {"source", "target", "weight"}
_TABLES = ("csv", "edgelist", "nm-edgelist")  # whose readers pass over a column with any text


def weights_in_file(data: bytes, reading: Reading) -> Listed | None:
    """None if the file states no weights, and nothing if it has them in a form that is not read."""
    if reading.format in _TABLES or (reading.weights and reading.format in ("dimacs", "mtx")):
        return list(_in_lines(decoded(data).decode())) or ([] if reading.weights else None)
    if not reading.weights:
        return None
    try:
        if reading.format == "metis":
            return list(_in_metis(decoded(data).decode(), reading.graph))
        return weights_in_object(_loaded(data, reading.format), reading.graph)
    except Exception:  # a library is stricter than our reader, or there is none
        return []


def weights_in_object(given: Any, graph: Graph) -> Listed:
    """`given` is of networkx or igraph, or a matrix. It has the graph's vertices, in order."""
    import networkx as nx
    from scipy.sparse import coo_array

    if isinstance(given, nx.Graph):
        edges = nx.convert_node_labels_to_integers(given).edges(data=True)
        arcs: Any = [((u, v), about.get("weight", about.get("value"))) for u, v, about in edges]
    elif hasattr(given, "get_edgelist"):
        arcs = zip(given.get_edgelist(), given.es["weight"], strict=True)
    else:
        matrix = coo_array(given.loc[:, graph.labels] if hasattr(given, "columns") else given)
        arcs = zip(zip(matrix.row, matrix.col, strict=True), matrix.data.tolist(), strict=True)
    return [(graph.labels[u], graph.labels[v], weight) for (u, v), weight in arcs]


def _loaded(data: bytes, format: str) -> Any:
    import networkx as nx
    from scipy.sparse import load_npz

    if format in ("npy", "npz"):
        return (np.load if format == "npy" else load_npz)(io.BytesIO(data))
    text = decoded(data).decode()
    if format == "matrix":
        return np.loadtxt(io.StringIO(text.replace(",", " ")))
    if format == "gml":
        return nx.parse_gml(text, label=None)
    read = {"graphml": nx.read_graphml, "gexf": nx.read_gexf, "pajek": nx.read_pajek}[format]
    return read(io.BytesIO(text.encode()))


def _in_lines(text: str) -> Iterator[tuple[str, str, str]]:
    """Without titles, all that follows the two ends counts as the weight, so none is overlooked."""
    columns = []
    for line in text.split("\n"):
        separator = next((mark for mark in ";,\t" if mark in line), None)
        cells = [cell.strip('" ') for cell in line.split(separator)]
        if _TITLES.issubset(titles := [cell.lower() for cell in cells]):
            columns = [titles.index(title) for title in sorted(_TITLES)]
        cells = [cells[k] for k in columns if k < len(cells)] if columns else cells
        cells = list(filter(None, cells))
        cells = cells[1:] if len(cells) == 4 and cells[0] in ("e", "a") else cells
        if len(cells) > 2 and cells[0][0] not in "#%" and cells[2] != "{}":
            yield cells[0], cells[1], " ".join(cells[2:])


def _in_metis(text: str, graph: Graph) -> Iterator[tuple[int, str, str]]:
    """A vertex's line ends with a neighbour and a weight for each of its edges."""
    _, *rows = (line.split() for line in text.lstrip().split("\n") if not line.startswith("%"))
    for vertex, row in enumerate(rows[: graph.n]):
        pairs = row[len(row) - 2 * len(graph.neighbours(vertex)) :]
        yield from ((vertex + 1, *pair) for pair in zip(pairs[::2], pairs[1::2], strict=True))
