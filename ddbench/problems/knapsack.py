"""The most profitable items that fit. A solution has a 1 for each item that is taken, else a 0."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from ddbench.core.interface import Goal
from ddbench.core.sense import Sense
from ddbench.core.weights import Weights
from ddbench.problems.numbers import Numbers
from ddbench.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Items(Numbers):
    profit: Weights
    weight: Weights
    capacity: int

    @property
    def n(self) -> int:
        return len(self.profit)


class Knapsack(Problem[Items]):
    name, title, noun, sense = "knapsack", "Knapsack", "packing", Sense.MAX
    challenger = "hybrid-tuned"

    def goal(self, data: Items) -> Goal:
        profit = data.profit.tolist()
        return Goal(
            self.sense, lambda taken: sum(compress(profit, taken)), [0] * data.n, sum(profit)
        )

    def fault(self, data: Items, solution: Sequence[int]) -> str | None:
        if len(solution) != data.n or not set(solution) <= {0, 1}:
            return f"a packing has a 0 or a 1 for each of the {data.n} items"
        is_too_heavy = sum(compress(data.weight.tolist(), solution)) > data.capacity
        return "the items weigh more than the capacity" if is_too_heavy else None
