"""Make a simple graph of the pairs that a file lists, and count what had to be dropped."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.columns import Columns, no_columns
from ddbench.formats.problems import check_graph_size
from ddbench.formats.text.table import Integers, Mask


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
    columns: Columns = field(default=no_columns, compare=False)  # the vertices' attributes
    default_weight: int | None = None  # what the format gives a vertex that has no weight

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


def has_reverse(pairs: Integers) -> Mask:
    """For each pair (u, v), whether (v, u) is there too."""
    arcs, wanted = np.sort(arc_keys(pairs)), arc_keys(pairs[:, ::-1])
    if np.array_equal(arcs, np.sort(wanted)):
        return np.ones(len(pairs), np.bool_)
    order = np.argsort(wanted)  # a search in order stays in the cache
    found = np.empty(len(pairs), np.bool_)
    found[order] = arcs.take(np.searchsorted(arcs, wanted[order]), mode="clip") == wanted[order]
    return found


def from_arcs(
    format: str, labels: Sequence[Hashable], arcs: Integers, *, weighted: bool = False
) -> Reading:
    """For matrices and neighbour lists, where an undirected edge appears under both of its ends."""
    reading = simplify(format, labels, arcs, weights=len(arcs) * weighted)
    if not has_reverse(arcs).all():
        return reading.directed()
    repeated = (reading.repeated_edges - reading.graph.m) // 2
    weights = (len(arcs) + reading.self_loops) // 2 * weighted
    return replace(reading, repeated_edges=repeated, weights=weights)
