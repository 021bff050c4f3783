"""One decision diagram in the user's own terms, to look into and to draw."""

from __future__ import annotations

import html
import math
import shutil
import subprocess
from contextlib import suppress
from decimal import Decimal

from ddbench.core.errors import InputError
from ddbench.core.sense import Sense
from ddbench.solvers.paper.plain import drawing
from ddbench.solvers.paper.plain.diagram import Arc, DecisionDiagram, Layer, Node
from ddbench.solvers.paper.plain.terms import Terms

MOST_VARIABLES, MOST_NODES = 1000, 100_000
MOST_DRAWN_VARIABLES, MOST_DRAWN_NODES = 64, 1000

_TOO_LARGE = "the diagram has over {:,} nodes{}; use a smaller width or instance"


class DiagramView:
    """It compiles the diagram, within a limit on size. docs/python.md describes each attribute."""

    def __init__(self, diagram: DecisionDiagram, terms: Terms, title: str, in_order: bool) -> None:
        if terms.size > MOST_VARIABLES:
            raise InputError(
                f"there are {terms.size:,} {terms.nouns}; a diagram can be inspected up to "
                f"{MOST_VARIABLES:,}, and drawn up to {MOST_DRAWN_VARIABLES}"
            )
        while diagram.waiting:
            if len(diagram.nodes) > MOST_NODES:
                raise InputError(_TOO_LARGE.format(MOST_NODES, ""))
            diagram.add_layer(diagram.next_variable(in_order=in_order))
        self._diagram, self._terms, self.title, self.exact = diagram, terms, title, diagram.is_exact
        value, best = terms.value, diagram.best
        shown = {
            n: Node(terms.state(n.state), n.depth, terms.path(n.path), value(n.value), n.exact)
            for n in diagram.nodes + diagram.cutset
        }
        for node, copy in shown.items():
            copy.arcs = [Arc(copy, shown[a.head], a.choice, value(a.length)) for a in node.arcs]
        self.layers = [
            Layer(terms.variable(layer.variable), [shown[node] for node in layer.nodes])
            for layer in diagram.layers
        ]
        self.cutset, length = [shown[n] for n in diagram.cutset], shown[diagram.terminal].value
        self.bound = float(length) if isinstance(length, Decimal) else length
        self.solution = None if best.value == -math.inf else terms.solution(best.path)

    def __repr__(self) -> str:
        parts = f"{len(self.layers)} layers, {len(self.cutset)} nodes in the cutset"
        return f"<{self.title}: {parts}, {self._terms.best} path {self.bound}>"

    def to_dot(self) -> str:
        """The drawing in Graphviz's DOT language."""
        if (size := self._terms.size) > MOST_DRAWN_VARIABLES:
            most = f"a drawing takes up to {MOST_DRAWN_VARIABLES}"
            raise InputError(f"there are {size:,} {self._terms.nouns}; {most}")
        if len(self._diagram.nodes) > MOST_DRAWN_NODES:
            raise InputError(_TOO_LARGE.format(MOST_DRAWN_NODES, ", too many to draw"))
        return drawing.to_dot(self._diagram, self._terms, self.title)

    def to_svg(self) -> str | None:
        """The drawing as a picture, or None if Graphviz is not installed."""
        dot = self.to_dot()
        if (graphviz := shutil.which("dot")) is None:
            return None
        drawn = subprocess.run([graphviz, "-Tsvg"], input=dot, capture_output=True, encoding="utf8")
        if drawn.returncode:
            raise InputError(f"Graphviz could not draw the diagram: {drawn.stderr.strip()}")
        return drawn.stdout

    def _repr_svg_(self) -> str | None:
        with suppress(InputError):
            return self.to_svg()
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
