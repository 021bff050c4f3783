"""Algorithm 1 of the paper, with its line numbers. Without the ILP it is the paper's DD solver.

The `dd` and `hybrid` solvers do the same in compiled kernels, hundreds of times faster. The tests
hold them to the bounds and the node counts of this page.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from ddbench.solvers.paper.plain.diagram import (
    DecisionDiagram,
    Length,
    Neighbours,
    Node,
    VertexSet,
    VertexWeights,
    weight,
)


@dataclass(frozen=True)
class IlpRules:
    """When to call the ILP. `solve` returns a best independent set among some vertices."""

    solve: Callable[[VertexSet], VertexSet]
    classifier: Callable[[Neighbours], bool] = lambda graph: False
    n_ilp: int = 180
    p_ilp: float = 20
    min_n_ilp: int = 0
    settle: bool = True


@dataclass
class SearchResult:
    weights: VertexWeights | None
    best: VertexSet = frozenset()  # the incumbent
    value: Length = 0  # its size or weight, the paper's z_opt
    bounds: list[Length] = field(default_factory=list)  # of each node that was explored, in turn
    sub_ilps: int = 0
    settled_ilps: int = 0

    def offer(self, solution: VertexSet) -> None:
        if (value := weight(self.weights, solution)) > self.value:
            self.best, self.value = solution, value


# fmt: off
def branch_and_bound(
    graph: Neighbours,
    width: int = 128,
    frontier: bool = True,
    ilp: IlpRules | None = None,
    weights: VertexWeights | None = None,
) -> SearchResult:
    diagram = partial(DecisionDiagram, graph, width=width, frontier=frontier, weights=weights)
    root, age = Node(frozenset(graph), path=frozenset()), count()
    open_nodes = [(-weight(weights, graph), -root.value, next(age), root)]          # 1
    z = SearchResult(weights)                                                       # 2
    if ilp and ilp.classifier(graph):                                               # 3-5
        z.bounds, z.sub_ilps = [weight(weights, graph)], 1
        z.offer(ilp.solve(root.state))                                              # 6-8
        return z
    while open_nodes:                                                               # 9
        # The best bound comes first, then the longest path, then the oldest node.
        key, _, _, u = heapq.heappop(open_nodes)                                    # 10
        if (bound := -key) <= z.value:
            continue
        z.bounds.append(bound)
        if ilp and decision_tree(graph, u.state, ilp):                              # 11-12
            if ilp.settle and u.value + clique_cover(graph, u.state, weights) <= z.value:
                z.settled_ilps += 1  # the ILP could not find a better set
            else:
                z.sub_ilps += 1
                z.offer(u.path | ilp.solve(u.state))                                # 13-15
            continue
        relaxed = diagram(u, relaxed=True).compile()                                # 16-17
        z.offer(relaxed.best.path)                                                  # 18-20
        bound = min(bound, relaxed.terminal.value)
        if not relaxed.is_exact and bound > z.value:                                # 21-22
            for v in relaxed.cutset:                                                # 23-24
                if v.value + weight(weights, v.state) > z.value:
                    heapq.heappush(open_nodes, (-bound, -v.value, next(age), v))    # 25
            restricted = diagram(u, relaxed=False).compile()                        # 26
            z.offer(restricted.best.path)                                           # 27
    return z                                                                        # 28
# fmt: on


def decision_tree(graph: Neighbours, state: VertexSet, ilp: IlpRules) -> bool:
    """Figure 6: a subproblem goes to the ILP if it is small and sparse."""
    n, degrees = len(state), sum(len(graph[v] & state) for v in state)
    return ilp.min_n_ilp <= n <= ilp.n_ilp and 100 * degrees <= ilp.p_ilp * n * (n - 1)


def clique_cover(graph: Neighbours, state: VertexSet, weights: VertexWeights | None) -> Length:
    """The total share of some cliques, where the shares of a vertex's cliques cover its weight.

    It is an upper bound, because an independent set has at most one vertex in each clique.
    """
    order = sorted((v for v in graph if v in state), key=lambda v: len(graph[v] & state))
    owed, shares = {v: weight(weights, [v]) for v in order}, []
    while owed:
        clique: VertexSet = frozenset()
        for v in owed:
            if clique <= graph[v]:
                clique |= {v}
        shares.append(min(owed[v] for v in clique))
        owed = {v: rest for v, w in owed.items() if (rest := w - shares[-1] * (v in clique))}
    return sum(shares)
