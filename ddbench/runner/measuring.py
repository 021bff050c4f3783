"""Time one solve in the calling process. Runs with hard limits go through a worker instead."""

from __future__ import annotations

import tempfile
import weakref
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from ddbench.core.clock import cpu_seconds
from ddbench.core.conditions import Conditions
from ddbench.core.deadline import wait_for_those_left_behind
from ddbench.core.errors import ProgramError
from ddbench.core.interface import Run, Solver
from ddbench.problems.problem import Data, Formulation, Instance
from ddbench.records.result import Result
from ddbench.runner.attempt import INTERRUPTED, Attempt
from ddbench.runner.preparation import check_fit, start_run, warm_up_key, with_input_written
from ddbench.runner.scoring import score

# By the id of a solver object, the kind of instance that it was last warmed up for.
_warm: dict[int, tuple[object, ...]] = {}


class Measurement:
    """One solver, made ready for one instance. Imports and compilation are not timed."""

    def __init__(self, solver: Solver, instance: Instance, conditions: Conditions) -> None:
        wait_for_those_left_behind()
        self.solver, self._instance, self._conditions = solver, instance, conditions
        self.formulation = instance.problem.formulate(instance.data, solver.problem)
        solver.check_available()
        check_fit(solver, self.formulation.data)
        # A solver that loads its parts on demand stops the clocks, while other threads would go on.
        if conditions.threads > 1 or not solver._loads_on_demand:
            self.warm_up()

    def warm_up(self) -> None:
        """As in the runner, a warm-up is for a size of instance, and not for one instance."""
        key, data = id(self.solver), self.formulation.data
        if _warm.get(key) != warm_up_key(self.solver, data):
            self.solver.warm_up(data.uncached())
            if key not in _warm:
                weakref.finalize(self.solver, _warm.pop, key)
            _warm[key] = warm_up_key(self.solver, data)

    def run(
        self,
        start: Sequence[int] | None = None,
        on_change: Callable[[Run, Formulation], None] | None = None,
        *,
        search: Callable[[Data, Run], None] | None = None,
        is_interruptible: bool = False,
    ) -> Result:
        """Solve, from the solution `start` if there is one, and check the answer.

        `search` stands in for the solver's own method. If `is_interruptible`, Ctrl-C ends the run
        as INTERRUPTED, with its best solution and bound.
        """
        formulation, data = self.formulation, self.formulation.data.uncached()
        attempt = Attempt(self.solver.spec, versions=self.solver.versions())
        attempt.notation = getattr(self.solver, "notation", None)
        first = None if start is None else formulation.to_solver(start)
        listener = None if on_change is None else lambda run: on_change(run, formulation)
        with ExitStack() as held:
            solver = with_input_written(self.solver, data, lambda: _scratch(held))
            goal, cpu_started = formulation.goal(), cpu_seconds()
            run = start_run(goal, self._conditions, listener)
            if first is not None:
                run.report_solution(first)
            try:
                (search or solver.solve)(data, run)
            except KeyboardInterrupt:
                if not is_interruptible:
                    raise
                attempt.failure = "error", INTERRUPTED
            except ProgramError as error:
                attempt.failure = error.status, str(error)
            attempt.wall_time, attempt.cpu_time = run.elapsed, cpu_seconds() - cpu_started
        attempt.has_reported, attempt.solution = True, run.solution
        attempt.trace, attempt.stats = run.trace, run.stats
        if start:  # so that this run is never taken for one that started from nothing
            attempt.stats["start_size"] = len(start)
        return score(attempt, self._instance, self._conditions, formulation)


def _scratch(held: ExitStack) -> Path:
    return Path(held.enter_context(tempfile.TemporaryDirectory(prefix="ddbench-")))
