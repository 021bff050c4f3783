"""Shrink a graph by exact reductions, and lift solutions back."""

from __future__ import annotations

from collections.abc import Callable, Collection

from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve.allowance import Allowance
from ddbench.solvers.engines.presolve.domination import without_dominating
from ddbench.solvers.engines.presolve.locality import breadth_first, renumbered
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.engines.presolve.small import without_small_components
from ddbench.solvers.engines.presolve.unweighted import LOCAL_RULES, Reducer
from ddbench.solvers.engines.presolve.weighted.reducer import WeightedReducer
from ddbench.solvers.kernels.bitsets import MAX_VERTICES

RULES = (*LOCAL_RULES, "lp")

_SLICE = 500_000  # arcs looked at
_WORTHWHILE = 500  # another sweep over the graph must be earned by removing one vertex in this many
_HIGH_MEAN_DEGREE = 32  # past it, domination is far quicker on bitsets
_MOST_LEAST_DEGREE = 128  # past it, the other rules rarely apply, and trying them is slow


def presolve(
    graph: Graph, stop: Callable[[], bool] = lambda: False, rules: Collection[str] = RULES
) -> Reduction:
    """Reduce the graph, with work linear in its size.

    `stop` is asked between slices of the work, and under a time limit so is the `Allowance`. A
    reduction cut short is valid, only larger.
    """
    allowance = Allowance()
    is_dense = graph.mean_degree > _HIGH_MEAN_DEGREE and graph.n <= MAX_VERTICES
    if "domination" in rules and is_dense and allowance.begins(graph):
        first = without_dominating(graph, lambda: allowance.is_spent(0, graph.n) or stop())
    else:
        first = renumbered(graph) if rules else Reduction.none(graph)
    second = _on_lists(first.graph, stop, rules, allowance)
    return second if first.graph is graph else first.then(second)


def _on_lists(
    graph: Graph, stop: Callable[[], bool], rules: Collection[str], allowance: Allowance
) -> Reduction:
    with_lp, least_degree = "lp" in rules, graph.degrees.min(initial=graph.n)
    if not rules or least_degree > _MOST_LEAST_DEGREE or not allowance.begins(graph):
        return Reduction.none(graph)
    if not graph.weighted:
        return _round(Reducer(graph, rules), stop, allowance, with_lp=with_lp)

    def goes_on(kernel: Graph) -> bool:
        return kernel.n > 0 and allowance.begins(kernel) and not stop()

    # The flow visits every place many times, so it waits until the graph has been packed smaller.
    gentle = _round(WeightedReducer(graph, rules), stop, allowance, with_lp=False)
    if with_lp and goes_on(gentle.graph):
        further = _round(WeightedReducer(gentle.graph, rules), stop, allowance, with_lp=True)
        gentle = gentle.then(further)
    if "folding" not in rules or not goes_on(gentle.graph):
        return gentle
    # Bold structions trade vertices for edges, which may hide the graph's structure from every
    # search. So their round is kept only if it pays.
    reducer = WeightedReducer(gentle.graph, rules, is_bold=True)
    bold = _round(reducer, stop, allowance, with_lp=with_lp)
    return gentle.then(bold) if bold.graph.m < gentle.graph.m else gentle


def warm_up(weighted: bool = False) -> None:
    """Load every kernel."""
    triangle = Graph(3, [(0, 1), (0, 2), (1, 2)], weights=[1] * 3 if weighted else None)
    presolve(triangle).lift([])
    presolve(triangle, rules=["lp"])
    without_small_components(triangle)
    without_dominating(triangle, lambda: False)
    breadth_first(triangle)


def _round(
    reducer: Reducer | WeightedReducer,
    stop: Callable[[], bool],
    allowance: Allowance,
    *,
    with_lp: bool,
) -> Reduction:
    """Sweep the graph with the local rules while that pays, and else try the LP rule."""
    n, counters = reducer.shrinking.n, reducer.shrinking.counters

    def is_over() -> bool:
        return counters.work > reducer.budget or allowance.is_spent(counters.removed, n) or stop()

    def settle(*, sweep: bool) -> None:
        while not is_over() and not reducer.apply_rules(counters.work + _SLICE, sweep=sweep):
            sweep = False

    def apply_lp() -> None:
        with allowance.for_the_lp():
            reducer.apply_lp(is_over, _SLICE)
        if isinstance(reducer, WeightedReducer):  # what follows from it counts towards a sweep
            settle(sweep=False)

    def earns_a_sweep(step: Callable[[], None]) -> bool:
        before = counters.removed
        step()
        return (counters.removed - before) * _WORTHWHILE >= n - before

    while counters.removed < n:
        if not (earns_a_sweep(lambda: settle(sweep=True)) or (with_lp and earns_a_sweep(apply_lp))):
            break
    settle(sweep=False)
    return reducer.reduction()
