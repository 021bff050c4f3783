"""Fit a solver to an instance, and time it. A worker and the caller's own process do this alike."""

from __future__ import annotations

import dataclasses
import logging
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

from ddbench.core.clock import cpu_seconds
from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.interface import Run, Solver
from ddbench.problems.problem import Data, Problem

Search = Callable[[Run], None]
Warm = set[tuple[object, ...]]  # the kinds of instance that one solver is warmed up for

logger = logging.getLogger(__name__)


class Measurement:
    """The steps of one run, in their order. Only what follows `start` is timed."""

    def __init__(
        self, solver: Solver, problem: Problem[Any], data: Data, conditions: Conditions
    ) -> None:
        self.solver, self.conditions = solver, conditions_for(solver, conditions)
        shuffle, most = conditions.shuffle_seed, solver.max_total_weight
        self.formulation = problem.formulate(data, solver.problem, shuffle, most)
        self.goal = self.formulation.goal()

    def warm_up(self, warm: Warm, *, on_demand: bool) -> bool:
        """Raise `InputError` unless the solver takes the instance. Say if it needed warming up.

        `on_demand` lets a solver that can do so load only the parts that this run comes to need.
        """
        solver, data = self.solver, self.formulation.data
        if data.weighted:
            require_weights_taken(solver)
        solver.check_graph(data.uncached())
        kind = solver.problem, data.n, data.m, data.weighted
        # Loading stops the clocks, while other threads would go on working.
        if kind in warm or (on_demand and solver._loads_on_demand and self.conditions.threads == 1):
            return False
        solver.warm_up(data.uncached())
        warm.add(kind)
        return True

    def ready(self, *, echo: bool = False) -> AbstractContextManager[Search]:
        """The search, on a copy of the data, so that nothing it needs was computed off the clock.

        An outside program's file is written here. With `echo`, its output is copied to ours.
        """
        data, write = self.formulation.data.uncached(), getattr(self.solver, "with_input", None)
        return write(data, echo=echo) if write else nullcontext(partial(self.solver.solve, data))

    def start(self, on_change: Callable[[Run], None] | None) -> Run:
        given, self._cpu_started = self.conditions, cpu_seconds()
        limits: dict[str, Any] = {"threads": given.threads, "memory_limit": given.memory_limit}
        self._run = Run(self.goal, given.time_limit, given.seed, on_change, **limits)
        return self._run

    @contextmanager
    def until_reached(self) -> Iterator[None]:
        """Around all that reports to the run, which ends it by an exception at its target."""
        try:
            yield
        except Exception:  # an ILP back end may raise one of its own in place of that
            if not self._run.is_reached:
                raise

    def times(self) -> tuple[float, float]:
        """The wall-clock and CPU seconds since `start`."""
        return self._run.elapsed, cpu_seconds() - self._cpu_started


def require_weights_taken(solver: Solver) -> None:
    """Refuse a solver that would seek the largest set where the heaviest is wanted."""
    if not solver.takes_weights:
        raise InputError(
            f"solver {solver.spec} does not take vertex weights: ignore them with --unweighted, or "
            "see in 'ddbench solvers' which do; one of your own declares it with takes_weights"
        )


def conditions_for(solver: Solver, wanted: Conditions) -> Conditions:
    """A sequential solver gets one thread, and its record says so."""
    if wanted.threads == 1 or solver.takes_threads:
        return wanted
    logger.warning(
        "%s is sequential, so it runs on one thread, not %d", solver.spec, wanted.threads
    )
    return dataclasses.replace(wanted, threads=1)
