"""Find another reading under which a wrong answer would be right, to tell the user the likely fix.

The run stays wrong whatever is found here, since a guess must never become a result.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, cast

from ddbench.problems import GRAPH_PROBLEMS, problem_named

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.problems.vertex_sets import VertexSetProblem


class Notation(NamedTuple):
    """How an outside program writes a solution, according to its solver file."""

    first_vertex: int = 0
    vector: bool = False  # it gives a 0 or a 1 for each vertex

    def vertices(self, numbers: Sequence[int], n: int) -> list[int] | None:
        """What these numbers stand for in a graph of n vertices, if anything."""
        if not self.vector:
            return [number - self.first_vertex for number in numbers]
        is_vector = len(numbers) == n and set(numbers) <= {0, 1}
        return [v for v, entry in enumerate(numbers) if entry] if is_vector else None


def other_readings(
    problem: VertexSetProblem, graph: Graph, listed: Sequence[int], notation: Notation | None
) -> str:
    """The end of an error message about the vertices `listed`, or "" if no reading fits them.

    `listed` is already renumbered to start from 0. A Python solver has no `notation`.
    """
    readings = list(_valid_readings(problem, graph, listed, notation or Notation()))
    fewest, hints = min(map(len, readings), default=0), []
    for changes in readings:
        if len(changes) == fewest:
            keys = f" ({', '.join(changes.values())} in its solver file)" if notation else ""
            hints.append(" ".join(changes) + keys)
    return f"; it would be valid {', or '.join(hints)}" if hints else ""


def _valid_readings(
    problem: VertexSetProblem, graph: Graph, listed: Sequence[int], given: Notation
) -> Iterator[dict[str, str]]:
    """What differs in each reading that fits: the words for it, and the key that says it."""
    kinds = [cast("VertexSetProblem", problem_named(name)) for name in GRAPH_PROBLEMS]
    notations: dict[Notation, dict[str, str]] = {}
    if problem.fault(graph, listed) is None:
        # A valid answer with a false claim may be a cover that passes for a set, or the reverse.
        kinds = [kind for kind in kinds if kind.sense is not problem.sense]
    elif not given.vector:
        notations = {Notation(v): {f"numbered from {v}": f"first_vertex = {v}"} for v in (0, 1)}
        notations[Notation(vector=True)] = {"as a 0/1 vector": "vector = true"}
    printed = [v + given.first_vertex for v in listed]
    notations[Notation(given.first_vertex)] = {}
    for notation, changes in notations.items():
        vertices = notation.vertices(printed, graph.n)
        for kind in kinds:
            if vertices is not None and kind.fault(graph, vertices) is None:
                other = {f"as {kind.kind}": f'problem = "{kind.name}"'}
                yield changes if kind.name == problem.name else changes | other
