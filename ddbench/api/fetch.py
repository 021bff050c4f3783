"""`ddbench.fetch`: download a public suite, and write the manifest that `run` reads."""

from __future__ import annotations

import logging
import os
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from ddbench.api.suites import public_suite
from ddbench.core import defaults
from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError
from ddbench.core.progress import progress
from ddbench.formats.storage.packing import write_whole
from ddbench.formats.writers import write_graph_file
from ddbench.generators.codes import code_graph
from ddbench.generators.folder import holds
from ddbench.instances.catalogue import PublicGraph
from ddbench.instances.download import Downloader, TransferError, UnreachableError, is_intact
from ddbench.instances.manifest import ManifestEntry, append_entry, make_room, read_manifest

SILENCES_TO_GIVE_UP = 3  # files in a row for which the server did not answer

logger = logging.getLogger(__name__)


class FetchedFiles(list[Path]):
    """The files of a suite. `folder` holds them, and `written` of them were not there before."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.written = folder, 0


def fetch(
    suite: str,
    *,
    out: str | os.PathLike[str] | None = None,
    mirror: str | os.PathLike[str] | None = None,
    only: str | Iterable[str] | None = None,
    force: bool | None = False,
) -> FetchedFiles:
    """Download a public suite, with a manifest that tells `run` which graphs to complement.

    Every file is checked by SHA-256 and appears whole or not at all. Files that the folder already
    has are kept, so after a failure or an interrupt the same call gets only the rest.

    Args:
        suite: "dimacs", "bhoslib", "pace2019", "sloane", "networks", "weighted" or
            "weighted-sparse".
        out: The folder for the files; "instances/" and the suite's name by default.
        mirror: An address or a folder to take the files from, such as a copy of a fetched folder.
        only: Names of graphs, in which * stands for any text, as in "brock200*"; all by default.
        force: Replace files that have the name of a graph, and hold something else.

    Returns:
        The list of the files' paths, which can be passed to `run`.
    """
    graphs = chosen_graphs(checked("suite", suite, str), only)
    folder = checked("out", out, Path | None) or defaults.FETCHED / graphs[0].suite
    source = Downloader(checked("mirror", mirror, str | None))
    held = {graph for graph in graphs if _is_in_place(graph, folder / graph.file_name)}
    wanted = [folder / graph.file_name for graph in graphs if graph not in held]
    make_room(folder, wanted, force=checked("force", force, bool | None))
    fetched, failures = _fetch_into(folder, graphs, held, source)
    if failures:
        name, reason = next(iter(failures.items()))
        raise InputError(
            f"{len(graphs) - len(fetched):,} of {len(graphs):,} graphs were not fetched ({name}: "
            f"{reason}); repeat the command to get the rest, or name a copy with --mirror"
        )
    return fetched


def chosen_graphs(suite: str, only: object) -> Sequence[PublicGraph]:
    graphs = public_suite(suite).graphs
    if only is None:
        return graphs
    chosen: set[PublicGraph] = set()
    patterns = ",".join(checked_list("only", only, str)).split(",")
    for pattern in [pattern.strip() for pattern in patterns if pattern.strip()] or [""]:
        matches = [graph for graph in graphs if fnmatchcase(graph.name.lower(), pattern.lower())]
        if not matches:
            raise InputError(
                f"{suite} has no graph named {pattern!r}; 'ddbench suites {suite}' lists them"
            )
        chosen.update(matches)
    return [graph for graph in graphs if graph in chosen]


def _fetch_into(
    folder: Path, graphs: Sequence[PublicGraph], held: set[PublicGraph], source: Downloader
) -> tuple[FetchedFiles, dict[str, str]]:
    """The files that the folder now holds, and by name why the others failed."""
    fetched, failures, silences = FetchedFiles(folder), {}, 0
    listed = read_manifest(folder)
    with progress("Fetching", len(graphs)) as advance:
        for graph in graphs:
            path, entry = folder / graph.file_name, _entry(graph)
            # The entry comes first, so that no clique instance is ever there without it.
            if listed.get(entry.file) != entry:
                append_entry(folder, entry)
            try:
                if graph not in held:
                    if graph.repository and silences >= SILENCES_TO_GIVE_UP:
                        continue
                    _place(graph, path.resolve(), source)
                    fetched.written += 1
                    silences = 0 if graph.repository else silences
                fetched.append(path)
            except TransferError as error:
                logger.warning("%s: %s", graph.name, error)
                failures[graph.name] = str(error)
                silences = silences + 1 if isinstance(error, UnreachableError) else 0
            advance()
    return fetched, failures


def _is_in_place(graph: PublicGraph, path: Path) -> bool:
    if not path.is_file():
        return False
    return is_intact(graph, path.read_bytes()) if graph.repository else holds(path, graph.hash)


def _place(graph: PublicGraph, path: Path, source: Downloader) -> None:
    if graph.repository:
        write_whole(path, [source.read(graph)], compress=False)  # it may be packed already
    else:
        write_graph_file(code_graph(graph.family, graph.n), path)


def _entry(graph: PublicGraph) -> ManifestEntry:
    pairs = graph.n * (graph.n - 1) // 2
    return ManifestEntry(
        file=graph.file_name,
        family=graph.family,
        group=graph.name,  # sizes of different benchmark graphs are not to be averaged
        parameters={},
        seed=None,
        n=graph.n,
        m=graph.m,
        density=round(100 * graph.m / max(pairs, 1), 4),
        hash=graph.hash,
        optimum=graph.optimum,
        complement=graph.complement,
        weighted=graph.weighted,
    )
