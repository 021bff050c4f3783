"""GEXF, the XML format of Gephi, in any version."""

from __future__ import annotations

from collections.abc import Iterator
from io import BytesIO

from ddbench.core.graph import Graph
from ddbench.formats.graphml import read
from ddbench.formats.text.output import to_networkx, xml_names

__all__ = ["read", "write"]


def write(graph: Graph) -> Iterator[bytes]:
    import networkx as nx

    file = BytesIO()
    nx.write_gexf(to_networkx(graph, xml_names(graph)), file)
    yield file.getvalue()
