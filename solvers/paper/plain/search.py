"""Algorithm 1 of the paper, with its line numbers. Without the ILP it is the paper's DD solver.

`dd` and `hybrid` do the same in compiled kernels, hundreds of times faster: one set for independent
sets and one for any model. The tests hold both to the bounds and the node counts of this page.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import count

from ddbench.problems.modelling.model import Model
from ddbench.problems.modelling.paths import root_of, rough_bound
from ddbench.solvers.paper.plain.diagram import DecisionDiagram, Node


@dataclass(frozen=True)
class IlpRules:
    # It gives the end of a longest path through the node, if that beats the incumbent's value.
    solve: Callable[[Node, float], Node]
    decision_tree: Callable[[Node], bool]  # whether a subproblem goes to the ILP
    classifier: Callable[[Model], bool] = lambda model: False


@dataclass
class SearchResult:
    best: Node  # the incumbent, whose value is the paper's z_opt
    bounds: list[float] = field(default_factory=list)  # of each node that was explored, in turn


# fmt: off
def branch_and_bound(
    model: Model, width: int = 128, frontier: bool = True, ilp: IlpRules | None = None
) -> SearchResult:
    diagram = partial(DecisionDiagram, model, width=width, frontier=frontier)
    root, age = Node(root_of(model)), count()
    open_nodes = [(-ceiling(model, root), 0, next(age), root)]                      # 1
    result = SearchResult(z := diagram(root, relaxed=False).best)                   # 2
    if ilp and ilp.classifier(model):                                               # 3-5
        result.bounds.append(ceiling(model, root))
        z.keep_longer(ilp.solve(root, z.value))                                     # 6-8
        return result
    while open_nodes:                                                               # 9
        # The best bound comes first, then the path that has got furthest, then the oldest node.
        key, _, _, u = heapq.heappop(open_nodes)                                    # 10
        if (bound := -key) <= z.value:
            continue
        result.bounds.append(bound)
        if ilp and ilp.decision_tree(u):                                            # 11-12
            z.keep_longer(ilp.solve(u, z.value))                                    # 13-15
            continue
        relaxed = diagram(u, relaxed=True).compile()                                # 16-17
        z.keep_longer(relaxed.best)                                                 # 18-20
        bound = min(bound, relaxed.terminal.value)
        if not relaxed.is_exact and bound > z.value:                                # 21-22
            for v in relaxed.cutset:                                                # 23-24
                if ceiling(model, v) > z.value:
                    heapq.heappush(open_nodes, (-bound, -abs(v.value), next(age), v))  # 25
            z.keep_longer(diagram(u, relaxed=False).compile().best)                 # 26-27
    return result                                                                   # 28
# fmt: on


def ceiling(model: Model, node: Node) -> float:
    """The model's own bound on the paths through a node."""
    return node.value + rough_bound(model, node.state, node.depth)  # type: ignore[no-any-return]
