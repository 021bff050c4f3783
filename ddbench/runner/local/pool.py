"""The executor for this machine: a fixed number of workers, each doing one run at a time."""

from __future__ import annotations

import logging
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import psutil

from ddbench.records.versions import Versions
from ddbench.runner.local.worker import Worker

if TYPE_CHECKING:
    from ddbench.problems.problem import Instance
    from ddbench.runner.experiments.experiment import Deliver, Experiment, Runs, Task

logger = logging.getLogger(__name__)


class Local:
    """Its workers stay until it is closed, so that several experiments can share them."""

    def __init__(self, jobs: int = 1) -> None:
        self._jobs, self._logged = jobs, set[str]()
        self._workers = [Worker(logged=self._logged)]

    def check(self, experiment: Experiment) -> None:
        """Raise `InputError` if it is plain, without any waiting, that no run can be done."""
        self.versions(experiment, threading.Event())
        warn_of_crowding(self._jobs, max(experiment.threads_of.values()))

    def versions(self, experiment: Experiment, stop: threading.Event) -> Versions:
        """Have a worker check the solvers, so that the runner itself needs no licence."""
        check = self._workers[0].check
        return {spec: check(solver, stop.is_set) for spec, solver in experiment.packed.items()}

    def make_room(self, runs: int) -> None:
        """Allow for as many workers as there are jobs, but none that so few runs leave idle."""
        while len(self._workers) < min(self._jobs, runs):
            self._workers.append(Worker(logged=self._logged))

    def execute(self, runs: Runs, deliver: Deliver, stop: threading.Event) -> None:
        """Do the runs, until all are delivered or `stop` is set."""
        taking = threading.Lock()

        def take() -> tuple[Task, Instance] | None:
            with taking:
                return None if stop.is_set() else next(runs, None)

        def serve(worker: Worker) -> None:
            try:
                for task, instance in iter(take, None):
                    deliver(task, worker.run(task.solver, instance, task.conditions, stop.is_set))
            except BaseException:
                stop.set()
                raise

        with ThreadPoolExecutor(self._jobs) as threads:
            list(threads.map(serve, self._workers))

    def close(self) -> None:
        for worker in self._workers:
            worker.close()


def warn_of_crowding(jobs: int, threads: int) -> None:
    if jobs * threads > 1 and jobs * threads > (cores := usable_cores()):
        asked = [f"--jobs {jobs}"] * (jobs > 1) + [f"--threads {threads}"] * (threads > 1)
        logger.warning(
            "%s is more than the %d core(s) here: times will be distorted",
            *(" times ".join(asked), cores),
        )


def usable_cores() -> int:
    """Physical cores that this process may use: two threads of one core slow each other down."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, psutil.cpu_count(logical=False) or allowed or 1)
