"""One decision diagram in a graph's own labels, to look into and to draw."""

from __future__ import annotations

import html
import math
import shutil
import subprocess
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Self

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.solvers.paper.plain import drawing
from ddbench.solvers.paper.plain.diagram import (
    DecisionDiagram,
    Layer,
    Neighbours,
    Node,
    VertexSet,
    VertexWeights,
)

MOST_VERTICES, MOST_NODES = 1000, 100_000
MOST_DRAWN_VERTICES, MOST_DRAWN_NODES = 64, 1000


@dataclass(frozen=True, eq=False)
class DiagramView:
    """A decision diagram in the graph's own labels. docs/python.md describes each attribute."""

    title: str
    layers: list[Layer]
    cutset: list[Node]
    bound: int | float
    solution: VertexSet
    exact: bool
    _compiled: DecisionDiagram = field(repr=False)

    @classmethod
    def of(cls, compiled: DecisionDiagram, graph: Graph, title: str) -> Self:
        length = compiled.terminal.value
        bound = float(length) if graph.decimals else int(length)
        facts = compiled.layers, compiled.cutset, bound, compiled.best.path, compiled.is_exact
        return cls(title, *facts, compiled)

    def __repr__(self) -> str:
        parts = f"{len(self.layers)} layers, {len(self.cutset)} nodes in the cutset"
        return f"<{self.title}: {parts}, longest path {self.bound}>"

    def to_dot(self) -> str:
        """The drawing in Graphviz's DOT language."""
        _require_drawable(len(self._compiled.graph), len(self._compiled.nodes))
        return drawing.to_dot(self._compiled, self.title)

    def to_svg(self) -> str | None:
        """The drawing as a picture, or None if Graphviz is not installed."""
        dot = self.to_dot()
        if (graphviz := shutil.which("dot")) is None:
            return None
        command = [graphviz, "-Tsvg"]
        drawn = subprocess.run(
            command, input=dot, capture_output=True, encoding="utf-8", check=False
        )
        if drawn.returncode:
            raise InputError(f"Graphviz could not draw the diagram: {drawn.stderr.strip()}")
        return drawn.stdout

    def _repr_svg_(self) -> str | None:
        try:
            return self.to_svg()
        except InputError:
            return None

    def _repr_html_(self) -> str:
        """The picture or, where there can be none, a table of the layers."""
        if (svg := self._repr_svg_()) is not None:
            return f'<div style="overflow:auto">{svg[svg.index("<svg") :]}</div>'
        from tabulate import tabulate

        rows = [
            (str(layer.vertex), len(layer.nodes), max(node.value for node in layer.nodes))
            for layer in self.layers
        ]
        table = tabulate(rows, ["Vertex", "Nodes", "Longest path"], "html", disable_numparse=True)
        limits = f"{MOST_DRAWN_VERTICES} vertices and {MOST_DRAWN_NODES:,} nodes"
        hint = f"With Graphviz installed, a diagram of up to {limits} is drawn here."
        return f"<p>{html.escape(repr(self)[1:-1])}. {hint}</p>{table}"


def compile_diagram(
    graph: Graph, kind: str, width: int, *, frontier: bool, in_order: bool
) -> DecisionDiagram:
    """Compile as `DecisionDiagram.compile` does, with a choice of order and a limit on size."""
    neighbours = _neighbours(graph)
    compiled = DecisionDiagram(
        neighbours,
        Node(frozenset(neighbours), path=frozenset()),
        math.inf if kind == "exact" else width,
        relaxed=kind != "restricted",
        frontier=frontier,
        weights=_weights(graph),
    )
    unused = (v for v in compiled.graph if any(v in state for state in compiled.waiting))
    while compiled.waiting:
        if len(compiled.nodes) > MOST_NODES:
            raise InputError(
                f"the diagram has over {MOST_NODES:,} nodes; use a smaller width or graph"
            )
        compiled.add_layer(next(unused) if in_order else compiled.least_used_vertex())
    return compiled


def _neighbours(graph: Graph) -> Neighbours:
    if graph.n > MOST_VERTICES:
        raise InputError(
            f"the graph has {graph.n:,} vertices; a diagram can be inspected up to "
            f"{MOST_VERTICES:,}, and drawn up to {MOST_DRAWN_VERTICES}"
        )
    labels = graph.labels
    if len(set(labels)) < graph.n:
        raise InputError("two vertices have the same label; give each a name of its own")
    return {
        label: frozenset(labels[u] for u in graph.neighbours(v).tolist())
        for v, label in enumerate(labels)
    }


def _weights(graph: Graph) -> VertexWeights | None:
    """The weights as they were given."""
    if graph.weights is None:
        return None
    return {
        label: Decimal(f"{weight}e-{graph.decimals}") if graph.decimals else weight
        for label, weight in zip(graph.labels, graph.weights.tolist(), strict=True)
    }


def _require_drawable(vertices: int, nodes: int) -> None:
    if vertices > MOST_DRAWN_VERTICES:
        raise InputError(
            f"the graph has {vertices:,} vertices, and a drawing takes up to {MOST_DRAWN_VERTICES}"
        )
    if nodes > MOST_DRAWN_NODES:
        raise InputError(
            f"the diagram has over {MOST_DRAWN_NODES:,} nodes, too many to draw; "
            "use a smaller width or graph"
        )
