"""What a single solve is asked, and what is known of the answer."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ddbench.core.graph import Graph
from ddbench.instances.given import as_instance
from ddbench.instances.known import KnownValues, Review
from ddbench.instances.options import reading_options
from ddbench.instances.recognition import recognise, reviewed
from ddbench.instances.sources import InstanceSource
from ddbench.problems.problem import Instance
from ddbench.records.result import Result


def asked_of(
    graph: Any, keywords: Mapping[str, Any], *, may_seek_cliques: bool
) -> tuple[Instance, KnownValues | None]:
    """The values are None where there can be none, so that a loop of solves never looks."""
    options = reading_options(keywords, may_seek_cliques=may_seek_cliques, only_graphs=False)
    instance, known = as_instance(graph, options), None
    is_computed = isinstance(graph, Graph) and getattr(instance.data, "has_floats", False)
    if not is_computed or instance.optimum is not None:
        path = Path(graph) if isinstance(graph, str | os.PathLike) else None
        [source], known = recognise([InstanceSource.held(instance, path)])
        instance = source.load()
    problem = instance.problem.asking(instance.data, keywords)
    if problem.request.is_forced:  # it is another instance, to which no known value applies
        name = f"{instance.name} with forced vertices"
        return Instance(name, problem, instance.data, complement=instance.complement), None
    return instance if problem is instance.problem else replace(instance, problem=problem), known


def review_of(result: Result, known: KnownValues | None) -> Review:
    return Review([result]) if known is None and result.verified else reviewed([result], known)
