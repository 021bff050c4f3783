"""Runs on other machines, through a Dask scheduler that is already up or one started on Slurm."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddbench.core.conditions import Conditions
from ddbench.core.errors import InputError
from ddbench.core.options import require_range

if TYPE_CHECKING:
    from ddbench.runner.cluster.scheduler import Cluster

MAX_JOBS = 4096


def cluster_for(keywords: Mapping[str, Any], limits: Conditions, out: Path) -> Cluster | None:
    """The cluster that the keywords name, if any. Slurm's jobs can hold a run with these limits."""
    require_range("--jobs", keywords["jobs"], 1, MAX_JOBS)
    given = {name: keywords[f"slurm_{name}"] for name in ("time", "memory", "option", "interface")}
    job, address = {k: v for k, v in given.items() if v is not None}, keywords["scheduler"]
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
