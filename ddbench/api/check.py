"""`ddbench.check`: verify a solution from anywhere, and compare it with what is known."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any, cast

import numpy as np

from ddbench.api.solution_file import solution_in
from ddbench.api.verification import valid_interpretations, verify
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.sense import Sense
from ddbench.formats.solution import Listing
from ddbench.instances.given import as_source
from ddbench.instances.known import Known, Subject, reconcile
from ddbench.instances.known_file import read_known
from ddbench.instances.options import reading_options
from ddbench.instances.recognition import recognise
from ddbench.problems import INDEPENDENT_SET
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


def check(
    graph: Any,
    solution: Any,
    *,
    problem: str | None = None,
    cover: bool = False,
    first_vertex: int | None = None,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool | None = None,
    weighted: bool | None = None,
    weights: Any = None,
    known: Any = None,
) -> Check:
    """Verify a solution, and compare its size with the known optimum.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
        solution: Vertices in the graph's own labels, a 0/1 vector with an entry for each vertex, a
            dict from vertices to 0 or 1, a `Result`, or the path of a solution file.
        problem: As for `solve`. For a `Result`, it is by default the one that was solved.
        cover: The solution is a vertex cover, to be judged by the independent set that it leaves. A
            PACE solution file says so itself.
        first_vertex: The solution numbers the vertices in order from this number, whatever their
            labels are.
        format, no_edge, keep_na, complement, weighted, weights: As for `read_graph`.
        known: Your own optima or best known sizes, as for `run`.

    Returns:
        A verdict that is true if the solution is valid. It has the attributes `valid`, `message`,
        `size`, `weight` (None without weights), `solution`, `edge` (a violated edge), `optimum`,
        `best` and `contradictions`.
    """
    cover, first = checked("cover", cover, bool), checked("first_vertex", first_vertex, int | None)
    if all(isinstance(x, str | os.PathLike) and os.fspath(x) == "-" for x in (graph, solution)):
        raise InputError("standard input can hold the graph or the solution, but not both")
    rows = read_known(known)
    if problem is None and isinstance(solution, Result) and not (complement or solution.complement):
        problem = solution.problem
    if problem is None and cover and complement is None:
        problem = INDEPENDENT_SET  # whatever its suite is for
    options = reading_options(format, no_edge, keep_na, complement, weighted, weights, problem)
    [source], values = recognise([as_source(graph, options)], rows)
    instance = source.load()
    data, asked = instance.data, cast(VertexSetProblem, instance.problem)
    if cover and asked.in_complement:
        raise InputError("--cover contradicts --problem clique")
    if isinstance(solution, str | os.PathLike):
        path = checked("solution", solution, Path)
        listing = solution_in(path, data, Cover() if cover else asked, first)
    else:
        listing = _listing(solution)
    # A cover answers for an independent set too, by all that it leaves out.
    listed = Cover() if cover or (listing.is_cover and not asked.in_complement) else asked
    vertices, fault, edge = verify(data, listing, listed, first)
    where = f"the complement of {instance.name}" if instance.complement else instance.name
    if vertices is None:
        readings = ", or ".join(valid_interpretations(data, listing, listed, first))
        message = (
            f"not {listed.kind} of {where}: {fault}"
            + f"; it would be valid {readings}" * bool(readings)
        )
    else:
        message = f"valid: {listed.kind} of {_amount(data, vertices)}"
        if listed != asked:
            vertices = sorted(set(range(data.n)).difference(vertices))
            message += f", which leaves {asked.kind} of {_amount(data, vertices)}"
        message += f" in {where}"
    worth = asked.sense.nothing if vertices is None else data.unscaled(data.weight_of(vertices))
    subject = Subject(instance.name, asked.name, data.hash, data.weighted, asked.sense)
    value, contradictions = reconcile(subject, values, worth, "this check")
    if value is not None and vertices is not None:
        message += f"; {_comparison(worth, value, asked.sense)}"
    return Check(
        valid=vertices is not None,
        message=message,
        size=None if vertices is None else len(vertices),
        weight=worth if data.weighted and vertices is not None else None,
        solution=None if vertices is None else tuple(data.labels[v] for v in vertices),
        edge=edge,
        optimum=value.size if value and value.proven else None,
        best=value.size if value and not value.proven else None,
        contradictions=tuple(contradictions),
    )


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
    title = (
        "known optimum" if known.proven else f"best known {'weight' if known.weighted else 'size'}"
    )
    if worth == known.size:
        return f"that is the {title}, according to {known.source}"
    gap = abs(Decimal(str(known.size)) - Decimal(str(worth)))  # floats would show their rounding
    return f"that is {gap:f} {sense.short_of} the {title}, {known.size} according to {known.source}"
