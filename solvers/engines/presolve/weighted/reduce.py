"""The order in which the weighted rules are applied."""

from __future__ import annotations

from collections.abc import Callable, Collection

import numpy as np

from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.engines.presolve.allowance import Allowance
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.engines.presolve.shrinking import remaining_graph
from ddbench.solvers.engines.presolve.weighted import rules as local
from ddbench.solvers.engines.presolve.weighted.changing import Changing, changing, replay_log
from ddbench.solvers.engines.presolve.weighted.flow import take_critical_set
from ddbench.solvers.engines.presolve.weighted.struction import MOST_DEGREE
from ddbench.solvers.kernels.arrays import Ints

_LOCAL_RULES = {"folding": local.STRUCTION, "twins": local.TWINS, "unconfined": local.UNCONFINED}

# Structions at vertices of higher degree trade vertices for edges, which may hide the graph's
# structure from every search. So they are made in a second round, which is kept only if it pays.
_GENTLE = {"most_degree": 2, "most_arcs": 256, "least_gain": 1}
_BOLD = {"most_degree": MOST_DEGREE, "most_arcs": 2048, "least_gain": 0}

# Work is counted in arcs looked at.
_SLICE = 500_000
_WORK_PER_ELEMENT = 1000
_FREE_WORK = 50_000_000
_WORTHWHILE = 500  # another sweep over the graph must be earned by removing one vertex in this many


def presolve(
    graph: Graph, stop: Callable[[], bool], rules: Collection[str], allowance: Allowance
) -> Reduction:
    """The allowance has begun the first round."""

    def goes_on(kernel: Graph) -> bool:
        return kernel.n > 0 and allowance.begins(kernel) and not stop()

    # The flow visits every place many times, so it waits until the graph has been packed smaller.
    gentle = _round(graph, stop, allowance, set(rules) - {"lp"}, _GENTLE)
    if "lp" in rules and goes_on(gentle.graph):
        gentle = gentle.then(_round(gentle.graph, stop, allowance, rules, _GENTLE))
    if "folding" not in rules or not goes_on(gentle.graph):
        return gentle
    bold = _round(gentle.graph, stop, allowance, rules, _BOLD)
    return gentle.then(bold) if bold.graph.m < gentle.graph.m else gentle


def _round(
    graph: Graph,
    stop: Callable[[], bool],
    allowance: Allowance,
    rules: Collection[str],
    structions: dict[str, int],
) -> Reduction:
    c, budget = changing(graph), _FREE_WORK + _WORK_PER_ELEMENT * (graph.n + graph.m)
    settings = local.Settings(rules=sum(_LOCAL_RULES.get(rule, 0) for rule in rules), **structions)
    counters = c.graph.counters

    def is_over() -> bool:
        return counters.work > budget or allowance.is_spent(counters.removed, graph.n) or stop()

    _reduce(c, settings, "lp" in rules, is_over, allowance)
    left, places = remaining_graph(c.graph)
    n, log, tally, names = graph.n, c.log, c.tally, c.names[places.array]

    def undo(vertices: Vertices) -> Vertices:
        chosen = Ints(tally.names, np.uint8)
        chosen[names[vertices]] = 1
        replay_log(log, tally.logged, chosen)
        return np.flatnonzero(chosen[:n]).astype(np.int32)

    return Reduction(left.with_weights(c.weights[places.array]), tally.offset, names, undo)


def _reduce(
    c: Changing,
    settings: local.Settings,
    with_lp: bool,
    stop: Callable[[], bool],
    allowance: Allowance,
) -> None:
    memory, counters = local.new_memory(c.graph.n, settings), c.graph.counters

    def make_room(cells: int) -> None:
        if c.tally.logged + cells > len(c.log):
            c.log.grow(2 * (c.tally.logged + cells))

    def settle(sweep: bool) -> None:
        while not stop():
            make_room(local.MOST_LOGGED)
            if local.apply_rules(c, memory, sweep, counters.work + _SLICE, len(c.log)):
                return
            sweep = False

    def apply_lp() -> None:
        make_room(2 * c.graph.n)
        with allowance.for_the_lp():
            take_critical_set(c, stop, _SLICE)
        settle(sweep=False)

    def earns_a_sweep(step: Callable[[], None]) -> bool:
        before = counters.removed
        step()
        left = c.graph.n - before
        return 0 < left <= (counters.removed - before) * _WORTHWHILE

    while earns_a_sweep(lambda: settle(sweep=True)) or (with_lp and earns_a_sweep(apply_lp)):
        pass
