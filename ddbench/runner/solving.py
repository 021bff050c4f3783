"""The one path of a single solve, for the function and the command alike. No record is stored."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.interface import Run, Solver, TracePoint
from ddbench.core.sense import Value
from ddbench.plugins.specs import create_solver
from ddbench.problems.problem import NO_SOLUTION, Formulation, Instance
from ddbench.records.result import Point, Result
from ddbench.records.versions import solver_name
from ddbench.runner.challenge import Challenger
from ddbench.runner.measuring import Measurement
from ddbench.runner.place import LongOptions, Place
from ddbench.runner.preparation import conditions_for
from ddbench.runner.scoring import point_in_users_units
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


Watch = Callable[[Progress], object]


class Signals(Protocol):
    def listen(self, *, interrupt: bool) -> Callable[[], bool]:
        """Install signal handlers, and return a function that says whether to stop."""


@dataclass(frozen=True)
class Solve:
    """Each way to carry it out returns a review, whose only result is the run."""

    graph: Any
    solver: str | Solver
    conditions: Conditions
    long: LongOptions
    reading: Mapping[str, Any]  # still as keywords, since `ReadingOptions` needs NumPy

    @classmethod
    def of(
        cls,
        graph: Any,
        solver: str | Solver,
        time_limit: float | None,
        seed: int,
        keywords: Mapping[str, Any],
    ) -> Solve:
        threads, place = keywords["threads"], Place.among(keywords)
        conditions = Conditions(seed, time_limit, keywords["memory_limit"], threads=threads)
        long = LongOptions(keywords["checkpoint"], keywords["checkpoint_interval"], place)
        if threads > 1:
            from ddbench.runner.local.pool import warn_of_crowding

            warn_of_crowding(jobs=1, threads=threads)
        return cls(graph, solver, conditions, long, keywords)

    def for_program(self, start: Iterable[Hashable] | None, on_progress: Watch | None) -> Review:
        """In this process, unless there is a memory limit, to which only another can be held."""
        if self.long or self.conditions.memory_limit is None:
            return self._here(start, _Listener(on_progress, shows_solutions=True))
        if start is not None or on_progress is not None:
            raise InputError("memory_limit cannot be combined with start or on_progress")
        return self._in_worker(_Listener(None))

    def for_command(self, signals: Signals, watch: Watch | None) -> Review:
        """Ctrl-C ends the run as INTERRUPTED, with what it found.

        Only a worker can be stopped even in native code. But a signal must reach the process that
        saves a checkpoint and cancels a cluster's jobs.
        """
        if self.long:
            return self._here(None, _Listener(watch), signals)
        return self._in_worker(_Listener(watch), signals)

    def _in_worker(self, listener: _Listener, signals: Signals | None = None) -> Review:
        from ddbench.runner.local.worker import Worker

        with Worker(alone=True) as worker:  # it starts while NumPy is imported here
            from ddbench.runner.packing import pack_solvers

            given = self.solver
            solver = (
                given if isinstance(given, str) else pack_solvers({given.spec: given})[given.spec]
            )
            if isinstance(self.graph, Path) and self.graph.is_file():
                worker.check(solver)  # a mistyped spec is refused before a large file is read
            instance, known = self._read()
            stop = signals.listen(interrupt=False) if signals else lambda: False
            worker.watch = partial(listener.show, instance)
            result = worker.run(solver, instance, self.conditions, stop)
            if worker.refusal:
                raise InputError(worker.refusal)
            # A user's object may have a built-in name, which is refused in a file.
            is_ours = solver_name(result.solver) in BUILT_IN
            is_ours &= isinstance(given, str) or is_built_in(given)
            if not is_ours and not stop():
                worker.watch = None
                challenge = Challenger(partial(worker.run, stop=stop), _challenges)
                result = challenge(result, lambda: instance)
        return _reviewed(result, known)

    def _here(
        self, start: Iterable[Hashable] | None, listener: _Listener, signals: Signals | None = None
    ) -> Review:
        solver = create_solver(self.solver) if isinstance(self.solver, str) else self.solver
        long = None
        if self.long:
            from ddbench.runner.long_solve import long_solve

            long = long_solve(solver, self.conditions, self.long)
        conditions = conditions_for(solver, self.conditions)
        instance, known = self._read()
        first = None if start is None else instance.problem.start_from(instance.data, start)
        if signals:
            signals.listen(interrupt=True)
        chosen = solver if long else solver._for(instance.problem.name, instance.data)
        measurement, can_stop = Measurement(chosen, instance, conditions), signals is not None
        on_change = partial(listener.follow, instance) if listener.watch else None
        run = partial(measurement.run, first, on_change, is_interruptible=can_stop)
        try:
            if long:
                result = long(measurement, instance.name, run, is_interruptible=can_stop)
            else:
                result = run()
        finally:
            if listener.error:  # an ILP back end swallows it, or raises one of its own instead
                raise listener.error from None
        if not is_built_in(solver):
            result = Challenger(_measure_spec, _challenges)(result, lambda: instance)
        return _reviewed(result, known)

    def _read(self) -> tuple[Instance, KnownValues]:
        from ddbench.instances.given import as_source
        from ddbench.instances.options import reading_options
        from ddbench.instances.recognition import recognise

        options = replace(reading_options(self.reading), may_seek_cliques=not self.long)
        [source], known = recognise([as_source(self.graph, options)])
        return source.load(), known


@dataclass
class _Listener:
    """Tells `watch` of each improvement, in the terms of the problem that was asked."""

    watch: Watch | None
    shows_solutions: bool = False
    error: BaseException | None = None  # that a program's `watch` raised

    def show(self, instance: Instance, point: TracePoint, formulation: Formulation) -> None:
        if self.watch:
            self.watch(Progress(*point_in_users_units(point, instance, formulation), None))

    def follow(self, instance: Instance, run: Run, formulation: Formulation) -> None:
        if not self.shows_solutions:
            return self.show(instance, run.trace[-1], formulation)
        if self.watch is None or self.error:
            return
        solution = None if run.solution is None else formulation.from_solver(run.solution)
        if solution == NO_SOLUTION:  # left for the final check to call wrong
            solution = None
        shown = instance.problem.describe(instance.data, solution)["solution"]
        try:
            self.watch(Progress(*point_in_users_units(run.trace[-1], instance, formulation), shown))
        except BaseException as error:
            self.error = error
            raise


def _measure_spec(spec: str, instance: Instance, conditions: Conditions) -> Result:
    solver = create_solver(spec)._for(instance.problem.name, instance.data)
    return Measurement(solver, instance, conditions).run()


def _reviewed(result: Result, known: KnownValues) -> Review:
    from ddbench.instances.recognition import reviewed

    return reviewed([result], known)
