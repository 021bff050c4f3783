"""The verdict on a solution from anywhere: whether it is valid, and how it compares."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, cast

import numpy as np

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.sense import Sense
from ddbench.instances.known import Known, KnownValues, reconcile
from ddbench.instances.solution_file import solution_in
from ddbench.instances.sources import InstanceSource
from ddbench.instances.verification import Listing, valid_interpretations, verify
from ddbench.problems import CLIQUE
from ddbench.problems.cover import Cover
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.records.result import Result


@dataclass(frozen=True, kw_only=True)
class Check:
    """The verdict on a solution. It is true if the solution is valid, and prints as a sentence."""

    valid: bool
    message: str
    size: int | None = None  # under `cover`, of the independent set that the cover leaves
    solution: tuple[Hashable, ...] | None = None  # that set, in the graph's labels
    edge: tuple[Hashable, Hashable] | None = None  # a pair that makes the solution invalid
    weight: int | float | None = None  # of the set, if the graph is weighted
    optimum: int | float | None = None  # a weight, if the graph is weighted
    best: int | float | None = None  # the best known value, if no optimum is known
    contradictions: tuple[str, ...] = ()  # lines about known values that cannot be right

    def __bool__(self) -> bool:
        return self.valid

    def __str__(self) -> str:
        return "\n".join([self.message, *self.contradictions])


def verdict_on(
    solution: Any,
    source: InstanceSource,
    values: KnownValues,
    *,
    is_cover: bool,
    first_vertex: int | None,
) -> Check:
    graph, asked = source.data(), cast(VertexSetProblem, source.problem)
    if is_cover and asked.name == CLIQUE:
        raise InputError("--cover contradicts --problem clique")
    shown = Cover() if is_cover else asked
    if isinstance(solution, str | os.PathLike):
        listing = solution_in(checked("solution", solution, Path), graph, shown, first_vertex)
    else:
        listing = _listing(solution)
    if listing.is_cover and asked.name != CLIQUE:
        shown = Cover()

    vertices, fault, edge = verify(graph, listing, shown, first_vertex)
    if vertices is None:
        readings = ", or ".join(valid_interpretations(graph, listing, shown, first_vertex))
        hint = f"; it would be valid {readings}" if readings else ""
        message = f"not {shown.kind} of {source.title}: {fault}{hint}"
        return _compared(Check(valid=False, message=message, edge=edge), source, values)

    message = f"valid: {shown.kind} of {_amount(graph, vertices)}"
    if shown != asked:  # a cover answers for an independent set, by all that it leaves out
        vertices = sorted(set(range(graph.n)).difference(vertices))
        message += f", which leaves {asked.kind} of {_amount(graph, vertices)}"
    verdict = Check(
        valid=True,
        message=f"{message} in {source.title}",
        size=len(vertices),
        weight=graph.unscaled(graph.weight_of(vertices)) if graph.weighted else None,
        solution=tuple(graph.labels[v] for v in vertices),
    )
    return _compared(verdict, source, values)


def _compared(verdict: Check, source: InstanceSource, values: KnownValues) -> Check:
    """The verdict with what is known of the instance."""
    sense, worth = source.problem.sense, verdict.weight if source.weighted else verdict.size
    found = sense.nothing if worth is None else worth
    known, contradictions = reconcile(source.subject, values, found, "this check")
    verdict = replace(verdict, contradictions=tuple(contradictions))
    if known is None:
        return verdict
    if verdict.valid:
        verdict = replace(verdict, message=f"{verdict.message}; {_comparison(found, known, sense)}")
    optimum, best = (known.size, None) if known.proven else (None, known.size)
    return replace(verdict, optimum=optimum, best=best)


def _listing(solution: Any) -> Listing:
    if isinstance(solution, Result):
        if solution.solution is None:
            raise InputError("this result holds no set to check")
        return Listing(list(solution.solution), is_set=True)
    if isinstance(solution, Mapping) and set(solution.values()) <= {0, 1}:
        return Listing([vertex for vertex, bit in solution.items() if bit], is_set=True)
    if isinstance(solution, np.ndarray) and solution.size == max(solution.shape, default=1):
        return Listing(solution.ravel().tolist())
    is_listed = isinstance(solution, Iterable) and not isinstance(solution, Mapping | bytes)
    items = list(solution) if is_listed else []
    if not is_listed or not all(isinstance(item, Hashable) for item in items):
        raise InputError(
            "solution must be a collection of vertices, a 0/1 vector or a path, "
            f"not {reprlib.repr(solution)}"
        )
    return Listing(items, is_set=isinstance(solution, Set))


def _amount(graph: Graph, vertices: Collection[int]) -> str:
    if not graph.weighted:
        return str(len(vertices))
    return f"weight {graph.unscaled(graph.weight_of(vertices))} and size {len(vertices)}"


def _comparison(worth: int | float, known: Known, sense: Sense) -> str:
    if sense.is_better(worth, known.size):
        return f"NEW RECORD, as in {known.source} {known}"
    measure = "weight" if known.weighted else "size"
    title = "known optimum" if known.proven else f"best known {measure}"
    if not sense.is_better(known.size, worth):
        return f"that is the {title}, according to {known.source}"
    gap = abs(Decimal(str(known.size)) - Decimal(str(worth)))  # floats would show their rounding
    return f"that is {gap:f} {sense.short_of} the {title}, {known.size} according to {known.source}"
