"""A worker as the runner sees it: it does one run at a time, in processes of its own."""

from __future__ import annotations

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
from typing import TYPE_CHECKING, Any, Self

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError, require_unix
from ddbench.core.interface import TracePoint
from ddbench.problems.problem import Data, Formulation, Problem
from ddbench.records.result import Result
from ddbench.runner.attempt import INTERRUPTED
from ddbench.runner.local import processes
from ddbench.runner.local.messages import Request
from ddbench.runner.local.monitor import SECONDS_BETWEEN_SAMPLES, Monitor, Watch
from ddbench.runner.scoring import score

if TYPE_CHECKING:
    from ddbench.problems.problem import Instance
    from ddbench.runner.packing import PackedSolver

Stop = Callable[[], bool]

_ONE_THREAD = dict.fromkeys(
    (
        "BLIS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "NUMBA_NUM_THREADS",
        "NUMEXPR_NUM_THREADS",
        "OMP_NUM_THREADS",
        "OMP_THREAD_LIMIT",
        "OPENBLAS_NUM_THREADS",
        "RAYON_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ),
    "1",
)
_PIPE_BYTES = 2**16

# A worker gets the runner's import path. PYTHONPATH would also affect a solver's own Python.
_SUPERVISOR = (
    "import json, os, sys; sys.path[:] = json.loads(os.environ.pop('DDBENCH_PATH')); "
    "from ddbench.runner.local.supervisor import supervise; "
    "supervise(*map(int, sys.argv[1:])); os._exit(0)"
)


class Worker:
    """Starts its processes at once, and again whenever a run has killed them."""

    def __init__(self, *, alone: bool = False) -> None:
        """`alone` says that there will be a single run."""
        require_unix("running a solver under hard limits")
        self._link: _Link | None = _Link()
        self._alone = alone
        self.watch: Callable[[TracePoint, Formulation], None] | None = None
        self.refusal: str | None = None  # the message, if the last run raised an InputError

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        link, self._link = self._link, None
        if link is not None:
            link.close()

    def check(self, solver: PackedSolver | str, stop: Stop = lambda: False) -> dict[str, str]:
        """Raise `InputError` unless the solver can run here. Returns its versions.

        Any other failure is left for the runs, which record it with its log. So is a graph that
        the solver refuses, which must not keep it from the other graphs.
        """
        monitor = self._follow(solver, None, None, stop)
        if monitor.refusal:
            raise InputError(monitor.refusal)
        return monitor.attempt.versions

    def run(
        self,
        solver: PackedSolver | str,
        instance: Instance,
        conditions: Conditions,
        stop: Stop,
    ) -> Result:
        """Do one run and check its answer. Once `stop()` is true, it ends as INTERRUPTED."""
        problem, data = instance.problem, instance.data

        @functools.cache
        def formulation(solved: str) -> Formulation:
            return problem.formulate(data, solved, conditions.shuffle_seed)

        def watch(point: TracePoint, solved: str) -> None:
            if self.watch is not None:
                self.watch(point, formulation(solved))

        monitor = self._follow(solver, (problem, data), conditions, stop, watch)
        attempt, self.refusal = monitor.finish(), monitor.refusal
        given = formulation(monitor.problem) if monitor.problem else Formulation(problem, data)
        return score(attempt, instance, monitor.conditions, given)

    def _follow(
        self,
        solver: PackedSolver | str,
        question: tuple[Problem[Any], Data] | None,
        conditions: Conditions | None,
        stop: Stop,
        watch: Watch | None = None,
    ) -> Monitor:
        if self._link is not None and not self._link.is_alive():
            self.close()
        link = self._link = self._link or _Link()
        spec = solver if isinstance(solver, str) else solver.spec
        monitor = Monitor(spec, conditions or Conditions(), watch)
        try:
            link.send(solver, question, conditions, alone=self._alone)
            while link.relay(monitor) and not monitor.idle and not stop() and monitor.enforce():
                pass
        finally:
            if not monitor.idle:
                monitor.fail("error", INTERRUPTED if stop() else "the worker process died")
                self.close()
        return monitor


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
        requests, self._requests = os.pipe()
        self._events, events = os.pipe()
        self._output, output = os.pipe()
        self._supervisor = subprocess.Popen(
            [sys.executable, *_encoding_flags(), "-Puc", _SUPERVISOR, str(requests), str(events)],
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            pass_fds=(requests, events),
            env=_environment(),
            start_new_session=True,  # Ctrl-C at the terminal is for the runner alone
        )
        for theirs in (requests, events, output):
            os.close(theirs)
        self._selector = selectors.PollSelector()
        for ours in (self._events, self._output):
            self._selector.register(ours, selectors.EVENT_READ)
        os.set_blocking(self._requests, False)
        self._unsent = memoryview(b"")
        self._unread = bytearray()
        self._batches: set[str] = set()  # of packed solvers, each sent only once

    def is_alive(self) -> bool:
        return self._supervisor.poll() is None

    def send(
        self,
        solver: PackedSolver | str,
        question: tuple[Problem[Any], Data] | None,
        conditions: Conditions | None,
        *,
        alone: bool,
    ) -> None:
        if question is not None:
            from ddbench.runner.packing import portable  # late, so a worker starts before NumPy

            question = question[0], portable(question[1])
        if isinstance(solver, str):
            request = Request(solver, None, None, question, conditions, alone)
        else:
            data = None if solver.batch in self._batches else solver.data
            self._batches.add(solver.batch)
            request = Request(solver.spec, solver.batch, data, question, conditions, alone)
        # Protocol 5 keeps the edges read-only, which is part of their type for a compiled kernel.
        self._unsent = memoryview(pickle.dumps(request, protocol=5))
        self._selector.register(self._requests, selectors.EVENT_WRITE)

    def relay(self, monitor: Monitor) -> bool:
        """Pass the worker's next events and output to the monitor. Returns False if it died."""
        ready = {key.fd for key, _ in self._selector.select(SECONDS_BETWEEN_SAMPLES)}
        if self._requests in ready:
            self._write()
        if self._output in ready:
            monitor.take_output(os.read(self._output, _PIPE_BYTES))
        if self._events in ready:
            return self._read_events(monitor)
        return self.is_alive()

    def close(self) -> None:
        with suppress(subprocess.TimeoutExpired):
            self._supervisor.communicate(timeout=10)  # closing its input tells it to exit
        if self._supervisor.returncode != 0:
            processes.kill_session(self._supervisor.pid)
            self._supervisor.kill()
            self._supervisor.wait()
        for pipe in (self._requests, self._events, self._output):
            os.close(pipe)

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._requests, self._unsent[:_PIPE_BYTES]) :]
        except BrokenPipeError:
            self._unsent = memoryview(b"")
        if not self._unsent:
            self._selector.unregister(self._requests)

    def _read_events(self, monitor: Monitor) -> bool:
        data = os.read(self._events, _PIPE_BYTES)
        self._unread += data
        if b"\n" in data:
            *lines, self._unread = self._unread.split(b"\n")
            for line in filter(None, lines):
                with suppress(json.JSONDecodeError):  # the writer was killed in mid-line
                    monitor.take_event(*json.loads(line))
        if (monitor.idle or not data) and self._has_output():
            monitor.take_output(os.read(self._output, _PIPE_BYTES))
        return bool(data)

    def _has_output(self) -> bool:
        return any(key.fd == self._output for key, _ in self._selector.select(0))


def _encoding_flags() -> list[str]:
    """Under an ASCII locale, Python cannot pass an accented name to the system without this."""
    return ["-X", "utf8"] if sys.getfilesystemencoding() in ("ascii", "utf-8") else []


def _environment() -> dict[str, str]:
    return {
        **os.environ,
        **_ONE_THREAD,
        "DDBENCH_PATH": json.dumps(list(map(str, sys.path))),
        "OBJC_DISABLE_INITIALIZE_FORK_SAFETY": "YES",  # or macOS aborts a forked run
    }
