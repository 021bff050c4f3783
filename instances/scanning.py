"""Turn graph files into instances: graphs with the name, group and family that reports use."""

from __future__ import annotations

import logging
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.building.simple import Reading
from ddbench.formats.reading import GraphFile
from ddbench.formats.storage.locations import STANDARD_INPUT, can_be_read_again, shown
from ddbench.instances import folders
from ddbench.instances.asking import as_listed, asked, complement_of
from ddbench.instances.folders import FoundFile
from ddbench.instances.manifest import ManifestEntry, read_manifest
from ddbench.instances.options import ReadingOptions
from ddbench.instances.sources import InstanceSource
from ddbench.instances.weighting import Weighting
from ddbench.problems import INDEPENDENT_SET
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance

_GENERATED_NAME = re.compile(r"((?:ER|WS|BA|HK){1,2})-\d+-\d+(?:\.\d+)?(?=$|[-_])")

_Manifest = Mapping[str, ManifestEntry]

logger = logging.getLogger(__name__)


class _Checked(NamedTuple):
    path: Path
    place: int  # of the graph in its file
    source: InstanceSource
    in_archive: bool
    rows: int | None  # of an edge list; None for any other format


def read_first_of(found: FoundFile, options: ReadingOptions) -> tuple[Reading, Instance]:
    """Read the first graph that is wanted from a file, and log its warnings."""
    path, index = found.file.path, found.indices[0]
    reading = _read(found.file, index, options)
    for warning in reading.warnings:
        logger.warning("%s: %s", shown(path), warning)
    alone = found._replace(subfolder=Path())  # so that it is a group of its own
    return reading, _instance(alone, index, reading, read_manifest(path.parent), options)


def scan(paths: Iterable[Path], options: ReadingOptions) -> Iterator[tuple[object, InstanceSource]]:
    """Check every graph, and give it with its file and its place there. Names may still clash."""
    manifest, weights = cache(read_manifest), options.weighting.path
    for given in paths:
        if folders.is_same_file(given, weights):  # as a shell's * brings it
            continue
        graphs: list[_Checked] = []
        for found in folders.graph_files(given, options.hints, leave_out=weights):
            graphs += _checked(found, manifest(found.file.path.parent), options)
        graphs = list(_without_side_files(graphs))
        loose = [each for each in graphs if not each.in_archive]
        # An archive often lies beside the files that were unpacked from it.
        hashes = {each.source.hash for each in loose}
        packed = [each for each in graphs if each.source.hash not in hashes]
        if not graphs:
            raise InputError(f"{given} holds no graph files; 'ddbench generate' makes some")
        yield from (((each.path, each.place), each.source) for each in loose + packed)


def _checked(found: FoundFile, manifest: _Manifest, options: ReadingOptions) -> Iterator[_Checked]:
    """Read each graph of a file once. Only a graph that cannot be read again stays in memory."""
    file = found.file
    path = Path(os.path.abspath(file.path))  # noqa: PTH100 (links keep their names)
    warnings: dict[str, None] = {}
    for index in found.indices:
        reading, rows = _read(file, index, options), None
        instance = _instance(found, index, reading, manifest, options)
        if can_be_read_again(file.path):
            fetch = partial(_reread, path, index, replace(options, complement=instance.complement))
            source = InstanceSource.of(instance, fetch, path)
            if "edgelist" in reading.format:
                rows = reading.graph.m + reading.self_loops + reading.repeated_edges
        else:
            source = InstanceSource.held(instance)
        # A graph that the catalogue knows was read correctly, whatever flaws its file has.
        is_fetched = reading.warnings and file.path.name in manifest
        if not (is_fetched and source.listed_as(instance.problem.name)):
            warnings |= dict.fromkeys(reading.warnings)
        if options.problem is None and instance.problem != IndependentSet():
            as_sets = instance.problem.formulate(instance.data, INDEPENDENT_SET)
            source = replace(source, set_hash=as_sets.identity)
        yield _Checked(path, index, source, found.in_archive, rows)
    for warning in warnings:
        logger.warning("%s: %s", shown(file.path), warning)


def _read(file: GraphFile, index: int, options: ReadingOptions) -> Reading:
    where = shown(file.path) + f"#{index + 1}" * (len(file) > 1)
    return options.weighting.apply(file.read(index), where)


def _reread(path: Path, index: int, options: ReadingOptions) -> Graph:
    graph = _read(GraphFile(path, options.hints), index, options).graph
    return complement_of(graph, path) if options.complement else graph


def _instance(
    found: FoundFile, index: int, reading: Reading, manifest: _Manifest, options: ReadingOptions
) -> Instance:
    path = found.file.path
    name = "stdin" if path == STANDARD_INPUT else folders.stem(path)
    group, family = "/".join(found.subfolder.parts) or name, None
    if generated := _GENERATED_NAME.match(name):
        group, family = generated[0], generated[1]
    if len(found.file) > 1:
        name = f"{name}#{index + 1}"
    if entry := manifest.get(path.name):
        if listed := as_listed(name, reading, entry, options):
            return listed
        logger.warning("%s differs from its manifest entry, which is ignored", path)
    return asked(Instance(name, IndependentSet(), reading.graph, group, family), options, path)


def _without_side_files(files: list[_Checked]) -> Iterator[_Checked]:
    """A file that gives a weight to each vertex of a graph in its folder looks like edges."""
    by_size: dict[tuple[Path, int | None], list[_Checked]] = defaultdict(list)
    for file in files:
        by_size[file.path.parent, file.source.n].append(file)
    for file in files:
        may_weigh = (file.rows or 0) <= file.source.n and not folders.has_graph_extension(file.path)
        graphs = by_size[file.path.parent, file.rows] if may_weigh else []
        if graph := next((graph for graph in graphs if _weighs(file.path, graph)), None):
            note = "skipped %s: holds vertex weights for %s; if it is a graph, name the file itself"
            logger.info(note, file.path, graph.path.name)
        else:
            yield file


def _weighs(path: Path, graph: _Checked) -> bool:
    """The edges of a path weigh a shorter one, so among edge lists the name must show it too."""
    is_named_so = "weight" in path.name.lower() or path.stem == folders.stem(graph.path)
    if graph.path == path or not (graph.rows is None or is_named_so):
        return False
    try:
        Weighting(path).apply(Reading("ddbench", graph.source.fetch()), graph.path)
    except InputError:
        return False
    return True
