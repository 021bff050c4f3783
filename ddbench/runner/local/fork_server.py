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
from typing import TYPE_CHECKING

import numpy.random  # noqa: F401  # NumPy loads it on first use, which would be on a solver's clock

from ddbench.core.clock import cpu_seconds, start_afresh
from ddbench.core.errors import InputError, ProgramError
from ddbench.core.interface import Run, Solver
from ddbench.plugins.specs import create_solver
from ddbench.runner.attempt import plain_stats
from ddbench.runner.local import processes
from ddbench.runner.local.messages import Events, SharedStats, packed
from ddbench.runner.measuring import Measurement, Warm
from ddbench.solvers.engines.mip import gurobi_licence

if TYPE_CHECKING:
    from ddbench.runner.local.messages import Question
    from ddbench.runner.packing import PackedSolver


@dataclasses.dataclass
class _Loaded:
    """A solver in this process, and what has been done to prepare it."""

    solver: Solver
    versions: dict[str, str] | None = None  # known once it has been found available
    warm: Warm = dataclasses.field(default_factory=set)
    is_licensed: bool = False  # its warm-up took a Gurobi licence, so each run takes one


class ForkServer:
    def __init__(self, events: int, scratch: Path) -> None:
        self._events = Events(events)
        self._scratch = scratch / "run"
        self._solvers: dict[object, _Loaded] = {}  # by their spec, with its batch if it has one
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
            for length in pipe:
                try:
                    self._answer(*pickle.loads(pipe.read(int(length))))
                except (Exception, SystemExit) as error:
                    _report_failure(error, self._events)
                self._events.send("idle")

    def _answer(self, given: PackedSolver | str, question: Question | None, alone: bool) -> None:
        """Run a solver, or with no question only check that it is available."""
        loaded = self._load(given)
        if not gc.isenabled():
            gc.freeze()  # or the first collection would visit all that was imported
            gc.enable()
        solver, notation = loaded.solver, getattr(loaded.solver, "notation", None)
        is_program = notation is not None  # each run starts it anew, and it may have been rebuilt
        if loaded.versions is None or is_program:
            solver.check_available()
            loaded.versions = {str(k): str(v) for k, v in solver.versions().items()}
        self._events.send("solver", spec=solver.spec, versions=loaded.versions, notation=notation)
        if question is None:
            return
        problem, data, conditions = question
        solver = solver._for(problem.name, data)
        measurement = Measurement(solver, problem, data, conditions)
        fit = {"problem": solver.problem, "most": solver.max_total_weight}
        self._events.send("fit", **fit, threads=measurement.conditions.threads)
        try:
            has_warmed_up = measurement.warm_up(loaded.warm, on_demand=alone)
        finally:
            loaded.is_licensed |= gurobi_licence.release()  # which would not survive a fork
        if has_warmed_up:
            self._helpers = processes.descendants(os.getpid())
            gc.freeze()  # or a collection in the run would visit, and so copy, all that was loaded
        self._fork(measurement, is_licensed=loaded.is_licensed)

    def _load(self, given: PackedSolver | str) -> _Loaded:
        if isinstance(given, str):
            if given not in self._solvers:
                self._solvers[given] = _Loaded(create_solver(given))
            return self._solvers[given]
        if given.data:
            for spec, solver in _unpack(given.data).items():
                self._solvers[given.batch, spec] = _Loaded(solver)
        return self._solvers[given.batch, given.spec]

    def _fork(self, measurement: Measurement, *, is_licensed: bool) -> None:
        server, stats = os.getpid(), SharedStats()
        self._scratch.mkdir(parents=True, exist_ok=True)
        pid = os.fork()
        if pid == 0:
            try:
                processes.die_with(server)
                if is_licensed:
                    gurobi_licence.hold()
                self._run(measurement, stats)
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

    def _run(self, measurement: Measurement, stats: SharedStats) -> None:
        os.setpgid(0, 0)
        processes.volunteer_for_oom_killer()
        os.environ["TMPDIR"] = tempfile.tempdir = str(self._scratch)
        start_afresh(lambda lost: self._events.send("pause", lost=lost))
        sent = measurement.goal.solution

        def report(run: Run) -> None:
            """Each new set or bound goes to the runner at once, so that a kill loses neither."""
            nonlocal sent
            fresh = {} if run.reported is sent else {"solution": packed(run.reported)}
            sent = run.reported
            self._events.send("change", point=run.trace[-1], **fresh)

        with measurement.ready(echo=True) as search:
            self._events.send(
                "start",
                pid=os.getpid(),
                server=os.getppid(),
                helpers=self._helpers,
                memory=processes.usage([os.getpid()])[0],
                peak=processes.own_peak_memory(),
                cpu=cpu_seconds(),
            )
            run = measurement.start(report)
            run.stats = stats
            try:
                with measurement.until_reached():
                    search(run)
            finally:
                self._events.send("done", times=measurement.times(), stats=plain_stats(run.stats))


def _unpack(data: bytes) -> dict[str, Solver]:
    try:
        return dict(pickle.loads(data)[1])
    except Exception as error:
        raise InputError(
            f"a worker cannot load the solvers ({type(error).__name__}: {error}); every library "
            "and data file that they use must be there where the workers run"
        ) from None


def _report_failure(error: BaseException, events: Events) -> None:
    status, message = "error", str(error)
    if isinstance(error, ProgramError):
        status = error.status
    elif isinstance(error, MemoryError):
        status, message = "memout", "the solver ran out of memory"
    elif not isinstance(error, InputError):
        message = f"{type(error).__name__}: {error}".removesuffix(": ")
        with suppress(Exception):  # the solver may have closed or replaced the stream
            traceback.print_exception(error, file=sys.__stderr__)
    events.send("failure", status=status, message=message, refusal=isinstance(error, InputError))
