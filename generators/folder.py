"""Write a suite into a folder, beside whatever the folder already holds."""

from __future__ import annotations

import logging
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.sense import Value
from ddbench.formats.writers import write_graph_file
from ddbench.generators.families import Settings
from ddbench.generators.suites import SETTINGS, SUITES, Group, Recipe, Suite
from ddbench.instances.catalogue import public_graphs
from ddbench.instances.folders import holds
from ddbench.instances.manifest import ManifestEntry, append_entry, make_room, read_manifest
from ddbench.instances.weight_rules import Modulo, Uniform

logger = logging.getLogger(__name__)


def write_suite(
    recipes: Suite | Sequence[Recipe],
    folder: Path,
    advance: Callable[[], None] = lambda: None,
    *,
    optima: Mapping[str, Value] | None = None,
    force: bool | None = None,
) -> int:
    """Write the graphs that the folder lacks, one at a time, and return how many that was."""
    held, others = {}, []
    for recipe in recipes:
        if (path := folder / recipe.file_name).exists():
            graph = recipe.graph()
            if holds(path, graph.hash, graph.weighted):
                held[path] = describe(recipe, graph)
                advance()
            else:
                others.append(path)
    make_room(folder, others, force=force)
    listed, edgeless = read_manifest(folder), set()
    known = {**known_optima(folder), **(optima or {})}
    if isinstance(recipes, Suite):
        recipes.warn_of_unreachable_densities()
    for recipe in recipes:
        if (entry := held.get(path := folder / recipe.file_name)) is None:
            write_graph_file(graph := recipe.graph(), path.resolve())
            entry = describe(recipe, graph)
            advance()
        if entry.m == 0 and entry.n > 1 and recipe.group.density:
            edgeless.add(recipe.group_name)
        entry = replace(entry, optimum=recipe.optimum(entry.hash, known))
        if entry.order is None and (earlier := listed.get(entry.file)) and path in held:
            entry = replace(entry, order=earlier.order)
        if listed.get(entry.file) != entry:
            append_entry(folder, entry)
    if edgeless:
        names = ", ".join(sorted(edgeless))
        logger.warning("graphs of %s have no edges; densities are in percent, as in 20", names)
    return len(recipes) - len(held)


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
        mutations=recipe.mutations,
        order=recipe.order,
    )


def recipe_of(entry: ManifestEntry) -> Recipe:
    given: dict[str, Any] = dict(entry.parameters)
    rule = {key.removeprefix("weight_"): given[key] for key in given if key.startswith("weight_")}
    try:
        weights = (Modulo if "period" in rule else Uniform)(**rule) if rule else None
        group = Group(entry.family, operator.index(given["n"]), given.get("density"))
        settings = Settings(**{name: given[name] for name in SETTINGS if name in given})
        number, seed = given["number"], given["base_seed"]
    except (KeyError, TypeError):
        raise InputError(f"the manifest does not say how {entry.file} was generated") from None
    group.check(settings)
    changes = entry.mutations, "shuffled" in given
    return Recipe(group, number, seed, settings, weights, *changes, entry.order)


def listed_recipes(manifest: Path) -> tuple[list[Recipe], dict[str, Value]]:
    """The generated graphs of a manifest, each checked against its hash, and their optima."""
    listed = read_manifest(*([manifest] if manifest.is_dir() else [manifest.parent, manifest.name]))
    if not (entries := [entry for entry in listed.values() if entry.seed is not None]):
        fault = "lists no generated graphs" if manifest.exists() else "does not exist"
        raise InputError(f"{manifest} {fault}; name a manifest.jsonl")
    if others := len(listed) - len(entries):
        logger.warning("graphs that were not generated, and so cannot be made again: %d", others)
    recipes = list(map(recipe_of, entries))
    for entry, recipe in zip(entries, recipes, strict=True):
        if recipe.graph().hash != entry.hash:
            raise InputError(f"{entry.file} comes out with another hash; restore its manifest line")
    return recipes, {entry.hash: entry.optimum for entry in entries if entry.optimum is not None}


def shipped_manifest(suite_name: str) -> dict[str, ManifestEntry]:
    return read_manifest(str(files("ddbench.instances") / suite_name))


def known_optima(*folders: Path) -> dict[str, int | float]:
    """The proven optima that come with ddbench or are in these folders' manifests, by hash."""
    manifests = [*map(shipped_manifest, SUITES), *map(read_manifest, folders)]
    graphs: list[Any] = [*public_graphs(), *(x for listed in manifests for x in listed.values())]
    return {graph.hash: graph.optimum for graph in graphs if graph.optimum is not None}
