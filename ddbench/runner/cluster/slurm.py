"""The executor for Slurm: a Dask cluster of jobs that lasts as long as there is work."""

from __future__ import annotations

import functools
import logging
import math
import re
import shlex
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError, UnavailableError, require_extra
from ddbench.core.options import require_range
from ddbench.records.attempt import Conditions
from ddbench.runner.cluster import slurm_commands, tls
from ddbench.runner.cluster.connection import Cluster
from ddbench.runner.cluster.scheduler import DaskExecutor
from ddbench.runner.cluster.slurm_jobs import SlurmJobs
from ddbench.runner.executor import MAX_JOBS, Versions
from ddbench.runner.experiment import Experiment

# What a job needs beyond one run: time to start and compile, and memory for Dask and the libraries.
SPARE_SECONDS = 300
SPARE_MB = 1024

_CONTROL_CODE = re.compile(r"[\x00-\x1f\x7f]")
_TRIAL_SUBMISSIONS = 3
_LOOPBACK = "127.0.0.1:0"  # Dask always serves HTTP, so keep that off the network
_TIME = re.compile(r"(?:(\d+)-)?(\d+)(?::(\d+))?(?::(\d+))?")


@dataclass(frozen=True)
class Slurm(DaskExecutor):
    jobs: int
    seconds: int
    memory: int
    options: tuple[str, ...]
    interface: str | None
    logs: Path
    cores: int = 1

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
        if limits.memory_limit is None:
            raise InputError("--slurm needs --memory-limit, or one run could end a whole job")
        least_time = math.ceil(1.01 * (limits.time_limit or 0)) + SPARE_SECONDS
        least_memory = math.ceil(limits.memory_limit) + SPARE_MB
        seconds = max(3600, 5 * least_time) if time is None else parse_time(time)
        if seconds < least_time:
            raise InputError(
                f"a job of {time} cannot hold a run of {limits.time_limit:g} s and its "
                f"start-up: make --slurm-time at least {format_time(least_time)}"
            )
        if memory is not None and memory < least_memory:
            raise InputError(
                f"a job of {memory} MB cannot hold a run of {limits.memory_limit:g} MB and "
                f"its worker: make --slurm-memory at least {least_memory}"
            )
        for option in options:
            _check_option(option)
        _check_interface(interface)
        if _CONTROL_CODE.search(str(out.absolute())):
            raise InputError("a job script cannot name that result folder; choose another --out")
        logs = out.absolute() / "slurm"
        return cls(jobs, seconds, memory or least_memory, options, interface, logs, limits.threads)

    def check(self, experiment: Experiment | None = None) -> Versions:
        if shutil.which("sbatch") is None:
            raise UnavailableError("--slurm needs sbatch: run it on a login node of the cluster")
        for tries_left in reversed(range(_TRIAL_SUBMISSIONS)):
            try:
                slurm_commands.try_out(self.job_script())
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

        self.logs.mkdir(parents=True, exist_ok=True)
        security = tls.cluster_security()
        with ExitStack() as running:
            keys = running.enter_context(tls.worker_arguments(security, self.logs))
            cluster = running.enter_context(self._start_scheduler(security))
            client = running.enter_context(Client(cluster, security=security, set_as_default=False))
            script_for = functools.partial(self.job_script, cluster.scheduler_address, keys)
            jobs = SlurmJobs(min(self.jobs, most_jobs or self.jobs), script_for, self.logs)
            running.enter_context(closing(jobs))
            recent_workers = _watch_workers(cluster.scheduler)
            yield Cluster(client, lambda: jobs.maintain(recent_workers()))

    def job_script(
        self, scheduler: str = "tls://SCHEDULER", keys: Sequence[str] = (), worker: str = "ddbench"
    ) -> str:
        """The script of one job. It follows the user's dask-jobqueue settings, such as `queue`."""
        logs = str(self.logs).replace("%", "%%")
        flags = ["--no-dashboard", "--dashboard-address", _LOOPBACK, *keys]
        job = _slurm_job_class()(
            scheduler,
            name=worker,
            cores=1,
            processes=1,
            job_cpu=self.cores,
            memory=f"{self.memory}MiB",
            job_mem=f"{self.memory}M",
            walltime=format_time(self.seconds),
            job_name="ddbench",
            job_extra_directives=[f"--output={shlex.quote(logs)}/%j.log", *self.options],
            interface=self.interface,
            protocol="tls",
            python=shlex.quote(sys.executable),
            nanny=False,
            worker_extra_args=[shlex.quote(flag) for flag in flags],
        )
        return str(job.job_script())

    def _start_scheduler(self, security: Any) -> Any:
        import dask
        import distributed

        options = {
            "protocol": "tls",
            "security": security,
            "interface": self.interface,
            "dashboard": False,
            "dashboard_address": _LOOPBACK,
            "allowed_failures": 10,  # a run is cut short whenever its job's time ends
        }
        # The scheduler's web pages would be open to everyone else on the login node.
        with dask.config.set({"distributed.scheduler.http.routes": []}):
            return distributed.SpecCluster(
                scheduler={"cls": distributed.Scheduler, "options": options},
                security=security,
                silence_logs=logging.ERROR,
            )


def _watch_workers(scheduler: Any) -> Callable[[], set[str]]:
    """A function that names the workers that are connected, or were since it was last called."""
    from distributed import SchedulerPlugin

    arrivals: list[str] = []

    class Arrivals(SchedulerPlugin):
        def add_worker(self, scheduler: Any, worker: str) -> None:
            arrivals.append(scheduler.workers[worker].name)

    scheduler.add_plugin(Arrivals())
    return lambda: {arrivals.pop() for _ in range(len(arrivals))} | set(scheduler.aliases)


@functools.cache
def _slurm_job_class() -> Any:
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


def parse_time(text: str) -> int:
    """Seconds, from any of sbatch's spellings: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S."""
    match = _TIME.fullmatch(text.strip())
    if match is None:
        raise InputError(f"--slurm-time takes a time such as 04:00:00 or 2-00:00:00, not {text!r}")
    days, first, second, third = (int(part or 0) for part in match.groups())
    if match[1] is None and match[4] is None:
        return first * 60 + second
    return ((days * 24 + first) * 60 + second) * 60 + third


def format_time(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _check_option(option: str) -> None:
    if not option.startswith("-") or _CONTROL_CODE.search(option):
        raise InputError(f"--slurm-option takes one like --partition=long, not {option!r}")
    if re.match(r"(--time|--mem|--mem-per-cpu)\b(?!-)|-t", option):
        raise InputError(f"use --slurm-time or --slurm-memory, which are checked, not {option!r}")


def _check_interface(interface: str | None) -> None:
    import psutil

    if interface is not None and interface not in (known := psutil.net_if_addrs()):
        raise InputError(f"no network interface {interface!r}; choose from {', '.join(known)}")
