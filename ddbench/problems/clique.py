"""The largest, or heaviest, set of vertices that are all adjacent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ddbench.core.graph import Graph, as_array
from ddbench.core.sense import Sense
from ddbench.problems import CLIQUE
from ddbench.problems.vertex_sets import Members, VertexSetProblem, neighbours_among


class Clique(VertexSetProblem):
    name, title, noun = CLIQUE, "Maximum clique", "clique"
    sense = Sense.MAX
    kind, violated = "a clique", "{u} and {v} are not adjacent"
    in_complement = True

    def violation(self, graph: Graph, members: Members) -> tuple[int, int] | None:
        short = members & (neighbours_among(graph, members) < np.count_nonzero(members) - 1)
        if not np.count_nonzero(short):
            return None
        u = int(short.argmax())
        strangers = members & (neighbours_among(graph, np.arange(graph.n) == u) == 0)
        strangers[u] = False
        return u, int(strangers.argmax())

    def counterexamples(
        self, data: Graph, solution: Sequence[int] | None
    ) -> Iterator[tuple[int, str]]:
        members, solution = np.zeros(data.n, bool), solution or ()
        members[as_array(solution)] = True
        if len(joiners := (neighbours_among(data, members) == len(solution)).nonzero()[0]):
            best = joiners[0 if data.weights is None else data.weights[joiners].argmax()]
            yield data.weight_of([*solution, best]), "adding a vertex"
