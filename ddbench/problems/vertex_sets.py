"""What independent set, clique and vertex cover share. Each is the others in disguise.

A clique is an independent set of the complement, and a cover is all that such a set leaves out.
So a solver for any of the three solves the other two.
"""

from __future__ import annotations

import hashlib
import math
from abc import abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import filterfalse
from numbers import Integral
from typing import Any, ClassVar, Self, cast

import numpy as np
from numpy.typing import NDArray

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph, Vertices, as_array, weights_or_ones
from ddbench.core.interface import MAX_ROUNDED_TOTAL, Goal, Solution
from ddbench.core.options import require_range
from ddbench.core.sense import Sense, Value
from ddbench.core.weights import Weights
from ddbench.problems import GRAPH_PROBLEMS, problem_named
from ddbench.problems.misreadings import Notation, other_readings
from ddbench.problems.problem import Formulation, Problem, Request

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
            if isinstance(solution, np.ndarray) and are_in_range(solution, n):
                return int(weights[solution].sum())
            # A vertex that the graph lacks counts too, so the set is kept and found to be wrong.
            return sum(weights.item(v) if 0 <= v < n else 1 for v in solution)

        if self.sense is Sense.MAX:
            most = n if weights is None else int(weights @ (weights > 0))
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
        disobeyed = self._disobeyed(data, members)
        return disobeyed and f"the reported {self.noun} {disobeyed}"

    def worth(self, data: Graph, solution: Solution | Sequence[int]) -> Value:
        return data.unscaled(data.weight_of(solution))

    def trivial(self, data: Graph) -> tuple[Value, Value]:
        least = self.swap_with_set(self._forced_sets(data.n)[0])
        most = self.swap_with_set(weights_or_ones(data) > 0)
        return self.worth(data, least.nonzero()[0]), self.worth(data, most.nonzero()[0])

    def other_readings(self, data: Graph, listed: Sequence[int], notation: Notation | None) -> str:
        return other_readings(self, data, listed, notation)

    def describe(self, data: Graph, solution: Sequence[int] | None) -> dict[str, Any]:
        fields: dict[str, Any] = {"size": None, "solution": None, "positions": None}
        if data.weights is not None:
            fields["total_weight"] = self.worth(data, (data.weights > 0).nonzero()[0])
        if (request := self.request).is_forced:
            # Its optimum is not that of the graph, so nothing may take it for the same instance.
            forced = f"{data.hash} {list(request.include)} {list(request.exclude)}"
            fields["instance_hash"] = hashlib.sha256(forced.encode()).hexdigest()[:32]
            fields["include"] = tuple(data.labels[v] for v in request.include)
            fields["exclude"] = tuple(data.labels[v] for v in request.exclude)
        if solution is None:
            return fields
        vertices = sorted(solution)
        labels = tuple(data.labels[v] for v in vertices)
        positions = tuple(v + 1 for v in vertices)
        # 1.0 equals 1 too.
        is_numbered = labels == positions and all(isinstance(label, Integral) for label in labels)
        fields |= {"size": len(labels), "solution": labels}
        return fields | {"positions": None if is_numbered else positions}

    def solution_in(self, solution: Sequence[Any], positions: Sequence[int] | None) -> list[int]:
        return [int(position) - 1 for position in positions or solution]

    def start_from(self, data: Graph, given: Iterable[Any]) -> list[int]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"start must be a collection of vertices, not {given!r}")
        vertices = _vertices_named("start", data, given)
        if (members := members_of(vertices, data.n)) is None:
            twice = data.labels[int(np.bincount(vertices).argmax())]
            raise InputError(f"start holds {twice!r} twice; it is a set, not a 0/1 vector")
        self._refuse_violation(data, members, f"start is not {self.kind}")
        if disobeyed := self._disobeyed(data, members):
            raise InputError(f"start {disobeyed}")
        return sorted(vertices)

    def asking(self, data: Graph, keywords: Mapping[str, Any]) -> Self:
        include, exclude, target, pool = map(keywords.get, Request._fields)
        if include is exclude is target is pool is None:
            return self
        inside, outside = (
            tuple(sorted({*_vertices_named(name, data, given)}))
            for name, given in (("include", include), ("exclude", exclude))
        )
        for v in sorted({*inside} & {*outside}):
            raise InputError(f"include and exclude both hold {data.labels[v]!r}")
        require_range("pool", 1 if pool is None else pool, 1)
        if target is not None and abs(target) == math.inf:
            raise InputError(f"target must be a finite number, not {target}")
        asked = replace(self, request=Request(inside, outside, target, pool))
        culprit = "include" if self.sense is Sense.MAX else "exclude"
        least = self.swap_with_set(asked._forced_sets(data.n)[0])
        self._refuse_violation(data, least, f"no {self.noun} can {culprit} all that is asked")
        return asked

    def decided(self, graph: Graph) -> tuple[Members, Members]:
        """Those that the independent set of a solution must hold, and those that it may."""
        taken, barred = self._forced_sets(graph.n)
        if self.request.is_forced:
            near = neighbours_among(graph, taken)
            barred |= taken | (near < np.count_nonzero(taken) if self.in_complement else near > 0)
        return taken, ~barred

    def _forced_sets(self, n: int) -> tuple[Members, Members]:
        """Those that were forced into the independent set of a solution, and out of it."""
        inside, outside = np.zeros(n, bool), np.zeros(n, bool)
        if self.request.is_forced:
            inside[as_array(self.request.include)] = outside[as_array(self.request.exclude)] = True
        return (inside, outside) if self.sense is Sense.MAX else (outside, inside)

    def _disobeyed(self, graph: Graph, members: Members) -> str | None:
        for v in filterfalse(members.__getitem__, self.request.include):
            return f"lacks {graph.labels[v]!r}, which is in include"
        for v in filter(members.__getitem__, self.request.exclude):
            return f"holds {graph.labels[v]!r}, which is in exclude"
        return None

    def _refuse_violation(self, graph: Graph, members: Members, verdict: str) -> None:
        if pair := self.violation(graph, members):
            u, v = (repr(graph.labels[end]) for end in pair)
            raise InputError(f"{verdict}: {self.violated.format(u=u, v=v)}")

    def formulate(
        self, data: Graph, solved: str, shuffle: int | None = None, most: int = MAX_ROUNDED_TOTAL
    ) -> Formulation:
        from ddbench.problems.translation import Translation

        if solved not in GRAPH_PROBLEMS:
            return super().formulate(data, solved, shuffle)
        other = cast(VertexSetProblem, problem_named(solved))
        return Translation(self.sharpened(data), data, other, shuffle, most)

    def sharpened(self, graph: Graph) -> Self:
        """The problem with further vertices forced as in every best solution, before rounding."""
        return self

    def set_graph(self, graph: Graph) -> Graph:
        """The graph whose independent sets answer the question."""
        return graph.complement() if self.in_complement else graph

    def swap_with_set(self, members: Members) -> Members:
        """The independent set of a solution, or the reverse."""
        return members if self.sense is Sense.MAX else ~members

    def from_set_value(self, graph: Graph, value: Value) -> Any:
        """The value that answers to that of an independent set, both in the user's units.

        It is None where floats do not settle it: the set's has lost digits that a cover's needs.
        """
        if graph.has_floats:
            return value if self.sense is Sense.MAX else None
        scaled = round(value * 10**graph.decimals)
        return graph.unscaled(self.swap_value(scaled, graph.weight_of(np.arange(graph.n))))

    def swap_value(self, value: int, total: int) -> int:
        """The same for values, where all the vertices together are worth `total`."""
        return value if self.sense is Sense.MAX else total - value


def _vertices_named(name: str, graph: Graph, given: Any) -> list[int]:
    """A vertex goes by its label or, as on the command line, by the text of that."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str)
    labels = list(given) if is_several else [] if given is None else [given]
    numbers = {label: v for v, label in enumerate(graph.labels)} if labels else {}
    if any(isinstance(label, str) for label in labels):
        numbers = {str(label): v for label, v in numbers.items()} | numbers
    for label in labels:
        # True would pass for the vertex 1.
        is_label = isinstance(label, Hashable) and not isinstance(label, bool | np.bool_)
        if not is_label or label not in numbers:
            raise InputError(f"{name} holds {label!r}, which is not a vertex of the graph")
    return [numbers[label] for label in labels]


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


def other_ends(edges: Vertices, members: Members) -> Vertices:
    """The far end of each edge at a member."""
    ends = edges.ravel()
    return ends.take(members.take(ends).nonzero()[0] ^ 1)


def neighbours_among(graph: Graph, members: Members) -> NDArray[np.intp]:
    """For each vertex, the number of members that it is adjacent to."""
    return np.bincount(other_ends(graph.edges, members), minlength=graph.n)


def edge_within(graph: Graph, members: Members) -> tuple[int, int] | None:
    ends = members.take(graph.edges)
    inside = (ends[:, 0] & ends[:, 1]).nonzero()[0]
    return tuple(graph.edges[inside[0]].tolist()) if len(inside) else None
