"""Maximum independent set, as the paper models it. Unchanged, it explores the nodes of `dd`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self, cast

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.interface import MAX_ROUNDED_TOTAL
from ddbench.core.rounding import Rounding
from ddbench.core.weights import Weights
from ddbench.problems.modelling.model import Model, State
from ddbench.problems.modelling.sets import Set
from ddbench.solvers.engines.mip.rows import model_rows


@dataclass(frozen=True)
class IndependentSet(Model):
    """A state holds the vertices that can still be chosen."""

    graph: Graph

    problem = "independent-set"
    prunes = False  # as in the paper
    p_ilp: ClassVar[float] = 20  # the highest density, in percent, that goes to the ILP

    @classmethod
    def of(cls, instance: Graph) -> Self:
        return cls(instance)

    @cached_property
    def neighbours(self) -> list[Set]:
        n = self.graph.n
        return [Set(n, self.graph.neighbours(v).tolist()) for v in range(n)] or [Set(0)]

    @cached_property
    def weight(self) -> Weights:
        if self.graph.weights is None:
            return np.ones(self.graph.n, np.int64)
        return np.where(self.graph.weights > 0, cast(Weights, self._whole().weights), 0)

    def _whole(self) -> Graph:
        if self.graph.weights is None or not self.graph.has_floats:
            return self.graph
        gains = self.graph.weights.clip(0)
        return self.graph.in_steps(Rounding(gains, MAX_ROUNDED_TOTAL, fixed=gains[:0]))

    def _unscaled(self, value: int) -> int | float:
        return self._whole().unscaled(value)

    def depth(self) -> int:
        return len(self.weight)

    def root(self) -> State:
        return (Set(self.graph.n, np.flatnonzero(self.weight > 0).tolist()),)

    def choices(self, state: State, variable: int) -> range:
        return range(2)

    def step(self, state: State, variable: int, choice: int) -> tuple[State, int]:
        left = state[0].minus(variable)
        if choice:
            return (left - self.neighbours[variable],), self.weight[variable]
        return (left,), 0

    def merge(self, a: State, b: State) -> State:
        return (a[0] | b[0],)

    def pending(self, state: State) -> Any:
        return state[0]

    def can_stop(self, state: State) -> bool:
        return True

    def bound(self, state: State, depth: int) -> int:
        total = 0
        for v in state[0]:
            total += self.weight[v]
        return total

    def rank(self, state: State, value: int, depth: int) -> tuple[int, int]:
        return value, len(state[0])

    def order(self, layer: Any) -> int:
        """MIN: the vertex in the fewest states. Ties go to isolated ones, which add no width."""
        rarest: Set = layer.rarest()
        for v in rarest:
            if not self.neighbours[v] & layer.root()[0]:
                return v
        return rarest.first()

    def use_ilp(self, state: State, depth: int) -> bool:
        """The paper's Figure 6."""
        n = len(state[0])
        return 100 * self.degree_sum(state) <= self.p_ilp * n * (n - 1)

    def degree_sum(self, state: State) -> int:
        degrees = 0
        for v in state[0]:
            degrees += len(self.neighbours[v] & state[0])
        return degrees

    def features(self, state: State, depth: int) -> tuple[float, ...]:
        """The density."""
        n = len(state[0])
        return (self.degree_sum(state) / max(n * (n - 1), 1),)

    def ilp(self, state: State, depth: int) -> Any:
        """A row for each clique of a greedy cover of the edges."""
        import pyomo.environ as pyo

        ilp, vertices = pyo.ConcreteModel(), list(state[0])
        ilp.choice, ilp.rows = pyo.Var(vertices, domain=pyo.Binary), pyo.ConstraintList()
        for clique in model_rows(self.graph.subgraph(vertices), "clique") or ():
            ilp.rows.add(sum(ilp.choice[vertices[place]] for place in clique) <= 1)
        gain = sum(int(self.weight[v]) * ilp.choice[v] for v in state[0])
        ilp.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
        return ilp
