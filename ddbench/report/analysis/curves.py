"""The numbers that figures show: curves and five-number summaries, one for each solver."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ddbench.report.analysis import statistics
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.pairs import SHORTEST_TIME
from ddbench.report.analysis.statistics import Floats
from ddbench.report.analysis.traces import GapSteps, Indices

Curves = dict[str, tuple[Floats, Floats]]  # x and y for each solver

SHORTEST_SHOWN = 1e-5  # seconds; a logarithmic axis has no zero
_MOST_POINTS = 400


@dataclass(frozen=True)
class Distribution:
    """One solver's values of a measure, over the graphs."""

    quartiles: Floats  # with the minimum before them and the maximum after
    least_positive: float  # infinite if every value is zero
    unsolved: int


def solved_within(comparison: Comparison, solvers: Sequence[str]) -> Curves:
    """The number of graphs solved (x) within a time for each graph (y)."""
    runs = comparison.runs
    solved = runs[runs["solved"] & runs["solver"].isin(solvers)].sort_values("time")
    if solved.empty:
        raise NotApplicableError("no graph was solved")
    curves = {}
    for spec, own in solved.groupby("solver"):
        counts, times = (1 / own["seeds"]).cumsum(), own["time"].clip(lower=SHORTEST_SHOWN)
        kept = _thinned(len(own))
        curves[spec] = counts.to_numpy()[kept], times.to_numpy()[kept]
    return curves


def performance_profiles(comparison: Comparison, solvers: Sequence[str]) -> tuple[Curves, float]:
    """The percentage of graphs (y) solved within a factor of the best time (x), and the last x."""
    comparison.require_rivals()
    times = comparison.matrix("time").where(comparison.matrix("solved") == 1, np.inf)
    ratios = statistics.performance_ratios(times.clip(lower=SHORTEST_TIME).to_numpy(float))
    if not np.isfinite(ratios).any():
        raise NotApplicableError("no graph was solved")
    end = max(2.0, ratios[np.isfinite(ratios)].max() ** 1.05)
    curves = {}
    for spec in solvers:
        own = np.sort(ratios[:, comparison.solvers.index(spec)])
        finite = own[np.isfinite(own)]
        factors = np.unique([1.0, *finite[_thinned(len(finite))], end])
        curves[spec] = factors, 100 * np.searchsorted(own, factors, "right") / len(own)
    return curves, end


def active_period(comparison: Comparison, events: Floats) -> tuple[float, float]:
    """The times from just after the first of these events to the end of the last run."""
    if not len(events):
        raise NotApplicableError("no run improved on its start")
    first = max(float(np.percentile(events, 0.5)), SHORTEST_SHOWN)
    ends = comparison.runs["wall_time" if comparison.heuristics else "time"]
    return first, max(first, events.max(), ends.max())


def reached_target(comparison: Comparison, solvers: Sequence[str], times: Floats) -> Curves:
    """The percentage of runs (y) that have reached the target size at each of `times` (x)."""
    curves = {}
    for spec in solvers:
        runs = comparison.runs[comparison.runs["solver"] == spec].dropna(subset="time_to_target")
        slots = np.searchsorted(times, runs["time_to_target"])
        weights = 100 / runs["seeds"] / len(comparison.graphs)  # every graph weighs the same
        curves[spec] = times, np.bincount(slots, weights, len(times) + 1).cumsum(dtype=float)[:-1]
    return curves


def mean_gaps(
    comparison: Comparison, solvers: Sequence[str], steps: GapSteps, times: Floats
) -> Curves:
    """The mean gap in percent (y) at each of `times` (x). Every graph weighs the same."""
    runs, curves = comparison.runs, {}
    for spec in solvers:
        weights = (runs["solver"] == spec) / runs["seeds"] / len(comparison.graphs)
        curves[spec] = times, 100 * steps.weighted_sum(weights.to_numpy(float), times)
    return curves


def distributions(
    comparison: Comparison, solvers: Sequence[str], measure: str
) -> dict[str, Distribution]:
    """The distribution of a measure, for those of the solvers that report it."""
    values, stopped = comparison.matrix(measure), comparison.matrix("solved") < 1
    return {
        spec: Distribution(
            np.percentile(sample, [0, 25, 50, 75, 100]),
            float(sample.where(sample > 0, np.inf).min()),
            int(stopped[spec][sample.index].sum()),
        )
        for spec in solvers
        if len(sample := values[spec].dropna())
    }


def _thinned(length: int) -> Indices:
    """Enough evenly spaced positions to draw a curve of this length, the first and last too."""
    return np.linspace(0, length - 1, min(length, _MOST_POINTS)).round().astype(int)
