"""Where runs are done: on this machine, on a Dask cluster, or in Slurm jobs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.options import require_range

if TYPE_CHECKING:
    from ddbench.problems.problem import Instance
    from ddbench.records.result import Result
    from ddbench.runner.cluster.scheduler import Cluster
    from ddbench.runner.experiments.experiment import Experiment, Task

    Runs = Iterator[tuple[Task, Instance]]  # each graph is loaded only when it is reached
    Deliver = Callable[[Task, Result], None]  # may be called from any thread

MAX_JOBS = 4096

Versions = dict[str, dict[str, str]]  # for each solver's spec, what it runs on


class Executor(ABC):
    """Workers that stay until they are closed, so that several experiments can share them."""

    def job_script(self) -> str | None:
        """What would be submitted, for a dry run to show."""
        return None

    @abstractmethod
    def check(self, experiment: Experiment) -> None:
        """Raise `InputError` if it is plain, without any waiting, that no run can be done."""

    @abstractmethod
    def versions(self, experiment: Experiment, stop: Event) -> Versions:
        """Have a worker check the solvers, so that the runner itself needs no licence."""

    @abstractmethod
    def make_room(self, runs: int) -> None:
        """Start as many workers as are allowed, but none that so few runs would leave idle."""

    @abstractmethod
    def execute(self, runs: Runs, deliver: Deliver, stop: Event) -> None:
        """Do the runs, until all are delivered or `stop` is set."""

    @abstractmethod
    def close(self) -> None: ...


def cluster_for(keywords: Mapping[str, Any], limits: Conditions, out: Path) -> Cluster | None:
    """The cluster that the keywords name, if any. Slurm's jobs can hold a run with these limits."""
    require_range("--jobs", keywords["jobs"], 1, MAX_JOBS)
    address, job = keywords["scheduler"], {}
    for name in ("time", "memory", "option", "interface"):
        if (value := keywords[f"slurm_{name}"]) is not None:
            job[name] = value
    if keywords["slurm"]:
        from ddbench.runner.cluster.slurm import Slurm

        if address is not None:
            raise InputError("give either --scheduler or --slurm, not both")
        return Slurm(limits, out, keywords["jobs"], **job)
    if job:
        raise InputError("the --slurm-... options need --slurm")
    if address is None:
        return None
    from ddbench.runner.cluster.scheduler import Cluster

    return Cluster(address)
