"""Turn whatever a caller passes as a graph, or as several, into instances."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.progress import progress
from ddbench.formats.building.arrays import EDGES_ADVICE
from ddbench.formats.building.simple import Reading
from ddbench.formats.storage.locations import shown
from ddbench.instances.asking import asked, reweighted
from ddbench.instances.folders import only_file
from ddbench.instances.objects import from_object, is_graph_object, own_name
from ddbench.instances.options import ReadingOptions
from ddbench.instances.scanning import read_first_of, scan
from ddbench.instances.sources import InstanceSource, NamedGraph, Recipes, named_apart
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.records.result import Result

GRAPHS_WORTH_A_PROGRESS_BAR = 200

_KINDS = "a ddbench, networkx or igraph graph, a NumPy or SciPy adjacency matrix, or a path"

# A source, and a key under which a graph that was passed twice is kept once.
_Keyed = tuple[Hashable, InstanceSource]

logger = logging.getLogger(__name__)


def as_instance(graph: Any, options: ReadingOptions) -> Instance:
    """One graph of any kind, in the caller's labels."""
    if isinstance(graph, Instance):
        return graph
    if not _is_path(graph):
        return _from_memory(graph, "graph", options)
    found = only_file(Path(graph), options.hints)
    if len(found.indices) > 1:
        path = found.file.path
        raise InputError(
            f"{shown(path)} holds {len(found.indices):,} graphs: name one, as in '{path}#1', "
            "or give the file to 'ddbench run', which takes them all"
        )
    return read_first_of(found, options)[1]


def as_source(graph: Any, options: ReadingOptions) -> InstanceSource:
    """The same, held in memory."""
    path = Path(graph) if _is_path(graph) else None
    return InstanceSource.held(as_instance(graph, options), path)


def read_first(graph: Any, options: ReadingOptions) -> tuple[Reading, Instance, int]:
    """One graph of any kind, what was dropped from it, and how many graphs its file holds."""
    if _is_path(graph):
        found = only_file(Path(graph), options.hints)
        return *read_first_of(found, options), len(found.file)
    return *_read_object(graph, "graph", options), 1


def as_sources(graphs: Any, options: ReadingOptions) -> list[InstanceSource]:
    """Every graph in `graphs`, checked and under a name of its own.

    `graphs` is one graph, a folder, an archive, what `generate` returns, a dict from name to
    graph, or any iterable of these. A graph without a name is named after its hash, so that it has
    the same name every time.
    """
    sources: dict[Hashable, InstanceSource] = {}
    for key, source in _sources([graphs], options):
        sources.setdefault(key, source)
    if not sources:
        raise InputError(f"no graphs were given; pass one or more, each {_KINDS}")
    return named_apart(list(sources.values()))


def sources_by_hash(
    runs: Iterable[Result], graphs: Any, options: ReadingOptions
) -> dict[str, InstanceSource]:
    """Records hold no paths, so their graphs are found by hash, whatever they are now called."""
    graphs = list(graphs) if isinstance(graphs, Iterator) else graphs  # it may be read twice
    readings = {options.as_for(run) for run in runs}
    return {source.hash: source for each in readings for source in as_sources(graphs, each)}


def is_one_graph(given: Any) -> bool:
    return not Path(given).is_dir() if _is_path(given) else is_graph_object(given)


def _sources(items: Iterable[Any], options: ReadingOptions) -> Iterator[_Keyed]:
    for are_paths, run in groupby(items, _is_path):
        if are_paths:  # scanned together, so that a folder's manifest is read once
            yield from scan(map(Path, run), options)
            continue
        for item in run:
            if isinstance(item, Recipes):
                yield from _generated(item, options)
            elif isinstance(item, Instance):
                yield object(), _held(item)
            elif isinstance(item, Mapping):
                yield from _named(item, options)
            elif _is_collection(item):
                yield from _sources(item, options)
            else:
                instance = _from_memory(item, own_name(item), options)
                key = (instance.name, instance.data.hash) if instance.family else object()
                yield key, _held(instance)


def _named(graphs: Mapping[Any, Any], options: ReadingOptions) -> Iterator[_Keyed]:
    """The graphs of a dict take its keys as names. Several under one key form a group."""
    for key, item in graphs.items():
        name = str(key)
        if not name.strip():
            raise InputError("a graph's name must not be empty")
        if not (_is_path(item) or _is_collection(item)):
            found = [_held(_from_memory(item, name, options))]
        else:
            found = as_sources(item, options)
        for source in found:
            if len(found) > 1 or _is_collection(item):
                yield object(), replace(source, name=f"{name}/{source.name}", group=name)
            else:
                group = name if source.group == source.name else source.group
                yield object(), replace(source, name=name, group=group)


def _generated(graphs: Recipes, options: ReadingOptions) -> Iterator[_Keyed]:
    """Each graph is built to learn its hash and then let go, to be built again for its runs."""
    large = len(graphs) >= GRAPHS_WORTH_A_PROGRESS_BAR
    with progress("Generating", len(graphs)) if large else nullcontext(lambda: None) as advance:
        for builder in graphs.builders():
            instance = _from_memory(builder(), "", options)
            source = InstanceSource.of(instance, partial(_rebuilt, builder, options))
            yield (source.name, source.hash), source
            advance()


def _rebuilt(builder: Callable[[], NamedGraph], options: ReadingOptions) -> Any:
    return _from_memory(builder(), "", options).data


def _held(instance: Instance) -> InstanceSource:
    return InstanceSource.held(replace(instance, group=instance.group or instance.name))


def _from_memory(graph: Any, name: str, options: ReadingOptions) -> Instance:
    instance = _read_object(graph, name, options)[1]
    return asked(instance, options, instance.name)


def _read_object(graph: Any, name: str, options: ReadingOptions) -> tuple[Reading, Instance]:
    if not is_graph_object(graph):
        raise InputError(_refusal(graph))
    if isinstance(graph, NamedGraph):
        instance = graph.as_instance()
        reading = options.weighting.apply(Reading("ddbench", instance.data), instance.name)
        return reading, reweighted(instance, reading.graph)
    reading = from_object(graph, options.hints.no_edge)
    reading = options.weighting.apply(reading, name or f"graph-{reading.graph.hash[:8]}")
    instance = Instance(name or f"graph-{reading.graph.hash[:8]}", IndependentSet(), reading.graph)
    for warning in reading.warnings:
        logger.warning("%s: %s", instance.name, warning)
    return reading, instance


def _refusal(thing: Any) -> str:
    if isinstance(thing, Recipes):
        return f"one graph is wanted, but these are {len(thing):,}; pick one, as in graphs[0]"
    advice = f"; {EDGES_ADVICE}" if isinstance(thing, Iterable) else ""
    return f"an object of type {type(thing).__name__} is not a graph: pass {_KINDS}{advice}"


def _is_path(thing: object) -> bool:
    return isinstance(thing, str | os.PathLike)


def _is_collection(thing: Any) -> bool:
    """Whether it holds several graphs. Vertex numbers, or a pair of vertex names, are not that."""
    if _is_path(thing) or isinstance(thing, bytes) or is_graph_object(thing):
        return False
    if isinstance(thing, list | tuple | set | frozenset) and thing:
        if all(isinstance(item, int | float) or hasattr(item, "is_integer") for item in thing):
            return False
        if len(thing) == 2 and all(_is_vertex_name(item) for item in thing):
            return False
    return isinstance(thing, Iterable)


def _is_vertex_name(thing: object) -> bool:
    return isinstance(thing, str) and thing.isalnum() and not Path(thing).exists()
