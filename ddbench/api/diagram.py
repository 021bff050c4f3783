"""`ddbench.diagram`: one decision diagram, to look into and to draw."""

from __future__ import annotations

import html
import logging
import math
import os
import shutil
import subprocess
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.options import require_range
from ddbench.core.outputs import Output
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.problems import INDEPENDENT_SET
from ddbench.report.render.earlier import is_drawing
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

logger = logging.getLogger(__name__)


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

    def __repr__(self) -> str:
        parts = f"{len(self.layers)} layers, {len(self.cutset)} nodes in the cutset"
        return f"<{self.title}: {parts}, longest path {self.bound}>"

    def to_dot(self) -> str:
        """The drawing in Graphviz's DOT language."""
        _require_drawable(len(self._compiled.graph), len(self._compiled.nodes))
        return drawing.to_dot(self._compiled, self.title)

    def save(self, out: str | os.PathLike[str], *, force: bool = False) -> list[Path]:
        """Write the drawing as DOT and, if Graphviz is installed, as SVG. Returns the files.

        With `force`, they replace even files that are not drawings as ddbench wrote them.
        """
        target, dot = checked("out", out, Path), self.to_dot()
        if target.suffix not in (".dot", ".svg"):
            raise InputError(f"--out must end in .dot or .svg, not {target.name!r}")
        files = {f"{target.stem}.dot": dot, f"{target.stem}.svg": (svg := _svg(dot))}
        Output("a drawing", target.parent, is_drawing, checked("force", force, bool)).write(files)
        if svg is None:
            logger.info("no SVG was written: install Graphviz, whose `dot` draws it")
        return [target.with_name(name) for name in files if files[name] is not None]

    def _repr_svg_(self) -> str | None:
        try:
            return _svg(self.to_dot())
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


def diagram(
    graph: Any,
    kind: Literal["exact", "relaxed", "restricted"] = "relaxed",
    width: int = 2,
    *,
    cutset: Literal["frontier", "lel"] = "frontier",
    order: Literal["min", "input"] = "min",
    out: str | os.PathLike[str] | None = None,
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool = False,
    weighted: bool | None = None,
    weights: Any = None,
    force: bool = False,
) -> DiagramView:
    """Compile the decision diagram of a small graph. It draws itself in a notebook.

    A layer of a "relaxed" or "restricted" diagram has at most `width` nodes, and an "exact" one
    has no limit. `cutset` is the frontier or the last exact layer. `order` is the solvers' MIN
    order, or the graph's own. If `out` is given, the drawing is also saved there, as by
    `save` with `force`.

    The other keywords are those of `read_graph`. With weights, a 1-arc is as long as its vertex
    weighs, and vertices of weight 0 or less are left out, as they are for a solver.
    """
    kind = checked("kind", kind, Literal["exact", "relaxed", "restricted"])
    frontier = checked("cutset", cutset, Literal["frontier", "lel"]) == "frontier"
    in_order = checked("order", order, Literal["min", "input"]) == "input"
    require_range("width", width := checked("width", width, int), 1)
    instance = as_instance(
        graph, reading_options(format, no_edge, keep_na, complement, weighted, weights)
    )
    shown = instance.problem.formulate(instance.data, INDEPENDENT_SET).data
    neighbours = _neighbours(shown)
    compiled = DecisionDiagram(
        neighbours,
        Node(frozenset(neighbours), path=frozenset()),
        math.inf if kind == "exact" else width,
        relaxed=kind != "restricted",
        frontier=frontier,
        weights=_weights(shown),
    )
    _add_layers(compiled, in_order)
    title = f"{instance.name}: {kind} diagram" + ("" if kind == "exact" else f" of width {width}")
    length = compiled.terminal.value
    facts = float(length) if shown.decimals else int(length), compiled.best.path, compiled.is_exact
    result = DiagramView(title, compiled.layers, compiled.cutset, *facts, compiled)
    if out is not None:
        result.save(out, force=force)
    return result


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


def _add_layers(compiled: DecisionDiagram, in_order: bool) -> None:
    """Compile as `DecisionDiagram.compile` does, with a choice of order and a limit on size."""
    unused = (v for v in compiled.graph if any(v in state for state in compiled.waiting))
    while compiled.waiting:
        if len(compiled.nodes) > MOST_NODES:
            raise InputError(
                f"the diagram has over {MOST_NODES:,} nodes; use a smaller width or graph"
            )
        compiled.add_layer(next(unused) if in_order else compiled.least_used_vertex())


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


def _svg(dot: str) -> str | None:
    if (graphviz := shutil.which("dot")) is None:
        return None
    command = [graphviz, "-Tsvg"]
    drawn = subprocess.run(command, input=dot, capture_output=True, encoding="utf-8", check=False)
    if drawn.returncode:
        raise InputError(f"Graphviz could not draw the diagram: {drawn.stderr.strip()}")
    return drawn.stdout
