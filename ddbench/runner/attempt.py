"""What a solver reported in one run, in the terms of the problem that it was given."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from ddbench.core.interface import Stats, TracePoint

if TYPE_CHECKING:
    from ddbench.problems.misreadings import Notation
    from ddbench.records.result import Status

INTERRUPTED = "interrupted"  # the message of a run that was stopped on request


@dataclass
class Attempt:
    """None of it is checked yet. The last point of `trace` has its objective and its bound."""

    solver: str
    has_reported: bool = False  # a solution or its value; until then, the trivial one stands
    solution: list[int] | None = None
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
