"""Keep a solve's checkpoint: go on from it, and save to it at intervals and at the end."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.interface import Run
from ddbench.records.checkpoint import Checkpoint, read_checkpoint, sole_use, write_checkpoint
from ddbench.runner.measuring import Measurement
from ddbench.solvers.parallel.coordinator import Coordinator

INTERVAL = 60.0
_LOAN_SHARE = 0.1  # of the interval, for which a worker may keep its progress to itself

logger = logging.getLogger(__name__)


class Saver:
    def __init__(self, path: Path, interval: float, name: str, measurement: Measurement) -> None:
        self._path, self._interval = path, interval
        self._failure: str | None = None  # of the latest save
        formulation, spec = measurement.formulation, measurement.solver.spec
        bound = int(formulation.goal().bound)
        self.earlier = Checkpoint(name, formulation.identity, spec, [], bound, 0.0, 0.0, [])

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Take the file for this solve alone. Read it, or write a first one if there is none."""
        path, self._path = self._path, self._path.resolve()
        with ExitStack() as held:
            try:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                held.enter_context(sole_use(self._path))
                if path.exists():
                    self.earlier = _matching(read_checkpoint(path), self.earlier, path)
                    seconds = self.earlier.wall_time
                    logger.info("going on from %s, which holds %.0f s of work", path, seconds)
                write_checkpoint(self._path, self.earlier)
            except OSError as error:
                raise InputError(f"cannot use the checkpoint {path}: {error.strerror}") from None
            yield

    @property
    def longest_loan(self) -> float:
        return _LOAN_SHARE * self._interval

    @contextmanager
    def saving(
        self, run: Run, coordinator: Coordinator, cpu_time: Callable[[], float]
    ) -> Iterator[None]:
        """A thread of its own saves, so that no long step of the solver can put it off."""
        earlier, ended = self.earlier, threading.Event()
        run.report_set(earlier.solution)
        run.report_bound(earlier.bound)
        if earlier.wall_time:
            run.stats.update(earlier_wall_time=earlier.wall_time, earlier_cpu_time=earlier.cpu_time)

        def save() -> None:
            times = (
                round(earlier.wall_time + run.elapsed, 6),
                round(earlier.cpu_time + cpu_time(), 6),
            )
            names = earlier.instance, earlier.instance_hash, earlier.solver
            try:
                state = Checkpoint(
                    *names, run.solution or [], run.bound, *times, coordinator.saved()
                )
                write_checkpoint(self._path, state)
                self._failure = None
            except Exception as error:  # a full disk must not end the solve, as space may come back
                self._note_failure(error)

        def save_until_ended() -> None:
            # What a loan hides, and the time that a save takes, come out of the interval.
            pause = period = self._interval - 2 * self.longest_loan
            while not ended.wait(pause):
                began = time.monotonic()
                save()
                pause = max(period - (time.monotonic() - began), period / 2)
            save()

        thread = threading.Thread(target=save_until_ended, name="ddbench-checkpoint")
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            if self._failure is not None:
                run.stats["checkpoint_failure"] = self._failure

    def _note_failure(self, error: Exception) -> None:
        reason = getattr(error, "strerror", None) or repr(error)
        if self._failure is None:
            logger.warning("cannot save to %s (%s); it keeps its last state", self._path, reason)
        self._failure = reason


def _matching(found: Checkpoint, wanted: Checkpoint, path: Path) -> Checkpoint:
    if found.instance_hash != wanted.instance_hash:
        raise InputError(
            f"the checkpoint {path} is of another graph, {found.instance}; give that one with the "
            "same problem and weights (--unweighted if it had none), or name another file"
        )
    if found.solver != wanted.solver:
        raise InputError(
            f"the checkpoint {path} was made by {found.solver}; give --solver {found.solver}, or "
            "name another file"
        )
    return found
