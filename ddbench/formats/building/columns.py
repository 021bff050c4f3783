"""A value for each vertex, such as its weight, kept as the file gives it until it is asked for."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from ddbench.formats.problems import FileError, quoted

WEIGHT = "weight"

Column = Sequence[Any]  # numbers or their text, in vertex order; None where a vertex has none
Columns = Callable[[str], Column | None]  # finds the column of this name


def no_columns(name: str) -> None:
    return None


def only_weights(column: Callable[[], Column]) -> Columns:
    """For formats in which a vertex has a weight and no other attributes."""
    return lambda name: column() if name == WEIGHT else None


def in_order(weights: Column, labels: Sequence[Hashable], *, ordered: bool) -> Column:
    """Take weights that name no vertices, if the vertices have an order to match them by."""
    if not ordered:
        raise FileError("the names in an edge list have no order; give each weight with its vertex")
    if len(weights) != len(labels):
        raise FileError(f"{len(weights):,} weights were given for {len(labels):,} vertices")
    return weights


def complete(weights: Column, labels: Sequence[Hashable]) -> Column:
    if missing := [v for v, weight in enumerate(weights) if weight is None]:
        others = f", nor have {len(missing) - 1:,} more" * (len(missing) > 1)
        raise FileError(f"vertex {quoted(str(labels[missing[0]]))} has no weight{others}")
    return weights


def by_vertex(
    entries: Iterable[tuple[Hashable, Any, int | None]], labels: Sequence[Hashable]
) -> Column:
    """Put weights in vertex order. An entry has a label or its text, a weight, and any line."""
    places = {label: vertex for vertex, label in enumerate(labels)}
    names = {str(label): vertex for vertex, label in enumerate(labels)}
    weights: dict[int, Any] = {}
    for label, weight, line in entries:
        if (vertex := places[label] if label in places else names.get(str(label))) is None:
            span = f": they run from {labels[0]} to {labels[-1]}" if labels else ""
            raise FileError(f"{quoted(str(label))} has a weight, but is not a vertex{span}", line)
        if vertex in weights:
            raise FileError(f"vertex {quoted(str(label))} is given a weight twice", line)
        weights[vertex] = weight
    return list(map(weights.get, range(len(labels))))
