"""The figures of a report. In those that show means or shares, every graph weighs the same."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from itertools import chain, zip_longest

import numpy as np
import pandas as pd

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.statistics import SHORTEST_TIME
from ddbench.report.content.figures.plot import Boxes, Curves, Lines, Plot, Scale, Scatter, padded

MOST_SOLVERS = 12  # more colours than this cannot be told apart
_SHORTEST_SHOWN = 1e-5  # seconds; a logarithmic axis has no zero
_TIMES_SAMPLED = 200
_LEAST_RANGE = 2.0  # percent, so that the axis has some height when all solvers end level
_PERCENTAGES = (-2, 102)
_time_axis = partial(Scale, "Wall-clock time (s)", log=True)


def completed(plot: Plot, comparison: Comparison, name: str, title: str) -> Plot:
    """The plot with what all share. Its caption names solvers that are hidden or need a warning."""
    solvers, caption = _shown(comparison), plot.caption
    if hidden := len(comparison.solvers) - len(solvers):
        caption += f" Not shown: {text.plural(hidden, 'solver')} from the end of the ranking."
    drawn = [*plot.across, plot.up] if isinstance(plot, Scatter) else solvers
    drawn = list(plot.values) if isinstance(plot, Boxes) else drawn
    if affected := [spec for spec in solvers if spec in comparison.fell_back and spec in drawn]:
        caption += f" Some runs of {', '.join(affected)} had a memory fallback."
    limits = comparison.time_limits
    return replace(plot, caption=caption, name=name, title=title, solvers=solvers, limits=limits)


def cactus(comparison: Comparison) -> Plot:
    runs, words, curves = comparison.runs, comparison.words, {}
    solved = runs[runs["solved"] & runs["solver"].isin(_shown(comparison))].sort_values("time")
    if solved.empty:
        raise NotApplicableError(f"no {words.graph} was solved")
    times = solved["time"].clip(lower=_SHORTEST_SHOWN)
    for spec, own in solved.groupby("solver"):
        curves[spec] = (1 / own["seeds"]).cumsum().to_numpy(), times[own.index].to_numpy()
    x = Scale(f"{words.graphs} solved", (0, len(comparison.graphs) * 1.03))
    ends = padded(times.min(), max([times.max(), *comparison.time_limits]))
    clock = comparison.clock[0].upper() + comparison.clock[1:]
    y = Scale(f"{clock} time (s)", ends, log=True)
    caption = f"How many {words.graph}s each solver solves if it may spend a given time on each."
    return Lines(f"{caption} Lower and further right is better.", curves, x, y, time_axis="y")


def profile(comparison: Comparison) -> Plot:
    comparison.require_solvers(2)
    words, curves = comparison.words, {}
    times = comparison.matrix("time").where(comparison.matrix("solved") == 1)
    if times.isna().all(axis=None):
        raise NotApplicableError(f"no {words.graph} was solved")
    times = times.clip(lower=SHORTEST_TIME)
    ratios = times.div(times.min(axis=1), axis=0)
    end = max(2.0, ratios.max().max() ** 1.05)
    for spec in _shown(comparison):
        own = ratios[spec].dropna().sort_values()
        factors = np.unique([1.0, *own, end])
        curves[spec] = factors, 100 * own.searchsorted(factors, "right") / len(ratios)
    caption = (
        "In this profile of Dolan and Moré, higher is better. The left edge shows the share of "
        f"{words.graph}s on which a solver is fastest, and the right edge the share that it solves."
    )
    x = Scale("Within this factor of the best time", (1, end), log=True)
    return Lines(caption, curves, x, Scale(f"{words.graphs} (%)", _PERCENTAGES), time_axis=None)


def gap(comparison: Comparison, *, is_dual: bool) -> Plot:
    words, sense, steps = comparison.words, comparison.sense, _steps(comparison, is_dual=is_dual)
    ends = padded(*_active_period(comparison, steps["time"][steps["change"] < 0]))
    what = f"{words.bound} is {sense.beyond}" if is_dual else f"{words.noun} is {sense.short_of}"
    caption = f"How far a solver's {what} the best known {words.size}"
    y = Scale(f"Mean {'dual' if is_dual else 'primal'} gap (%)")
    curves = _over_time(comparison, steps, ends)
    return Lines(f"{caption}, as a share of the larger of the two.", curves, _time_axis(ends), y)


def time_to_target(comparison: Comparison) -> Plot:
    words, target = comparison.words, comparison.settings.target
    if (hits := comparison.runs["time_to_target"].dropna()).empty:
        share = f"{target:g}% of the best known {words.size}"
        raise NotApplicableError(f"no run reached {share} (see --target)")
    ends = padded(*_active_period(comparison, hits))
    curves = _over_time(comparison, pd.DataFrame({"time": hits, "change": 1.0}), ends)
    goal = f"of the best known {words.size}" if target == 100 else f"with a ratio of {target:g}%"
    caption = f"The share of runs that have reported a {words.noun} {goal} by a given time."
    y = Scale("Runs at the target (%)", _PERCENTAGES)
    return Lines(f"{caption} Higher and further left is better.", curves, _time_axis(ends), y)


def quality_over_time(comparison: Comparison) -> Plot:
    words, steps = comparison.words, _steps(comparison, is_dual=False)
    first, last = _active_period(comparison, steps["time"][steps["change"] < 0])
    times, gaps = zip(*_over_time(comparison, steps, padded(first, last)).values(), strict=True)
    # Solvers differ by a few percent at the end, which an axis from 0 to 100 would hide.
    span = min(100, max(_LEAST_RANGE, math.ceil(round(2 * max(each[-1] for each in gaps), 9))))
    # The time axis starts when the first curve comes into view.
    ends = padded(min(last, max(first, times[0][np.argmax(np.min(gaps, axis=0) <= span)])), last)
    curves = {s: (x, 100 - y) for s, (x, y) in _over_time(comparison, steps, ends).items()}
    y = Scale(f"Mean {words.ratio} (%)", (100 - 1.02 * span, 100 + 0.03 * span))
    caption = (
        f"The mean of {words.ratio} for the {words.noun}s reported by a given time. A run counts "
        f"as {words.start} before its first, and keeps its last after it has stopped."
    )
    return Lines(caption, curves, _time_axis(ends), y)


def time_against_time(comparison: Comparison) -> Plot:
    comparison.require_solvers(2)
    others = [spec for spec in _shown(comparison) if spec != comparison.baseline]
    hybrids = [spec for spec in others if spec in comparison.named("hybrid")]
    caption = f"Above the diagonal, {comparison.baseline} is the slower solver."
    return _scatter(comparison, caption, hybrids or others, comparison.baseline, in_panels=False)


def head_to_head(comparison: Comparison) -> Plot:
    comparison.require_solvers(3)
    leader = comparison.scores.index[0]
    caption = f"Below the diagonal, {leader} takes less {comparison.clock} time."
    rivals = [spec for spec in _shown(comparison) if spec != leader]
    return _scatter(comparison, caption, rivals, leader, in_panels=True)


def _boxes(comparison: Comparison, measure: str, what: str) -> Plot:
    graph, shown = comparison.words.graph, _shown(comparison)
    caption = (
        f"Each box shows the minimum, quartiles and maximum over the {graph}s. An unsolved {graph} "
        "is included with the value at which its run stopped, and is counted on the right."
    )
    if measure == "primal_integral":
        caption += f" A low value means that a run found good {comparison.words.noun}s early."
    else:
        shown = [spec for spec in comparison.counting(measure) if spec in shown]
    if (values := comparison.matrix(measure)[shown].dropna(axis=1, how="all")).empty:
        raise NotApplicableError("no solver reports them")
    unsolved = (comparison.matrix("solved")[values.columns] < 1) & values.notna()
    return Boxes(caption, what, values, unsolved.sum())


dd_nodes = partial(_boxes, measure="dd_nodes", what="DD nodes")
sub_ilps = partial(_boxes, measure="sub_ilps", what="Sub-ILPs")
primal_integral = partial(_boxes, measure="primal_integral", what="Primal integral (s)")


def _shown(comparison: Comparison) -> list[str]:
    """The baseline and the best ranked solvers of each kind, as many as a figure can hold."""
    whole = comparison.whole
    by_time = [] if whole.exact is None else list(whole.exact.scores.index)
    by_size = [s for s in whole.quality.index if s not in by_time] if whole.heuristics else []
    in_turn = filter(None, chain.from_iterable(zip_longest(by_time, by_size)))
    ranked = list(dict.fromkeys([whole.baseline, *in_turn]))
    return [spec for spec in comparison.solvers if spec in ranked[:MOST_SOLVERS]]


def _scatter(
    comparison: Comparison, caption: str, across: list[str], up: str, *, in_panels: bool
) -> Scatter:
    times = comparison.matrix("time").clip(lower=_SHORTEST_SHOWN)
    caption = f"Each {comparison.words.graph} is a marker. {caption}"
    solved = comparison.matrix("solved") == 1
    return Scatter(caption, times, solved, across, up, comparison.clock, in_panels)


def _steps(comparison: Comparison, *, is_dual: bool) -> pd.DataFrame:
    steps = comparison.steps
    return steps[(steps["is_dual"] == is_dual) & steps.index.isin(comparison.runs.index)]


def _active_period(comparison: Comparison, events: pd.Series) -> tuple[float, float]:
    """The times from just after the first of these events to the end of the last run."""
    if events.empty:
        raise NotApplicableError("no run improved on its start")
    first = max(events.quantile(0.005), _SHORTEST_SHOWN)
    ends = comparison.runs["wall_time" if comparison.heuristics else "time"]
    return first, max(first, events.max(), ends.max())


def _over_time(comparison: Comparison, steps: pd.DataFrame, ends: tuple[float, float]) -> Curves:
    """For each solver, the mean in percent of what each run's steps have added up to."""
    runs, times, curves = comparison.runs, np.geomspace(*ends, _TIMES_SAMPLED), {}
    rows, slots = runs.index.get_indexer(steps.index), np.searchsorted(times, steps["time"])
    for spec in _shown(comparison):
        weights = np.asarray((runs["solver"] == spec) / runs["seeds"] / len(comparison.graphs))
        changes = np.bincount(slots, steps["change"] * weights[rows], len(times) + 1)
        curves[spec] = times, 100 * changes.cumsum(dtype=float)[:-1]
    return curves
