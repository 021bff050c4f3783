"""Bring public graphs into a folder, with the manifest that `run` reads."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.outputs import write_all
from ddbench.core.progress import progress
from ddbench.formats.writers import write_graph_file
from ddbench.instances import download
from ddbench.instances.catalogue import PublicGraph
from ddbench.instances.folders import holds
from ddbench.instances.manifest import append_entry, make_room, public_entry, read_manifest

SILENCES_TO_GIVE_UP = 3  # files in a row for which the server did not answer

logger = logging.getLogger(__name__)


class FetchedFiles(list[Path]):
    """The files of a suite. `folder` holds them, and `written` of them were not there before."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.written = folder, 0


def fetch_graphs(
    graphs: Sequence[PublicGraph],
    folder: Path,
    mirror: str | None,
    build: Callable[[str, int], Graph],
    *,
    force: bool | None,
) -> FetchedFiles:
    """`build` makes a graph that is published nowhere, from its family and its size."""
    source = None if mirror is None else download.mirror_at(mirror)
    wanted = {graph for graph in graphs if not _is_in_place(graph, folder / graph.file_name)}
    make_room(folder, [folder / g.file_name for g in graphs if g in wanted], force=force)
    listed, fetched = read_manifest(folder), FetchedFiles(folder)
    failures, silences = [], 0
    with progress("Fetching", len(graphs)) as advance:
        for graph in graphs:
            path, entry = folder / graph.file_name, public_entry(graph)
            # The entry comes first, so that no clique instance is ever there without it.
            if listed.get(entry.file) != entry:
                append_entry(folder, entry)
            try:
                if graph in wanted and not graph.repository:
                    write_graph_file(build(graph.family, graph.n), path)
                elif graph in wanted:
                    if silences >= SILENCES_TO_GIVE_UP:
                        continue
                    write_all({path: download.verified_file(graph, source)})
                    silences = 0
                fetched.append(path)
            except download.TransferError as error:
                logger.warning("%s: %s", graph.name, error)
                failures.append(f"{graph.name}: {error}")
                silences = silences + 1 if isinstance(error, download.UnreachableError) else 0
            advance()
    if failures:
        raise InputError(
            f"{len(graphs) - len(fetched):,} of {len(graphs):,} graphs were not fetched "
            f"({failures[0]}); repeat the command to get the rest, or name a copy with --mirror"
        )
    fetched.written = len(wanted)
    return fetched


def _is_in_place(graph: PublicGraph, path: Path) -> bool:
    if not graph.repository:
        return path.is_file() and holds(path, graph.hash)
    return path.is_file() and download.is_intact(graph, path.read_bytes())
