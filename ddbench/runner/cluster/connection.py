"""A connection to a Dask cluster, as experiments and single solves use it."""

from __future__ import annotations

import logging
import math
import queue
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ddbench.core.errors import InputError

logger = logging.getLogger(__name__)

_SECONDS_BETWEEN_COUNTS = 1.0


class Cluster:
    """A client, with its finished tasks and a recent count of its workers' threads.

    `upkeep` is called about once a second, for as long as someone waits for tasks.
    """

    def __init__(self, client: Any, upkeep: Callable[[], None] = lambda: None) -> None:
        self.finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.threads = -1
        self._client, self._upkeep = client, upkeep
        self._counted = -math.inf

    def submit(self, job: Callable[[], object]) -> Any:
        if self._client.status != "running":
            raise _lost()
        # A key of its own, or Dask would answer a retry with the result that it still remembers.
        future = self._client.submit(job, key=f"ddbench-{uuid.uuid4().hex}")
        future.add_done_callback(self.finished.put)
        return future

    def next_finished(self) -> Any:
        """A finished task, or None after a short wait. Results come before any error of upkeep."""
        if time.monotonic() - self._counted > _SECONDS_BETWEEN_COUNTS:
            try:
                self._upkeep()
                self.count_threads()
            except InputError:
                if self.finished.empty():
                    raise
            self._counted = time.monotonic()
        with suppress(queue.Empty):
            return self.finished.get(timeout=0.1)
        return None

    def wake(self) -> None:
        """End the wait of `next_finished`."""
        self.finished.put(None)

    def count_threads(self) -> int:
        try:
            threads = sum(self._client.nthreads().values())
        except (OSError, RuntimeError, AttributeError):
            raise _lost() from None
        if threads == 0 and self.threads != 0:
            logger.info("waiting for workers to join the cluster")
        self.threads = threads
        return int(threads)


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
        if isinstance(error, TimeoutError) and patience and future.status != "error":
            return None
        if future.status != "error":
            raise _lost() from None
        raise InputError(
            f"the cluster cannot do runs ({type(error).__name__}: {error}); install the same "
            "versions of Python and ddbench for its scheduler and workers"
        ) from None


def _lost() -> InputError:
    return InputError("lost the Dask scheduler; once it is back, run the same command again")
