"""The options of `make_report`, which describes each of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Selection:
    """Which runs are reported, and what their solvers are and are called."""

    problem: str | None = None
    weighted: bool | None = None
    solvers: Sequence[str] = ()
    groups: Sequence[str] = ()
    heuristics: Sequence[str] = ()
    exact: Sequence[str] = ()
    names: Sequence[str | tuple[str, str]] = ()  # each is "SPEC=TEXT", or a spec and a text


@dataclass(frozen=True)
class ReportSettings:
    """How the runs are scored and shown."""

    baseline: str | None = None
    time_limit: float | None = None
    shift: float = 1.0
    noise_floor: float = 0.1
    target: float = 100.0
    paper: bool = False
    title: str | None = None
