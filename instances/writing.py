"""Write a graph that a user gives to a file, with no loss of another file."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.outputs import has_bytes, require_replaceable, write_all
from ddbench.formats.registry import EXTENSIONS, WRITERS, ZERO_ONE, extension, find_format

_BY_EXTENSION = EXTENSIONS | {f".{name}": name for name in ZERO_ONE}

logger = logging.getLogger(__name__)


def write_files(graph: Graph, files: Mapping[Path, bytes], format: str, *, force: bool) -> None:
    """Write the graph's file, which is the first, and any file of its labels, or neither."""
    # Another graph may be the only copy of an instance, even if ddbench wrote it.
    require_replaceable(files, lambda file: has_bytes(file, files[file]), "this graph", force=force)
    write_all(files)
    size = f"{graph.n:,} vertices, {graph.m:,} edges" + ", weighted" * graph.weighted
    logger.info("wrote %s: %s, %s", next(iter(files)), format, size)
    first = None if len(files) > 1 or format in ZERO_ONE else find_format(format).first_vertex
    if first is not None and any(v != label for v, label in enumerate(graph.labels, first)):
        note = "the vertices were renumbered from %d; --labels FILE saves their old labels"
        logger.info(note, first)


def format_to_write(out: Path, name: str | None) -> str:
    known = WRITERS + ZERO_ONE
    if name is None and _BY_EXTENSION.get(extension(out)) not in known:
        raise InputError(f"the name {out} tells no format: pass --to with {', '.join(known)}")
    name = _BY_EXTENSION[extension(out)] if name is None else name
    return name.lower() if name.lower() in ZERO_ONE else find_format(name, known).name
