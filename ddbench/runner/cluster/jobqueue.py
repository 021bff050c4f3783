"""The user's dask-jobqueue settings for Slurm, and the job script and scheduler that follow them.

An argument of dask-jobqueue replaces the setting of its name, so each is made from that setting.
"""

from __future__ import annotations

import functools
import os
import shlex
import signal
import sys
import threading
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError

_LOOPBACK = "127.0.0.1:0"  # Dask always serves HTTP, so keep that off the network
# A worker can hang as it closes. If its shell has gone by then, Slurm may lose track of it.
_OUTLIVE_WORKER = "trap : TERM"


def setting(name: str) -> Any:
    """The value that the user gave to a setting, or None if it has dask-jobqueue's default."""
    from dask import config

    _job_class()  # which loads the defaults
    key = f"jobqueue.slurm.{name}"
    value, default = config.get(key, None), config.get(key, None, config.merge(*config.defaults))
    return config.get(key, None, config.collect()) if value == default else value


def folder(name: str) -> Path | None:
    path = setting(name)
    return Path(os.path.expandvars(str(path))).expanduser().absolute() if path else None


def directives() -> list[str]:
    """The #SBATCH lines that the settings ask for, with a token amount where they give none."""
    job = _job(
        job_name=setting("name") or "ddbench",
        job_cpu=setting("job-cpu") or setting("cores") or 1,
        memory=setting("memory") or "1MiB",
        walltime=setting("walltime") or "1",
    )
    return str(job.job_header).splitlines()


def job_script(
    header: Sequence[str], scheduler: str, worker: str, keys: Sequence[str], interface: str | None
) -> str:
    """The script of a job whose worker has this name and does one run at a time."""
    # Ours come last, and so they win.
    ours = ["--name", worker, "--nworkers", "1", "--nthreads", "1", *keys]
    ours += ["--no-dashboard", "--dashboard-address", _LOOPBACK]
    job = _job(
        scheduler=scheduler,
        name=worker,
        memory=0,  # Slurm limits the job, and Dask's own limit would only pause the worker
        job_mem="0",  # for its header, which is replaced
        interface=interface,
        protocol="tls",
        python=setting("python") or shlex.quote(sys.executable),
        nanny=False,
        job_script_prologue=[*_listed("job-script-prologue", "env-extra"), _OUTLIVE_WORKER],
        worker_extra_args=[*_listed("worker-extra-args", "extra"), shlex.join(ours)],
    )
    job.job_header = "\n".join(header)
    return str(job.job_script())


def scheduler_options(interface: str | None) -> dict[str, Any]:
    """As in dask-jobqueue, the scheduler shares the workers' interface unless it has its own."""
    import psutil

    # A run is cut short whenever its job's time ends.
    options: dict[str, Any] = {"allowed_failures": 10}
    options |= setting("scheduler-options") or {}
    if interface or not options.keys() & {"host", "interface"}:
        options |= {"host": None, "interface": interface or setting("interface")}
    if (name := options.get("interface")) and name not in (known := psutil.net_if_addrs()):
        where = "" if interface else " as the interface in dask-jobqueue's scheduler-options"
        raise InputError(f"no network interface {name!r}; give one of {', '.join(known)}{where}")
    return options | {"protocol": "tls", "dashboard": False, "dashboard_address": _LOOPBACK}


def _listed(name: str, former_name: str) -> list[Any]:
    items = setting(name) or setting(former_name) or []
    return [items] if isinstance(items, str) else list(items)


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
