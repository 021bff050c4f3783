"""The arguments that say where work is done, for `run`, `tune` and `solve` alike."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddbench.core.errors import InputError

if TYPE_CHECKING:
    from ddbench.core.conditions import Conditions
    from ddbench.runner.cluster.scheduler import DaskExecutor
    from ddbench.runner.experiments.executor import Executor


@dataclass(frozen=True)
class Place:
    """The keywords of these names, whose types have been checked."""

    jobs: int = 1
    scheduler: str | None = None
    slurm: bool = False
    slurm_time: str | None = None
    slurm_memory: int | None = None
    slurm_option: Sequence[str] | None = None
    slurm_interface: str | None = None

    @classmethod
    def among(cls, keywords: Mapping[str, Any]) -> Place:
        return cls(**{field.name: keywords[field.name] for field in fields(cls)})

    def __post_init__(self) -> None:
        settings = self.slurm_time, self.slurm_memory, self.slurm_option, self.slurm_interface
        if not self.slurm and any(setting is not None for setting in settings):
            raise InputError("the --slurm-... options need --slurm")
        if self.slurm and self.scheduler is not None:
            raise InputError("give either --scheduler or --slurm, not both")

    @property
    def is_cluster(self) -> bool:
        return self.slurm or self.scheduler is not None

    def executor(self, limits: Conditions, folder: Path) -> Executor:
        from ddbench.runner.local.pool import Local

        local = Local(self.jobs)
        return self.cluster(limits, folder) or local

    def cluster(self, limits: Conditions, folder: Path) -> DaskExecutor | None:
        """Slurm's jobs are sized to hold a run with these limits, and log to the folder."""
        from ddbench.runner.cluster.scheduler import Scheduler
        from ddbench.runner.cluster.slurm import Slurm

        if not self.slurm:
            return None if self.scheduler is None else Scheduler(self.scheduler)
        return Slurm.sized_for(
            limits,
            folder,
            self.jobs,
            time=self.slurm_time,
            memory=self.slurm_memory,
            options=tuple(self.slurm_option or ()),
            interface=self.slurm_interface,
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
