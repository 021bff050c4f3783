"""A worker as the runner sees it: it does one run at a time, in processes of its own."""

from __future__ import annotations

import dataclasses
import functools
import json
import os
import pickle
import selectors
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Self

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError, require_unix
from ddbench.core.interface import Solver
from ddbench.problems.problem import Formulation, Instance
from ddbench.records.result import Result
from ddbench.records.versions import this_machine
from ddbench.runner.attempt import INTERRUPTED
from ddbench.runner.local import processes
from ddbench.runner.local.monitor import SECONDS_BETWEEN_SAMPLES, Monitor
from ddbench.runner.packing import PackedSolver, pack_solvers, portable
from ddbench.runner.scoring import Progress, Watch, progress_of, score

if TYPE_CHECKING:
    from ddbench.runner.local.messages import Question

Stop = Callable[[], bool]

_THREAD_POOLS = ("BLIS", "MKL", "NUMBA", "NUMEXPR", "OMP", "OPENBLAS", "RAYON")
_VARIABLES = {f"{library}_NUM_THREADS": "1" for library in _THREAD_POOLS} | {
    "OMP_THREAD_LIMIT": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",  # or macOS aborts a forked run
}
_PIPE_BYTES = 2**16

# A worker gets the runner's import path. PYTHONPATH would also affect a solver's own Python.
_SUPERVISOR = (
    "import json, os, sys; sys.path[:] = json.loads(os.environ.pop('DDBENCH_PATH')); "
    "from ddbench.runner.local.supervisor import supervise; "
    "supervise(*map(int, sys.argv[1:])); os._exit(0)"
)


class Worker:
    """Starts its processes when they are first needed, and again whenever a run has killed them."""

    def __init__(self, *, alone: bool = False, logged: set[str] | None = None) -> None:
        """`alone` says that there will be a single run, which should load only what it needs.

        Workers that share `logged` do not repeat each other's messages.
        """
        self.refusal: str | None = None  # the message, if the last run raised an InputError
        self._alone, self._logged = alone, set() if logged is None else logged
        self._link: _Link | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self) -> Self:
        require_unix("running a solver under hard limits")
        if self._link is None or not self._link.is_alive():
            self.close()
            self._link = _Link()
        return self

    def close(self) -> None:
        link, self._link = self._link, None
        if link is not None:
            link.close()

    def check(self, solver: PackedSolver | str, stop: Stop = lambda: False) -> dict[str, str]:
        """Raise `InputError` unless the solver can run here. Returns its records' environment.

        Any other failure is left for the runs, which record it with its log. So is a graph that
        the solver refuses, which must not keep it from the other graphs.
        """
        monitor = Monitor("", Conditions(), self._logged)
        self._follow(monitor, solver, None, stop)
        if monitor.refusal:
            raise InputError(monitor.refusal)
        return this_machine() | monitor.attempt.versions

    def run(
        self,
        solver: PackedSolver | Solver | str,
        instance: Instance,
        conditions: Conditions,
        stop: Stop,
        watch: Watch | None = None,
    ) -> Result:
        """Do one run and check its answer. Once `stop()` is true, it ends as INTERRUPTED."""
        if isinstance(solver, Solver):
            [solver] = pack_solvers({solver.spec: solver}).values()
        problem, data = instance.problem, instance.data
        monitor = Monitor(
            solver if isinstance(solver, str) else solver.spec, conditions, self._logged
        )

        @functools.cache
        def formulation() -> Formulation:
            if monitor.fit is None:  # the solver never got the instance
                return problem.formulate(data, problem.name)
            solved, most = monitor.fit
            return problem.formulate(data, solved, conditions.shuffle_seed, most)

        def end_at_optimum(progress: Progress) -> None:
            if progress.objective == instance.optimum != progress.bound:  # a proof ends by itself
                monitor.end("stopped at the optimum")

        if isinstance(solver, PackedSolver) and solver.until_optimum:
            watch = end_at_optimum
        if watch:
            monitor.watch = lambda point: watch(progress_of(point, instance, formulation()))
        self._follow(monitor, solver, (problem, portable(data), conditions), stop)
        self.refusal = monitor.refusal
        return score(monitor.finish(), instance, monitor.conditions, formulation())

    def _follow(
        self, monitor: Monitor, solver: PackedSolver | str, question: Question | None, stop: Stop
    ) -> None:
        link = self.start()._link
        assert link is not None
        if isinstance(solver, PackedSolver) and solver.batch in link.batches:
            solver = dataclasses.replace(solver, data=b"")
        try:
            link.send((solver, question, self._alone))
            while link.relay(monitor) and not monitor.idle and not stop() and monitor.enforce():
                pass
        finally:
            if not monitor.idle:
                monitor.fail("error", INTERRUPTED if stop() else "the worker process died")
                self.close()
        if isinstance(solver, PackedSolver) and monitor.is_loaded:
            link.batches.add(solver.batch)


def was_interrupted(result: Result, stop: Stop) -> bool:
    """Whether the run ended because the runner is stopping, and so must not be recorded.

    A batch system signals every process at once, and the solver may die or give up first.
    """
    gave_up = result.status == "timeout" and result.wall_time < (result.time_limit or 0)
    if result.status != "error" and not gave_up:
        return False
    if not stop():
        time.sleep(min(0.5, result.wall_time / 10))
    return stop()


class _Link:
    """A supervisor process and the pipes to it."""

    def __init__(self) -> None:
        self.batches: set[str] = set()  # of packed solvers, which need not be sent again
        requests, self._requests = os.pipe()
        self._events, events = os.pipe()
        self._output, output = os.pipe()
        # Under an ASCII locale, Python cannot pass an accented name to the system without this.
        utf8 = ["-X", "utf8"] if sys.getfilesystemencoding() in ("ascii", "utf-8") else []
        self._supervisor = subprocess.Popen(
            [sys.executable, *utf8, "-Puc", _SUPERVISOR, str(requests), str(events)],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            pass_fds=(requests, events),
            env=os.environ | _VARIABLES | {"DDBENCH_PATH": json.dumps(list(map(str, sys.path)))},
            start_new_session=True,  # Ctrl-C at the terminal is for the runner alone
        )
        for theirs in (requests, events, output):
            os.close(theirs)
        self._selector = selectors.PollSelector()
        for ours in (self._events, self._output):
            self._selector.register(ours, selectors.EVENT_READ)
        self._unread = bytearray()

    def is_alive(self) -> bool:
        return self._supervisor.poll() is None

    def send(self, request: object) -> None:
        """This cannot block for long, as an idle worker reads all of it before it does anything."""
        # Protocol 5 keeps the edges read-only, which is part of their type for a compiled kernel.
        data = pickle.dumps(request, protocol=5)
        with suppress(BrokenPipeError), os.fdopen(self._requests, "wb", closefd=False) as pipe:
            pipe.writelines([b"%d\n" % len(data), data])

    def relay(self, monitor: Monitor) -> bool:
        """Pass the worker's next events and output to the monitor. Returns False if it died."""
        is_alive = self.is_alive()
        if self._events in self._ready(SECONDS_BETWEEN_SAMPLES):
            data = os.read(self._events, _PIPE_BYTES)
            is_alive = bool(data)
            self._unread += data
            if b"\n" in data:
                *lines, self._unread = self._unread.split(b"\n")
                for line in filter(None, lines):
                    with suppress(json.JSONDecodeError):  # the writer was killed in mid-line
                        monitor.take_event(*json.loads(line))
        if self._output in self._ready(0):  # after the events, so that a run's last words count
            monitor.take_output(os.read(self._output, _PIPE_BYTES))
        return is_alive

    def close(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._supervisor.communicate(timeout=10)  # closing its input tells it to exit
        if self._supervisor.returncode != 0:
            processes.kill_session(self._supervisor.pid)
            self._supervisor.kill()
            self._supervisor.wait()
        for pipe in (self._requests, self._events, self._output):
            os.close(pipe)

    def _ready(self, seconds: float) -> set[int]:
        return {key.fd for key, _ in self._selector.select(seconds)}
