"""Write graphs in the formats that other solvers read."""

from __future__ import annotations

from pathlib import Path

from ddbench.graph import Graph

WRITERS = ("dimacs",)


def write_graph(graph: Graph, path: Path, format: str = "dimacs") -> None:
    rows = "e %d %d\n" * graph.m % tuple((graph.edges + 1).ravel().tolist())
    Path(path).write_bytes(f"p edge {graph.n} {graph.m}\n{rows}".encode())
