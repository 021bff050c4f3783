"""One diagram from the search's own compiler, as Python objects to test."""

from __future__ import annotations

from dataclasses import dataclass

from ddbench.core.graph import Graph
from ddbench.solvers.engines.diagram.compiler import (
    add_layers,
    begin,
    fill_below,
    has_room,
    next_vertex,
)
from ddbench.solvers.engines.diagram.diagram import PRUNED, Diagram, Rules, double_room, new_diagram
from ddbench.solvers.kernels.bitsets import adjacency
from ddbench.solvers.kernels.jit import kernel


@dataclass(frozen=True)
class Node:
    state: list[int]
    value: int
    exact: bool
    layer: int  # the terminal's is one past the last
    zero: int | None = None
    one: int | None = None
    merged_into: int | None = None


@dataclass(frozen=True)
class OpenNode:
    """A member of the cutset: an exact path to `node`, and the local bound through it."""

    node: int
    path: list[int]
    bound: int


@dataclass(frozen=True)
class Snapshot:
    order: list[int]  # the vertex of each layer
    nodes: dict[int, Node]
    cutset: list[OpenNode]
    best_path: list[int]  # the longest exact path that was met


def compile_diagram(graph: Graph, rules: Rules, relaxed: bool) -> Snapshot:
    rules = rules._replace(arcs=True)
    rows = adjacency(graph)
    d = new_diagram(rows.words)
    d.adjacency[: len(rows)] = rows.array
    _begin(d, rules, graph.n, relaxed)
    order: list[int] = []
    while d.status.waiting:
        while not has_room.py_func(d):
            double_room(d)
        order.append(_add_layer(d, rules, relaxed))
    copies = d.cutset[: d.status.cut].tolist()
    cutset = [
        OpenNode(int(d.zero[u]), d.paths.members(u), int(d.values[u] + d.below[d.zero[u]]))
        for u in copies
    ]
    return Snapshot(order, _nodes(d, order, {PRUNED, *copies}), cutset, d.best_path.members(0))


def _nodes(d: Diagram, order: list[int], hidden: set[int]) -> dict[int, Node]:
    layer_of = {vertex: layer for layer, vertex in enumerate(order)}
    closed = set(d.closed[: d.status.closed].tolist())
    nodes = {}
    for u in sorted(set(range(d.status.nodes)) - hidden):
        state = d.states.members(u)
        layer = min((layer_of[v] for v in state if v in layer_of), default=len(order))
        arcs: dict[str, int] = {}
        if u in closed and d.one[u] == PRUNED:
            arcs = {"merged_into": int(d.zero[u])}
        elif u in closed:
            arcs = {"zero": int(d.zero[u]), "one": int(d.one[u])}
        nodes[u] = Node(state, int(d.values[u]), bool(d.exact[u]), layer, **arcs)
    return nodes


@kernel
def _begin(d: Diagram, rules: Rules, size: int, relaxed: bool) -> None:
    begin(d, rules, size, relaxed)


@kernel
def _add_layer(d: Diagram, rules: Rules, relaxed: bool) -> int:
    vertex = next_vertex(d, rules)
    add_layers(d, rules, 1)
    if relaxed and not d.status.waiting:
        fill_below(d)
    return vertex
