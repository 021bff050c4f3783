"""Time one solve in the calling process. Runs with hard limits go through a worker instead."""

from __future__ import annotations

import weakref
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from ddbench.core.clock import cpu_seconds
from ddbench.core.deadline import wait_for_those_left_behind
from ddbench.core.interface import Run, Solver
from ddbench.records.attempt import INTERRUPTED, Attempt, Conditions, ProgramError
from ddbench.records.posing import check_fit, posed, posed_set, start_run, warm_up_key
from ddbench.records.result import Result
from ddbench.records.scoring import score

if TYPE_CHECKING:
    from ddbench.core.graph import Graph, Instance

# By the id of a solver object, the kind of graph that it was last warmed up for.
_warm: dict[int, tuple[int, int, bool]] = {}


def measure(
    solver: Solver,
    instance: Instance,
    conditions: Conditions | None = None,
    start: Iterable[int] = (),
    on_change: Callable[[Run], None] | None = None,
    solve: Callable[[Graph, Run], None] | None = None,
    interruptible: bool = False,
) -> Result:
    """Solve and check the answer. Imports and compilation are not timed.

    `start` is an independent set, as vertices 0 to n - 1, which the solver finds in
    `run.solution`. `on_change` is called whenever the best set or the bound improves, with a run
    whose vertices are those of the posed graph. `solve` stands in for the solver's own method. If
    `interruptible`, Ctrl-C ends the run as INTERRUPTED, with its best set and bound.
    """
    conditions = conditions or Conditions()
    prepare(solver, instance.graph, fully=conditions.threads > 1)
    attempt = Attempt(solver.spec, instance.graph.n, versions=solver.versions())
    attempt.notation = getattr(solver, "notation", None)
    start = posed_set(instance.graph, start)
    cpu_started = cpu_seconds()
    graph, run = start_run(instance.graph, conditions, on_change)
    run.report_set(start)
    start_size = len(run.solution or ())
    try:
        (solve or solver.solve)(graph, run)
    except KeyboardInterrupt:
        if not interruptible:
            raise
        attempt.failure = "error", INTERRUPTED
    except ProgramError as error:
        attempt.failure = error.status, str(error)
    attempt.wall_time, attempt.cpu_time = run.elapsed, cpu_seconds() - cpu_started
    attempt.solution, attempt.objective, attempt.bound = run.solution, run.objective, run.bound
    attempt.trace, attempt.stats = run.trace, run.stats
    if start_size:  # so that this run is never taken for one that started from nothing
        attempt.stats["start_size"] = start_size
    return score(attempt, instance, conditions)


def prepare(solver: Solver, graph: Graph, fully: bool) -> None:
    """Check that the solver can take the graph, and warm it up.

    Some solvers load their parts on demand, while the clocks stand still. Other threads or workers
    would go on meanwhile, so then everything must be loaded first, which `fully` asks for.
    """
    wait_for_those_left_behind()
    graph = posed(graph)
    solver.check_available()
    check_fit(solver, graph)
    if fully or not solver._loads_on_demand:
        _warm_up(solver, graph)


def _warm_up(solver: Solver, graph: Graph) -> None:
    """As in the runner, a warm-up is for a size of graph, and not for one graph."""
    key = id(solver)
    if _warm.get(key) != warm_up_key(graph):
        solver.warm_up(graph)
        if key not in _warm:
            weakref.finalize(solver, _warm.pop, key)
        _warm[key] = warm_up_key(graph)
