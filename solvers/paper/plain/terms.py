"""How the parts of a diagram are shown: in a model's own terms, or in a graph's labels."""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.problems.modelling.model import Model, State
from ddbench.problems.modelling.paths import text_of
from ddbench.solvers.models import IndependentSet
from ddbench.solvers.paper.plain.diagram import Arc


class Terms:
    """The terminal has no state."""

    noun, nouns = "variable", "variables"

    def __init__(self, model: Model, decimals: int = 0) -> None:
        self.model, self.size, self._decimals = model, model.depth(), decimals
        self.best = "longest" if model.sense == "max" else "shortest"
        self.legend = [
            f"A node shows its state, and the {self.best} path to it.",
            "An arc shows its choice and its length. Dashed: the choice 0.",
        ]

    def value(self, value: Any) -> Any:
        """Decimals add up exactly."""
        signed = self.model._sign * value
        return Decimal(signed).scaleb(-self._decimals) if self._decimals else signed

    def variable(self, variable: int) -> Any:
        return variable

    def state(self, state: State) -> Any:
        return state

    def path(self, path: Any) -> Any:
        return dict(path)

    def solution(self, path: Any) -> Any:
        chosen = dict(path)
        return tuple(chosen.get(variable, 0) for variable in range(self.size))

    def text(self, state: State) -> str:
        return "" if state is None else text_of(state)

    def layer_name(self, variable: int) -> list[str]:
        return [f"{self.noun} {self.variable(variable)}"]

    def arc_name(self, arc: Arc) -> str:
        if arc.choice is None:
            return f"{self.value(arc.length):+}" if arc.length else ""
        return f"{arc.choice}: {self.value(arc.length)}"


class VertexTerms(Terms):
    """States, paths and solutions are sets of labels."""

    noun, nouns = "vertex", "vertices"

    def __init__(self, graph: Graph) -> None:
        super().__init__(IndependentSet(graph), graph.decimals)
        if len(set(graph.labels)) < graph.n:
            raise InputError("two vertices have the same label; give each a name of its own")
        self._graph = graph
        self.legend = [
            "A node shows the vertices that can still be chosen, and the longest path to it.",
            "Solid arc: take the vertex. Dashed arc: leave it out.",
        ]

    def value(self, value: Any) -> Any:
        """Floats were rounded, to steps that are no decimals."""
        is_rounded = self._graph._exponent is not None
        return self._graph.unscaled(value) if is_rounded else super().value(value)

    def variable(self, variable: int) -> Any:
        return self._graph.labels[variable]

    def state(self, state: State) -> Any:
        return frozenset(map(self.variable, state[0] if state else ()))

    def path(self, path: Any) -> Any:
        return frozenset(self.variable(vertex) for vertex, choice in path if choice)

    solution = path

    def text(self, state: State) -> str:
        names = sorted(map(str, self.state(state)), key=lambda name: (len(name), name))
        return "{" + ", ".join(names) + "}"

    def layer_name(self, variable: int) -> list[str]:
        weight = f"weight {self.value(self._graph.weight_of([variable]))}"
        return super().layer_name(variable) + [weight] * self._graph.weighted

    def arc_name(self, arc: Arc) -> str:
        return ""
