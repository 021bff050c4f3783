"""GraphML, streamed through expat, so that no tree is built and no XML entity is expanded.

GEXF says the same things in slightly other words, so this module reads that too. networkx is
several times slower (see benchmarks/reading.py). It and igraph both silently add a vertex for an
edge that names an undeclared node, and that changes the optimum.
"""

from __future__ import annotations

import re
from xml.parsers import expat

from ddbench.formats.building.named import Declared, add_attribute
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, check_graph_count
from ddbench.formats.text.lines import HEAD_BYTES, line_at

_ROOT = re.compile(rb"<(!doctype\s+|\w+:)?(graphml|gexf)[\s>/\[]", re.IGNORECASE)


def matches(data: bytes) -> bool:
    return b"<" in data[:4096] and bool(_ROOT.search(data, 0, HEAD_BYTES))


def read(data: bytes) -> list[Reading]:
    if (root := _ROOT.search(data)) is None:
        raise FileError("there is no <graphml> or <gexf> element")
    start, document = data.index(b"<"), _Document()
    try:
        document.parser.Parse(data[start:], True)
    except (expat.ExpatError, FileError) as error:
        cause = str(error)
        if isinstance(error, expat.ExpatError):
            cause = f"the XML is damaged or truncated ({expat.ErrorString(error.code)})"
        line = line_at(data, start) + document.parser.CurrentLineNumber - 1
        raise FileError(cause, line) from None
    for graph in document.graphs if document.defaults else ():
        graph.nodes = {id: document.defaults | given for id, given in graph.nodes.items()}
    return [graph.reading(root[2].decode().lower()) for graph in document.graphs]


class _Document:
    """Each top-level <graph> is a graph; nested ones belong to it."""

    def __init__(self) -> None:
        self.graphs: list[Declared] = []
        self.directed: list[bool] = []  # the default of each open <graph>
        self.owners: list[dict[str, str] | None] = []  # of data: a node's attributes, or None
        self.titles: dict[tuple[str, str | None], str] = {}  # of attributes, by owner and id
        self.owner = "all"  # of the attributes that GEXF is declaring
        self.title: str | None = None  # of the attribute of nodes that was declared last
        self.defaults: dict[str, str] = {}
        self.wanted: tuple[dict[str, str], str] | None = None  # where the coming text belongs
        self.text: list[str] = []
        self.names: dict[str, str] = {}
        self.prefix: str | None = None
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.EntityDeclHandler = self._entity

    def _entity(self, *_: object) -> None:
        raise FileError("an XML entity is refused, as it can expand without limit; write it out")

    def _name(self, tag: str) -> str:
        """Tags with another prefix than the root's, such as yEd's drawings, are not the graph's."""
        prefix, _, name = tag.lower().rpartition(":")
        if self.prefix is None:
            self.prefix = prefix
        return self.names.setdefault(tag, name if prefix in (self.prefix, "") else "foreign")

    def _start(self, tag: str, given: dict[str, str]) -> None:
        name = self.names.get(tag) or self._name(tag)
        if name != tag:
            given = {key.lower(): value for key, value in given.items()}
        if name == "edge" and self.directed:
            graph, is_arc = self.graphs[-1], self.directed[-1]
            graph.add_edge(given.get("source"), given.get("target"))
            if len(given) > 2:
                kind = given.get("directed") or given.get("type")
                is_arc = kind.lower() in ("true", "1", "directed") if kind else is_arc
                graph.weights += "weight" in given
            graph.arcs += is_arc
        elif name in ("data", "attvalue") and self.directed:
            self._value(given.get("key") or given.get("for") or given.get("id"), given.get("value"))
        elif name == "node" and self.directed:
            attributes: dict[str, str] = {}
            self.graphs[-1].add_vertex(given.get("id"), attributes)
            self.owners.append(attributes)
        elif name == "graph":
            self.graphs += [] if self.directed else [Declared()]
            check_graph_count(len(self.graphs))
            kind = given.get("edgedefault") or given.get("defaultedgetype", "")
            self.directed.append(kind.lower() == "directed")
            self.owners.append(None)
        elif name == "port":
            self.owners.append(None)
        elif name == "attributes":
            self.owner = given.get("class", "node")
        elif name in ("key", "attribute"):
            owner, id = given.get("for", self.owner).lower(), given.get("id")
            title = given.get("attr.name") or given.get("title") or id or ""
            for kind in ("node", "edge") if owner == "all" else (owner,):
                self.titles[kind, id] = title
            self.title = title if owner in ("node", "all") else None
        elif name == "default" and self.title:
            self._collect(self.defaults, self.title)
        elif name == "hyperedge":
            raise FileError("hyperedges are not read; replace them by edges")
        elif name in ("node", "edge"):
            raise FileError(f"a <{name}> stands outside any <graph>")

    def _value(self, id: str | None, value: str | None) -> None:
        if (node := self.owners[-1]) is None:
            title = self.titles.get(("edge", id), "")
            self.graphs[-1].weights += title.lower() in ("weight", "value")
        elif value is None:
            self._collect(node, self.titles.get(("node", id), id or ""))
        else:
            add_attribute(node, self.titles.get(("node", id), id or ""), value)

    def _collect(self, attributes: dict[str, str], title: str) -> None:
        """Text is collected only where it is wanted, as a call for every line break is slow."""
        self.text, self.wanted = [], (attributes, title)
        self.parser.CharacterDataHandler = self.text.append

    def _end(self, tag: str) -> None:
        if tag == "edge":  # as most are
            return
        if (name := self.names[tag]) in ("node", "graph", "port"):
            self.owners.pop()
            if name == "graph":
                self.directed.pop()
        elif self.wanted and name in ("data", "default", "attvalue"):
            add_attribute(*self.wanted, "".join(self.text).strip())
            self.wanted = self.parser.CharacterDataHandler = None
