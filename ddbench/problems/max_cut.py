"""The two sides with the most weight between them. A solution has each vertex's side, 0 or 1."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import Vertices
from ddbench.core.interface import Goal, Solution
from ddbench.core.sense import Sense
from ddbench.core.weights import Weights
from ddbench.problems.numbers import Numbers
from ddbench.problems.problem import Problem

MOST_VERTICES = 5000  # in a matrix


@dataclass(frozen=True, eq=False)
class CutGraph(Numbers):
    n: int
    edges: Vertices  # as in a `Graph`
    weights: Weights  # by edge
    labels: Sequence[Hashable] = field(compare=False)

    @property
    def m(self) -> int:
        return len(self.edges)

    def matrix(self) -> Weights:
        if self.n > MOST_VERTICES:
            raise InputError(f"a cut is sought in up to {MOST_VERTICES:,} vertices, not {self.n:,}")
        matrix = np.zeros((self.n, self.n), np.int64)
        matrix[tuple(self.edges.T)] = self.weights
        return matrix + matrix.T


class MaxCut(Problem[CutGraph]):
    """Users see a cut as the vertices on its side 1."""

    name, title, noun, sense = "max-cut", "Maximum cut", "cut", Sense.MAX
    challenger = "hybrid-tuned"

    def goal(self, data: CutGraph) -> Goal:
        def value(sides: Solution) -> int:
            ends = np.resize(sides, data.n)[data.edges]
            return int(data.weights[ends[:, 0] != ends[:, 1]].sum())

        return Goal(self.sense, value, [0] * data.n, int(data.weights.clip(0).sum()))

    def fault(self, data: CutGraph, solution: Sequence[int]) -> str | None:
        is_cut = len(solution) == data.n and set(solution) <= {0, 1}
        return None if is_cut else f"a cut has a side, 0 or 1, for each of the {data.n} vertices"

    def describe(self, data: CutGraph, solution: Sequence[int] | None) -> dict[str, Any]:
        if solution is None:
            return {"solution": None, "positions": None}
        side = np.flatnonzero(solution).tolist()
        labels = tuple(data.labels[v] for v in side)
        return {"solution": labels, "positions": tuple(v + 1 for v in side)}

    def solution_in(self, solution: Sequence[Any], positions: Sequence[int] | None) -> list[int]:
        return list(np.bincount(np.array(positions or (), int) - 1).tolist())

    def start_from(self, data: CutGraph, given: Iterable[Any]) -> list[int]:
        side = set(given)
        for label in side.difference(data.labels):
            raise InputError(f"start holds {label!r}, which is not a vertex of the graph")
        return [int(label in side) for label in data.labels]
