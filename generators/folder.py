"""Write a suite into a folder, beside whatever the folder already holds."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from ddbench.core.graph import Graph
from ddbench.formats.writers import write_graph_file
from ddbench.generators.suites import SUITES, Recipe, Suite
from ddbench.instances.catalogue import public_graphs
from ddbench.instances.folders import holds
from ddbench.instances.manifest import ManifestEntry, append_entry, make_room, read_manifest

logger = logging.getLogger(__name__)


def write_suite(
    suite: Suite,
    folder: Path,
    advance: Callable[[], None] = lambda: None,
    *,
    force: bool | None = None,
) -> int:
    """Write the graphs that the folder lacks, one at a time, and return how many that was."""
    held, others = {}, []
    for recipe in suite:
        if (path := folder / recipe.file_name).exists():
            graph = recipe.graph()
            if holds(path, graph.hash, graph.weighted):
                held[path] = describe(recipe, graph)
                advance()
            else:
                others.append(path)
    make_room(folder, others, force=force)
    listed, optima, edgeless = read_manifest(folder), known_optima(folder), set()
    suite.warn_of_unreachable_densities()
    for recipe in suite:
        if (entry := held.get(path := folder / recipe.file_name)) is None:
            write_graph_file(graph := recipe.graph(), path.resolve())
            entry = describe(recipe, graph)
            advance()
        if entry.m == 0 and entry.n > 1 and recipe.group.density:
            edgeless.add(recipe.group_name)
        entry = replace(entry, optimum=recipe.optimum(entry.hash, optima))
        if listed.get(entry.file) != entry:
            append_entry(folder, entry)
    if edgeless:
        names = ", ".join(sorted(edgeless))
        logger.warning("graphs of %s have no edges; densities are in percent, as in 20", names)
    return len(suite) - len(held)


def describe(recipe: Recipe, graph: Graph) -> ManifestEntry:
    return ManifestEntry(
        file=recipe.file_name,
        family=recipe.group.family,
        group=recipe.group_name,
        parameters=recipe.parameters,
        seed=recipe.seed,
        n=graph.n,
        m=graph.m,
        density=round(100 * graph.density, 4),
        hash=graph.hash,
        optimum=None,
        weighted=graph.weighted,
    )


def shipped_manifest(suite_name: str) -> dict[str, ManifestEntry]:
    return read_manifest(str(files("ddbench.instances") / suite_name))


def known_optima(*folders: Path) -> dict[str, int | float]:
    """The proven optima that come with ddbench or are in these folders' manifests, by hash."""
    manifests = [*map(shipped_manifest, SUITES), *map(read_manifest, folders)]
    graphs: list[Any] = [*public_graphs(), *(x for listed in manifests for x in listed.values())]
    return {graph.hash: graph.optimum for graph in graphs if graph.optimum is not None}
