"""`ddbench.check`: verify a solution from anywhere, and compare it with what is known."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Collection, Hashable, Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from ddbench.api.graphs import as_instance
from ddbench.api.known_file import read_known
from ddbench.api.recognition import recognise
from ddbench.api.solution_file import solution_in
from ddbench.api.verification import valid_interpretations, verify
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.solution import Listing
from ddbench.instances.options import reading_options
from ddbench.records.known import Known, reconcile, values_of
from ddbench.records.result import Result


@dataclass(frozen=True, kw_only=True)
class Check:
    """The verdict on a solution. It is true if the solution is valid, and prints as a sentence."""

    valid: bool
    message: str
    size: int | None = None  # of the independent set, which is all that a cover leaves out
    solution: tuple[Hashable, ...] | None = None  # that set, in the graph's labels
    edge: tuple[Hashable, Hashable] | None = None  # an edge that makes the solution invalid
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
    """Verify that a solution is an independent set, and compare its size with the known optimum.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
        solution: Vertices in the graph's own labels, a 0/1 vector with an entry for each vertex, a
            dict from vertices to 0 or 1, a `Result`, or the path of a solution file.
        cover: The solution is a vertex cover. A PACE solution file says so itself.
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
    given = as_instance(
        graph, reading_options(format, no_edge, keep_na, complement, weighted, weights)
    )
    [instance], values = recognise([given], rows)
    solved = instance.graph
    if isinstance(solution, str | os.PathLike):
        listing = solution_in(checked("solution", solution, Path), solved, cover, first)
    else:
        listing = _listing(solution)
    cover = cover or listing.is_cover
    vertices, fault, edge = verify(solved, listing, cover, first)
    size = None if vertices is None else len(vertices)
    worth = solved.unscaled(solved.weight_of(vertices or ()))
    about = [value._replace(weighted=solved.weighted) for value in values_of(solved.hash, values)]
    value, contradictions = reconcile(instance.name, about, worth, "this check")
    where = f"the complement of {instance.name}" if instance.complement else instance.name
    if vertices is None:
        readings = ", or ".join(
            valid_interpretations(solved, listing, cover, first, instance.complement)
        )
        hint = f"; it would be valid {readings}" if readings else ""
        kind = "a vertex cover" if cover else "an independent set"
        message = f"not {kind} of {where}: {fault}{hint}"
    else:
        rest = set(range(solved.n)).difference(vertices) if cover else set()
        covering = f"a vertex cover of {_amount(solved, rest)}, which leaves " if cover else ""
        message = f"valid: {covering}an independent set of {_amount(solved, vertices)} in {where}"
        message += "" if value is None else f"; {_comparison(worth, value)}"
    return Check(
        valid=size is not None,
        message=message,
        size=size,
        weight=worth if solved.weighted and vertices is not None else None,
        solution=None if vertices is None else tuple(solved.labels[v] for v in vertices),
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


def _comparison(worth: int | float, known: Known) -> str:
    if worth > known.size:
        return f"NEW RECORD, as in {known.source} {known}"
    title = (
        "known optimum" if known.proven else f"best known {'weight' if known.weighted else 'size'}"
    )
    if worth == known.size:
        return f"that is the {title}, according to {known.source}"
    gap = Decimal(str(known.size)) - Decimal(str(worth))  # floats would show their rounding
    return f"that is {gap:f} below the {title}, {known.size} according to {known.source}"
