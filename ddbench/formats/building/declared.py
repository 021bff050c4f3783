"""Build the graphs of GML and GraphML, whose edges refer to nodes that are declared with an id."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence

import numpy as np

from ddbench.formats.building.columns import WEIGHT, Column, matching_name
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.problems import FileError, quoted


class Declared:
    """Collects nodes and edges. `line_of` turns a parser's own position into a line number."""

    def __init__(self, line_of: Callable[[int], int]) -> None:
        self.line_of = line_of
        self.ids: dict[str, int] = {}
        self.sources: list[int] = []
        self.targets: list[int] = []
        self.pending: list[tuple[str, str, int]] = []  # edges whose nodes may be declared later
        self.directed = False
        self.weights = 0  # besides those in `attributes`
        # By name, each value that a vertex is given: the vertex, the text and its position.
        self.attributes: dict[str, list[tuple[int, str, int]]] = defaultdict(list)
        self.defaults: dict[str, str] = {}

    def add_vertex(self, name: str | None, place: int) -> None:
        if name is None:
            raise FileError("a node has no id", self.line_of(place))
        if name in self.ids:
            raise FileError(f"two nodes have the id {quoted(name)}", self.line_of(place))
        self.ids[name] = len(self.ids)

    def add_edge(self, attributes: dict[str, str], place: int) -> None:
        try:
            source, target = attributes["source"], attributes["target"]
        except KeyError:
            raise FileError("an edge lacks its source or target", self.line_of(place)) from None
        u, v = self.ids.get(source), self.ids.get(target)
        if u is None or v is None:
            self.pending.append((source, target, place))
        else:
            self.sources.append(u)
            self.targets.append(v)

    def add_known_edges(self, sources: list[str], targets: list[str]) -> bool:
        """Add all of these edges, or none if one has an undeclared end."""
        try:
            ends = list(map(self.ids.__getitem__, sources + targets))
        except KeyError:
            return False
        self.sources += ends[: len(sources)]
        self.targets += ends[len(sources) :]
        return True

    def reading(self, format: str, labels: Sequence[Hashable]) -> Reading:
        for source, target, place in self.pending:
            if not self.add_known_edges([source], [target]):
                name = quoted(target if source in self.ids else source)
                raise FileError(f"an edge names the undeclared node {name}", self.line_of(place))
        pairs = np.array([self.sources, self.targets], np.int64).T
        reading = simplify(format, labels, pairs, directed=self.directed, weights=self.weights)
        self.sources, self.targets, self.pending = [], [], []  # the reading keeps this object alive
        weights = sum(len(v) for name, v in self.attributes.items() if name.lower() == WEIGHT)
        return reading.offering(self._column, weights)

    def _column(self, name: str) -> Column:
        name = matching_name(name, {*self.attributes, *self.defaults})
        given: dict[int, str] = {}
        for vertex, text, place in self.attributes.get(name, ()):
            if vertex in given:
                raise FileError(f"a node has {quoted(name)} twice", self.line_of(place))
            given[vertex] = text
        return [given.get(vertex, self.defaults.get(name)) for vertex in range(len(self.ids))]
