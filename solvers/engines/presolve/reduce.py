"""Shrink a graph by exact reductions, split it into components, and lift solutions back."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection

import numpy as np

from ddbench.core.graph import Graph, Vertices
from ddbench.solvers.engines.presolve import rules as local
from ddbench.solvers.engines.presolve.allowance import Allowance
from ddbench.solvers.engines.presolve.crowns import take_crowns
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.engines.presolve.shrinking import Shrinking, remaining_graph, shrinking
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, kernel

_LOCAL_RULES = {
    "low-degree": local.LOW_DEGREE,
    "folding": local.FOLDING,
    "domination": local.DOMINATION,
    "twins": local.TWINS,
    "unconfined": local.UNCONFINED,
}
RULES = (*_LOCAL_RULES, "lp")

# Work is counted in arcs looked at.
_SLICE = 500_000
_WORK_PER_ELEMENT = 200
_FREE_WORK = 20_000_000
# Another sweep over the graph must be earned by removing one vertex in this many.
_WORTHWHILE = 500
_MOST_LEAST_DEGREE = 128


def presolve(
    graph: Graph, stop: Callable[[], bool] = lambda: False, rules: Collection[str] = RULES
) -> Reduction:
    """Reduce the graph, with work linear in its size.

    `stop` is asked between slices of the work, and under a time limit so is the `Allowance`. A
    reduction cut short is valid, only larger.
    """
    allowance = Allowance()
    if not rules or not allowance.begins(graph):
        return Reduction.none(graph)
    if graph.weighted:
        from ddbench.solvers.engines.presolve.weighted import reduce as weighted

        return weighted.presolve(graph, stop, rules, allowance)
    g = shrinking(graph)
    budget = _FREE_WORK + _WORK_PER_ELEMENT * (graph.n + graph.m)

    def is_over() -> bool:
        return g.counters.work > budget or allowance.is_spent(g.counters.removed, g.n) or stop()

    _reduce(g, rules, is_over, allowance)
    if not g.counters.removed:
        return Reduction.none(graph)
    left, kept = remaining_graph(g)
    trail, removed, leader, opposes = g.trail, g.counters.removed, g.leader, g.opposes

    def undo(vertices: Vertices) -> Vertices:
        chosen = Ints(len(leader) + 1, np.uint8)
        chosen[kept[vertices]] = 1
        _undo(trail, removed, leader, opposes, chosen)
        return np.flatnonzero(chosen.array).astype(np.int32)

    return Reduction(left, len(undo(kept[:0])), kept.array, undo)


def rules_for(graph: Graph) -> tuple[str, ...]:
    """No rules if every degree is high: they would rarely apply, and trying them would be slow."""
    return RULES if graph.degrees.min(initial=graph.n) <= _MOST_LEAST_DEGREE else ()


def components(graph: Graph) -> list[Vertices]:
    """The sorted vertices of each connected component, in the order of their lowest vertices."""
    lowest = Ints.of(np.arange(graph.n))
    _join(Ints.shared(graph.edges), graph.m, lowest, graph.n)
    order = np.argsort(lowest.array, kind="stable").astype(np.int32)
    starts = np.flatnonzero(lowest[order] == order).tolist()
    return [order[start:end] for start, end in itertools.pairwise([*starts, graph.n])]


def warm_up(weighted: bool = False) -> None:
    """Load every kernel."""
    triangle = Graph(3, [(0, 1), (0, 2), (1, 2)], weights=[1] * 3 if weighted else None)
    presolve(triangle).lift([])
    presolve(triangle, rules=["lp"])
    components(triangle)


def _reduce(
    g: Shrinking, rules: Collection[str], stop: Callable[[], bool], allowance: Allowance
) -> None:
    seen = local.marks(g.n)
    flags = sum(_LOCAL_RULES[rule] for rule in set(rules) - {"lp"})

    def settle(sweep: bool) -> None:
        until = g.counters.work + _SLICE
        while not stop() and not local.apply_rules(g, seen, flags, sweep, until):
            sweep, until = False, g.counters.work + _SLICE

    def apply_lp() -> None:
        with allowance.for_the_lp():
            take_crowns(g, stop)

    def earns_a_sweep(step: Callable[[], None]) -> bool:
        before = g.counters.removed
        step()
        return (g.counters.removed - before) * _WORTHWHILE >= g.n - before

    while g.counters.removed < g.n:
        if earns_a_sweep(lambda: settle(sweep=True)):
            continue
        if "lp" not in rules or not earns_a_sweep(apply_lp):
            break
    settle(sweep=False)


@kernel
def _undo(trail: Ints, removed: int, leader: Ints, opposes: Ints, chosen: Ints) -> None:
    for i in range(removed - 1, -1, -1):
        v = trail[i]
        chosen[v] = chosen[leader[v]] ^ opposes[v]


@kernel
def _join(ends: Ints, m: int, parent: Ints, n: int) -> None:
    """Union-find that leaves each vertex pointing at the lowest of its component."""
    for edge in range(m):
        u, v = _find(parent, ends[2 * edge]), _find(parent, ends[2 * edge + 1])
        parent[max(u, v)] = min(u, v)
    for v in range(n):
        parent[v] = parent[parent[v]]


@inline
def _find(parent: Ints, v: int) -> int:
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v
