"""Write a graph that a user gives to a file, with no loss of another file."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.outputs import has_bytes, require_replaceable, write_all
from ddbench.formats.registry import EXTENSIONS, WRITERS, Format, extension, find_format
from ddbench.formats.storage.packing import packed
from ddbench.formats.writers import encoded

logger = logging.getLogger(__name__)


def write_files(
    graph: Graph, out: Path, format: Format, beside: Mapping[Path, bytes], *, force: bool
) -> None:
    """Write the graph and any file of its labels `beside` it, or neither."""
    files = {out: packed(out, encoded(graph, format.name)), **beside}
    # Another graph may be the only copy of an instance, even if ddbench wrote it.
    require_replaceable(files, lambda file: has_bytes(file, files[file]), "this graph", force=force)
    write_all(files)
    size = f"{graph.n:,} vertices, {graph.m:,} edges" + ", weighted" * graph.weighted
    logger.info("wrote %s: %s, %s", out, format.name, size)
    first = None if beside else format.first_vertex
    if first is not None and any(v != label for v, label in enumerate(graph.labels, first)):
        note = "the vertices were renumbered from %d; --labels FILE saves their old labels"
        logger.info(note, first)


def format_to_write(out: Path, name: str | None) -> Format:
    if name is None and (name := EXTENSIONS.get(extension(out))) not in WRITERS:
        raise InputError(f"the name {out} tells no format: pass --to with {', '.join(WRITERS)}")
    return find_format(str(name), WRITERS)
