"""Figures with a line for each solver: the cactus plot, the profile, and progress over time."""

from __future__ import annotations

import math

import numpy as np

from ddbench.report.analysis import curves
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.traces import GapSteps
from ddbench.report.content.plot import LineChart, Plot, Scale, make_plot, padded, shown_solvers

_POINTS = 200
_LEAST_RANGE = 2.0  # percent, so that the axis has some height when all solvers end level


def cactus(comparison: Comparison) -> Plot:
    lines = curves.solved_within(comparison, shown_solvers(comparison))
    times = np.concatenate([y for _, y in lines.values()])
    ends = padded(times.min(), max([times.max(), *comparison.time_limits]))
    x = Scale("Graphs solved", (0, len(comparison.graphs) * 1.03), whole=True)
    clock = comparison.clock[0].upper() + comparison.clock[1:]
    y = Scale(f"{clock} time (s)", ends, log=True, most_ticks=9)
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
    noun = comparison.words.noun
    chart = _gap_over_time(comparison, comparison.primal_gap, "Mean primal gap (%)")
    caption = _gap_caption(comparison, f"{noun} is {comparison.sense.short_of}")
    return make_plot(comparison, "primal-gap", f"Best {noun} over time", caption, chart)


def dual_gap(comparison: Comparison) -> Plot:
    chart = _gap_over_time(comparison, comparison.dual_gap, "Mean dual gap (%)")
    caption = _gap_caption(comparison, f"{comparison.words.bound} is {comparison.sense.beyond}")
    return make_plot(comparison, "dual-gap", "Bound over time", caption, chart)


def time_to_target(comparison: Comparison) -> Plot:
    solvers, words, target = shown_solvers(comparison), comparison.words, comparison.settings.target
    if not len(hits := comparison.runs["time_to_target"].dropna().to_numpy()):
        share = f"{target:g}% of the best known {words.size}"
        raise NotApplicableError(f"no run reached {share} (see --target)")
    ends = padded(*curves.active_period(comparison, hits))
    lines = curves.reached_target(comparison, solvers, np.geomspace(*ends, _POINTS))
    chart = _over_time(comparison, lines, ends, Scale("Runs at the target (%)", (-2, 102)))
    goal = f"of the best known {words.size}" if target == 100 else f"with a ratio of {target:g}%"
    caption = (
        f"The share of runs that have reported a {words.noun} {goal} by a given time. Higher and "
        "further left is better."
    )
    return make_plot(comparison, "time-to-target", "Time to target", caption, chart)


def quality_over_time(comparison: Comparison) -> Plot:
    solvers, steps, words = shown_solvers(comparison), comparison.primal_gap, comparison.words
    first, last = curves.active_period(comparison, steps.time)
    times = np.geomspace(*padded(first, last), _POINTS)
    gaps = np.array([y for _, y in curves.mean_gaps(comparison, solvers, steps, times).values()])
    # Solvers differ by a few percent at the end, which an axis from 0 to 100 would hide.
    span = min(100, max(_LEAST_RANGE, math.ceil(2 * gaps[:, -1].max())))
    # The time axis starts when the first curve comes into view.
    ends = padded(min(last, max(first, times[np.argmax(gaps.min(axis=0) <= span)])), last)
    shown = curves.mean_gaps(comparison, solvers, steps, np.geomspace(*ends, _POINTS))
    lines = {spec: (x, 100 - gap) for spec, (x, gap) in shown.items()}
    y = Scale(f"Mean {words.ratio} (%)", (100 - 1.02 * span, 100 + 0.03 * span))
    caption = (
        f"The mean of {words.ratio} for the {words.noun}s reported by a given time. A run counts "
        f"as {words.start} before its first, and keeps its last after it has stopped."
    )
    chart = _over_time(comparison, lines, ends, y)
    return make_plot(comparison, "quality-over-time", "Quality over time", caption, chart)


def _gap_over_time(comparison: Comparison, steps: GapSteps, label: str) -> LineChart:
    solvers = shown_solvers(comparison)
    ends = padded(*curves.active_period(comparison, steps.time))
    lines = curves.mean_gaps(comparison, solvers, steps, np.geomspace(*ends, _POINTS))
    return _over_time(comparison, lines, ends, Scale(label))


def _gap_caption(comparison: Comparison, what: str) -> str:
    size = comparison.words.size
    return f"How far a solver's {what} the best known {size}, as a share of the larger of the two."


def _over_time(
    comparison: Comparison, lines: curves.Curves, ends: tuple[float, float], y: Scale
) -> LineChart:
    x = Scale("Wall-clock time (s)", ends, log=True)
    return LineChart(lines, x, y, stepped=True, limits=comparison.time_limits)
