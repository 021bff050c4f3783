"""What a figure shows, described without any drawing library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import Literal

import pandas as pd

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.curves import Curves, Distribution

MOST_SOLVERS = 12  # more colours than this cannot be told apart


@dataclass(frozen=True)
class Scale:
    """An axis. Without `ends` it fits the data, and with `whole` it marks whole numbers only."""

    label: str
    ends: tuple[float, float] | None = None
    log: bool = False
    whole: bool = False
    most_ticks: int = 7


@dataclass(frozen=True)
class LineChart:
    """A line for each solver. Each of `limits` is a dotted line across the axis `limits_on`."""

    curves: Curves
    x: Scale
    y: Scale
    stepped: bool = False
    limits: Sequence[float] = ()
    limits_on: Literal["x", "y"] = "x"


@dataclass(frozen=True)
class ScatterChart:
    """A marker for each graph, at the time of each solver in `across` and of the solver `up`."""

    times: pd.DataFrame  # a row for each graph and a column for each solver
    solved: pd.DataFrame
    across: Sequence[str]
    up: str
    limits: Sequence[float]
    in_panels: bool = False  # whether each solver in `across` has axes of its own
    clock: str = "CPU"  # what the times are


@dataclass(frozen=True)
class BoxChart:
    """A box for each solver."""

    label: str
    boxes: Mapping[str, Distribution]


Chart = LineChart | ScatterChart | BoxChart


@dataclass(frozen=True)
class Plot:
    """A chart with its title and caption. `name` is its file name and its LaTeX label."""

    name: str
    title: str
    caption: str
    chart: Chart
    solvers: Sequence[str]  # in the same order in all plots, so that each keeps its colour


def make_plot(comparison: Comparison, name: str, title: str, caption: str, chart: Chart) -> Plot:
    """A plot whose caption also names the solvers that are left out or need a warning."""
    solvers = shown_solvers(comparison)
    if hidden := len(comparison.solvers) - len(solvers):
        caption += f" Not shown: {text.plural(hidden, 'solver')} from the end of the ranking."
    if isinstance(chart, ScatterChart):
        drawn = {*chart.across, chart.up}
    else:
        drawn = set(chart.curves if isinstance(chart, LineChart) else chart.boxes)
    if affected := [spec for spec in solvers if spec in drawn & comparison.fell_back]:
        caption += f" Some runs of {', '.join(affected)} had a memory fallback."
    return Plot(name, title, caption, chart, solvers)


def shown_solvers(comparison: Comparison) -> list[str]:
    """The baseline and the best ranked solvers of each kind, as many as a figure can hold."""
    comparison.require_graphs()
    whole = comparison.whole
    by_time = [] if whole.exact is None else list(whole.exact.scores.index)
    by_size = [s for s in whole.quality.index if s not in by_time] if whole.heuristics else []
    in_turn = filter(None, chain.from_iterable(zip_longest(by_time, by_size)))
    ranked = list(dict.fromkeys([whole.baseline, *in_turn]))
    return [spec for spec in comparison.solvers if spec in ranked[:MOST_SOLVERS]]


def padded(low: float, high: float) -> tuple[float, float]:
    """The ends of a logarithmic axis that leaves a margin around these values."""
    margin = max(1.3, (high / low) ** 0.04)
    return low / margin, high * margin
