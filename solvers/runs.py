"""Runs that a solver makes for itself, and the counters that they add to."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import cast

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.core.weights import Weights
from ddbench.problems.independent_set import IndependentSet


def set_run(
    n: int,
    time_limit: float | None = None,
    seed: int = 0,
    on_change: Callable[[Run], None] | None = None,
    *,
    weights: Weights | None = None,
    threads: int = 1,
) -> Run:
    """A run that seeks the best independent set of a graph with n vertices."""
    return Run(IndependentSet().goal_for(n, weights), time_limit, seed, on_change, threads=threads)


def child_run(
    parent: Run,
    graph: Graph | None = None,
    on_change: Callable[[Run], None] | None = None,
    *,
    seconds: float = math.inf,
    has_own_stats: bool = False,
) -> Run:
    """A run with the parent's seed and limits, for the independent sets of another graph.

    Without a graph it is on the parent's. It then starts from what the parent knows and passes its
    reports on, but hears of none that reach the parent later.
    """

    def pass_on(child: Run) -> None:
        is_news = child.incumbent > parent.incumbent or parent.reported is None
        if is_news and child.reported is not None:
            parent.report_set(child.reported)
        parent.report_bound(child.bound)

    goal = parent.goal if graph is None else IndependentSet().goal_for(graph.n, graph.weights)
    seconds = min(seconds, parent.remaining)
    child = Run(
        goal,
        None if seconds == math.inf else seconds,
        parent.seed,
        pass_on if graph is None else on_change,
        threads=parent.threads,
        memory_limit=parent.memory_limit,
    )
    child.stats = {} if has_own_stats else parent.stats
    if graph is None:
        child.reported, child.incumbent = parent.reported, parent.incumbent
        child.bound, child.cutoff = parent.bound, parent.cutoff
    return child


def least_wanted(run: Run) -> int:
    """No set that weighs less is of use, whatever has been found so far."""
    return 0 if run.cutoff is None else max(run.cutoff + 1, 0)


def add_stat(run: Run, key: str, amount: float) -> None:
    run.stats[key] = round(cast(float, run.stats.get(key, 0)) + amount, 6)
