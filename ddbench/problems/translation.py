"""From a question about a graph to one with whole, positive weights on a smaller graph, and back.

All three problems pass through the independent set that a solution stands for.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.graph import MAX_EDGES, Graph, Vertices, as_array
from ddbench.core.interface import MAX_ROUNDED_TOTAL, Goal, Solution
from ddbench.core.rounding import Rounding
from ddbench.core.sense import Sense, Value
from ddbench.core.weights import Weights
from ddbench.problems.pool import good_sets
from ddbench.problems.problem import NO_SOLUTION, Formulation
from ddbench.problems.vertex_sets import Members, VertexSetProblem, members_of

_SMALL = 400  # vertices


@lru_cache(maxsize=1)
def _small_complement(n: int, edges: bytes) -> Vertices:
    """A loop of solves has one graph and new weights, so this is worth keeping."""
    return Graph(n)._with_edges(np.frombuffer(edges, np.int32).reshape(-1, 2)).complement().edges


class Translation(Formulation):
    """The solver's graph lacks the vertices that are forced, and those of weight 0 or less.

    Its vertex i is `kept[i]`, and `taken` are in the independent set of every solution. Floats are
    rounded to whole weights that total at most `most`.
    """

    problem: VertexSetProblem

    def __init__(
        self,
        asked: VertexSetProblem,
        graph: Graph,
        solved: VertexSetProblem,
        shuffle: int | None = None,
        most: int = MAX_ROUNDED_TOTAL,
    ) -> None:
        super().__init__(solved, graph)
        self._asked, self._graph, self._sign = asked, graph, asked.sense.sign
        self.taken, is_free = asked.decided(graph)
        if graph.weights is not None:
            is_free &= graph.weights > 0
        self.kept = is_free.nonzero()[0]
        if shuffle is not None:
            # RandomState, because NumPy promises never to change what it draws from a seed.
            order = np.random.RandomState(shuffle).permutation(graph.n)
            self.kept = order[is_free[order]]
        self._keeps_numbers = shuffle is None and len(self.kept) == graph.n
        fixed = asked.swap_with_set(self.taken).nonzero()[0]  # the solution of the empty set
        weights = None if graph.weights is None else graph.weights[self.kept]
        self._rounding, self._fixed = None, 0
        if weights is not None and graph.has_floats:
            others = cast(Weights, graph.weights)[fixed]
            self._rounding = Rounding(weights, min(most, MAX_ROUNDED_TOTAL), others)
            weights = self._rounding.weights
        else:
            self._fixed = graph.weight_of(fixed)
        self._goal = goal = solved.goal_for(len(self.kept), weights)
        self._total = int(goal.bound if solved.sense is Sense.MAX else goal.objective)
        if asked.request.target is not None:
            self._goal = replace(goal, target=self._target(), meets_target=self._meets_target)

    @cached_property
    def _free_graph(self) -> Graph:
        graph = self._graph if self._keeps_numbers else self._graph.subgraph(self.kept)
        return graph.in_steps(self._rounding) if self._rounding else graph

    @cached_property
    def data(self) -> Graph:
        graph = self._free_graph
        if self._asked.in_complement == self.problem.in_complement:
            return graph
        if graph.n <= _SMALL:
            return graph._with_edges(_small_complement(graph.n, graph.edges.tobytes()))
        if graph.non_edges > MAX_EDGES:
            raise InputError(
                f"a solver for {self.problem.name} needs the complement to solve "
                f"{self._asked.name}, and that would have {graph.non_edges:,} edges, over the "
                f"limit of {MAX_EDGES:,}; use one that takes the graph as it is, such as "
                "hybrid-tuned"
            )
        return graph.complement()

    @property
    def identity(self) -> str:
        """What a search has pruned for one target, it would still have to search for another."""
        request = self._asked.request
        if request.is_forced or request.target is not None or self._rounding:
            return f"{self.data.hash} {self.goal().target}"
        return self._asked.set_graph(self._graph).hash

    def goal(self) -> Goal:
        return self._goal

    def _target(self) -> int:
        """The worst of the solver's values at which a solution may meet the target."""

        def may_do(of_set: int) -> bool:
            return self._asked.meets(self.at_best(self.problem.swap_value(of_set, self._total)))

        least = bisect_left(range(self._total + 1), True, key=may_do)
        return self.problem.swap_value(least, self._total)

    def _meets_target(self, solution: Solution) -> bool:
        """So does what is no solution, since the run is then wrong whatever follows."""
        members, asked = self._members_from(solution), self._asked
        return members is None or asked.meets(asked.worth(self._graph, members.nonzero()[0]))

    def to_solver(self, solution: Sequence[int]) -> list[int]:
        return list(self.problem.swap_with_set(self._set_of(solution)).nonzero()[0].tolist())

    def from_solver(self, solution: Sequence[int]) -> list[int]:
        members = self._members_from(solution)
        return NO_SOLUTION if members is None else members.nonzero()[0].tolist()

    def at_best(self, value: Any) -> Value:
        if abs(value) == math.inf:  # a solver's claim that there is no solution
            return float(value * self.problem.sense.sign * self._sign)
        of_set = self.problem.swap_value(value, self._total)
        if self._rounding:
            return self._rounding.with_most(of_set, self._sign)
        return self._graph.unscaled(self._fixed + self._sign * of_set)

    def at_worst(self, value: Any) -> Value:
        if not self._rounding:
            return self.at_best(value)
        return self._rounding.with_least(self.problem.swap_value(value, self._total), self._sign)

    def pool(self, solution: Sequence[int]) -> list[list[int]]:
        asked, count = self._asked, self._asked.request.pool or 0
        first = self._set_of(solution)
        sets = good_sets(self._free_graph, first, count, in_complement=asked.in_complement)
        found = [solution, *(self._solution_of(each).nonzero()[0].tolist() for each in sets)]
        worth = {tuple(each): asked.worth(self._graph, each) for each in found}
        ranked = sorted(worth, key=worth.__getitem__, reverse=asked.sense is Sense.MAX)
        return [list(each) for each in ranked[:count]]

    def _set_of(self, solution: Sequence[int]) -> Members:
        """The kept vertices in the independent set that a solution stands for."""
        members = np.zeros(self._graph.n, bool)
        members[as_array(solution)] = True
        return self._asked.swap_with_set(members)[self.kept]

    def _solution_of(self, of_kept: Members) -> Members:
        independent = self.taken.copy()
        independent[self.kept] = of_kept
        return self._asked.swap_with_set(independent)

    def _members_from(self, listed: Solution | Sequence[int]) -> Members | None:
        members = members_of(listed, len(self.kept))
        return None if members is None else self._solution_of(self.problem.swap_with_set(members))
