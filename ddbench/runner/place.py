"""The arguments that say where work is done, for `run`, `tune` and `solve` alike."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError

if TYPE_CHECKING:
    from ddbench.core.conditions import Conditions
    from ddbench.runner.cluster.scheduler import DaskExecutor
    from ddbench.runner.executor import Executor


@dataclass(frozen=True)
class Place:
    """The arguments of these names, as the caller gave them. `ddbench.run` describes them."""

    jobs: int = 1
    scheduler: str | None = None
    slurm: bool = False
    slurm_time: str | None = None
    slurm_memory: int | None = None
    slurm_option: str | Iterable[str] | None = None
    slurm_interface: str | None = None

    def __post_init__(self) -> None:
        checked("jobs", self.jobs, int)
        address = checked("scheduler", self.scheduler, str | None)
        settings = self.slurm_time, self.slurm_memory, self.slurm_option, self.slurm_interface
        if not checked("slurm", self.slurm, bool) and any(x is not None for x in settings):
            raise InputError("the --slurm-... options need --slurm")
        if self.slurm and address is not None:
            raise InputError("give either --scheduler or --slurm, not both")

    @property
    def is_cluster(self) -> bool:
        return self.slurm or self.scheduler is not None

    def executor(self, limits: Conditions, folder: Path) -> Executor:
        from ddbench.runner.local.pool import Local

        local = Local(int(self.jobs))
        return self.cluster(limits, folder) or local

    def cluster(self, limits: Conditions, folder: Path) -> DaskExecutor | None:
        """Slurm's jobs are sized to hold a run with these limits, and log to the folder."""
        from ddbench.runner.cluster.scheduler import Scheduler
        from ddbench.runner.cluster.slurm import Slurm

        if not self.slurm:
            return (
                None
                if self.scheduler is None
                else Scheduler(checked("scheduler", self.scheduler, str))
            )
        options = () if self.slurm_option is None else self.slurm_option
        return Slurm.sized_for(
            limits,
            folder,
            int(self.jobs),
            checked("slurm_time", self.slurm_time, str | None),
            checked("slurm_memory", self.slurm_memory, int | None),
            tuple(checked_list("slurm_option", options, str)) if options else (),
            checked("slurm_interface", self.slurm_interface, str | None),
        )


@dataclass(frozen=True)
class LongOptions:
    """The arguments of a solve that keeps a checkpoint, spreads over a cluster, or both."""

    checkpoint: object = None
    interval: object = None
    place: Place = Place()

    def __post_init__(self) -> None:
        if self.checkpoint is None and self.interval is not None:
            raise InputError("--checkpoint-interval needs --checkpoint")
        if self.place.jobs != 1 and not self.place.slurm:
            raise InputError(
                "--jobs counts Slurm jobs; for the cores of this machine use --threads"
            )

    def __bool__(self) -> bool:
        return self.checkpoint is not None or self.place.is_cluster
