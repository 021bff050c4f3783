"""What a Dask worker does for the runner. It uses the same processes and limits as a local run."""

from __future__ import annotations

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.problems.problem import Instance
from ddbench.records.result import Result
from ddbench.runner.local.pool import usable_cores
from ddbench.runner.local.worker import Stop, Worker, was_interrupted
from ddbench.runner.packing import PackedSolver

_SECONDS_KEPT_WARM = 10.0


def check(solvers: Mapping[str, PackedSolver]) -> dict[str, dict[str, str]] | str:
    """The solvers' versions on the cluster, or why one of them cannot run there."""
    try:
        with _warm_worker(next(iter(solvers.values())).batch) as worker:
            return {spec: worker.check(each, cancellation()) for spec, each in solvers.items()}
    except InputError as error:
        return str(error)


def run(solver: PackedSolver, instance: Instance, conditions: Conditions) -> Result:
    from distributed import Reschedule

    is_cancelled = cancellation()
    with _cores.held(conditions.threads), _warm_worker(solver.batch) as worker:
        result = worker.run(solver, instance, conditions, is_cancelled)
    if was_interrupted(result, is_cancelled):
        raise Reschedule
    return result


def cancellation() -> Stop:
    """Dask cannot stop a thread, but it marks the current task once its client has gone."""
    from distributed import get_worker

    host = get_worker()
    key = host.get_current_task()

    def is_cancelled() -> bool:
        state = getattr(host.state.tasks.get(key), "state", "cancelled")
        return state == "cancelled" or host.status.name in ("closing", "closed")

    return is_cancelled


class Cores:
    """A run waits for a core for each of its threads, or the runs would slow each other down."""

    def __init__(self, count: int) -> None:
        self._count, self._free = count, threading.Semaphore(count)
        self._queue = threading.Lock()  # or two runs could each hold half of what they need

    @contextmanager
    def held(self, threads: int) -> Iterator[None]:
        wanted = min(threads, self._count)
        with self._queue:
            for _ in range(wanted):
                self._free.acquire()
        try:
            yield
        finally:
            self._free.release(wanted)


_cores = Cores(usable_cores())
_idle: dict[Worker, tuple[str, threading.Timer]] = {}  # whoever pops a worker from here owns it


@contextmanager
def _warm_worker(batch: str) -> Iterator[Worker]:
    """An idle worker that has served this batch of solvers, or else a new one.

    A worker never serves two batches, as the solvers' code may have changed between them.
    """
    warm = (each for each, (its, _) in _idle.copy().items() if its == batch and _claim(each))
    worker = next(warm, None) or Worker()
    try:
        yield worker
    finally:
        timer = threading.Timer(_SECONDS_KEPT_WARM, lambda: worker.close() if _claim(worker) else 0)
        timer.daemon = True
        _idle[worker] = batch, timer
        timer.start()


def _claim(worker: Worker) -> bool:
    if idle := _idle.pop(worker, None):
        idle[1].cancel()
    return idle is not None
