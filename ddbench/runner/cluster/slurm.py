"""The executor for Slurm: a Dask cluster of jobs that lasts as long as there is work."""

from __future__ import annotations

import logging
import shutil
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError, UnavailableError, require_extra
from ddbench.core.options import require_range
from ddbench.runner.cluster import jobqueue, slurm_commands, tls
from ddbench.runner.cluster.connection import Cluster
from ddbench.runner.cluster.scheduler import DaskExecutor
from ddbench.runner.cluster.slurm_jobs import SlurmJobs
from ddbench.runner.cluster.slurm_request import Request, request_for
from ddbench.runner.experiments.executor import MAX_JOBS, Versions
from ddbench.runner.experiments.experiment import Experiment

_TRIAL_SUBMISSIONS = 3


@dataclass(frozen=True)
class Slurm(DaskExecutor):
    jobs: int
    request: Request
    interface: str | None
    scheduler_options: dict[str, Any]
    logs: Path
    keys: Path

    @classmethod
    def sized_for(
        cls,
        limits: Conditions,
        out: Path,
        jobs: int,
        time: str | None = None,
        memory: int | None = None,
        options: tuple[str, ...] = (),
        interface: str | None = None,
    ) -> Slurm:
        """Check that a job of this time and memory can hold a run, or choose them so it can."""
        require_extra("dask_jobqueue", "cluster", "--slurm")
        require_range("--jobs", jobs, 1, MAX_JOBS)
        logs = jobqueue.folder("log-directory") or out.absolute() / "slurm"
        keys = jobqueue.folder("shared-temp-directory") or logs
        request = request_for(
            limits, logs, jobqueue.directives(), time=time, memory=memory, options=options
        )
        return cls(jobs, request, interface, jobqueue.scheduler_options(interface), logs, keys)

    def check(self, experiment: Experiment | None = None) -> Versions:
        if shutil.which("sbatch") is None:
            raise UnavailableError("--slurm needs sbatch: run it on a login node of the cluster")
        for tries_left in reversed(range(_TRIAL_SUBMISSIONS)):
            try:
                slurm_commands.try_out(self.request.options, self._script())
                break
            except slurm_commands.SlurmError as error:
                if not tries_left:
                    raise InputError(
                        f"Slurm refuses the job: {error}; --dry-run shows its script"
                    ) from None
                time.sleep(1)
        return {}

    @contextmanager
    def connected(self, most_jobs: int | None = None) -> Iterator[Cluster]:
        from distributed import Client

        for folder in (self.logs, self.keys):
            folder.mkdir(parents=True, exist_ok=True)
        security = tls.cluster_security()
        with ExitStack() as running:
            keys = running.enter_context(tls.worker_arguments(security, self.keys))
            cluster = running.enter_context(self._start_scheduler(security))
            client = running.enter_context(Client(cluster, security=security, set_as_default=False))

            def submit(worker: str) -> slurm_commands.JobId:
                script = self._script(cluster.scheduler_address, worker, keys)
                return slurm_commands.submit(self.request.options, script)

            jobs = SlurmJobs(min(self.jobs, most_jobs or self.jobs), submit, self.request.log)
            running.enter_context(closing(jobs))
            recent_workers = _watch_workers(cluster.scheduler)
            yield Cluster(client, lambda: jobs.maintain(recent_workers()))

    def job_script(self) -> str:
        """The script of a job as a dry run shows it, with how it is submitted."""
        return f"{self._script()}\n# {slurm_commands.as_typed(self.request.options)}\n"

    def _script(
        self, scheduler: str = "tls://SCHEDULER", worker: str = "ddbench", keys: Sequence[str] = ()
    ) -> str:
        return jobqueue.job_script(self.request.directives, scheduler, worker, keys, self.interface)

    def _start_scheduler(self, security: Any) -> Any:
        import dask
        import distributed

        options = self.scheduler_options | {"security": security}
        try:
            # The scheduler's web pages would be open to everyone else on the login node.
            with dask.config.set({"distributed.scheduler.http.routes": []}):
                return distributed.SpecCluster(
                    scheduler={"cls": distributed.Scheduler, "options": options},
                    security=security,
                    silence_logs=logging.ERROR,
                )
        except RuntimeError as error:
            raise InputError(
                f"cannot start a Dask scheduler ({error.__cause__ or error}); check the interface, "
                "and scheduler-options in dask-jobqueue's settings"
            ) from None


def _watch_workers(scheduler: Any) -> Callable[[], set[str]]:
    """A function that names the workers that are connected, or were since it was last called."""
    from distributed import SchedulerPlugin

    arrivals: list[str] = []

    class Arrivals(SchedulerPlugin):
        def add_worker(self, scheduler: Any, worker: str) -> None:
            arrivals.append(scheduler.workers[worker].name)

    scheduler.add_plugin(Arrivals())
    return lambda: {arrivals.pop() for _ in range(len(arrivals))} | set(scheduler.aliases)
