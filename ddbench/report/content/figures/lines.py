"""Figures with a line for each solver: the cactus plot, the profile, and the gaps over time."""

from __future__ import annotations

import numpy as np

from ddbench.report.analysis import curves
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.traces import GapSteps
from ddbench.report.content.plot import LineChart, Plot, Scale, make_plot, padded, shown_solvers


def cactus(comparison: Comparison) -> Plot:
    lines = curves.solved_within(comparison, shown_solvers(comparison))
    times = np.concatenate([y for _, y in lines.values()])
    ends = padded(times.min(), max([times.max(), *comparison.time_limits]))
    x = Scale("Graphs solved", (0, len(comparison.graphs) * 1.03), whole=True)
    y = Scale(
        "Wall-clock time (s)" if comparison.is_parallel else "CPU time (s)",
        ends,
        log=True,
        most_ticks=9,
    )
    chart = LineChart(lines, x, y, limits=comparison.time_limits, limits_on="y")
    caption = (
        "How many graphs each solver solves if it may spend a given time on each graph. "
        "Lower and further right is better."
    )
    return make_plot(comparison, "cactus", "Cactus plot", caption, chart)


def profile(comparison: Comparison) -> Plot:
    lines, end = curves.performance_profiles(comparison, shown_solvers(comparison))
    x = Scale("Within this factor of the best time", (1, end), log=True)
    chart = LineChart(lines, x, Scale("Graphs (%)", (-2, 102)), stepped=True)
    caption = (
        "In this profile of Dolan and Moré, higher is better. The left edge shows the share of "
        "graphs on which a solver is fastest, and the right edge the share that it solves."
    )
    return make_plot(comparison, "profile", "Performance profile", caption, chart)


def primal_gap(comparison: Comparison) -> Plot:
    chart = _gap_over_time(comparison, comparison.primal_gap, "Mean primal gap (%)")
    words = comparison.words
    caption = (
        f"How far a solver's {words.noun} is {comparison.sense.short_of} the best known "
        f"{words.size}, as a share of the larger of the two."
    )
    return make_plot(comparison, "primal-gap", f"Best {words.noun} over time", caption, chart)


def dual_gap(comparison: Comparison) -> Plot:
    chart = _gap_over_time(comparison, comparison.dual_gap, "Mean dual gap (%)")
    caption = (
        f"How far a solver's {comparison.words.bound} is {comparison.sense.beyond} the best known "
        f"{comparison.words.size}, as a share of the larger of the two."
    )
    return make_plot(comparison, "dual-gap", "Bound over time", caption, chart)


def _gap_over_time(comparison: Comparison, steps: GapSteps, label: str) -> LineChart:
    solvers = shown_solvers(comparison)
    ends = padded(*curves.active_period(comparison, steps))
    lines = curves.mean_gaps(comparison, solvers, steps, np.geomspace(*ends, 120))
    x = Scale("Wall-clock time (s)", ends, log=True)
    return LineChart(lines, x, Scale(label), limits=comparison.time_limits)
