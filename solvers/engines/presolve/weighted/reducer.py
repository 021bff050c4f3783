"""The rules for a weighted graph, as presolve drives them."""

from __future__ import annotations

from collections.abc import Callable, Collection

import numpy as np

from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.engines.presolve.shrinking import remaining_graph
from ddbench.solvers.engines.presolve.weighted import rules as local
from ddbench.solvers.engines.presolve.weighted.changing import changing, replay_log
from ddbench.solvers.engines.presolve.weighted.flow import take_critical_set
from ddbench.solvers.engines.presolve.weighted.struction import MOST_DEGREE
from ddbench.solvers.kernels.arrays import Ints

_LOCAL_RULES = {"folding": local.STRUCTION, "twins": local.TWINS, "unconfined": local.UNCONFINED}

_GENTLE = {"most_degree": 2, "most_arcs": 256, "least_gain": 1}
_BOLD = {"most_degree": MOST_DEGREE, "most_arcs": 2048, "least_gain": 0}

_FREE_WORK, _WORK_PER_ELEMENT = 50_000_000, 1000


class WeightedReducer:
    """A bold one also makes structions at vertices of high degree."""

    def __init__(self, graph: Graph, rules: Collection[str], *, is_bold: bool = False) -> None:
        self.budget = _FREE_WORK + _WORK_PER_ELEMENT * (graph.n + graph.m)
        self._changing = changing(graph)
        self.shrinking = self._changing.graph
        flags = sum(_LOCAL_RULES.get(rule, 0) for rule in rules)
        settings = local.Settings(rules=flags, **(_BOLD if is_bold else _GENTLE))
        self._memory = local.new_memory(graph.n, settings)

    def apply_rules(self, until: int, *, sweep: bool) -> bool:
        room = self._make_room(local.MOST_LOGGED)
        return local.apply_rules(self._changing, self._memory, sweep, until, room)

    def apply_lp(self, stop: Callable[[], bool], work: int) -> None:
        self._make_room(2 * self.shrinking.n)
        take_critical_set(self._changing, stop, work)

    def reduction(self) -> Reduction:
        c, (left, places) = self._changing, remaining_graph(self.shrinking)
        n, log, tally, names = c.graph.n, c.log, c.tally, c.names[places.array]

        def undo(vertices: Vertices) -> Vertices:
            chosen = Ints(tally.names, np.uint8)
            chosen[names[vertices]] = 1
            replay_log(log, tally.logged, chosen)
            return np.flatnonzero(chosen[:n]).astype(np.int32)

        return Reduction(left.with_weights(c.weights[places.array]), tally.offset, names, undo)

    def _make_room(self, cells: int) -> int:
        log, wanted = self._changing.log, self._changing.tally.logged + cells
        if wanted > len(log):
            log.grow(2 * wanted)
        return len(log)
