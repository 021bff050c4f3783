"""JSON with a list of nodes and a list of links, as networkx, D3 and Cytoscape write it.

JSON that is only a table, a list of pairs or a dict of neighbours is read by `printed`.
"""

from __future__ import annotations

import json
import re
from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal
from typing import Any, cast

from ddbench.formats.building.named import Declared
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_size, library_errors

_EDGE_KEY = re.compile(rb'"(links|edges|adjacency)"\s*:\s*\[')
_NODE_KEYS = ("nodes", "vertices", "n", "num_nodes", "num_vertices")
_WEIGHTS = {"weight", "value"}
_END_KEYS = {"source": "target", "from": "to", "src": "dst", "u": "v"}


def matches(data: bytes) -> bool:
    return bool(re.match(rb'(\s*+(//|```).*)*+\s*\{\s*"', data) and _EDGE_KEY.search(data))


def read(data: bytes) -> Reading:
    if not matches(data):
        choice = {"python": "if it holds pairs, lists of neighbours or a table"}
        raise NotAGraphError("is not JSON with a list of links or edges", None, choice)
    with library_errors("node-link JSON"):
        document = json.loads(data, parse_float=Decimal)  # a float would lose a weight's digits
        nodes, links = _parts(document)
        graph = Declared()
        for link in links:
            graph.add_edge(*_ends(link))
            is_weighted = len(link) > 2 if isinstance(link, list) else _WEIGHTS & link.keys()
            graph.weights += bool(is_weighted)
        graph.arcs = len(links) if document.get("directed") else 0
        if isinstance(nodes, int):
            check_graph_size(nodes, 0)
            first = int(nodes in graph.numbers and 0 not in graph.numbers)
            nodes = range(first, first + nodes)
        # Without ids, D3's links give either the positions of nodes or their names.
        are_named = any(isinstance(end, str) for end in graph.numbers)
        for place, given in enumerate(graph.numbers if nodes is None else nodes):
            node = given if isinstance(given, dict) else {"id": given}
            graph.add_vertex(_id(node.get("id", node.get("name") if are_named else place)), node)
    reading = graph.reading("json")
    if "adjacency" in document:  # which lists each edge under both of its ends
        weights = reading.weights if graph.arcs else reading.weights // 2
        return replace(reading, repeated_edges=0, weights=weights)
    return replace(reading, columns=None) if nodes is None else reading


def _parts(document: dict[str, Any]) -> tuple[Any, list[Any]]:
    """The nodes, which the file may list, count or leave out, and the links."""
    if "elements" in document:
        nodes, links = ([x["data"] for x in document["elements"][k]] for k in ("nodes", "edges"))
        # networkx writes each Cytoscape id as text, but its links give the node's value.
        ids = {str(node.get(key)): node["id"] for key in ("value", "id") for node in nodes}
        return nodes, [
            x | {k: ids.get(str(x[k]), x[k]) for k in ("source", "target")} for x in links
        ]
    if "adjacency" in document and "nodes" in document:
        lists = zip(document["nodes"], document["adjacency"], strict=True)
        links = [v | {"source": u["id"], "target": v["id"]} for u, others in lists for v in others]
        return document["nodes"], links
    if isinstance(document.get("graph"), dict) and not document.keys() & {"links", "edges"}:
        return _parts(document["graph"])
    if not isinstance(links := document.get("links", document.get("edges", 0)), list):
        raise NotAGraphError("is JSON without a list of links or edges")
    return next((document[key] for key in _NODE_KEYS if key in document), None), links


def _ends(link: Any) -> tuple[Hashable, Hashable]:
    if isinstance(link, list) and len(link) in (2, 3):
        return _id(link[0]), _id(link[1])
    for source, target in _END_KEYS.items() if isinstance(link, dict) else ():
        if source in link and target in link:
            return _id(link[source]), _id(link[target])
    raise NotAGraphError("is JSON whose edges are not pairs, and lack 'source' or 'target'")


def _id(value: Any) -> Hashable:
    if value is None or isinstance(value, float):  # only NaN and infinity are read as floats
        raise FileError(f"a node or an edge has the missing value {json.dumps(value)} for a vertex")
    if isinstance(value, list):
        return tuple(map(_id, value))
    if isinstance(value, Decimal):
        return int(number) if (number := float(value)).is_integer() else number
    return cast(Hashable, value)
