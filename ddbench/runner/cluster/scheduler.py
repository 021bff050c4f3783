"""Send work to a Dask scheduler. Each graph goes with its runs, and only the runner stores them."""

from __future__ import annotations

import logging
import math
import queue
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any

from ddbench.core.errors import InputError, require_extra
from ddbench.problems.problem import Formulation, Instance
from ddbench.records.versions import Versions
from ddbench.runner.attempt import Attempt
from ddbench.runner.cluster import remote_worker, tls
from ddbench.runner.packing import portable
from ddbench.runner.scoring import described_as, score

if TYPE_CHECKING:
    from ddbench.runner.experiments.experiment import Deliver, Experiment, Runs, Task

logger = logging.getLogger(__name__)

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 1.0
_LOST = "lost the Dask scheduler; once it is back, run the same command again"


class Cluster:
    """A cluster that is already running. Each thread of its workers does one task at a time.

    It does the runs of experiments through the same methods as `Local`.
    """

    def __init__(self, address: str) -> None:
        self.finished: queue.SimpleQueue[Any] = queue.SimpleQueue()  # tasks, or None to end a wait
        self.threads = -1  # of the workers, at a recent count
        self._address, self._counted = address, -math.inf
        self._client: Any = None
        self._held = ExitStack()

    def check(self, experiment: Experiment | None = None) -> None:
        require_extra("distributed", "cluster", "--scheduler")

    def make_room(self, runs: int) -> None:
        from distributed import Client

        if self._client is not None:
            return
        security = tls.client_security(self._address)
        try:
            client = Client(
                self._address, timeout=_SECONDS_TO_CONNECT, security=security, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"cannot connect to a Dask scheduler at {self._address} ({error}); give the "
                "address that 'dask scheduler' printed, and for tls:// a certificate that it takes"
            ) from None
        self._client = self._held.enter_context(client)

    def versions(self, experiment: Experiment, stop: threading.Event) -> Versions:
        found = self.ask(partial(remote_worker.check, experiment.packed), stop=stop.is_set)
        if isinstance(found, str):
            raise InputError(f"on the cluster, {found}")
        return found or {}

    def execute(self, runs: Runs, deliver: Deliver, stop: threading.Event) -> None:
        sent: dict[Any, tuple[Task, Instance]] = {}
        while not (stop.is_set() and self.finished.empty()):
            # Two runs for each thread keep it busy, with only a few graphs in memory.
            room = 0 if stop.is_set() else max(0, 2 * self.threads + 2 - len(sent))
            for task, instance in islice(runs, room):
                bare = replace(instance, data=portable(instance.data))
                job = partial(remote_worker.run, task.solver, bare, task.conditions)
                sent[self.submit(job)] = task, instance
            if not sent:
                return
            if (future := self.next_finished()) in sent:
                task, instance = sent.pop(future)
                if (result := outcome_of(future)) is None:
                    failure = "every Dask worker that was given this run died"
                    attempt = Attempt(task.key.solver, failure=("error", failure))
                    unchanged = Formulation(instance.problem, instance.data)
                    result = score(attempt, instance, task.conditions, unchanged)
                deliver(task, described_as(result, instance))

    def close(self) -> None:
        self._held.close()

    def submit(self, job: Callable[[], object]) -> Any:
        if self._client.status != "running":
            raise InputError(_LOST)
        # A key of its own, or Dask would answer a retry with the result that it still remembers.
        future = self._client.submit(job, key=f"ddbench-{uuid.uuid4().hex}")
        future.add_done_callback(self.finished.put)
        return future

    def ask(
        self, job: Callable[[], object], times: int = 1, stop: Callable[[], bool] = lambda: False
    ) -> Any:
        """Have a job done so many times, by the first workers to come. Returns its last outcome."""
        waiting, outcome = {self.submit(job) for _ in range(times)}, None
        while waiting and not stop():
            if (future := self.next_finished()) in waiting:
                waiting.remove(future)
                outcome = outcome_of(future)
        self.count_threads()
        return outcome

    def next_finished(self) -> Any:
        """A finished task, or None after a short wait. Results come before any error."""
        if time.monotonic() - self._counted > _SECONDS_BETWEEN_COUNTS:
            try:
                self.count_threads()
            except InputError:
                if self.finished.empty():
                    raise
            self._counted = time.monotonic()
        with suppress(queue.Empty):
            return self.finished.get(timeout=0.1)
        return None

    def count_threads(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except (OSError, RuntimeError, AttributeError):
            raise InputError(_LOST) from None
        if threads == 0 and self.threads != 0:
            logger.info("waiting for workers to join the cluster")
        self.threads = threads
        return self.threads


def outcome_of(future: Any, patience: float | None = None) -> Any:
    """What a finished task returned, or None if every Dask worker that was given it died.

    Dask keeps asking a dead worker for a result for half a minute. `patience` gives up sooner.
    """
    from distributed import KilledWorker

    try:
        return future.result(patience)
    except KilledWorker:
        return None
    except Exception as error:
        if future.status == "error":
            raise InputError(
                f"the cluster cannot do runs ({type(error).__name__}: {error}); install the same "
                "versions of Python and ddbench for its scheduler and workers"
            ) from None
        if isinstance(error, TimeoutError) and patience:
            return None
        raise InputError(_LOST) from None
