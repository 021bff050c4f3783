"""`ddbench.write_graph`: a graph as a file."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import PathLike, WriteOptions
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.instances.writing import format_to_write, write_files
from ddbench.report.text import printable


@takes(WriteOptions)
def write_graph(graph: Any, out: PathLike, **options: Unpack[WriteOptions]) -> None:
    """Write a graph to a file, as `ddbench convert` does.

    Most formats number the vertices in order, and so lose their labels. One that cannot hold the
    graph's weights is refused.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a file to convert.
        out: The file to write. A final .gz, .bz2 or .xz compresses it.
    """
    path, label_path = checked("out", out, Path), checked("labels", options["labels"], Path | None)
    is_file, to = isinstance(graph, str | os.PathLike), options["to"]
    format = format_to_write(path, to if is_file else to or options["format"])
    graph_files = [path, Path(graph)] if is_file else [path]
    if label_path and label_path.resolve() in map(Path.resolve, graph_files):
        raise InputError("--labels needs a file of its own")
    written = as_instance(graph, reading_options(options).as_stored()).data
    lines = (f"{printable(str(label))}\n" for label in written.labels)
    beside = {label_path: "".join(lines).encode()} if label_path else {}
    write_files(written, path, format, beside, force=options["force"])
