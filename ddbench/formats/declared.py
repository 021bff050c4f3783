"""The graphs of GML and GraphML, whose edges refer to vertices declared by id."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ddbench.formats.listing import Reading, simplify
from ddbench.formats.problems import FileError, quoted


@dataclass
class Declared:
    """Places are whatever a parser has at hand; `line_of` turns one into a line number."""

    line_of: Callable[[int], int]
    ids: dict[str, int] = field(default_factory=dict)
    ends: list[str | None] = field(default_factory=list)
    places: list[int] = field(default_factory=list)  # of each edge
    directed_edges: int = 0
    weights: int = 0

    def add_vertex(self, name: str | None, place: int) -> None:
        if name is None:
            raise FileError("a node has no id", self.line_of(place))
        if name in self.ids:
            raise FileError(f"two nodes have the id {quoted(name)}", self.line_of(place))
        self.ids[name] = len(self.ids)

    def reading(self, format: str, labels: Sequence[Hashable]) -> Reading:
        index: dict[str | None, int] = dict(self.ids.items())
        try:
            pairs = np.fromiter(map(index.__getitem__, self.ends), np.int64, len(self.ends))
        except KeyError as error:
            (name,) = error.args
            cause = (
                "lacks its source or target"
                if name is None
                else f"names the undeclared node {quoted(name)}"
            )
            place = self.places[self.ends.index(name) // 2]
            raise FileError(f"an edge {cause}", self.line_of(place)) from None
        reading = simplify(format, labels, pairs.reshape(-1, 2), weights=self.weights)
        return replace(reading, directed_edges=self.directed_edges)
