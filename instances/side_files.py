"""Find the files of vertex weights in a folder of graphs. Their rows look like edges."""

from __future__ import annotations

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.building.simple import Reading
from ddbench.instances.file_names import has_graph_extension, stem
from ddbench.instances.weighting import Weighting

logger = logging.getLogger(__name__)


class Sighting(NamedTuple):
    """What is remembered of a file in a folder that was read as a graph."""

    path: Path
    n: int
    rows: int | None  # of an edge list; None for any other format
    load: Callable[[], Graph]


def sighting(path: Path, reading: Reading, load: Callable[[], Graph]) -> Sighting:
    rows = reading.graph.m + reading.self_loops + reading.repeated_edges
    return Sighting(path, reading.graph.n, rows if "edgelist" in reading.format else None, load)


def side_files(files: Iterable[Sighting]) -> set[Path]:
    """Those that give a weight to each vertex of a graph in their own folder.

    So does the edge list of a path, beside that of a shorter one. Among edge lists, therefore, the
    file's name must show it too.
    """
    by_size: dict[tuple[Path, int | None], list[Sighting]] = defaultdict(list)
    for file in (files := list(files)):
        by_size[file.path.parent, file.n].append(file)
    found = set()
    for file in files:
        if file.rows is None or file.rows > file.n or has_graph_extension(file.path):
            continue
        graphs = (g for g in by_size[file.path.parent, file.rows] if _may_weigh(file, g))
        if graph := next((g for g in graphs if _weighs(file.path, g)), None):
            note = "skipped %s: holds vertex weights for %s; if it is a graph, name the file itself"
            logger.info(note, file.path, graph.path.name)
            found.add(file.path)
    return found


def _may_weigh(file: Sighting, graph: Sighting) -> bool:
    is_named_so = "weight" in file.path.name.lower() or file.path.stem == stem(graph.path)
    return graph.path != file.path and (graph.rows is None or is_named_so)


def _weighs(file: Path, graph: Sighting) -> bool:
    try:
        Weighting(file).apply(Reading("ddbench", graph.load()), graph.path)
    except InputError:
        return False
    return True
