"""Write proven optima into the manifests that list their graphs."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from ddbench.core.errors import InputError
from ddbench.core.sense import Value
from ddbench.instances.manifest import append_entry, read_manifest
from ddbench.instances.sources import InstanceSource
from ddbench.problems.vertex_sets import VertexSetProblem

logger = logging.getLogger(__name__)


def record_optima(proven: Iterable[tuple[InstanceSource, Value]]) -> None:
    """An entry is about independent sets, so it gets only a value that settles its graph's."""
    manifest, closed = cache(read_manifest), set()
    for source, value in proven:
        path, problem = source.path, source.problem
        if path is None or path.parent in closed or not isinstance(problem, VertexSetProblem):
            continue
        entry = manifest(path.parent).get(path.name)
        if entry is None or entry.optimum is not None:
            continue
        graph = source.data()
        is_as_large = entry.m == (graph.non_edges if problem.in_complement else graph.m)
        if is_as_large and problem.set_graph(graph).hash == entry.hash:
            try:
                append_entry(
                    path.parent, replace(entry, optimum=problem.from_set_value(graph, value))
                )
            except (OSError, InputError) as error:  # it is read-only, or in an archive
                logger.warning("the manifest of %s gets no optima: %s", path.parent, error)
                closed.add(path.parent)
