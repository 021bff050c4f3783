"""Follow one run from the runner's side: collect its reports, and enforce its limits."""

from __future__ import annotations

import dataclasses
import logging
import math
import time
from collections.abc import Callable
from typing import Any

from ddbench.core.conditions import Conditions
from ddbench.core.errors import describe_exit
from ddbench.core.interface import Stats, TracePoint
from ddbench.problems.misreadings import Notation
from ddbench.records.result import Status
from ddbench.runner.attempt import Attempt
from ddbench.runner.local import processes
from ddbench.runner.local.messages import PackedSet, unpacked

WARM_UP_SECONDS = 900.0
GRACE_SECONDS, GRACE_SHARE = 1.0, 0.005
SECONDS_BETWEEN_SAMPLES = 0.05
LOG_BYTES = 8192
_SECONDS_TO_DIE = 30.0


class Monitor:
    """Builds an `Attempt` from a worker's events. The method `_on_NAME` handles the event NAME."""

    def __init__(self, solver: str, conditions: Conditions, logged: set[str]) -> None:
        """`logged` holds the messages that earlier runs gave, which are not to be repeated."""
        self.attempt = Attempt(solver)
        self.fit: tuple[str, int] | None = None  # the solver's problem and its most weight
        self.is_loaded = False  # the worker has the solver
        self.idle = False  # the worker is ready for another request
        self.refusal: str | None = None  # the message of an InputError in the solver
        self.conditions = conditions  # with the threads that the solver turned out to take
        self.watch: Callable[[TracePoint], object] = lambda point: None
        self._logged = logged
        self._solution: PackedSet = None
        self._log = b""
        self._pid: int | None = None
        self._started: float | None = None
        self._paused_at: float | None = None
        self._deadline = time.monotonic() + WARM_UP_SECONDS
        self._next_sample = math.inf
        self._done = False
        self._peak = 0

    def take_event(self, event: str, fields: dict[str, Any]) -> None:
        getattr(self, f"_on_{event}")(**fields)

    def take_output(self, output: bytes) -> None:
        self._log = (self._log + output)[-LOG_BYTES:]

    def enforce(self) -> bool:
        """Kill the run if it is past a limit. Returns False if the worker must be replaced."""
        now = time.monotonic()
        if self._pid is not None and now >= self._next_sample:
            self._sample()
            # Sampling takes at most a twentieth of a core, however many processes there are.
            pause = max(SECONDS_BETWEEN_SAMPLES, 20 * (time.monotonic() - now))
            self._next_sample = now + min(pause, 1.0)
            if self._check_memory():
                self._kill()
        if now < self._deadline:
            return True
        if self._pid is None:
            self.fail("error", f"the solver was not ready after {WARM_UP_SECONDS:.0f} s")
            return False
        if not self._done:
            self.fail("timeout", "killed: it did not stop at the time limit")
        self._kill()
        return True

    def fail(self, status: Status, message: str) -> None:
        """Record a failure. Only the first is kept, as later ones follow from it."""
        self.attempt.failure = self.attempt.failure or (status, message)

    def end(self, message: str) -> None:
        """Stop a run that has shown all that is wanted of it."""
        self.fail("timeout", message)
        self._kill()

    def finish(self) -> Attempt:
        self._stop_clock()
        self.attempt.solution = unpacked(self._solution)
        self.attempt.log = self._log.decode(errors="replace") or None
        if self._started is not None:
            self._check_memory()
            self.attempt.peak_memory_mb = round(self._peak / processes.MB, 1)
        return self.attempt

    def _sample(self) -> None:
        members = set(processes.descendants(self._server)).difference(self._helpers)
        memory, cpu = processes.usage(members)
        self._peak = max(self._peak, memory - self._memory_before)
        if not self._done:  # an estimate, in case the worker dies before it gives the exact time
            self.attempt.cpu_time = max(self.attempt.cpu_time, cpu - self._cpu_before)

    def _check_memory(self) -> bool:
        limit = self.conditions.memory_limit or math.inf
        if over := self._peak > limit * processes.MB:
            self.fail("memout", f"it went over the memory limit of {limit:g} MB")
        return over

    def _kill(self) -> None:
        if self._pid is not None:
            self._stop_clock()
            processes.kill(self._pid)
            self._pid, self._deadline = None, time.monotonic() + _SECONDS_TO_DIE

    def _stop_clock(self) -> None:
        if self._started is not None and not self.attempt.wall_time:
            self.attempt.wall_time = (self._paused_at or time.monotonic()) - self._started

    def _on_log(self, name: str, level: int, text: str) -> None:
        if text not in self._logged:
            self._logged.add(text)
            logging.getLogger(name).log(level, "%s", text)

    def _on_solver(self, spec: str, versions: dict[str, str], notation: list[Any] | None) -> None:
        self.attempt.solver, self.attempt.versions, self.is_loaded = spec, versions, True
        self.attempt.notation = None if notation is None else Notation(*notation)

    def _on_fit(self, problem: str, most: int, threads: int) -> None:
        self.fit = problem, most
        self.conditions = dataclasses.replace(self.conditions, threads=threads)

    def _on_start(
        self, pid: int, server: int, helpers: list[int], memory: int, peak: float, cpu: float
    ) -> None:
        self._pid, self._server, self._helpers = pid, server, helpers
        self._memory_before, self._peak_before, self._cpu_before = memory, peak, cpu
        self._started = time.monotonic()
        self._set_deadline(self._started)

    def _on_pause(self, lost: tuple[float, float] | None) -> None:
        """The run's clocks stop while it loads or compiles, and so do its limits."""
        if self._pid is None or self._started is None:
            return
        if lost is None:
            self._paused_at, self._next_sample = time.monotonic(), math.inf
            self._deadline = self._paused_at + WARM_UP_SECONDS
            self._memory_at_pause = processes.usage([self._pid])[0]
            return
        self._started, self._cpu_before = self._started + lost[0], self._cpu_before + lost[1]
        self._memory_before += max(processes.usage([self._pid])[0] - self._memory_at_pause, 0)
        self._peak_before = math.inf  # the system's own peak now includes the compiler's
        self._paused_at = None
        self._set_deadline(self._started)

    def _set_deadline(self, started: float) -> None:
        self._next_sample = time.monotonic() + SECONDS_BETWEEN_SAMPLES
        limit = self.conditions.time_limit or math.inf
        self._deadline = started + limit * (1 + GRACE_SHARE) + GRACE_SECONDS

    def _on_change(self, point: tuple[float, int, int], **fresh: PackedSet) -> None:
        self.attempt.trace.append((point[0], point[1], point[2]))
        self.attempt.has_reported |= "solution" in fresh
        self._solution = fresh.get("solution", self._solution)
        self.watch(self.attempt.trace[-1])

    def _on_done(self, times: tuple[float, float], stats: Stats) -> None:
        self.attempt.wall_time, self.attempt.cpu_time = times
        self.attempt.stats, self._done = stats, True

    def _on_failure(self, status: Status, message: str, refusal: bool) -> None:
        self.fail(status, message)
        self.refusal = message if refusal else None

    def _on_exit(self, code: int, cpu: float, stray_cpu: float, peak: int, stats: Stats) -> None:
        self._pid, self._deadline = None, time.monotonic() + _SECONDS_TO_DIE
        self._stop_clock()
        if not self._done:
            self.fail("error", f"the solver's process {describe_exit(code)}")
        if self._started is not None:
            if not self._done:
                self.attempt.cpu_time, self.attempt.stats = max(0, cpu - self._cpu_before), stats
            self.attempt.cpu_time += stray_cpu
            if peak > self._peak_before + processes.MB:  # otherwise it was reached in warm-up
                self._peak = max(self._peak, peak - self._memory_before)

    def _on_idle(self) -> None:
        self.idle = True
