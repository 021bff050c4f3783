"""GraphML, streamed through expat, so that no tree is built and no XML entity is expanded.

networkx is several times slower (see benchmarks/reading.py). It and igraph both silently add a
vertex for an edge that names an undeclared node, and that changes the optimum.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import partial
from xml.parsers import expat

from ddbench.core.graph import Graph
from ddbench.formats.building.columns import WEIGHT
from ddbench.formats.building.declared import Declared
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, check_graph_count
from ddbench.formats.text.lines import HEAD_BYTES, line_at
from ddbench.formats.text.output import weight_texts, xml_names

_ROOT = re.compile(rb"<(!doctype\s+|\w+:)?graphml[\s>/\[]", re.IGNORECASE)


def matches(data: bytes) -> bool:
    return b"<" in data[:4096] and bool(_ROOT.search(data, 0, HEAD_BYTES))


def read(data: bytes) -> list[Reading]:
    start = max(data.find(b"<"), 0)
    document = _GraphmlParser(line_at(data, start) - 1)
    try:
        document.parser.Parse(data[start:], True)
    except expat.ExpatError as error:
        raise FileError(
            f"the XML is damaged or truncated ({expat.ErrorString(error.code)})",
            document.line_of(error.lineno),
        ) from None
    return [graph.reading("graphml", list(graph.ids)) for graph in document.graphs]


def write(graph: Graph) -> Iterator[bytes]:
    from xml.sax.saxutils import quoteattr

    ids = list(map(quoteattr, xml_names(graph)))
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n'
    yield b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    if graph.weighted:
        kind = b"double" if graph.decimals else b"long"
        yield b'<key id="weight" for="node" attr.name="weight" attr.type="%b"/>\n' % kind
    yield b'<graph edgedefault="undirected">\n'
    ends = [f'><data key="weight">{weight}</data></node>' for weight in weight_texts(graph)]
    for name, end in zip(ids, ends or ["/>"] * graph.n, strict=True):
        yield f"<node id={name}{end}\n".encode()
    yield from (f"<edge source={ids[u]} target={ids[v]}/>\n".encode() for u, v in graph.edges)
    yield b"</graph>\n</graphml>\n"


class _GraphmlParser:
    """Each top-level <graph> is a graph; nested ones belong to it."""

    def __init__(self, lines_above: int) -> None:
        self.lines_above = lines_above
        self.graphs: list[Declared] = []
        self.depth = 0  # of <graph> elements
        self.weight_keys: set[str | None] = set()
        self.node_keys: dict[str | None, str] = {}  # the name of each attribute of nodes, by id
        self.defaults: dict[str, str] = {}
        self.key: str | None = None  # the attribute of nodes that the last <key> declared
        self.owners: list[int | None] = []  # for each open element that has data: its vertex
        self.text: list[str] = []
        self.take_text: Callable[[str], None] | None = None  # set within <data> and <default>
        self.names: dict[str, str] = {}
        self.prefix: str | None = None
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._entity

    def line_of(self, parser_line: int) -> int:
        return parser_line + self.lines_above

    def _refuse(self, message: str) -> None:
        raise FileError(message, self.line_of(self.parser.CurrentLineNumber))

    def _entity(self, *_: object) -> None:
        self._refuse("XML entities are refused, as they can expand without limit; write them out")

    def _name(self, tag: str) -> str:
        """Tags with another prefix than the root's, such as yEd's drawings, are not GraphML."""
        prefix, _, name = tag.lower().rpartition(":")
        if self.prefix is None:
            self.prefix = prefix
        return self.names.setdefault(tag, name if prefix in (self.prefix, "") else "foreign")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "edge" and self.depth:  # most tags are edges, so they are tested first
            graph = self.graphs[-1]
            self.owners.append(None)
            graph.add_edge(attributes, self.parser.CurrentLineNumber)
            if "directed" in attributes:
                graph.directed |= attributes["directed"].lower() in ("true", "1")
            return
        name = self.names.get(tag) or self._name(tag)
        if name not in (tag, "foreign"):
            self._start(name, {key.lower(): value for key, value in attributes.items()})
        elif name == "data" and self.depth:
            self._data(attributes.get("key"))
        elif name == "node" and self.depth:
            self.owners.append(len(self.graphs[-1].ids))
            self.graphs[-1].add_vertex(attributes.get("id"), self.parser.CurrentLineNumber)
        elif name == "graph":
            if not self.depth:
                self.graphs.append(Declared(self.line_of))
                self.graphs[-1].defaults = self.defaults
                check_graph_count(len(self.graphs))
            self.owners.append(None)
            self.depth += 1
            self.graphs[-1].directed |= attributes.get("edgedefault", "").lower() == "directed"
        elif name == "port":
            self.owners.append(None)
        elif name == "key":
            self._key(attributes)
        elif name == "default" and self.key is not None:
            self._collect(partial(self.defaults.__setitem__, self.key))
        elif name == "hyperedge":
            self._refuse("hyperedges are not read; replace them by edges")
        elif name in ("node", "edge"):
            self._refuse(f"a <{name}> stands outside any <graph>")

    def _key(self, attributes: dict[str, str]) -> None:
        id, self.key = attributes.get("id"), None
        if attributes.get("attr.name", "").lower() in ("weight", "value"):
            self.weight_keys.add(id)
        if attributes.get("for", "all").lower() in ("node", "all"):
            self.key = self.node_keys[id] = attributes.get("attr.name", id or "")

    def _data(self, key: str | None) -> None:
        graph, vertex, line = self.graphs[-1], self.owners[-1], self.parser.CurrentLineNumber
        name = self.node_keys.get(key, key or "")
        if vertex is None or name.lower() != WEIGHT:
            graph.weights += key in self.weight_keys
        if vertex is not None:
            self._collect(lambda text: graph.attributes[name].append((vertex, text, line)))

    def _collect(self, take: Callable[[str], None]) -> None:
        """Text is collected only where it is wanted, as a call for every line break is slow."""
        self.text, self.take_text = [], take
        self.parser.CharacterDataHandler = self.text.append

    def _end(self, tag: str) -> None:
        if tag == "edge":
            self.owners.pop()
        elif (name := self.names[tag]) in ("edge", "node", "graph", "port"):
            self.owners.pop()
            self.depth -= name == "graph"
        elif self.take_text and name in ("data", "default"):
            self.take_text("".join(self.text).strip())
            self.take_text = self.parser.CharacterDataHandler = None
