"""`ddbench.write_graph`: a graph as a file."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import (
    PathLike,
    Reading,
)
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.instances.writing import format_to_write, write_files
from ddbench.report.text import printable


@takes(Reading)
def write_graph(
    graph: Any,
    out: PathLike,
    *,
    to: str | None = None,
    labels: PathLike | None = None,
    force: bool = False,
    **options: Unpack[Reading],
) -> None:
    """Write a graph to a file, as `ddbench convert` does.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a file to convert.
        out: The file to write. A final .gz, .bz2 or .xz compresses it.
        to: The format to write, if the extension of `out` does not name it. For a graph in
            memory, `format` means the same. One that cannot hold the weights is refused.
        labels: A file to write the vertices' labels to, one on each line. Most formats number
            the vertices in order, and lose their labels.
        force: Replace files that hold anything else.
    """
    path, label_path = checked("out", out, Path), checked("labels", labels, Path | None)
    is_file, to = isinstance(graph, str | os.PathLike), checked("to", to, str | None)
    format = format_to_write(path, to if is_file else to or options["format"])
    graph_files = [path, Path(graph)] if is_file else [path]
    if label_path and label_path.resolve() in map(Path.resolve, graph_files):
        raise InputError("--labels needs a file of its own")
    written = as_instance(graph, reading_options(options).as_stored()).data
    lines = (f"{printable(str(label))}\n" for label in written.labels)
    beside = {label_path: "".join(lines).encode()} if label_path else {}
    write_files(written, path, format, beside, force=checked("force", force, bool))
