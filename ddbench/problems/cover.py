"""The smallest, or lightest, set of vertices that touches every edge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ddbench.core.graph import Graph, as_array
from ddbench.core.sense import Sense
from ddbench.problems import COVER
from ddbench.problems.independent_set import extended
from ddbench.problems.vertex_sets import Members, VertexSetProblem, edge_within


class Cover(VertexSetProblem):
    name, title, noun = COVER, "Minimum vertex cover", "cover"
    sense = Sense.MIN
    kind, violated = "a vertex cover", "the edge between {u} and {v} is not covered"

    def violation(self, graph: Graph, members: Members) -> tuple[int, int] | None:
        return edge_within(graph, ~members)

    def counterexamples(
        self, data: Graph, solution: Sequence[int] | None
    ) -> Iterator[tuple[int, str]]:
        others = np.full(data.n, solution is not None)
        others[as_array(solution)] = False
        yield data.weight_of(np.flatnonzero(~extended(data, others))), "removing vertices greedily"
        if not edge_within(data, ~others):
            yield data.weight_of(np.flatnonzero(others)), "taking all the other vertices"
