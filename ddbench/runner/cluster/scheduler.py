"""Send runs to a Dask scheduler. Each graph goes with its runs, and only the runner stores them."""

from __future__ import annotations

import logging
import math
import queue
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ddbench.core.errors import InputError, require_extra
from ddbench.core.graph import Instance
from ddbench.records.attempt import Attempt
from ddbench.records.posing import trivial_bound
from ddbench.records.result import Result
from ddbench.records.scoring import score
from ddbench.runner.cluster.remote_worker import RemoteCheck, RemoteRun
from ddbench.runner.cluster.tls import client_security
from ddbench.runner.executor import Executor, Versions, Work
from ddbench.runner.experiment import Experiment, Task
from ddbench.runner.packing import bare_graph

logger = logging.getLogger(__name__)

_SECONDS_TO_CONNECT = 10
_SECONDS_BETWEEN_COUNTS = 1.0


@dataclass(frozen=True)
class Scheduler(Executor):
    """A cluster that is already running. Each thread of its workers does one run at a time."""

    address: str

    def check(self, experiment: Experiment) -> Versions:
        require_extra("distributed", "cluster", "--scheduler")
        return {}

    def execute(self, work: Work) -> None:
        from distributed import Client

        security = client_security(self.address)
        try:
            client = Client(
                self.address, timeout=_SECONDS_TO_CONNECT, security=security, set_as_default=False
            )
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(
                f"cannot connect to a Dask scheduler at {self.address} ({error}); give the address "
                "that 'dask scheduler' printed, and for tls:// a certificate that it accepts"
            ) from None
        with client:
            dispatch(client, work)


def dispatch(client: Any, work: Work, upkeep: Callable[[], None] = lambda: None) -> None:
    """Have a worker check the solvers, then do the runs. `upkeep` is called about once a second."""
    cluster = _Cluster(client, upkeep)
    _check_remotely(cluster, work)
    sent: dict[Any, tuple[Task, Instance]] = {}
    while not (work.stop.is_set() and cluster.finished.empty()):
        # Two runs for each thread keep it busy, with only a few graphs in memory.
        room = 0 if work.stop.is_set() else max(0, 2 * cluster.threads + 2 - len(sent))
        for task, instance in islice(work.runs, room):
            bare = replace(instance, graph=bare_graph(instance.graph, instance.graph.labels))
            sent[cluster.submit(RemoteRun(task.solver, bare, task.conditions))] = task, instance
        if not sent:
            return
        if (future := cluster.next_finished()) is not None and future in sent:
            task, instance = sent.pop(future)
            work.deliver(task, _outcome(future) or _killed(task, instance))


class _Cluster:
    """A client, with its finished tasks and a recent count of its workers' threads."""

    def __init__(self, client: Any, upkeep: Callable[[], None]) -> None:
        self.finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.threads = -1
        self._client, self._upkeep = client, upkeep
        self._counted = -math.inf

    def submit(self, job: RemoteCheck | RemoteRun) -> Any:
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
                self._count_threads()
            except InputError:
                if self.finished.empty():
                    raise
            self._counted = time.monotonic()
        with suppress(queue.Empty):
            return self.finished.get(timeout=0.1)
        return None

    def _count_threads(self) -> None:
        try:
            threads = sum(self._client.nthreads().values())
        except (OSError, RuntimeError, AttributeError):
            raise _lost() from None
        if threads == 0 and self.threads != 0:
            logger.info("waiting for workers to join the cluster")
        self.threads = threads


def _check_remotely(cluster: _Cluster, work: Work) -> None:
    cluster.submit(RemoteCheck([*work.experiment.packed.values()]))
    while not work.stop.is_set():
        if (future := cluster.next_finished()) is not None:
            if refusal := _outcome(future):
                raise InputError(f"on the cluster, {refusal}")
            return


def _outcome(future: Any) -> Any:
    """What the task returned, or None if every Dask worker that was given it died."""
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return None
    except Exception as error:
        if future.status != "error":
            raise _lost() from None
        raise InputError(
            f"the cluster cannot do runs ({type(error).__name__}: {error}); install the same "
            "versions of Python and ddbench for its scheduler and workers"
        ) from None


def _killed(task: Task, instance: Instance) -> Result:
    failure = "every Dask worker that was given this run died"
    attempt = Attempt(task.key.solver, trivial_bound(instance.graph), failure=("error", failure))
    return score(attempt, instance, task.conditions)


def _lost() -> InputError:
    return InputError(
        "lost the Dask scheduler; once it is back, run the same command again to continue"
    )
