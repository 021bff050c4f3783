"""Write a graph to a file with the writer of one format. Vertices keep their order."""

from __future__ import annotations

import os
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.registry import WEIGHT_WRITERS, WRITERS, find_format
from ddbench.formats.storage.packing import write_whole

__all__ = ["WRITERS", "check_writable", "write_graph_file"]


def write_graph_file(graph: Graph, path: str | os.PathLike[str], format: str = "dimacs") -> None:
    """Write the file, compressed if its name ends in .gz, .bz2 or .xz."""
    check_writable(graph, format)
    write_whole(Path(path), find_format(format, WRITERS).code.write(graph))


def check_writable(graph: Graph, format: str) -> None:
    """Refuse a format that would drop the graph's weights."""
    target = find_format(format, WRITERS)
    if graph.weighted and not target.weighted:
        raise InputError(
            f"{target.name} cannot hold vertex weights; choose from {', '.join(WEIGHT_WRITERS)}"
        )
