"""GEXF, the XML format of Gephi, read and written by networkx."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from io import BytesIO

from ddbench.core.graph import Graph
from ddbench.formats.building.columns import Column, Entry, by_vertex, matching_name
from ddbench.formats.building.objects import from_networkx, to_networkx
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, library_errors, quoted
from ddbench.formats.text.lines import HEAD_BYTES
from ddbench.formats.text.output import xml_names

_ROOT = re.compile(rb"<gexf\b[^>]*>")
_DEFAULT_NAMESPACE = re.compile(rb"""\sxmlns\s*=\s*("[^"]*"|'[^']*')""")
_KNOWN_ROOT = b'<gexf xmlns="http://www.gexf.net/1.2draft"'


def matches(data: bytes) -> bool:
    return b"<" in data[:4096] and bool(_ROOT.search(data, 0, HEAD_BYTES))


def read(data: bytes) -> Reading:
    import networkx as nx

    root = _ROOT.search(data)
    if root is None:
        raise FileError("there is no <gexf> element; is this a GEXF file?")
    # networkx knows only some versions, but all list nodes and edges alike. Starting at the root
    # also drops any XML entities, which could expand without limit.
    attributes = _DEFAULT_NAMESPACE.sub(b"", root[0].removeprefix(b"<gexf"))
    document = _KNOWN_ROOT + attributes + data[root.end() :]
    with library_errors("GEXF"):
        graph = nx.read_gexf(BytesIO(document))
    for node, facts in graph.nodes(data=True):
        if "label" not in facts:  # networkx sets it, if only to None, for each declared node
            raise FileError(f"an edge names the undeclared node {quoted(str(node))}")
    return replace(from_networkx(graph, "gexf"), columns=partial(_column, document, list(graph)))


def write(graph: Graph) -> Iterator[bytes]:
    import networkx as nx

    file = BytesIO()
    nx.write_gexf(to_networkx(graph, xml_names(graph)), file)
    yield file.getvalue()


def _column(document: bytes, ids: list[str], name: str) -> Column | None:
    """An attribute of the nodes as text, because networkx would round it to a float."""
    from xml.etree.ElementTree import fromstring

    root = fromstring(document)
    declared = root.iterfind(".//{*}attributes[@class='node']/{*}attribute")
    titles = {attribute.get("title", ""): attribute for attribute in declared}
    attribute = titles.get(matching_name(name, titles))
    if attribute is None:
        return None
    entries = (
        Entry(node.get("id"), value.get("value"))
        for node in root.iterfind(".//{*}nodes/{*}node")
        for value in node.iterfind("{*}attvalues/{*}attvalue")
        if value.get("for") == attribute.get("id")
    )
    default = attribute.findtext("{*}default")
    return [default if value is None else value for value in by_vertex(entries, ids)]
