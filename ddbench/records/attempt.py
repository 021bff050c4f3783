"""The conditions of one run, and what the solver reported under them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.interface import Stats, TracePoint
from ddbench.records.misreadings import Notation
from ddbench.records.result import Status

MAX_SEED = 2**31 - 1
MAX_SECONDS = 10**8
MAX_THREADS = 1024
INTERRUPTED = "interrupted"  # the message of a run that was stopped on request


class ProgramError(Exception):
    """An outside program or a cluster failed. The message is enough, so no traceback is logged."""

    status: Status = "error"


class WrongAnswerError(ProgramError):
    """An outside program contradicted itself, as by listing fewer vertices than it claimed."""

    status = "wrong"


@dataclass(frozen=True)
class Conditions:
    """The seed and the limits of one run."""

    seed: int = 0
    time_limit: float | None = None
    memory_limit: float | None = None
    shuffled: bool = False
    threads: int = 1

    def __post_init__(self) -> None:
        if not 0 <= self.seed <= MAX_SEED:
            raise InputError(f"a seed is from 0 to {MAX_SEED:,}, not {self.seed}")
        if self.time_limit is not None and not 0 < self.time_limit <= MAX_SECONDS:
            wanted = f"above 0 and at most {MAX_SECONDS:,} seconds"
            raise InputError(f"the time limit must be {wanted}, not {self.time_limit:g}")
        if self.memory_limit is not None and not 0 < self.memory_limit < math.inf:
            raise InputError(f"the memory limit must be above 0 MB, not {self.memory_limit:g}")
        if not 1 <= self.threads <= MAX_THREADS:
            raise InputError(f"--threads must be from 1 to {MAX_THREADS:,}, not {self.threads}")


@dataclass
class Attempt:
    """What a solver reported and the time and memory that it used. None of it is checked yet."""

    solver: str
    bound: int
    objective: int = 0
    solution: list[int] | None = field(default_factory=list)
    trace: list[TracePoint] = field(default_factory=list)
    stats: Stats = field(default_factory=dict)
    cpu_time: float = 0.0
    wall_time: float = 0.0
    peak_memory_mb: float | None = None
    failure: tuple[Status, str] | None = None  # why it did not end by itself
    log: str | None = None
    versions: dict[str, str] = field(default_factory=dict)
    notation: Notation | None = None  # only for an outside program
    started: str = field(
        default_factory=lambda: datetime.now(UTC).isoformat(timespec="milliseconds")
    )


def plain_stats(stats: Stats) -> Stats:
    """A solver's counters as JSON can hold them: anything but a finite number becomes text."""
    return {str(name): _plain_stat(value) for name, value in stats.items()}


def _plain_stat(value: Any) -> int | float | str:
    if getattr(value, "ndim", None) == 0:
        value = value.item()
    finite = isinstance(value, int) or (isinstance(value, float) and math.isfinite(value))
    return value if finite else str(value)
