"""Calls of sbatch, squeue and scancel.

dask-jobqueue can submit and cancel jobs too, but it only logs a failed submission, and never
notices a job that ends before its worker connects.
"""

from __future__ import annotations

import os
import re
import shlex
import subprocess
from collections.abc import Collection, Sequence
from dataclasses import dataclass

_SECONDS_TO_ANSWER = 120
_ENDED = frozenset(
    {"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY"}
    | {"PREEMPTED", "TIMEOUT"}
)
# Slurm accepts a job that is over one of these limits, and leaves it in the queue for good.
_OVER_A_LIMIT = re.compile(r"Partition(Time|Node)Limit|\w+Max\w+PerJob\w*")
# The user's display filters would hide our jobs. sbatch must submit one job, and return at once.
_DROPPED_VARIABLES = re.compile(r"SQUEUE_.*|SCANCEL_.*|SBATCH_(ARRAY_INX|WAIT)")


class SlurmError(Exception):
    """A Slurm command failed. The message is what it printed, on one line."""


@dataclass(frozen=True)
class JobId:
    number: str
    cluster: str | None = None  # only if the job was sent to another, with --clusters


def try_out(options: Sequence[str], script: str) -> None:
    """Ask whether Slurm would accept the script, without submitting it."""
    _call(["sbatch", "--test-only", *options], _encoded(script))


def submit(options: Sequence[str], script: str) -> JobId:
    answer = _call(["sbatch", *options], _encoded(script))
    # The second form is that of --parsable. A site may print notices of its own beside either.
    found = re.search(r"batch job (\d+)(?: on cluster (\S+))?|^(\d+)(?:;(\S+))?$", answer, re.M)
    if found is None:
        raise SlurmError(f"sbatch gave no job number: {answer.strip()!r}")
    return JobId(found[1] or found[3], found[2] or found[4])


def as_typed(options: Sequence[str]) -> str:
    """The call of sbatch as one would type it, with the variables that it reads."""
    variables = sorted(item for item in _environment().items() if item[0].startswith("SBATCH_"))
    words = [f"{name}={shlex.quote(value)}" for name, value in variables]
    return " ".join([*words, shlex.join(["sbatch", *options])])


def alive(jobs: Collection[JobId]) -> dict[JobId, str | None]:
    """Those of the jobs that are waiting or running, each with the limit that bars it, if any."""
    by_number = {job.number: job for job in jobs}
    flags = [*_cluster_flags(jobs), "-h", "-j", ",".join(by_number), "-o", "%i %T %P %r"]
    try:
        listing = _call(["squeue", *flags])
    except SlurmError as error:
        if "Invalid job id" not in str(error):  # which is how it says that a job is long gone
            raise
        return {}  # of several jobs, it just leaves out those that it has forgotten
    rows = [line.split() for line in listing.splitlines()]
    return {
        by_number[row[0]]: _barring_limit(*row[2:4]) if len(row) > 3 else None
        for row in rows
        if row and row[0] in by_number and _ENDED.isdisjoint(row[1:2])
    }


def cancel(jobs: Collection[JobId]) -> None:
    _call(["scancel", *_cluster_flags(jobs), *(job.number for job in jobs)])


def _barring_limit(partitions: str, reason: str) -> str | None:
    """With several partitions, the reason may hold for only one of them."""
    return reason if _OVER_A_LIMIT.fullmatch(reason) and "," not in partitions else None


def _cluster_flags(jobs: Collection[JobId]) -> list[str]:
    clusters = sorted({job.cluster for job in jobs if job.cluster})
    return [f"--clusters={','.join(clusters)}"] if clusters else []


def _encoded(script: str) -> bytes:
    """Paths get the bytes that name them here, even where the locale has only ASCII."""
    try:
        return os.fsencode(script)
    except UnicodeEncodeError:
        return script.encode("utf-8", "surrogateescape")


def _environment() -> dict[str, str]:
    return {k: v for k, v in os.environ.items() if not _DROPPED_VARIABLES.fullmatch(k)}


def _call(command: list[str], given: bytes = b"") -> str:
    try:
        finished = subprocess.run(
            command,
            input=given,
            capture_output=True,
            env=_environment(),
            timeout=_SECONDS_TO_ANSWER,
            start_new_session=True,  # Ctrl-C in mid-submission would lose the job's number
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise SlurmError(str(error)) from None
    if finished.returncode:
        text = (finished.stderr or finished.stdout).decode(errors="replace")
        lines = text.replace(f"{command[0]}: error: ", "").strip().splitlines()
        raise SlurmError("; ".join(lines) or f"it exited with code {finished.returncode}")
    return finished.stdout.decode(errors="replace")
