"""What a figure shows, described without any drawing library."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple

import pandas as pd

Curves = dict[str, tuple[Any, Any]]  # x and y for each solver
LEVEL, UNSOLVED, NOT_COMPARED = "level", "unsolved", "not compared"


class Scale(NamedTuple):
    """An axis. Without `ends` it fits the data."""

    label: str
    ends: tuple[float, float] | None = None
    log: bool = False


@dataclass(frozen=True)
class Plot:
    """A figure. The report fills in the fields after the caption."""

    caption: str
    _: KW_ONLY
    name: str = ""  # its file name and its LaTeX label
    title: str = ""
    solvers: Sequence[str] = ()  # in the same order in all plots, so that each keeps its colour
    limits: Sequence[float] = ()  # on time; each is a dotted line


@dataclass(frozen=True)
class Lines(Plot):
    """A line for each solver. It moves in steps, unless time is on the vertical axis."""

    curves: Curves
    x: Scale
    y: Scale
    time_axis: Literal["x", "y"] | None = "x"


@dataclass(frozen=True)
class Scatter(Plot):
    """A marker for each graph, at the time of each solver in `across` and of the solver `up`."""

    times: pd.DataFrame  # a row for each graph and a column for each solver
    solved: pd.DataFrame
    across: Sequence[str]
    up: str
    clock: str  # what the times are
    in_panels: bool  # whether each solver in `across` has axes of its own


@dataclass(frozen=True)
class Boxes(Plot):
    """A box for each column of `values`, beside the number of graphs that it left `unsolved`."""

    label: str
    values: pd.DataFrame
    unsolved: pd.Series


@dataclass(frozen=True)
class Space(Plot):
    """A marker for each graph, placed by its features. `x` and `y` say what the axes follow."""

    graphs: pd.DataFrame  # x, y, family, origin, and the outcome: the winner, or why there is none
    x: str
    y: str


def padded(low: float, high: float) -> tuple[float, float]:
    """The ends of a logarithmic axis that leaves a margin around these values."""
    margin = max(1.3, (high / low) ** 0.04)
    return low / margin, high * margin
