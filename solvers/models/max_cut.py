"""Maximum cut, after the model of Bergman, Cire, van Hoeve and Hooker."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.weights import Weights
from ddbench.problems.max_cut import CutGraph
from ddbench.problems.modelling.model import Model, State


@dataclass(frozen=True)
class MaxCut(Model):
    """A choice is a side, 0 or 1.

    For each undecided vertex, a state holds how much more side 1 gains than side 0 from the edges
    to decided vertices. What it gains on its worse side is already in the path's value.
    """

    weight: Weights

    problem = "max-cut"
    caches = False  # two paths seldom lead to one state

    def __post_init__(self) -> None:
        if not np.array_equal(self.weight, np.transpose(self.weight)):
            raise InputError("the weights of a cut must be a symmetric matrix")

    @classmethod
    def of(cls, instance: CutGraph) -> Self:
        return cls(instance.matrix())

    @cached_property
    def vertices(self) -> list[int]:
        """Next comes the vertex that is most heavily tied to those before it."""
        strength = np.abs(self.weight)
        tied, order = strength.sum(axis=1) / (strength.sum() + 1), []
        for _ in range(len(strength)):
            order.append(int(tied.argmax()))
            tied += strength[order[-1]]
            tied[order[-1]] = -np.inf
        return order

    @cached_property
    def later(self) -> Weights:
        """By vertex, the weights of its edges to those after it."""
        place = np.argsort(self.vertices)
        return np.where(place[:, None] < place, self.weight, 0)

    @cached_property
    def undecided(self) -> Weights:
        """By depth, the positive weight among the undecided vertices."""
        own = np.maximum(self.later, 0).sum(axis=1)[self.vertices]
        return np.cumsum([0, *own[::-1]])[::-1]

    def depth(self) -> int:
        return len(self.weight)

    def root(self) -> State:
        return (np.zeros(len(self.weight), np.int64),)

    def order(self, layer: Any) -> int:
        return self.vertices[int(layer.depth)]

    def choices(self, state: State, variable: int) -> range:
        return range(1 if variable == self.vertices[0] else 2)  # the sides are alike

    def step(self, state: State, variable: int, choice: int) -> tuple[State, int]:
        lead, edges, twice = state[0], self.later[variable], 0
        own, lead[variable] = lead[variable], 0
        for v in range(min(len(lead), len(edges))):
            new = lead[v] - edges[v] if choice else lead[v] + edges[v]
            twice += edges[v] + abs(lead[v]) - abs(new)
            lead[v] = new
        return (lead,), max(own if choice else -own, 0) + twice // 2

    def merge(self, a: State, b: State) -> State:
        """Of each vertex's two leads, keep what they agree on."""
        lead, other = a[0], b[0]
        for v in range(min(len(lead), len(other))):
            lead[v] = max(min(lead[v], other[v]), min(max(lead[v], other[v]), 0))
        return (lead,)

    def merge_gain(self, state: State, merged: State) -> int:
        return _size(state[0]) - _size(merged[0])

    def bound(self, state: State, depth: int) -> int:
        return _size(state[0]) + int(self.undecided[depth])

    def ilp(self, state: State, depth: int) -> Any:
        import pyomo.environ as pyo

        ilp, vertices = pyo.ConcreteModel(), self.vertices[depth:]
        edges = [(u, v) for u in vertices for v in np.flatnonzero(self.later[u]).tolist()]
        x = ilp.choice = pyo.Var(vertices, domain=pyo.Binary)
        ilp.cut, ilp.rows = pyo.Var(edges, bounds=(0, 1)), pyo.ConstraintList()
        if depth == 0:
            ilp.rows.add(x[vertices[0]] == 0)
        for u, v in edges:
            if self.weight[u, v] > 0:
                ilp.rows.add(ilp.cut[u, v] <= x[u] + x[v])
                ilp.rows.add(ilp.cut[u, v] <= 2 - x[u] - x[v])
            else:
                ilp.rows.add(ilp.cut[u, v] >= x[u] - x[v])
                ilp.rows.add(ilp.cut[u, v] >= x[v] - x[u])
        lead = state[0].tolist()
        gain = sum(lead[v] * x[v] - min(lead[v], 0) for v in vertices)
        gain += sum(int(self.weight[edge]) * ilp.cut[edge] for edge in edges)
        ilp.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
        return ilp


def _size(lead: Weights) -> int:
    total = 0
    for v in range(len(lead)):
        total += abs(lead[v])
    return total
