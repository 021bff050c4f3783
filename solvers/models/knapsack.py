"""The 0/1 knapsack, with Dantzig's bound and dominance."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.weights import Weights
from ddbench.problems.knapsack import Items
from ddbench.problems.modelling.model import Model, State


@dataclass(frozen=True)
class Knapsack(Model):
    """A state holds the capacity that is left."""

    profit: Weights
    weight: Weights
    capacity: int

    problem = "knapsack"

    def __post_init__(self) -> None:
        if np.min([self.profit, self.weight], initial=self.capacity) < 0:
            raise InputError("a knapsack's profits, weights and capacity must not be negative")

    @classmethod
    def of(cls, instance: Items) -> Self:
        return cls(instance.profit, instance.weight, instance.capacity)

    @cached_property
    def items(self) -> list[int]:
        """The most profit for its weight first. Floats could not tell close ratios apart."""
        pairs = zip(self.profit, self.weight, strict=True)
        ratios = [(int(p) << 128) // int(w) if w else 2**200 for p, w in pairs]
        return sorted(range(len(ratios)), key=ratios.__getitem__, reverse=True)

    @cached_property
    def profits(self) -> Weights:
        """Of the first k items, for each k."""
        return np.cumsum([0, *np.take(self.profit, self.items)])

    @cached_property
    def weights(self) -> Weights:
        return np.cumsum([0, *np.take(self.weight, self.items)])

    def depth(self) -> int:
        return len(self.profit)

    def root(self) -> State:
        return (self.capacity,)

    def order(self, layer: Any) -> int:
        return self.items[int(layer.depth)]

    def choices(self, state: State, variable: int) -> range:
        return range(2 if state[0] >= self.weight[variable] else 1)

    def step(self, state: State, variable: int, choice: int) -> tuple[State, int]:
        return (state[0] - choice * self.weight[variable],), choice * self.profit[variable]

    def merge(self, a: State, b: State) -> State:
        return (max(a[0], b[0]),)

    def dominates(self, a: State, b: State) -> bool:
        return bool(a[0] >= b[0])

    def bound(self, state: State, depth: int) -> float:
        """Take items in order while they fit, and a fraction of the next."""
        limit, fitting, beyond = self.weights[depth] + state[0], depth, len(self.weights)
        while beyond - fitting > 1:
            middle = (fitting + beyond) // 2
            fits = self.weights[middle] <= limit
            fitting, beyond = middle if fits else fitting, beyond if fits else middle
        gain = float(self.profits[fitting] - self.profits[depth])
        if fitting < len(self.items):
            item = self.items[fitting]
            gain += (limit - self.weights[fitting]) / self.weight[item] * self.profit[item]
        return gain

    def ilp(self, state: State, depth: int) -> Any:
        import pyomo.environ as pyo

        ilp, items = pyo.ConcreteModel(), self.items[depth:]
        ilp.choice = pyo.Var(items, domain=pyo.Binary)
        weight = sum(int(self.weight[i]) * ilp.choice[i] for i in items)
        profit = sum(int(self.profit[i]) * ilp.choice[i] for i in items)
        ilp.fits = pyo.Constraint(expr=weight <= state[0])
        ilp.profit = pyo.Objective(expr=profit, sense=pyo.maximize)
        return ilp
