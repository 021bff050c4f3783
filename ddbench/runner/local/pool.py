"""The executor for this machine: a fixed number of workers, each doing one run at a time."""

from __future__ import annotations

import logging
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import psutil

from ddbench.core.options import require_range
from ddbench.problems.problem import Instance
from ddbench.records.environment import environment
from ddbench.runner.experiments.executor import MAX_JOBS, Executor, Versions, Work
from ddbench.runner.experiments.experiment import Experiment, Task
from ddbench.runner.local.monitor import forget_messages
from ddbench.runner.local.worker import Worker

logger = logging.getLogger(__name__)


class Local(Executor):
    def __init__(self, jobs: int = 1) -> None:
        require_range("--jobs", jobs, 1, MAX_JOBS)
        self._jobs = jobs
        self._checker: Worker | None = None  # goes on to do runs, as it has imported the solvers

    def check(self, experiment: Experiment) -> Versions:
        """Ask a worker, so that the runner itself never loads a back end or takes its licence."""
        forget_messages()
        checker = self._checker = self._checker or Worker()
        found = {spec: checker.check(solver) for spec, solver in experiment.packed.items()}
        warn_of_crowding(self._jobs, max(experiment.threads_of.values()))
        return {spec: environment() | versions for spec, versions in found.items()}

    def execute(self, work: Work) -> None:
        taking = threading.Lock()

        def take() -> tuple[Task, Instance] | None:
            with taking:
                return None if work.stop.is_set() else next(work.runs, None)

        def serve(started: Worker | None) -> None:
            try:
                with started or Worker() as worker:
                    for task, instance in iter(take, None):
                        result = worker.run(
                            task.solver, instance, task.conditions, work.stop.is_set
                        )
                        work.deliver(task, result)
            except BaseException:
                work.stop.set()
                raise

        workers = [self._checker] + [None] * (min(self._jobs, work.count) - 1)
        self._checker = None
        with ThreadPoolExecutor(self._jobs) as threads:
            for thread in [threads.submit(serve, worker) for worker in workers]:
                thread.result()

    def close(self) -> None:
        checker, self._checker = self._checker, None
        if checker is not None:
            checker.close()


def warn_of_crowding(jobs: int, threads: int) -> None:
    if jobs * threads > (cores := usable_cores()):
        asked = [f"--jobs {jobs}"] * (jobs > 1) + [f"--threads {threads}"] * (threads > 1)
        logger.warning(
            "%s is more than the %d core(s) here: times will be distorted",
            *(" times ".join(asked), cores),
        )


def usable_cores() -> int:
    """Physical cores that this process may use: two threads of one core slow each other down."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, psutil.cpu_count(logical=False) or allowed or 1)
