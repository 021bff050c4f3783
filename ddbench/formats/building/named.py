"""Match the names in a file with vertices: in cells, beside weights, or as declared ids."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ddbench.formats.building.simple import Column, Reading, simplify
from ddbench.formats.problems import FileError, quoted
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.lines import HEAD_LINES
from ddbench.formats.text.table import Integers, Table

WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


class Vertices(NamedTuple):
    labels: Sequence[Hashable]  # numbers in order, or names as they first appear
    places: Integers  # for each cell, its position among the labels

    @property
    def are_numbers(self) -> bool:
        return not self.labels or isinstance(self.labels[0], int)


def as_labels(names: Sequence[str]) -> Sequence[Hashable]:
    """The names as numbers if all are whole numbers, or else as they are."""
    return list(map(int, names)) if all(map(WHOLE_NUMBER.fullmatch, names)) else names


def vertices_in(table: Table, columns: Sequence[int]) -> Vertices:
    if table[:9].integers(columns).min(initial=0) >= 0:
        numbers = table.integers(columns)
        if numbers.min(initial=0) >= 0:
            return numbered(numbers)
    cells, places = table.cells(columns)
    if (wholes := whole_values(cells)) is not None:
        return numbered(np.array(wholes, np.int64)[places])
    order = {name: place for place, name in enumerate(dict.fromkeys(cell.text for cell in cells))}
    return Vertices(list(order), np.array([order[cell.text] for cell in cells], np.int32)[places])


def whole_values(cells: Sequence[Cell]) -> list[int] | None:
    """7.0 and 7e0 are 7. The name 007 stays as it is, unless 7 occurs too."""
    wholes = []
    for cell in cells:
        if (whole := cell.whole) is None:
            return None
        wholes.append(whole)
    is_padded = any(cell.text[:1] == "0" and cell.text[1:2].isdigit() for cell in cells)
    return None if is_padded and len(set(wholes)) == len({c.text for c in cells}) else wholes


def numbered(numbers: Integers) -> Vertices:
    if numbers.min(initial=0) < 0 or numbers.max(initial=0) > 4 * numbers.size:
        used, places = np.unique(numbers, return_inverse=True)
    else:
        present = np.zeros(numbers.max(initial=0) + 1, np.bool_)
        present[numbers] = True
        used, places = np.flatnonzero(present), (present.cumsum(dtype=np.int32) - 1)[numbers]
    return Vertices(used.tolist(), places.reshape(numbers.shape))


def is_unique(table: Table, column: int) -> bool:
    parts = table[:HEAD_LINES], table  # most columns fail at once
    return all(len(vertices_in(part, [column]).labels) == len(part) > 0 for part in parts)


def counts_rows(table: Table, column: int) -> bool:
    """Whether the column numbers the rows from 0 or from 1, in any order."""
    labels = vertices_in(table, [column]).labels if is_unique(table, column) else [None]
    return labels[0] in (0, 1) and labels[-1] == len(table) - (labels[0] == 0)


def is_numbering(row: Sequence[Cell]) -> bool:
    """Whether these are the titles 0, 1, ... that pandas gives columns that have none."""
    return len(row) > 1 and all(cell.text == str(k) for k, cell in enumerate(row))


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


class Declared:
    """A graph whose edges refer to nodes that are declared with an id, before or after them."""

    def __init__(self) -> None:
        self.nodes: dict[Any, dict[str, Any]] = {}  # the attributes of each node, by its id
        self.numbers: dict[Any, int] = defaultdict(count().__next__)  # of the ids that edges name
        self.ends = array("i")
        self.arcs = 0  # edges with a direction
        self.weights = 0  # of edges

    def add_vertex(self, id: Hashable, attributes: dict[str, Any]) -> None:
        if id in (None, ""):
            raise FileError("a node has no id")
        if self.nodes.setdefault(id, attributes) is not attributes:
            raise FileError(f"two nodes have the same id, {quoted(str(id))}")

    def add_edge(self, source: Hashable, target: Hashable) -> None:
        if source is None or target is None:
            raise FileError("an edge lacks its source or target")
        self.ends.append(self.numbers[source])
        self.ends.append(self.numbers[target])

    def reading(self, format: str, labels: Sequence[Hashable] | None = None) -> Reading:
        """This uses up the edges, to make room for the graph."""
        vertices = np.empty(len(self.numbers) + 1, np.int32)  # the last is for isolated ones
        vertices[[self.numbers.pop(id, -1) for id in self.nodes]] = np.arange(len(self.nodes))
        for id in self.numbers:
            raise FileError(f"an edge names the undeclared node {quoted(str(id))}")
        pairs, self.ends = vertices[self.ends], array("i")
        reading = simplify(format, labels or list(self.nodes), pairs.reshape(-1, 2))
        arcs = min(self.arcs, len(pairs) // 2 - reading.self_loops)
        columns = partial(_column, list(self.nodes.values()))
        return replace(reading, directed_edges=arcs, weights=self.weights, columns=columns)


def add_attribute(attributes: dict[str, Any], name: str, text: str) -> None:
    """Values that are given twice are joined, so that neither can pass for a weight or an id."""
    attributes[name] = f"{attributes[name]} and {text}" if name in attributes else text


def _column(nodes: list[dict[str, Any]], name: str) -> Column:
    """An attribute of each node. "Weight" will do for "weight"."""
    alike = {key for node in nodes for key in node if key.lower() == name.lower()}
    name = alike.pop() if len(alike) == 1 else name
    return [node.get(name) for node in nodes]
