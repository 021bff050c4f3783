"""The file that a program is given: vertices numbered from 1, and whole weights."""

from __future__ import annotations

from pathlib import Path

from ddbench.core.graph import Graph
from ddbench.formats.registry import WEIGHT_WRITERS, WRITERS
from ddbench.formats.storage.packing import write_whole
from ddbench.formats.writers import encoded, write_graph_file

# DIMACS with a line `v VERTEX WEIGHT` for every vertex, as several clique programs need it.
WCLQ = "wclq"

FORMATS, WEIGHTED_FORMATS = (*WRITERS, WCLQ), (*WEIGHT_WRITERS, WCLQ)


def write_input(graph: Graph, folder: Path, format: str) -> Path:
    """Weights with decimals are written as they were scaled, which is how a `Run` sums them."""
    weights = [1] * graph.n if format == WCLQ and not graph.weighted else graph.weights
    numbered = Graph(graph.n, graph.edges, range(1, graph.n + 1), weights)
    file = folder / f"graph.{format}"
    if format == WCLQ:
        pieces = encoded(numbered, "dimacs")
        write_whole(file, (piece.replace(b"\nn ", b"\nv ") for piece in pieces))
    else:
        write_graph_file(numbered, file, format)
    return file
