"""sparse6: a graph on each line, as a list of edges in the six-bit codes of graph6."""

from __future__ import annotations

from collections.abc import Iterator

from ddbench.core.graph import Graph
from ddbench.formats.graph6 import read
from ddbench.formats.text.output import to_networkx

__all__ = ["read", "write"]


def write(graph: Graph) -> Iterator[bytes]:
    import networkx as nx

    yield nx.to_sparse6_bytes(to_networkx(graph, range(graph.n)), header=False)
