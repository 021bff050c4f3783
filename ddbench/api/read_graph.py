"""`ddbench.read_graph`: a graph file as a `Graph`."""

from __future__ import annotations

from pathlib import Path
from typing import Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import PathLike, Reading
from ddbench.core.checks import checked
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.instances.sources import NamedGraph


@takes(Reading)
def read_graph(file: PathLike, **options: Unpack[Reading]) -> NamedGraph:
    """Read a graph file, and log a warning for anything that is dropped, such as self-loops.

    Args:
        file: The file, an archive that holds one graph file, or "-" for standard input.
            "many.g6#3" is the third graph of a file, and "a.zip/g.clq" a file in an archive.

    Returns:
        A `Graph` whose `labels` are the file's own names for the vertices. It also has the
        attributes `name`, `group`, `family` and `optimum` (None if it is not known).
    """
    path = checked("file", file, Path)
    return NamedGraph(as_instance(path, reading_options(options).as_stored()))
