"""Build a graph whose edges refer to nodes that are declared with an id, before or after them."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from ddbench.formats.building.columns import Column
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.problems import FileError, quoted


class Declared:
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
