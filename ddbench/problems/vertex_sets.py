"""What independent set, clique and vertex cover share. Each is the others in disguise.

A clique is an independent set of the complement, and a cover is all that such a set leaves out.
So a solver for any of the three solves the other two.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_EDGES, Graph, as_array
from ddbench.core.interface import Goal, Solution
from ddbench.core.sense import Sense, Value
from ddbench.core.weights import Weights
from ddbench.problems import PROBLEMS, problem_named
from ddbench.problems.misreadings import Notation, other_readings
from ddbench.problems.problem import NO_SOLUTION, Formulation, Problem

Members = NDArray[np.bool_]


class VertexSetProblem(Problem[Graph]):
    challenger = "hybrid-tuned"
    kind: ClassVar[str]  # as in "not an independent set"
    violated: ClassVar[str]  # says what is wrong with the pair {u}, {v}
    in_complement: ClassVar[bool] = False  # its independent sets are those of the complement

    @abstractmethod
    def violation(self, graph: Graph, members: Members) -> tuple[int, int] | None:
        """A pair of vertices that shows this set to be no solution."""

    def goal(self, data: Graph) -> Goal:
        return self.goal_for(data.n, data.weights)

    def goal_for(self, n: int, weights: Weights | None) -> Goal:
        def value(solution: Solution) -> int:
            if weights is None:
                return len(solution)
            if are_in_range(solution, n):
                return int(weights[as_array(solution)].sum())
            # A vertex that the graph lacks counts too, so the set is kept and found to be wrong.
            return sum(int(weights[v]) if 0 <= v < n else 1 for v in solution)

        if self.sense is Sense.MAX:
            most = n if weights is None else int(weights[weights > 0].sum())
            return Goal(self.sense, value, [], most, is_set=True)
        total = n if weights is None else int(weights.sum())

        def cover_value(solution: Solution) -> int:
            # A list with repeats must beat the cover of all vertices, or it would be ignored.
            worth = value(solution)
            return total - 1 if worth >= total and members_of(solution, n) is None else worth

        least = 0 if weights is None else int(weights[weights < 0].sum())
        return Goal(self.sense, cover_value, np.arange(n), least, is_set=True)

    def fault(self, data: Graph, solution: Sequence[int]) -> str | None:
        members = members_of(solution, data.n)
        if members is None or self.violation(data, members):
            return f"the reported vertices are not {self.kind} of the graph"
        return None

    def other_readings(self, data: Graph, listed: Sequence[int], notation: Notation | None) -> str:
        return other_readings(self, data, listed, notation)

    def describe(self, data: Graph, solution: Sequence[int] | None) -> dict[str, Any]:
        weights, vertices = data.weights, sorted(solution or ())
        total = None if weights is None else data.unscaled(int(weights[weights > 0].sum()))
        if solution is None:
            return {"total_weight": total, "size": None, "solution": None, "positions": None}
        labels = tuple(data.labels[v] for v in vertices)
        positions = tuple(v + 1 for v in vertices)
        # 1.0 equals 1 too.
        is_numbered = labels == positions and all(isinstance(label, Integral) for label in labels)
        fields = {"total_weight": total, "size": len(labels), "solution": labels}
        return fields | {"positions": None if is_numbered else positions}

    def solution_in(self, solution: Sequence[Any], positions: Sequence[int] | None) -> list[int]:
        return [int(position) - 1 for position in positions or solution]

    def start_from(self, data: Graph, given: Iterable[Any]) -> list[int]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"start must be a collection of vertices, not {given!r}")
        numbers = {label: v for v, label in enumerate(data.labels)}
        members = np.zeros(data.n, bool)
        for label in given:
            if not isinstance(label, Hashable) or label not in numbers:
                raise InputError(f"start holds {label!r}, which is not a vertex of the graph")
            if members[numbers[label]]:
                raise InputError(f"start holds {label!r} twice; it is a set, not a 0/1 vector")
            members[numbers[label]] = True
        if pair := self.violation(data, members):
            u, v = (repr(data.labels[end]) for end in pair)
            raise InputError(f"start is not {self.kind}: {self.violated.format(u=u, v=v)}")
        return list(np.flatnonzero(members).tolist())

    def formulate(self, data: Graph, solved: str, shuffle: int | None = None) -> Formulation:
        other = problem_named(solved) if solved in PROBLEMS else None
        if not isinstance(other, VertexSetProblem):
            return super().formulate(data, solved, shuffle)
        return Translation(self, data, other, shuffle)

    def set_graph(self, graph: Graph) -> Graph:
        """The graph whose independent sets answer the question."""
        return graph.complement() if self.in_complement else graph

    def swap_with_set(self, members: Members) -> Members:
        """The independent set of a solution, or the reverse."""
        return members if self.sense is Sense.MAX else ~members

    def from_set_value(self, graph: Graph, value: Value) -> Value:
        """The value that answers to that of an independent set, both in the user's units."""
        scaled = round(value * 10**graph.decimals)
        return graph.unscaled(self.swap_value(scaled, graph.weight_of(np.arange(graph.n))))

    def swap_value(self, value: int, total: int) -> int:
        """The same for values, where all the vertices together are worth `total`."""
        return value if self.sense is Sense.MAX else total - value


class Translation(Formulation):
    """The solver's graph lacks the vertices of weight 0 or less, which no independent set needs."""

    problem: VertexSetProblem

    def __init__(
        self, asked: VertexSetProblem, graph: Graph, solved: VertexSetProblem, shuffle: int | None
    ) -> None:
        super().__init__(solved, graph)
        self._asked, self._graph = asked, graph
        # RandomState, because NumPy promises never to change what it draws from a seed.
        is_shuffled, n = shuffle is not None, graph.n
        order = np.random.RandomState(shuffle).permutation(n) if is_shuffled else np.arange(n)
        self._kept = order if graph.weights is None else order[graph.weights[order] > 0]
        self._keeps_numbers = not is_shuffled and len(self._kept) == n
        self._totals = graph.weight_of(self._kept), graph.weight_of(order)

    @cached_property
    def data(self) -> Graph:
        graph = self._graph if self._keeps_numbers else self._graph.subgraph(self._kept)
        is_flipped = self._asked.in_complement != self.problem.in_complement
        if is_flipped and graph.non_edges > MAX_EDGES:
            raise InputError(
                f"a solver for {self.problem.name} needs the complement to solve "
                f"{self._asked.name}, and that would have {graph.non_edges:,} edges, over the "
                f"limit of {MAX_EDGES:,}; use one that takes the graph as it is, such as "
                "hybrid-tuned"
            )
        return graph.complement() if is_flipped else graph

    @property
    def identity(self) -> str:
        return self._asked.set_graph(self._graph).hash

    def goal(self) -> Goal:
        weights = self._graph.weights
        kept = None if weights is None else weights[self._kept]
        return self.problem.goal_for(len(self._kept), kept)

    def to_solver(self, solution: Sequence[int]) -> list[int]:
        members = np.zeros(self._graph.n, bool)
        members[as_array(solution)] = True
        independent = self._asked.swap_with_set(members)[self._kept]
        return list(np.flatnonzero(self.problem.swap_with_set(independent)).tolist())

    def from_solver(self, solution: Sequence[int]) -> list[int]:
        if (members := members_of(solution, len(self._kept))) is None:
            return NO_SOLUTION
        independent = np.zeros(self._graph.n, bool)
        independent[self._kept] = self.problem.swap_with_set(members)
        return list(np.flatnonzero(self._asked.swap_with_set(independent)).tolist())

    def value_from_solver(self, value: int) -> int:
        of_set = self.problem.swap_value(value, self._totals[0])
        return self._asked.swap_value(of_set, self._totals[1])


def are_in_range(vertices: Solution | Sequence[int], n: int) -> bool:
    if isinstance(vertices, np.ndarray):
        return not vertices.size or bool(vertices.min() >= 0 and vertices.max() < n)
    return not vertices or (min(vertices) >= 0 and max(vertices) < n)


def members_of(vertices: Solution | Sequence[int], n: int) -> Members | None:
    """A flag for each of n vertices. None unless those listed are distinct, and among them."""
    if not are_in_range(vertices, n):
        return None
    members = np.zeros(n, bool)
    members[as_array(vertices)] = True
    return members if np.count_nonzero(members) == len(vertices) else None


def edge_within(graph: Graph, members: Members) -> tuple[int, int] | None:
    inside = np.flatnonzero(members[graph.edges[:, 0]] & members[graph.edges[:, 1]])
    return tuple(graph.edges[inside[0]].tolist()) if len(inside) else None
