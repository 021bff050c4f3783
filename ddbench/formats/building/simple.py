"""Make a simple graph of the pairs that a file lists, and count what had to be dropped."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.columns import Columns, no_columns
from ddbench.formats.problems import FileError, check_graph_size
from ddbench.formats.text.table import Integers, Mask

_FROM_ZERO = "the vertices are numbered from 0, although this format numbers them from 1"


@dataclass(frozen=True)
class Reading:
    """What a reader returns: a graph, and the ways in which it differs from its file."""

    format: str
    graph: Graph
    self_loops: int = 0
    repeated_edges: int = 0  # listings after the first, in either direction
    directed_edges: int = 0
    weights: int = 0  # that were ignored, of edges and of vertices
    remarks: tuple[str, ...] = ()  # further warnings, as sentences
    count_is_met: bool = False  # a header counts the edges, and just so many were found
    vertex_weights: int = 0  # those among `weights` that --weighted would use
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

    def offering(self, columns: Columns, vertex_weights: int) -> Reading:
        """Add the vertices' attributes, and the number of weights among them."""
        return replace(self, columns=columns, vertex_weights=vertex_weights)

    def remarking(self, *remarks: str) -> Reading:
        return replace(self, remarks=(*self.remarks, *remarks))


def simplify(
    format: str,
    labels: Sequence[Hashable],
    pairs: Integers,
    *,
    directed: bool = False,
    weights: int = 0,
) -> Reading:
    """`pairs` has a row for each listed edge, with the positions of its ends in `labels`."""
    check_graph_size(len(labels), 0)
    graph = Graph(len(labels), pairs, labels)
    check_graph_size(graph.n, graph.m)
    loops = int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))
    arcs = len(pairs) - loops
    return Reading(format, graph, loops, arcs - graph.m, arcs if directed else 0, weights)


def from_numbers(
    format: str, n: int, pairs: Integers, *, directed: bool = False, weights: int = 0
) -> Reading:
    """For formats that number the vertices from 1. A file that uses 0 instead is warned of."""
    first = int(pairs.min(initial=1))
    pairs -= first
    reading = simplify(format, range(first, first + n), pairs, directed=directed, weights=weights)
    return reading if first else reading.remarking(_FROM_ZERO)


def check_count(reading: Reading, promised: int, last_line: int) -> Reading:
    """Compare the edges with the header's count: refuse a truncated file, and warn of other gaps.

    Published headers count lines or distinct edges, with or without self-loops.
    """
    m, loops = reading.graph.m, reading.self_loops
    listed = m + loops + reading.repeated_edges
    if promised in (listed, listed - loops) or m <= promised <= m + loops:
        return replace(reading, count_is_met=True)
    gap = f"the header promises {promised:,} edges"
    if promised < m:
        return reading.remarking(f"{gap} but the file has {m:,}; all were read")
    if promised in (2 * listed, 2 * listed - loops):
        return reading.remarking(
            f"{gap} and the file lists half as many, so the header may count both directions"
        )
    found = listed if listed < promised else m
    raise FileError(
        f"{gap} but the file ends after {found:,}: it looks truncated; "
        "get a whole copy, or correct the header",
        last_line,
    )


def has_reverse(pairs: Integers) -> Mask:
    """For each pair (u, v), whether (v, u) is there too."""
    arcs = np.sort(pairs[:, 0] << 32 | pairs[:, 1])
    wanted = pairs[:, 1] << 32 | pairs[:, 0]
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
    reading = simplify(format, labels, arcs, directed=True, weights=len(arcs) * weighted)
    if not has_reverse(arcs).all():
        return reading
    repeated = (reading.repeated_edges - reading.graph.m) // 2
    weights = (len(arcs) + reading.self_loops) // 2 * weighted
    return replace(reading, directed_edges=0, repeated_edges=repeated, weights=weights)
