"""Runs that a solver makes for itself, on a part of its graph or on another graph."""

from __future__ import annotations

from collections.abc import Callable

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
