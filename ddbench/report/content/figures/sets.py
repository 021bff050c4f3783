"""Figures of how soon each solver finds good sets. A report has them if it has a heuristic."""

from __future__ import annotations

import math

import numpy as np

from ddbench.report.analysis import curves
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.content.plot import LineChart, Plot, Scale, make_plot, padded, shown_solvers

_POINTS = 200
_LEAST_RANGE = 2.0  # percent, so that the axis has some height when all solvers end level


def time_to_target(comparison: Comparison) -> Plot:
    solvers = shown_solvers(comparison)
    ends = padded(*curves.target_period(comparison))
    lines = curves.reached_target(comparison, solvers, np.geomspace(*ends, _POINTS))
    x, y = Scale("Wall-clock time (s)", ends, log=True), Scale("Runs at the target (%)", (-2, 102))
    words, target = comparison.words, comparison.settings.target
    goal = (
        f"of the best known {words.size}" if target == 100 else f"with {words.ratio} at {target:g}%"
    )
    caption = (
        f"The share of runs that have reported a {words.noun} {goal} by a given time. Higher and "
        "further left is better."
    )
    chart = LineChart(lines, x, y, stepped=True, limits=comparison.time_limits)
    return make_plot(comparison, "time-to-target", "Time to target", caption, chart)


def quality_over_time(comparison: Comparison) -> Plot:
    solvers, steps = shown_solvers(comparison), comparison.primal_gap
    first, last = curves.active_period(comparison, steps)
    times = np.geomspace(*padded(first, last), _POINTS)
    gaps = np.array([y for _, y in curves.mean_gaps(comparison, solvers, steps, times).values()])
    # Solvers differ by a few percent at the end, which an axis from 0 to 100 would hide.
    span = min(100, max(_LEAST_RANGE, math.ceil(2 * gaps[:, -1].max())))
    # The time axis starts when the first curve comes into view.
    ends = padded(min(last, max(first, times[np.argmax(gaps.min(axis=0) <= span)])), last)
    shown = curves.mean_gaps(comparison, solvers, steps, np.geomspace(*ends, _POINTS))
    lines = {spec: (x, 100 - gap) for spec, (x, gap) in shown.items()}
    x = Scale("Wall-clock time (s)", ends, log=True)
    words = comparison.words
    y = Scale(f"Mean {words.ratio} (%)", (100 - 1.02 * span, 100 + 0.03 * span))
    caption = (
        f"The mean of {words.ratio} for the {words.noun}s reported by a given time. A run counts "
        f"as {words.start} before its first, and keeps its last after it has stopped."
    )
    chart = LineChart(lines, x, y, stepped=True, limits=comparison.time_limits)
    return make_plot(comparison, "quality-over-time", "Quality over time", caption, chart)
