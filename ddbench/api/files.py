"""`ddbench.read_graph`, `ddbench.write_graph` and `ddbench.info`: graph files from Python."""

from __future__ import annotations

import logging
import os
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.outputs import has_bytes, require_replaceable, write_all
from ddbench.formats.registry import EXTENSIONS, WRITERS, Format, extension, find_format
from ddbench.formats.writers import write_graph_file
from ddbench.instances.asking import complement_of
from ddbench.instances.given import as_instance, read_first
from ddbench.instances.options import reading_options
from ddbench.instances.sources import NamedGraph
from ddbench.report.text import printable

logger = logging.getLogger(__name__)


def read_graph(
    file: str | os.PathLike[str],
    *,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool = False,
    weighted: bool | None = None,
    weights: Any = None,
) -> NamedGraph:
    """Read a graph file, and log a warning for anything that is dropped, such as self-loops.

    Args:
        file: The file, an archive that holds one graph file, or "-" for standard input.
            "many.g6#3" is the third graph of a file, and "a.zip/g.clq" a file in an archive.
        format: The file's format, such as "dimacs", if its content does not settle it.
        no_edge: A value, such as -1, that means in a matrix that there is no edge.
        keep_na: NA, null and the like are names of vertices, and not missing values.
        complement: Take the complement, whose independent sets are the graph's cliques.
        weighted: By default, the vertex weights that a file or a graph's attribute "weight" states
            are used. False ignores them, and with True it is an error to have none.
        weights: Other vertex weights: a sequence in vertex order, a mapping from vertex to weight,
            the name of an attribute, a file of vertices and weights, or a rule such as "mod:200".

    Returns:
        A `Graph` whose `labels` are the file's own names for the vertices. It also has the
        attributes `name`, `group`, `family` and `optimum` (None if it is not known).
    """
    path = checked("file", file, Path)
    return NamedGraph(
        as_instance(
            path,
            reading_options(
                format,
                no_edge,
                keep_na,
                bool(checked("complement", complement, bool | None)),
                weighted,
                weights,
            ),
        )
    )


def write_graph(
    graph: Any,
    out: str | os.PathLike[str],
    *,
    to: str | None = None,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool = False,
    weighted: bool | None = None,
    weights: Any = None,
    labels: str | os.PathLike[str] | None = None,
    force: bool = False,
) -> None:
    """Write a graph to a file, as `ddbench convert` does.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a file to convert.
        out: The file to write. A final .gz, .bz2 or .xz compresses it.
        to: The format to write, if the extension of `out` does not name it.
        format, no_edge, keep_na, complement, weighted, weights: As for `read_graph`. For a graph
            in memory, `out` is the only file, so `format` means the same as `to`. A format that
            cannot hold the graph's weights is refused.
        labels: A file to write the vertices' labels to, one on each line. Most formats number
            the vertices in order, and lose their labels.
        force: Replace files that hold anything else.
    """
    options = reading_options(
        format,
        no_edge,
        keep_na,
        bool(checked("complement", complement, bool | None)),
        weighted,
        weights,
    )
    is_file = isinstance(graph, str | os.PathLike)
    path, label_path = checked("out", out, Path), checked("labels", labels, Path | None)
    target = _target(path, checked("to", to, str | None) or (None if is_file else format))
    graph_files = [path, Path(graph)] if is_file else [path]
    if label_path and label_path.resolve() in map(Path.resolve, graph_files):
        raise InputError("--labels needs a file of its own")
    force = checked("force", force, bool)
    written = as_instance(graph, options).data
    files = {path: _file_content(written, path.name, target)}
    if label_path:
        files[label_path] = "".join(f"{printable(str(v))}\n" for v in written.labels).encode()
    # Another graph may be the only copy of an instance, even if ddbench wrote it.
    require_replaceable(files, lambda file: has_bytes(file, files[file]), "this graph", force=force)
    write_all(files)
    logger.info(
        "wrote %s: %s, %s",
        path,
        target.name,
        f"{written.n:,} vertices, {written.m:,} edges" + ", weighted" * written.weighted,
    )
    if not label_path and _is_renumbered(written, target):
        logger.info(
            "the vertices were renumbered from %d; --labels FILE saves their old labels",
            target.first_vertex,
        )


def info(
    graph: Any,
    *,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool = False,
    weighted: bool | None = None,
    weights: Any = None,
) -> dict[str, Any]:
    """Say what is read from a graph file or object, and what is dropped, as `ddbench info` does.

    Args:
        graph: A file, a ddbench, networkx or igraph graph, or an adjacency matrix.
        format, no_edge, keep_na, complement, weighted, weights: As for `read_graph`.

    Returns:
        A dict with `file`, `format`, `graphs` (how many the file holds), `complement`, `n`, `m`,
        `density` (a fraction), `isolated_vertices`, `hash` and `warnings`, and with the numbers of
        `self_loops`, `repeated_edges`, `directed_edges` and `weights` that were dropped.
        A weighted graph also has `total_weight`, `min_weight` and `max_weight`.
    """
    options = reading_options(
        format,
        no_edge,
        keep_na,
        bool(checked("complement", complement, bool | None)),
        weighted,
        weights,
    )
    reading, instance, count = read_first(graph, replace(options, complement=False))
    file = os.fspath(graph) if isinstance(graph, str | os.PathLike) else None
    solved = complement_of(instance.data, file or instance.name) if complement else instance.data
    return {
        "file": file,
        "format": reading.format,
        "graphs": count,
        "complement": complement,
        "n": solved.n,
        "m": solved.m,
        "density": solved.density,
        "isolated_vertices": int((solved.degrees == 0).sum()),
        **_weight_facts(solved),
        "self_loops": reading.self_loops,
        "repeated_edges": reading.repeated_edges,
        "directed_edges": reading.directed_edges,
        "weights": reading.weights,
        "hash": solved.hash,
        "warnings": reading.warnings,
    }


def _weight_facts(graph: Graph) -> dict[str, int | float]:
    if graph.weights is None:
        return {}
    weights = graph.weights.tolist() or [0]
    facts = {"total_weight": sum(weights), "min_weight": min(weights), "max_weight": max(weights)}
    return {key: graph.unscaled(value) for key, value in facts.items()}


def _target(out: Path, name: str | None) -> Format:
    if name is None and (name := EXTENSIONS.get(extension(out))) not in WRITERS:
        raise InputError(f"the name {out} tells no format: pass --to with {', '.join(WRITERS)}")
    return find_format(str(name), WRITERS)


def _file_content(graph: Graph, name: str, format: Format) -> bytes:
    """The bytes of a file of this name, which says how it is compressed."""
    with tempfile.TemporaryDirectory(prefix="ddbench-") as folder:
        file = Path(folder, "graph" + Path(name).suffix)
        write_graph_file(graph, file, format.name)
        return file.read_bytes()


def _is_renumbered(graph: Graph, format: Format) -> bool:
    first = format.first_vertex
    return first is not None and any(v != label for v, label in enumerate(graph.labels, first))
