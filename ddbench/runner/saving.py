"""Keep a solve's checkpoint: go on from it, and save to it at intervals and at the end."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from msgspec.structs import replace

from ddbench.core.errors import InputError
from ddbench.core.interface import Run
from ddbench.records.checkpoint import Checkpoint, read_checkpoint, sole_use, write_checkpoint
from ddbench.runner.measuring import Measurement
from ddbench.solvers.parallel.coordinator import Coordinator

INTERVAL = 60.0

logger = logging.getLogger(__name__)


class Saver:
    def __init__(self, path: Path, interval: float) -> None:
        self._name, self._path = path, path.resolve()
        self.longest_loan = interval / 10  # for which a worker may keep its progress to itself
        # What a loan hides, and the time that a save takes, come out of the interval.
        self._period = interval - 2 * self.longest_loan
        self._failure: str | None = None  # of the latest save

    @contextmanager
    def opened(self, measurement: Measurement, instance: str) -> Iterator[None]:
        """Take the file for this solve alone. Read it, or write a first one if there is none."""
        names = instance, measurement.formulation.identity, measurement.solver.spec
        self.earlier = Checkpoint(*names, [], int(measurement.goal.bound), 0.0, 0.0, [])
        with ExitStack() as held:
            try:
                self._path.parent.mkdir(parents=True, exist_ok=True)
                held.enter_context(sole_use(self._path))
                if self._path.exists():
                    self._go_on_from(read_checkpoint(self._name))
                write_checkpoint(self._path, self.earlier)
            except OSError as error:
                cause = f"cannot use the checkpoint {self._name}: {error.strerror}"
                raise InputError(cause) from None
            yield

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

        def state() -> Checkpoint:
            return replace(
                earlier,
                solution=run.solution or [],
                bound=run.bound,
                wall_time=round(earlier.wall_time + run.elapsed, 6),
                cpu_time=round(earlier.cpu_time + cpu_time(), 6),
                pieces=coordinator.saved(),
            )

        def save_until_ended() -> None:
            pause = self._period
            while not ended.wait(pause):
                began = time.monotonic()
                self._save(state)
                pause = max(self._period - (time.monotonic() - began), self._period / 2)
            self._save(state)

        thread = threading.Thread(target=save_until_ended, name="ddbench-checkpoint")
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
            if self._failure is not None:
                run.stats["checkpoint_failure"] = self._failure

    def _go_on_from(self, found: Checkpoint) -> None:
        if found.instance_hash != self.earlier.instance_hash:
            raise InputError(
                f"the checkpoint {self._name} is of another graph, {found.instance}; give that one "
                "with the same problem, target, forced vertices and weights (--unweighted if it "
                "had none), or name another file"
            )
        if found.solver != self.earlier.solver:
            raise InputError(
                f"the checkpoint {self._name} was made by {found.solver}; give --solver "
                f"{found.solver}, or name another file"
            )
        self.earlier = found
        logger.info("going on from %s, which holds %.0f s of work", self._name, found.wall_time)

    def _save(self, state: Callable[[], Checkpoint]) -> None:
        try:
            write_checkpoint(self._path, state())
            self._failure = None
        except Exception as error:  # a full disk must not end the solve, as space may come back
            cause = getattr(error, "strerror", None) or repr(error)
            if self._failure is None:
                logger.warning("cannot save to %s (%s); it keeps its last state", self._name, cause)
            self._failure = cause
