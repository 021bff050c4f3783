"""The largest, or heaviest, set of vertices with no edge among them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ddbench.core.graph import Graph, as_array
from ddbench.core.sense import Sense
from ddbench.problems import INDEPENDENT_SET
from ddbench.problems.vertex_sets import Members, VertexSetProblem, edge_within, other_ends

# Each round takes linear time. A handful is usual, and the cap keeps the worst case linear too.
_MOST_ROUNDS = 32
_SCRAMBLE = 2654435761  # an odd factor, so it permutes the 32-bit numbers


class IndependentSet(VertexSetProblem):
    name, title, noun = INDEPENDENT_SET, "Maximum independent set", "set"
    sense = Sense.MAX
    kind, violated = "an independent set", "{u} and {v} are adjacent"

    def violation(self, graph: Graph, members: Members) -> tuple[int, int] | None:
        return edge_within(graph, members)

    def counterexamples(
        self, data: Graph, solution: Sequence[int] | None
    ) -> Iterator[tuple[int, str]]:
        members = np.zeros(data.n, bool)
        members[as_array(solution)] = True
        yield data.weight_of(extended(data, members).nonzero()[0]), "adding vertices greedily"
        # In a bipartite graph a cover can pass for a set that no vertex extends.
        others = ~members if data.weights is None else ~members & (data.weights > 0)
        if not edge_within(data, others):
            yield data.weight_of(np.flatnonzero(others)), "taking all the other vertices"


def extended(graph: Graph, members: Members) -> Members:
    """An independent set that contains this one, and is better if adding any vertex makes it so.

    Each round adds every free vertex that has a lower degree than all its free neighbours, as in
    Luby's algorithm.
    """
    chosen = members.copy()
    free = ~chosen if graph.weights is None else ~chosen & (graph.weights > 0)
    edges = graph.edges
    for _ in range(_MOST_ROUNDS):
        free[other_ends(edges, chosen)] = False
        if not np.count_nonzero(free):
            break
        edges = edges[free[edges[:, 0]] & free[edges[:, 1]]]
        (u, v), degrees = edges.T, np.bincount(edges.ravel(), minlength=graph.n)
        # Ties broken by vertex number would add only one vertex of a long cycle in each round.
        rank = degrees << 32 | np.arange(graph.n) * _SCRAMBLE & 0xFFFFFFFF
        added = free.copy()
        added[np.where(rank[u] > rank[v], u, v)] = False
        chosen |= added
        free &= ~added
    return chosen
