"""The executor for Slurm: a Dask cluster of jobs, which follows the user's dask-jobqueue settings.

An argument of dask-jobqueue replaces the setting of its name, so each is made from that setting.
"""

from __future__ import annotations

import functools
import logging
import os
import shlex
import shutil
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import psutil

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError, UnavailableError, require_extra
from ddbench.runner.cluster import slurm_jobs, tls
from ddbench.runner.cluster.scheduler import Cluster
from ddbench.runner.cluster.slurm_request import request_for

if TYPE_CHECKING:
    from ddbench.runner.experiments.experiment import Experiment

_LOOPBACK = "127.0.0.1:0"  # Dask always serves HTTP, so keep that off the network
# A worker can hang as it closes. If its shell has gone by then, Slurm may lose track of it.
_OUTLIVE_WORKER = "trap : TERM"


class Slurm(Cluster):
    def __init__(
        self,
        limits: Conditions,
        out: Path,
        jobs: int,
        time: str | None = None,
        memory: int | None = None,
        option: Sequence[str] = (),
        interface: str | None = None,
    ) -> None:
        """Check that a job of this time and memory can hold a run, or choose them so it can."""
        require_extra("dask_jobqueue", "cluster", "--slurm")
        from dask import config

        super().__init__("tls://SCHEDULER")
        _job_class()  # which loads the defaults
        self._configurations = config.config, config.merge(*config.defaults), config.collect()
        self._most_jobs, self._interface = jobs, interface
        self._logs = self._folder("log-directory") or out.absolute() / "slurm"
        self._keys: list[str] = []  # the flags that give a worker its certificate
        # Where the settings give no amount, this asks for a token one, which is then raised.
        header = _job(
            job_name=self._setting("name") or "ddbench",
            job_cpu=self._setting("job-cpu") or self._setting("cores") or 1,
            memory=self._setting("memory") or "1MiB",
            walltime=self._setting("walltime") or "1",
        ).job_header
        self._request = request_for(limits, self._logs, header.splitlines(), time, memory, option)
        self.scheduler_options = self._for_scheduler(interface)
        self._jobs = slurm_jobs.SlurmJobs(self._request.options, self._script, self._request.log)

    def job_script(self) -> str:
        """The script of a job as a dry run shows it, with how it is submitted."""
        return f"{self._script('ddbench')}\n# {slurm_jobs.as_typed(self._request.options)}\n"

    def check(self, experiment: Experiment | None = None) -> None:
        if shutil.which("sbatch") is None:
            raise UnavailableError("--slurm needs sbatch: run it on a login node of the cluster")
        self._jobs.try_out()

    def make_room(self, runs: int) -> None:
        if self._client is None:
            security = tls.cluster_security()
            keys = self._folder("shared-temp-directory") or self._logs
            for folder in (self._logs, keys):
                folder.mkdir(parents=True, exist_ok=True)
            self._keys = self._held.enter_context(tls.worker_arguments(security, keys))
            self._start_scheduler(security)
            self._held.callback(self._jobs.close)
        self._jobs.want(min(self._most_jobs, runs))

    def count_threads(self) -> int:
        """Whoever waits for tasks calls this about once a second, so it also tends the jobs."""
        self._jobs.maintain(set(self._scheduler.aliases))
        return super().count_threads()

    def _script(self, worker: str) -> str:
        """The script of a job whose worker has this name and does one run at a time."""
        # Ours come last, and so they win.
        ours = ["--name", worker, "--nworkers", "1", "--nthreads", "1", *self._keys]
        ours += ["--no-dashboard", "--dashboard-address", _LOOPBACK]
        prologue = self._listed("job-script-prologue", "env-extra")
        job = _job(
            scheduler=self._address,
            name=worker,
            memory=0,  # Slurm limits the job, and Dask's own limit would only pause the worker
            job_mem="0",  # for its header, which is replaced
            interface=self._interface,
            protocol="tls",
            python=self._setting("python") or shlex.quote(sys.executable),
            nanny=False,
            job_script_prologue=[*prologue, _OUTLIVE_WORKER],
            worker_extra_args=[*self._listed("worker-extra-args", "extra"), shlex.join(ours)],
        )
        job.job_header = "\n".join(self._request.directives)
        return str(job.job_script())

    def _start_scheduler(self, security: Any) -> None:
        import dask
        from distributed import Client, Scheduler, SpecCluster

        spec = {"cls": Scheduler, "options": self.scheduler_options | {"security": security}}
        try:
            # The scheduler's web pages would be open to everyone else on the login node.
            with dask.config.set({"distributed.scheduler.http.routes": []}):
                cluster = SpecCluster(scheduler=spec, security=security, silence_logs=logging.ERROR)
        except RuntimeError as error:
            raise InputError(
                f"cannot start a Dask scheduler ({error.__cause__ or error}); check the interface, "
                "and scheduler-options in dask-jobqueue's settings"
            ) from None
        self._scheduler: Any = self._held.enter_context(cluster).scheduler
        self._address = cluster.scheduler_address
        client = Client(cluster, security=security, set_as_default=False)
        self._client = self._held.enter_context(client)

    def _setting(self, name: str) -> Any:
        """The value that the user gave to a setting, or None if it has dask-jobqueue's default."""
        from dask import config

        key = f"jobqueue.slurm.{name}"
        now, default, written = (config.get(key, None, each) for each in self._configurations)
        return written if now == default else now

    def _folder(self, name: str) -> Path | None:
        path = self._setting(name)
        return Path(os.path.expandvars(str(path))).expanduser().absolute() if path else None

    def _listed(self, name: str, former_name: str) -> list[Any]:
        items = self._setting(name) or self._setting(former_name) or []
        return [items] if isinstance(items, str) else list(items)

    def _for_scheduler(self, interface: str | None) -> dict[str, Any]:
        """As in dask-jobqueue, it shares the workers' interface unless it has its own."""
        # A run is cut short whenever its job's time ends.
        options: dict[str, Any] = {"allowed_failures": 10}
        options |= self._setting("scheduler-options") or {}
        if interface or not options.keys() & {"host", "interface"}:
            options |= {"host": None, "interface": interface or self._setting("interface")}
        if (name := options.get("interface")) and name not in (known := psutil.net_if_addrs()):
            hint = "" if interface else " as the interface in dask-jobqueue's scheduler-options"
            raise InputError(f"no network interface {name!r}; give one of {', '.join(known)}{hint}")
        return options | {"protocol": "tls", "dashboard": False, "dashboard_address": _LOOPBACK}


def _job(**arguments: Any) -> Any:
    import dask

    job_class = _job_class()
    try:
        # It would create that folder even in a dry run, and name it without quotes.
        with dask.config.set({"jobqueue.slurm.log-directory": None}):
            return job_class(cores=1, processes=1, **arguments)
    except (TypeError, ValueError) as error:
        raise InputError(f"dask-jobqueue's settings for Slurm are not valid: {error}") from None


@functools.cache
def _job_class() -> Any:
    """Import dask-jobqueue, which takes over Ctrl-C or, outside the main thread, fails trying."""
    install, importer = signal.signal, threading.get_ident()

    def install_for_others(*arguments: Any) -> Any:
        return None if threading.get_ident() == importer else install(*arguments)

    signal.signal = install_for_others  # type: ignore[assignment]
    try:
        from dask_jobqueue.slurm import SLURMJob
    finally:
        signal.signal = install
    return SLURMJob
