"""A value for each vertex, such as its weight, kept as the file gives it until it is asked for."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from ddbench.formats.problems import FileError, quoted

WEIGHT = "weight"

Column = Sequence[Any]  # numbers or their text, in vertex order; None where a vertex has none
Columns = Callable[[str], Column | None]  # finds the column of this name


class Entry(NamedTuple):
    vertex: Hashable
    weight: Any
    line: int | None = None


def no_columns(name: str) -> None:
    return None


def only_weights(column: Callable[[], Column]) -> Columns:
    """For formats in which a vertex has a weight and no other attributes."""
    return lambda name: column() if name == WEIGHT else None


def matching_name(name: str, names: Collection[str]) -> str:
    """The attribute that `name` means in a file, where "Weight" will do for "weight"."""
    alike = [other for other in names if other.lower() == name.lower()]
    return alike[0] if len(alike) == 1 else name


def names_of(labels: Sequence[Hashable]) -> dict[str, int | None]:
    """Each vertex by its label as text; None for a text that two labels share."""
    names: dict[str, int | None] = {}
    for vertex, name in enumerate(map(str, labels)):
        names[name] = None if name in names else vertex
    return names


def by_vertex(entries: Iterable[Entry], labels: Sequence[Hashable]) -> Column:
    """Put weights in vertex order. An entry gives a vertex's label, or that label as text."""
    places = {label: vertex for vertex, label in enumerate(labels)}
    names: dict[str, int | None] = {}
    column: list[Any] = [None] * len(labels)
    seen: set[int] = set()
    for label, weight, line in entries:
        if (vertex := places.get(label)) is None:
            names = names or names_of(labels)
            vertex = names.get(str(label))
        if vertex is None:
            raise FileError(_unknown(str(label), labels, names), line)
        if vertex in seen:
            raise FileError(f"vertex {quoted(str(label))} is given a weight twice", line)
        seen.add(vertex)
        column[vertex] = weight
    return column


def _unknown(name: str, labels: Sequence[Hashable], names: dict[str, int | None]) -> str:
    if name in names:
        return f"a weight is given for {quoted(name)}, which is the name of two vertices"
    fault = f"a weight is given for {quoted(name)}, which is not a vertex"
    if not labels:
        return fault
    if isinstance(labels, range):
        return f"{fault}: they run from {labels[0]} to {labels[-1]}"
    return f"{fault}: they have labels such as {quoted(str(labels[0]))}"
