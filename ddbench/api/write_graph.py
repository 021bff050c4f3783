"""`ddbench.write_graph`: a graph as a file."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, Unpack, cast

from ddbench.api.keywords import takes
from ddbench.api.options import PathLike, WriteOptions
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.formats.registry import ZERO_ONE
from ddbench.formats.storage.packing import packed
from ddbench.formats.writers import encoded
from ddbench.formats.zero_one import Program
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.instances.writing import format_to_write, write_files
from ddbench.problems.problem import Instance
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.report.text import printable
from ddbench.solvers.engines.mip.rows import model_rows


@takes(WriteOptions)
def write_graph(graph: Any, out: PathLike, **options: Unpack[WriteOptions]) -> None:
    """Write a graph to a file, as `ddbench convert` does.

    Most formats number the vertices in order, and so lose their labels. One that cannot hold the
    graph's weights is refused. LP, MPS, OPB and WCNF hold the `problem`, for a general solver.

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
    reading, is_graph = reading_options(options), format not in ZERO_ONE
    instance = as_instance(graph, reading.as_stored() if is_graph else reading)
    written = instance.data
    pieces = encoded(written, format) if is_graph else _program(instance, format).encoded(format)
    lines = (f"{printable(str(label))}\n" for label in written.labels)
    beside = {label_path: "".join(lines).encode()} if label_path else {}
    write_files(written, {path: packed(path, pieces), **beside}, format, force=options["force"])


def _program(instance: Instance, format: str) -> Program:
    """An ILP has the rows of the solver `ilp`, which are cliques. A formula has the edges."""
    problem, graph = cast(VertexSetProblem, instance.problem), instance.data
    if not graph.n:
        raise InputError(f"{instance.name} has no vertices, and {format} needs a variable")
    rows = model_rows(problem.set_graph(graph), "clique" if format in ("lp", "mps") else "edge")
    return Program(problem, graph, list(rows or ()))
