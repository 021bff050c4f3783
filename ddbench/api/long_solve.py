"""The arguments of `solve` that concern threads, a checkpoint or a cluster."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ddbench.api.clusters import Place
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.records.attempt import MAX_SECONDS, Conditions

if TYPE_CHECKING:
    from ddbench.runner.long_solve import LongSolve

# What a Slurm job must have room for. Its errands take seconds, and one that is cut off is redone.
_ERRAND = Conditions(time_limit=10, memory_limit=512)


def check_cores(conditions: Conditions) -> None:
    if conditions.threads > 1:
        from ddbench.runner.local.pool import warn_of_crowding

        warn_of_crowding(1, conditions.threads)


def is_long(checkpoint: object, interval: object, place: Place) -> bool:
    """Whether there is a checkpoint or a cluster. Options that need either are refused without."""
    if checkpoint is None and interval is not None:
        raise InputError("--checkpoint-interval needs --checkpoint")
    if place.jobs != 1 and not place.slurm:
        raise InputError("--jobs counts Slurm jobs; for the cores of this machine use --threads")
    return checkpoint is not None or place.is_cluster


def long_solve(
    solver: Solver, conditions: Conditions, checkpoint: object, interval: object, place: Place
) -> LongSolve | None:
    if not is_long(checkpoint, interval, place):
        return None
    from ddbench.runner.long_solve import LongSolve, require_sharing
    from ddbench.runner.saving import INTERVAL

    option = "--slurm" if place.slurm else "--scheduler" if place.is_cluster else "--checkpoint"
    if conditions.memory_limit is not None:
        raise InputError(f"--memory-limit cannot be combined with {option}")
    if place.is_cluster and conditions.threads > 1:
        raise InputError(
            f"with {option} the cluster's workers are the threads; leave --threads out"
        )
    seconds = checked("checkpoint_interval", INTERVAL if interval is None else interval, float)
    if not 0.1 <= seconds <= MAX_SECONDS:
        wanted = f"from 0.1 to {MAX_SECONDS:,} seconds"
        raise InputError(f"--checkpoint-interval must be {wanted}, not {seconds:g}")
    path = checked("checkpoint", checkpoint, Path | None)
    return LongSolve(require_sharing(solver, option), path, seconds, place.cluster(_ERRAND, Path()))
