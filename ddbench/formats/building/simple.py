"""Make a simple graph of the pairs that a file lists, and count what had to be dropped."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.problems import check_graph_size
from ddbench.formats.text.table import Integers

WEIGHT = "weight"

Column = Sequence[Any]  # a number or its text for each vertex, or None where a vertex has none


@dataclass(frozen=True)
class Reading:
    """What a reader returns: a graph, and the ways in which it differs from its file."""

    format: str
    graph: Graph
    self_loops: int = 0
    repeated_edges: int = 0  # listings after the first, in either direction
    directed_edges: int = 0
    weights: int = 0  # of edges, which were ignored
    remarks: tuple[str, ...] = ()  # further warnings, as sentences
    count_is_met: bool = False  # a header counts the edges, and just so many were found
    # Finds an attribute of the vertices by its name. It is parsed only when it is asked for.
    columns: Callable[[str], Column | None] | None = field(default=None, compare=False)

    @property
    def warnings(self) -> list[str]:
        counts = {
            "self-loops dropped": self.self_loops,
            "directions ignored": self.directed_edges,
            "weights ignored": self.weights,
        }
        dropped = [f"{what}: {count:,}" for what, count in counts.items() if count]
        return [*self.remarks, *dropped]

    def directed(self) -> Reading:
        """Count every listed edge as one that had a direction."""
        return replace(self, directed_edges=self.graph.m + self.repeated_edges)

    def remarking(self, *remarks: str) -> Reading:
        return replace(self, remarks=(*self.remarks, *remarks))

    def offering(self, weights: Callable[[], Column]) -> Reading:
        """For formats in which a vertex has a weight and no other attributes."""
        return replace(self, columns=lambda name: weights() if name == WEIGHT else None)


def simplify(format: str, labels: Sequence[Hashable], pairs: Integers, weights: int = 0) -> Reading:
    """`pairs` has a row for each listed edge, with the positions of its ends in `labels`."""
    check_graph_size(len(labels), 0)
    graph = Graph(len(labels), pairs, labels)
    check_graph_size(graph.n, graph.m)
    loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
    return Reading(format, graph, loops, len(pairs) - loops - graph.m, weights=weights)


def arc_keys(pairs: Integers) -> Integers:
    """A number for each pair, which sorts as the pairs do."""
    return pairs[:, 0].astype(np.int64) << 32 | pairs[:, 1]


def count_mutual(pairs: Integers) -> int:
    """For how many pairs (u, v) there is also (v, u)."""
    arcs, wanted = np.sort(arc_keys(pairs)), np.sort(arc_keys(pairs[:, ::-1]))
    if np.array_equal(arcs, wanted):
        return len(pairs)
    return int(np.count_nonzero(arcs.take(np.searchsorted(arcs, wanted), mode="clip") == wanted))


def from_arcs(
    format: str, labels: Sequence[Hashable], arcs: Integers, *, weighted: bool = False
) -> Reading:
    """For matrices and neighbour lists, where an undirected edge appears under both of its ends."""
    reading = simplify(format, labels, arcs, weights=len(arcs) * weighted)
    if count_mutual(arcs) < len(arcs):
        return reading.directed()
    repeated = (reading.repeated_edges - reading.graph.m) // 2
    weights = (len(arcs) + reading.self_loops) // 2 * weighted
    return replace(reading, repeated_edges=repeated, weights=weights)
