"""One decision diagram in the user's own terms, to look into and to draw."""

from __future__ import annotations

import html
import math
import shutil
import subprocess
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Self

from ddbench.core.errors import InputError
from ddbench.core.sense import Sense
from ddbench.problems.modelling.paths import root_of
from ddbench.solvers.paper.plain import drawing
from ddbench.solvers.paper.plain.diagram import Arc, DecisionDiagram, Layer, Node
from ddbench.solvers.paper.plain.terms import Terms

MOST_VARIABLES, MOST_NODES = 1000, 100_000
MOST_DRAWN_VARIABLES, MOST_DRAWN_NODES = 64, 1000


@dataclass(frozen=True, eq=False)
class DiagramView:
    """A decision diagram in the user's own terms. docs/python.md describes each attribute."""

    title: str
    layers: list[Layer]
    cutset: list[Node]
    bound: int | float
    solution: Any
    exact: bool
    _compiled: DecisionDiagram = field(repr=False)
    _terms: Terms = field(repr=False)

    @classmethod
    def of(cls, compiled: DecisionDiagram, terms: Terms, title: str) -> Self:
        shown = {
            n: Node(
                terms.state(n.state), n.depth, terms.path(n.path), terms.value(n.value), n.exact
            )
            for n in compiled.nodes + compiled.cutset
        }
        for node, copy in shown.items():
            copy.arcs = [
                Arc(copy, shown[a.head], a.choice, terms.value(a.length)) for a in node.arcs
            ]
        layers = [
            Layer(terms.variable(layer.variable), [shown[node] for node in layer.nodes])
            for layer in compiled.layers
        ]
        length, best = shown[compiled.terminal].value, compiled.best
        bound = float(length) if isinstance(length, Decimal) else length
        solution = None if best.value == -math.inf else terms.solution(best.path)
        cutset = [shown[node] for node in compiled.cutset]
        return cls(title, layers, cutset, bound, solution, compiled.is_exact, compiled, terms)

    def __repr__(self) -> str:
        parts = f"{len(self.layers)} layers, {len(self.cutset)} nodes in the cutset"
        return f"<{self.title}: {parts}, {self._terms.best} path {self.bound}>"

    def to_dot(self) -> str:
        """The drawing in Graphviz's DOT language."""
        _require_drawable(self._terms, len(self._compiled.nodes))
        return drawing.to_dot(self._compiled, self._terms, self.title)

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

        terms, best = self._terms, Sense(self._terms.model.sense).best
        rows = [
            (str(layer.variable), len(layer.nodes), best(node.value for node in layer.nodes))
            for layer in self.layers
        ]
        headings = [terms.noun.capitalize(), "Nodes", f"{terms.best.capitalize()} path"]
        table = tabulate(rows, headings, "html", disable_numparse=True)
        limits = f"{MOST_DRAWN_VARIABLES} {terms.nouns} and {MOST_DRAWN_NODES:,} nodes"
        hint = f"With Graphviz installed, a diagram of up to {limits} is drawn here."
        return f"<p>{html.escape(repr(self)[1:-1])}. {hint}</p>{table}"


def compile_diagram(
    terms: Terms, kind: str, width: int, *, frontier: bool, in_order: bool
) -> DecisionDiagram:
    """Compile as `DecisionDiagram.compile` does, with a choice of order and a limit on size."""
    if (size := terms.size) > MOST_VARIABLES:
        raise InputError(
            f"there are {size:,} {terms.nouns}; a diagram can be inspected up to "
            f"{MOST_VARIABLES:,}, and drawn up to {MOST_DRAWN_VARIABLES}"
        )
    root, most = Node(root_of(terms.model)), math.inf if kind == "exact" else width
    compiled = DecisionDiagram(
        terms.model, root, most, relaxed=kind != "restricted", frontier=frontier
    )
    while compiled.waiting:
        if len(compiled.nodes) > MOST_NODES:
            raise InputError(
                f"the diagram has over {MOST_NODES:,} nodes; use a smaller width or instance"
            )
        compiled.add_layer(compiled.next_variable(in_order=in_order))
    return compiled


def _require_drawable(terms: Terms, nodes: int) -> None:
    if terms.size > MOST_DRAWN_VARIABLES:
        raise InputError(
            f"there are {terms.size:,} {terms.nouns}; a drawing takes up to {MOST_DRAWN_VARIABLES}"
        )
    if nodes > MOST_DRAWN_NODES:
        raise InputError(
            f"the diagram has over {MOST_DRAWN_NODES:,} nodes, too many to draw; "
            "use a smaller width or instance"
        )
