"""The rules for a graph without weights, as presolve drives them."""

from __future__ import annotations

from collections.abc import Callable, Collection

import numpy as np

from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.engines.presolve import rules as local
from ddbench.solvers.engines.presolve.crowns import take_crowns
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.engines.presolve.shrinking import remaining_graph, shrinking
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import kernel

LOCAL_RULES = {
    "low-degree": local.LOW_DEGREE,
    "folding": local.FOLDING,
    "domination": local.DOMINATION,
    "twins": local.TWINS,
    "unconfined": local.UNCONFINED,
}

_FREE_WORK, _WORK_PER_ELEMENT = 20_000_000, 200


class Reducer:
    def __init__(self, graph: Graph, rules: Collection[str]) -> None:
        self.budget = _FREE_WORK + _WORK_PER_ELEMENT * (graph.n + graph.m)
        self.shrinking, self._graph, self._seen = shrinking(graph), graph, local.marks(graph.n)
        self._flags = sum(LOCAL_RULES.get(rule, 0) for rule in rules)

    def apply_rules(self, until: int, *, sweep: bool) -> bool:
        return local.apply_rules(self.shrinking, self._seen, self._flags, sweep, until)

    def apply_lp(self, stop: Callable[[], bool], work: int) -> None:
        take_crowns(self.shrinking, stop)

    def reduction(self) -> Reduction:
        g = self.shrinking
        if not g.counters.removed:
            return Reduction.none(self._graph)
        left, kept = remaining_graph(g)
        trail, removed, leader, opposes = g.trail, g.counters.removed, g.leader, g.opposes

        def undo(vertices: Vertices) -> Vertices:
            chosen = Ints(len(leader) + 1, np.uint8)
            chosen[kept[vertices]] = 1
            _undo(trail, removed, leader, opposes, chosen)
            return np.flatnonzero(chosen.array).astype(np.int32)

        return Reduction(left, len(undo(kept[:0])), kept.array, undo)


@kernel
def _undo(trail: Ints, removed: int, leader: Ints, opposes: Ints, chosen: Ints) -> None:
    for i in range(removed - 1, -1, -1):
        v = trail[i]
        chosen[v] = chosen[leader[v]] ^ opposes[v]
