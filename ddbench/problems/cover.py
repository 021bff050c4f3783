"""The smallest, or lightest, set of vertices that touches every edge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from ddbench.core.graph import Graph, as_array
from ddbench.core.sense import Sense
from ddbench.problems import COVER
from ddbench.problems.independent_set import extended
from ddbench.problems.vertex_sets import Members, VertexSetProblem, edge_within

_MARGIN = 1000  # so that a pool loses no cover that could be called good


class Cover(VertexSetProblem):
    name, title, noun = COVER, "Minimum vertex cover", "cover"
    sense = Sense.MIN
    kind, violated = "a vertex cover", "the edge between {u} and {v} is not covered"

    def violation(self, graph: Graph, members: Members) -> tuple[int, int] | None:
        return edge_within(graph, ~members)

    def sharpened(self, graph: Graph) -> Self:
        """Floats are rounded by their total, so one huge weight would blur a cover that lacks it.

        No vertex that outweighs a whole cover is in a best one. The lighter ends of the edges are
        a cover, and the heaviest of them shows that no cover is lighter by orders of magnitude.
        """
        if graph.weights is None or not graph.has_floats:
            return self
        is_free = self.decided(graph)[1]
        weights = np.where(is_free, graph.weights.clip(0), 0)
        ends = weights.take(graph.edges)
        heaviest = np.minimum(ends[:, 0], ends[:, 1]).max(initial=0)
        too_heavy = (weights / _MARGIN > weights[weights <= heaviest].sum()).nonzero()[0].tolist()
        exclude = (*self.request.exclude, *too_heavy)
        return replace(self, request=self.request._replace(exclude=exclude))

    def counterexamples(
        self, data: Graph, solution: Sequence[int] | None
    ) -> Iterator[tuple[int, str]]:
        others = np.full(data.n, solution is not None)
        others[as_array(solution)] = False
        yield data.weight_of(np.flatnonzero(~extended(data, others))), "removing vertices greedily"
        if not edge_within(data, ~others):
            yield data.weight_of(np.flatnonzero(others)), "taking all the other vertices"
