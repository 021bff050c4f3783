"""The one path of a single solve, for the function and the command alike. No record is stored."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.interface import Run, Solver, TracePoint
from ddbench.core.sense import Value
from ddbench.plugins.specs import create_solver
from ddbench.problems.problem import NO_SOLUTION, Formulation, Instance
from ddbench.records.result import Point, Result
from ddbench.records.versions import solver_name
from ddbench.runner.challenge import Challenger
from ddbench.runner.measuring import Measurement, measure
from ddbench.runner.place import LongOptions
from ddbench.runner.preparation import conditions_for
from ddbench.runner.scoring import in_users_units
from ddbench.solvers.registry import BUILT_IN, is_built_in

if TYPE_CHECKING:
    from ddbench.instances.known import KnownValues, Review

_challenges: dict[str, Point] = {}  # by instance, so that a loop of solves pays only once


@dataclass(frozen=True)
class Progress:
    """The state of a solve, as `on_progress` receives it."""

    time: float  # wall-clock seconds since the solve began
    objective: Value  # the size of the best solution, or its weight in a weighted graph
    bound: Value  # no solution is better
    solution: tuple[Hashable, ...] | None  # None if the solver claimed a value without it


@dataclass(frozen=True)
class Terminal:
    """How the command takes part. Ctrl-C then ends the run as INTERRUPTED, with what it found."""

    listen: Callable[..., Callable[[], bool]]  # installs signal handlers, and says when to stop
    watch: Callable[[Progress], None] | None  # is given no solutions


@dataclass(frozen=True)
class Solve:
    graph: Any
    solver: str | Solver
    conditions: Conditions
    reading: dict[str, Any] = field(default_factory=dict)  # the keywords of `reading_options`
    long: LongOptions = field(default_factory=LongOptions)
    start: Iterable[Hashable] | None = None
    on_progress: Callable[[Progress], object] | None = None
    terminal: Terminal | None = None

    def __call__(self) -> Review:
        """The run is the only one among the review's results."""
        if self.conditions.threads > 1:
            from ddbench.runner.local.pool import warn_of_crowding

            warn_of_crowding(1, self.conditions.threads)
        # Only another process can be held to limits, and stopped even in native code. But a signal
        # must reach the process that saves a checkpoint and cancels a cluster's jobs.
        needs_worker = self.terminal or self.conditions.memory_limit is not None
        result, known = self._in_worker() if needs_worker and not self.long else self._here()
        from ddbench.instances.recognition import reviewed

        return reviewed([result], known)

    def _in_worker(self) -> tuple[Result, KnownValues]:
        from ddbench.runner.local.worker import Worker

        if self.start is not None or self.on_progress is not None:
            raise InputError("memory_limit cannot be combined with start or on_progress")
        with Worker(alone=True) as worker:  # it starts while NumPy is imported here
            from ddbench.runner.packing import pack_solvers

            given = self.solver
            solver = (
                given if isinstance(given, str) else pack_solvers({given.spec: given})[given.spec]
            )
            if isinstance(self.graph, Path) and self.graph.is_file():
                worker.check(solver)  # a mistyped spec is refused before a large file is read
            instance, known = self._read()
            stop = self.terminal.listen(interrupt=False) if self.terminal else lambda: False
            worker.watch = functools.partial(self._show, instance)
            result = worker.run(solver, instance, self.conditions, stop)
            if worker.refusal:
                raise InputError(worker.refusal)
            if solver_name(result.solver) not in BUILT_IN and not stop():
                worker.watch = None
                challenge = Challenger(functools.partial(worker.run, stop=stop), _challenges)
                result = challenge(result, lambda: instance)
        return result, known

    def _here(self) -> tuple[Result, KnownValues]:
        solver = create_solver(self.solver) if isinstance(self.solver, str) else self.solver
        long = None
        if self.long:
            from ddbench.runner.long_solve import long_solve

            long = long_solve(solver, self.conditions, self.long)
        conditions = conditions_for(solver, self.conditions)
        instance, known = self._read()
        start = (
            None if self.start is None else instance.problem.start_from(instance.data, self.start)
        )
        is_interruptible = self.terminal is not None
        if self.terminal:
            self.terminal.listen(interrupt=True)
        chosen = solver if long else solver._for(instance.problem.name, instance.data)
        measurement, raised = Measurement(chosen, instance, conditions), list[BaseException]()
        has_listener = self.on_progress or (self.terminal and self.terminal.watch)
        on_change = functools.partial(self._tell, instance, raised) if has_listener else None
        run = functools.partial(
            measurement.run, start, on_change, is_interruptible=is_interruptible
        )
        try:
            result = (
                long(measurement, instance.name, run, is_interruptible=is_interruptible)
                if long
                else run()
            )
        finally:
            if raised:  # an ILP back end swallows it, or raises one of its own instead
                raise raised[0] from None
        if not is_built_in(solver):
            challenge = Challenger(
                lambda spec, *rest: measure(create_solver(spec), *rest), _challenges
            )
            result = challenge(result, lambda: instance)
        return result, known

    def _read(self) -> tuple[Instance, KnownValues]:
        from ddbench.instances.given import as_source
        from ddbench.instances.options import reading_options
        from ddbench.instances.recognition import recognise

        options = replace(reading_options(**self.reading), may_seek_cliques=not self.long)
        [source], known = recognise([as_source(self.graph, options)])
        return source.load(), known

    def _show(self, instance: Instance, point: TracePoint, formulation: Formulation) -> None:
        if self.terminal and self.terminal.watch:
            self.terminal.watch(_progress(instance, point, formulation))

    def _tell(
        self,
        instance: Instance,
        raised: list[BaseException],
        run: Run,
        formulation: Formulation,
    ) -> None:
        self._show(instance, run.trace[-1], formulation)
        if self.on_progress is None or raised:
            return
        solution = None if run.solution is None else formulation.from_solver(run.solution)
        if solution == NO_SOLUTION:  # left for the final check to call wrong
            solution = None
        shown = instance.problem.describe(instance.data, solution)["solution"]
        try:
            self.on_progress(
                replace(_progress(instance, run.trace[-1], formulation), solution=shown)
            )
        except BaseException as error:
            raised.append(error)
            raise


def _progress(instance: Instance, point: TracePoint, formulation: Formulation) -> Progress:
    objective, bound = (in_users_units(value, instance, formulation) for value in point[1:])
    return Progress(point[0], objective, bound, None)
