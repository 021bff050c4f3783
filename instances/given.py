"""Turn whatever a caller passes as a graph, or as several, into instances."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from itertools import groupby
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.progress import progress
from ddbench.formats.building.arrays import EDGES_ADVICE, from_matrix, refuse_small_table
from ddbench.formats.building.simple import WEIGHT, Reading, simplify
from ddbench.formats.problems import FileError
from ddbench.formats.storage.locations import shown
from ddbench.instances.asking import asked, reweighted
from ddbench.instances.folders import only_file
from ddbench.instances.options import ReadingOptions
from ddbench.instances.other_problems import is_other, only_other_in, other_of, others_in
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
_IGRAPH, _NETWORKX = "get_edgelist", "is_multigraph"  # methods that only their graphs have
_SHARED_NAMES = "the names do not tell the vertices apart, so their indices are used as labels"


def as_instance(graph: Any, options: ReadingOptions) -> Instance:
    """One graph of any kind, in the caller's labels."""
    if not _is_path(graph):
        return _from_memory(graph, "graph", options)
    if is_other(graph, options):
        return only_other_in(Path(graph), options)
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
    return not Path(given).is_dir() if _is_path(given) else _is_graph(given)


def _sources(items: Iterable[Any], options: ReadingOptions) -> Iterator[_Keyed]:
    for are_paths, run in groupby(items, lambda it: _is_path(it) and not is_other(it, options)):
        if are_paths:  # scanned together, so that a folder's manifest is read once
            yield from scan(map(Path, run), options)
            continue
        for item in run:
            if isinstance(item, Recipes):
                yield from _generated(item, options)
            elif isinstance(item, Instance):
                yield object(), _held(item)
            elif _is_path(item):
                for instance in others_in(Path(item), options):
                    yield (instance.name, instance.data.hash), _held(instance)
            elif isinstance(item, Mapping):
                yield from _named(item, options)
            elif _is_collection(item):
                yield from _sources(item, options)
            else:
                instance = _from_memory(item, _own_name(item), options)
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
    if is_other(graph, options):
        read = partial(from_object, graph, options.hints.no_edge) if _is_graph(graph) else None
        return other_of(graph, name, read, options)
    instance = _read_object(graph, name, options)[1]
    is_as_read = options.problem in (None, instance.problem) and not options.complement
    return instance if is_as_read else asked(instance, options, instance.name)


def _read_object(graph: Any, name: str, options: ReadingOptions) -> tuple[Reading, Instance]:
    if not _is_graph(graph):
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
    if _is_path(thing) or isinstance(thing, bytes) or _is_graph(thing):
        return False
    if isinstance(thing, list | tuple | set | frozenset) and thing:
        are_numbers = all(isinstance(item, Real) for item in thing)
        return not (are_numbers or (len(thing) == 2 and all(map(_is_vertex_name, thing))))
    return isinstance(thing, Iterable)


def _is_vertex_name(thing: object) -> bool:
    return isinstance(thing, str) and thing.isalnum() and not Path(thing).exists()


def _is_graph(thing: object) -> bool:
    """The test looks at attributes, so that none of the libraries has to be imported."""
    is_matrix = hasattr(thing, "shape") and getattr(thing, "ndim", 0) > 0
    is_foreign = hasattr(type(thing), _IGRAPH) or hasattr(type(thing), _NETWORKX)
    return isinstance(thing, Graph) or is_matrix or is_foreign


def from_object(graph: Any, no_edge: float | None = None) -> Reading:
    if isinstance(graph, Graph):
        return Reading("ddbench", graph)
    if (is_igraph := hasattr(type(graph), _IGRAPH)) or hasattr(type(graph), _NETWORKX):
        reading = _from_igraph(graph) if is_igraph else _from_networkx(graph)
        return reading.directed() if graph.is_directed() else reading
    matrix, labels = _unlabelled(graph) if hasattr(graph, "columns") else (graph, None)
    matrix = matrix if hasattr(matrix, "tocoo") else np.asanyarray(matrix)
    if no_edge is None:
        refuse_small_table(matrix, EDGES_ADVICE)
    return from_matrix(matrix, "matrix", labels, no_edge)


def _own_name(graph: Any) -> str:
    """The name that a networkx or igraph graph carries, or an empty string."""
    if hasattr(type(graph), _IGRAPH):
        return str(graph["name"] or "") if "name" in graph.attributes() else ""
    return str(graph.name or "") if hasattr(type(graph), _NETWORKX) else ""


def _from_networkx(graph: Any) -> Reading:
    labels = _present(list(graph.nodes))
    index = {label: v for v, label in enumerate(labels)}
    ends: list[int] = []
    weights = 0
    for u, v, data in graph.edges(data=True):
        ends += index[u], index[v]
        weights += WEIGHT in data or "value" in data
    reading = simplify("networkx", labels, np.array(ends, np.int64).reshape(-1, 2), weights=weights)
    return replace(reading, columns=lambda name: [value for _, value in graph.nodes(data=name)])


def _from_igraph(graph: Any) -> Reading:
    n, names = graph.vcount(), _present(_attribute(graph.vs, "name"))
    are_labels = len({name for name in names if isinstance(name, Hashable)} - {None}) == n
    weights = sum(value is not None for value in _attribute(graph.es, WEIGHT))
    pairs = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    reading = simplify("igraph", names if are_labels else range(n), pairs, weights=weights)
    reading = replace(reading, columns=partial(_attribute, graph.vs))
    return reading if are_labels or not names else reading.remarking(_SHARED_NAMES)


def _attribute(items: Any, name: str) -> list[Any]:
    return list(items[name]) if name in items.attributes() else []


def _unlabelled(frame: Any) -> tuple[Any, list[Hashable] | None]:
    """The values of a DataFrame, with its columns in the order of its rows, and the labels."""
    rows, labels = frame.index.tolist(), frame.columns.tolist()
    if {"source", "target"} <= set(labels) - set(rows):
        raise FileError("this table lists edges; pass networkx.from_pandas_edgelist(table)")
    if len(set(labels)) < len(labels):
        raise FileError("two columns of the adjacency matrix have the same label")
    if set(rows) == set(labels):
        frame, labels = frame[rows], rows
    elif rows != list(range(len(rows))) and list(map(str, rows)) != list(map(str, labels)):
        raise FileError("the rows and the columns of the adjacency matrix have different labels")
    if any(dtype.kind == "O" for dtype in frame.dtypes):  # text, which may be blank
        frame = frame.mask(frame.isin([""]))
    try:
        return frame.to_numpy(float, na_value=np.nan), _present(labels)
    except (TypeError, ValueError):
        raise FileError("an adjacency matrix must hold real numbers") from None


def _present(labels: list[Hashable]) -> list[Hashable]:
    """Refuse the NaN or NA that an empty cell of a table of edges has turned into a vertex."""
    for label in labels:
        if type(label).__name__ == "NAType" or (isinstance(label, Real) and label != label):
            raise FileError(f"a vertex is the missing value {label}; drop it, or give it a name")
    return labels
