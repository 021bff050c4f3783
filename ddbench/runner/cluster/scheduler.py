"""Send runs to a Dask scheduler. Each graph goes with its runs, and only the runner stores them."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from ddbench.core.errors import InputError, require_extra
from ddbench.problems.problem import Formulation, Instance
from ddbench.records.result import Result
from ddbench.runner.attempt import Attempt
from ddbench.runner.cluster.connection import Cluster, outcome_of
from ddbench.runner.cluster.remote_worker import RemoteCheck, RemoteRun
from ddbench.runner.cluster.tls import client_security
from ddbench.runner.experiments.executor import Executor, Versions, Work
from ddbench.runner.experiments.experiment import Experiment, Task
from ddbench.runner.packing import portable
from ddbench.runner.scoring import described_as, score

_SECONDS_TO_CONNECT = 10


class DaskExecutor(Executor):
    @abstractmethod
    def check(self, experiment: Experiment | None = None) -> Versions:
        """Raise `InputError` if the cluster cannot be used from here."""

    @abstractmethod
    def connected(self, most_jobs: int | None = None) -> AbstractContextManager[Cluster]:
        """The cluster, for the time of this context. More than `most_jobs` workers would idle."""

    def execute(self, work: Work) -> None:
        with self.connected(max(work.count, 1)) as cluster:
            dispatch(cluster, work)


class KeptConnected(Executor):
    """One cluster for several experiments, so that its jobs wait in a queue only once."""

    def __init__(self, executor: DaskExecutor) -> None:
        self._executor, self._stack = executor, ExitStack()
        self._cluster: Cluster | None = None

    def check(self, experiment: Experiment) -> Versions:
        return self._executor.check(experiment)

    def execute(self, work: Work) -> None:
        self._cluster = self._cluster or self._stack.enter_context(self._executor.connected())
        dispatch(self._cluster, work)

    def close(self) -> None:
        self._cluster = None
        self._stack.close()


@dataclass(frozen=True)
class Scheduler(DaskExecutor):
    """A cluster that is already running. Each thread of its workers does one run at a time."""

    address: str

    def check(self, experiment: Experiment | None = None) -> Versions:
        require_extra("distributed", "cluster", "--scheduler")
        return {}

    @contextmanager
    def connected(self, most_jobs: int | None = None) -> Iterator[Cluster]:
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
            yield Cluster(client)


def dispatch(cluster: Cluster, work: Work) -> None:
    """Have a worker check the solvers, then do the runs."""
    _check_remotely(cluster, work)
    sent: dict[Any, tuple[Task, Instance]] = {}
    while not (work.stop.is_set() and cluster.finished.empty()):
        # Two runs for each thread keep it busy, with only a few graphs in memory.
        room = 0 if work.stop.is_set() else max(0, 2 * cluster.threads + 2 - len(sent))
        for task, instance in islice(work.runs, room):
            bare = replace(instance, data=portable(instance.data))
            sent[cluster.submit(RemoteRun(task.solver, bare, task.conditions))] = task, instance
        if not sent:
            return
        if (future := cluster.next_finished()) is not None and future in sent:
            task, instance = sent.pop(future)
            work.deliver(
                task, described_as(outcome_of(future) or _killed(task, instance), instance)
            )


def _check_remotely(cluster: Cluster, work: Work) -> None:
    check = cluster.submit(RemoteCheck([*work.experiment.packed.values()]))
    while not work.stop.is_set():
        if cluster.next_finished() is check:
            if isinstance(outcome := outcome_of(check), str):
                raise InputError(f"on the cluster, {outcome}")
            return work.learn(outcome or {})


def _killed(task: Task, instance: Instance) -> Result:
    failure = "every Dask worker that was given this run died"
    attempt = Attempt(task.key.solver, failure=("error", failure))
    return score(attempt, instance, task.conditions, Formulation(instance.problem, instance.data))
