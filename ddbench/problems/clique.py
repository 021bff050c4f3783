"""The largest, or heaviest, set of vertices that are all adjacent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph, as_array
from ddbench.core.sense import Sense
from ddbench.problems import CLIQUE
from ddbench.problems.vertex_sets import Members, VertexSetProblem


class Clique(VertexSetProblem):
    name, title, noun = CLIQUE, "Maximum clique", "clique"
    sense = Sense.MAX
    kind, violated = "a clique", "{u} and {v} are not adjacent"
    in_complement = True

    def violation(self, graph: Graph, members: Members) -> tuple[int, int] | None:
        short = members & (_neighbours_among(graph, members) < np.count_nonzero(members) - 1)
        if not short.any():
            return None
        u = int(short.argmax())
        strangers = members & (_neighbours_among(graph, np.arange(graph.n) == u) == 0)
        strangers[u] = False
        return u, int(strangers.argmax())

    def counterexamples(
        self, data: Graph, solution: Sequence[int] | None
    ) -> Iterator[tuple[int, str]]:
        members, solution = np.zeros(data.n, bool), solution or ()
        members[as_array(solution)] = True
        if len(joiners := np.flatnonzero(_neighbours_among(data, members) == len(solution))):
            gain = 1 if data.weights is None else int(data.weights[joiners].max())
            yield data.weight_of(solution) + gain, "adding a vertex"


def _neighbours_among(graph: Graph, members: Members) -> NDArray[np.intp]:
    """For each vertex, the number of members that it is adjacent to."""
    u, v = graph.edges.T
    return np.bincount(np.concatenate([u[members[v]], v[members[u]]]), minlength=graph.n)
