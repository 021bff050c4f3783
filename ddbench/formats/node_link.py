"""JSON with a list of nodes and a list of links, as networkx and D3 write it.

networkx builds the graph, also from its adjacency and Cytoscape layouts. JSON that is only a list
of pairs or a dict of neighbours is read by `printed`.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats import printed
from ddbench.formats.building.columns import Column, matching_name
from ddbench.formats.building.named import as_labels
from ddbench.formats.building.objects import from_networkx, to_networkx
from ddbench.formats.building.simple import Reading
from ddbench.formats.problems import (
    FileError,
    NotAGraphError,
    check_graph_size,
    library_errors,
    quoted,
)
from ddbench.formats.text.output import distinct_names

_EDGE_KEY = re.compile(rb'"(links|edges|adjacency)"\s*:\s*\[')
_OBJECT = re.compile(rb'\s*\{\s*"')
_SOURCE_KEYS = {"source": "target", "from": "to", "src": "dst", "u": "v"}


def matches(data: bytes) -> bool:
    return bool(_OBJECT.match(data) and _EDGE_KEY.search(data))


def read(data: bytes) -> Reading:
    if not matches(data):
        return printed.read(data)
    with library_errors("JSON"):
        try:
            document = json.loads(data)
        except json.JSONDecodeError as error:
            raise FileError(
                f"the JSON is damaged or cut short ({error.msg})", error.lineno
            ) from None
    with library_errors("node-link JSON"):
        graph, declared = _graph(document)
    if declared is not None and len(graph) != declared:
        raise FileError(f"an edge names the undeclared node {quoted(str(list(graph)[-1]))}")
    return replace(from_networkx(graph, "json"), columns=partial(_column, data))


def write(graph: Graph) -> Iterator[bytes]:
    import networkx as nx

    names = distinct_names(graph)
    numbers = all(isinstance(label, int | np.integer) for label in graph.labels)
    other = to_networkx(graph, as_labels(names) if numbers else names)
    yield json.dumps(nx.node_link_data(other, edges="edges")).encode() + b"\n"


def _column(data: bytes, name: str) -> Column:
    """An attribute of the nodes. The file is parsed again, so that no digit is lost to a float."""
    document = _as_node_link(json.loads(data, parse_float=str))
    nodes = _nodes(document, []) or []
    name = matching_name(name, {key for node in nodes for key in node})
    return [node.get(name) for node in nodes]


def _graph(document: dict[str, Any]) -> tuple[Any, int | None]:
    """The networkx graph, and how many nodes the file declares. networkx adds any that it lacks."""
    import networkx as nx

    # A multigraph lets repeated edges be counted, but the adjacency layout lists each edge twice.
    kind = {"directed": bool(document.get("directed")), "multigraph": "adjacency" not in document}
    document = _as_node_link(document)
    links = document.get("links", document.get("edges"))
    if not isinstance(links, list) or not all(isinstance(link, list | dict) for link in links):
        raise NotAGraphError("is JSON without a list of links or edges")
    links = list(map(_link, links))
    nodes = _nodes(document, links)
    ids = [json.dumps(node.get("id", place)) for place, node in enumerate(nodes or [])]
    if len(set(ids)) < len(ids):
        raise FileError("two nodes have the same id")
    graph = nx.node_link_graph(kind | {"nodes": nodes or [], "edges": links}, edges="edges")
    return graph, None if nodes is None else len(nodes)


def _as_node_link(document: dict[str, Any]) -> dict[str, Any]:
    """Rearrange the other layouts. networkx's own readers of them fail on tuples and plain ids."""
    if "elements" in document:
        nodes, links = ([x["data"] for x in document["elements"][k]] for k in ("nodes", "edges"))
        # networkx writes each Cytoscape id as text, but its links give the node's value.
        ids = {str(node.get(key)): node["id"] for key in ("value", "id") for node in nodes}
        for link in links:
            link |= {end: ids.get(str(link[end]), link[end]) for end in ("source", "target")}
        return {"nodes": nodes, "links": links}
    if "adjacency" in document and "nodes" in document:
        links = [
            other | {"source": node["id"], "target": other["id"]}
            for node, others in zip(document["nodes"], document["adjacency"], strict=True)
            for other in others
        ]
        return {"nodes": document["nodes"], "links": links}
    inner = document.get("graph")
    is_nested = isinstance(inner, dict) and not document.keys() & {"links", "edges"}
    return dict(document["graph"]) if is_nested else document


def _link(link: list[Any] | dict[str, Any]) -> dict[str, Any]:
    if isinstance(link, list):
        if len(link) not in (2, 3):
            raise NotAGraphError("is JSON whose edges are not pairs")
        extra = link[2] if link[2:] else {}
        facts = extra if isinstance(extra, dict) else {"weight": extra}
        return facts | {"source": link[0], "target": link[1]}
    for source, target in _SOURCE_KEYS.items():
        if source in link and target in link:
            return link | {"source": link[source], "target": link[target]}
    raise NotAGraphError("is JSON whose edges have no 'source' and 'target'")


def _nodes(document: dict[str, Any], links: list[dict[str, Any]]) -> list[dict[str, Any]] | None:
    """The nodes, each with its id. The file may list them, count them, or leave them out."""
    keys = ("nodes", "vertices", "n", "num_nodes", "num_vertices")
    nodes = next((document[key] for key in keys if key in document), None)
    ends = [link[end] for link in links for end in ("source", "target")]
    if isinstance(nodes, int):
        check_graph_size(nodes, 0)
        first = int(nodes in ends and 0 not in ends)
        nodes = range(first, first + nodes)
    if nodes is None:
        return None
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    # Without ids, D3's links give either the positions of nodes or their names.
    if ends and isinstance(ends[0], str):
        return [{"id": node.get("name")} | node for node in nodes]
    return nodes
