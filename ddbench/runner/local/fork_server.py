"""The process of a worker that imports and compiles each solver once, then forks for each run.

A fork takes milliseconds, and whatever a run changes in its copy is gone before the next run.
"""

from __future__ import annotations

import dataclasses
import faulthandler
import gc
import io
import logging
import os
import pickle
import shutil
import sys
import tempfile
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy.random  # noqa: F401  # NumPy loads it on first use, which would be on a solver's clock

from ddbench.core.clock import cpu_seconds, start_afresh
from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError, ProgramError
from ddbench.core.interface import Run, Solution, Solver
from ddbench.plugins.programs.solver import ExternalSolver
from ddbench.plugins.specs import create_solver
from ddbench.problems.problem import Formulation
from ddbench.records.result import Status
from ddbench.runner.attempt import plain_stats
from ddbench.runner.local import processes
from ddbench.runner.local.messages import Events, Request, SharedStats, packed
from ddbench.runner.preparation import (
    check_fit,
    conditions_for,
    start_run,
    warm_up_key,
    with_input_written,
)
from ddbench.solvers.engines.mip import gurobi_licence


@dataclasses.dataclass
class _Loaded:
    """A solver in this process, and what has been done to prepare it."""

    solver: Solver
    versions: dict[str, str] | None = None  # known once it has been found available
    # Each kind of graph that it is warmed up for, and whether that took a Gurobi licence.
    warm: dict[tuple[object, ...], bool] = dataclasses.field(default_factory=dict)


class ForkServer:
    def __init__(self, events: int, scratch: Path) -> None:
        self._events = Events(events)
        self._scratch = scratch / "run"
        self._batches: dict[str, bytes] = {}  # received, but not yet loaded
        self._solvers: dict[tuple[str | None, str], _Loaded] = {}
        self._helpers: list[int] = []  # processes that a warm-up started and later runs may need
        os.set_inheritable(events, False)
        logger = logging.getLogger("ddbench")
        logger.handlers, logger.propagate = [self._events], False
        logger.setLevel(logging.INFO)
        for stream in (sys.stdout, sys.stderr):  # the runner reads UTF-8, whatever the locale
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        faulthandler.enable()
        processes.adopt_orphans()

    def serve(self, requests: int) -> None:
        os.set_inheritable(requests, False)
        with os.fdopen(requests, "rb") as pipe:
            while pipe.peek(1):
                request = pickle.load(pipe)
                try:
                    self._answer(request)
                except (Exception, SystemExit) as error:
                    _report_failure(error, self._events)
                self._events.send("idle")

    def _answer(self, request: Request) -> None:
        loaded = self._load(request)
        if not gc.isenabled():
            gc.freeze()  # or the first collection would visit all that was imported
            gc.enable()
        solver = loaded.solver
        if loaded.versions is None:
            solver.check_available()
            loaded.versions = {str(k): str(v) for k, v in solver.versions().items()}
        notation = getattr(solver, "notation", None)
        self._events.send("solver", spec=solver.spec, versions=loaded.versions, notation=notation)
        if request.question is None or request.conditions is None:
            return
        problem, data = request.question
        solver = solver._for(problem.name, data)
        conditions = conditions_for(solver, request.conditions)
        formulation = problem.formulate(data, solver.problem, conditions.shuffle_seed)
        self._events.send("fit", problem=solver.problem, threads=conditions.threads)
        check_fit(solver, formulation.data)
        # Loading stops the clocks, while other threads would go on working.
        if request.alone and solver._loads_on_demand and conditions.threads == 1:
            return self._fork(solver, formulation, conditions, licensed=False)
        if (key := warm_up_key(solver, formulation.data)) not in loaded.warm:
            loaded.warm[key] = self._warm_up(solver, formulation.data.uncached())
        self._fork(solver, formulation, conditions, licensed=loaded.warm[key])

    def _load(self, request: Request) -> _Loaded:
        batch, spec = request.batch, request.spec
        if batch is not None and request.data is not None:
            self._batches[batch] = request.data
        if batch in self._batches:
            for name, solver in _unpack(self._batches[batch]).items():
                self._solvers[batch, name] = _Loaded(solver)
            del self._batches[batch]
        elif (batch, spec) not in self._solvers:
            self._solvers[batch, spec] = _Loaded(create_solver(spec))
        return self._solvers[batch, spec]

    def _warm_up(self, solver: Solver, data: Any) -> bool:
        """Returns whether the solver took a Gurobi licence, which this process must not keep."""
        try:
            solver.warm_up(data)
        finally:
            licensed = gurobi_licence.release()
        self._helpers = processes.descendants(os.getpid())
        # A garbage collection in the run would otherwise visit, and so copy, every imported object.
        gc.freeze()
        return licensed

    def _fork(
        self, solver: Solver, formulation: Formulation, conditions: Conditions, *, licensed: bool
    ) -> None:
        server, stats = os.getpid(), SharedStats()
        self._scratch.mkdir(parents=True, exist_ok=True)
        pid = os.fork()
        if pid == 0:
            try:
                processes.die_with(server)
                if licensed:
                    gurobi_licence.hold()
                self._run(solver, formulation, conditions, stats)
            except BaseException as error:
                _report_failure(error, self._events)
            finally:
                with suppress(BaseException):
                    gurobi_licence.release()
                os._exit(0)
        _, status, usage = os.wait4(pid, 0)
        processes.kill(-pid)
        stray_cpu, stray_peak = processes.kill_descendants(self._helpers)
        shutil.rmtree(self._scratch, ignore_errors=True)
        self._events.send(
            "exit",
            code=os.waitstatus_to_exitcode(status),
            cpu=usage.ru_utime + usage.ru_stime,
            stray_cpu=stray_cpu,
            peak=max(usage.ru_maxrss * processes.MAXRSS_UNIT, stray_peak),
            stats=stats.last_saved(),
        )

    def _run(
        self, solver: Solver, formulation: Formulation, conditions: Conditions, stats: SharedStats
    ) -> None:
        os.setpgid(0, 0)
        processes.volunteer_for_oom_killer()
        os.environ["TMPDIR"] = tempfile.tempdir = str(self._scratch)
        # The data is a copy, so that nothing which the run needs was computed off the clock.
        data, goal = formulation.data.uncached(), formulation.goal()
        solver = with_input_written(solver, data, lambda: self._scratch)
        if isinstance(solver, ExternalSolver):
            solver = dataclasses.replace(solver, echo=True)
        start_afresh(lambda lost: self._events.send("pause", lost=lost))
        memory, cpu_started = processes.usage([os.getpid()])[0], cpu_seconds()
        self._events.send(
            "start",
            pid=os.getpid(),
            server=os.getppid(),
            helpers=self._helpers,
            memory=memory,
            peak=processes.own_peak_memory(),
            cpu=cpu_started,
        )
        run = start_run(goal, conditions, _Reporter(self._events, goal.solution))
        run.stats = stats
        try:
            solver.solve(data, run)
        finally:
            wall, cpu = run.elapsed, cpu_seconds() - cpu_started
            self._events.send("done", wall=wall, cpu=cpu, stats=plain_stats(run.stats))


class _Reporter:
    """Sends each new set or bound to the runner at once, so that a kill loses neither."""

    def __init__(self, events: Events, trivial: Solution | None) -> None:
        self._events, self._sent = events, trivial

    def __call__(self, run: Run) -> None:
        fresh = {} if run.reported is self._sent else {"solution": packed(run.reported)}
        self._sent = run.reported
        self._events.send("change", point=run.trace[-1], **fresh)


def _unpack(data: bytes) -> dict[str, Solver]:
    try:
        return dict(pickle.loads(data)[1])
    except Exception as error:
        raise InputError(
            f"a worker cannot load the solvers ({type(error).__name__}: {error}); every library "
            "and data file that they use must be there where the workers run"
        ) from None


def _report_failure(error: BaseException, events: Events) -> None:
    status: Status = "error"
    message = str(error)
    if isinstance(error, ProgramError):
        status = error.status
    elif isinstance(error, MemoryError):
        status, message = "memout", "the solver ran out of memory"
    elif not isinstance(error, InputError):
        message = f"{type(error).__name__}: {error}".removesuffix(": ")
        with suppress(Exception):  # the solver may have closed or replaced the stream
            traceback.print_exception(error, file=sys.__stderr__)
    events.send("failure", status=status, message=message, refusal=isinstance(error, InputError))
