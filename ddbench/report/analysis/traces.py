"""How incumbents and bounds moved over time, from the traces of many runs at once."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ddbench.core.sense import Sense
from ddbench.report.analysis.statistics import Floats
from ddbench.report.analysis.values import gaps, plain

Indices = NDArray[np.int64]

_RUNS_AT_ONCE = 5000  # keeps the temporary arrays small


@dataclass(frozen=True)
class GapSteps:
    """A step function for each run.

    Function r starts at `start[r]`. Step i lowers function `run[i]` by `drop[i]` at `time[i]`.
    """

    start: Floats
    run: Indices
    time: Floats
    drop: Floats

    def integrals(self, ends: Floats) -> Floats:
        """The area under each function, from 0 to its run's end."""
        saved = self.drop * np.maximum(ends[self.run] - self.time, 0.0)
        return np.maximum(self.start * ends - np.bincount(self.run, saved, len(ends)), 0.0)

    def weighted_sum(self, weights: Floats, times: Floats) -> Floats:
        """The sum of the functions at each of these rising times."""
        slots = np.searchsorted(times, self.time)
        drops = np.bincount(slots, self.drop * weights[self.run], len(times) + 1)
        return np.asarray(self.start @ weights - np.cumsum(drops)[:-1])


def gap_steps(runs: pd.DataFrame, sense: Sense) -> tuple[GapSteps, GapSteps]:
    """The primal gap, from the incumbent to the best known value, and the dual gap, from that to
    the bound. A failed run gets no credit for its trace.
    """
    best, start, start_bound = runs[["best", "start", "start_bound"]].to_numpy(float).T
    starts = gaps(sense, start, best), gaps(sense, best, start_bound)
    primal, dual = [], []
    for first in range(0, max(1, len(runs)), _RUNS_AT_ONCE):
        run, time, incumbent, bound = _points(runs.iloc[first : first + _RUNS_AT_ONCE])
        run += first
        primal.append(_drops(starts[0], run, time, gaps(sense, incumbent, best[run])))
        dual.append(_drops(starts[1], run, time, gaps(sense, best[run], bound)))
    return (
        GapSteps(starts[0], *map(np.concatenate, zip(*primal, strict=True))),
        GapSteps(starts[1], *map(np.concatenate, zip(*dual, strict=True))),
    )


def times_to_reach(runs: pd.DataFrame, goals: pd.Series, sense: Sense) -> Floats:
    """The wall-clock time at which each run first had a solution as good as its goal, or NaN.

    A run with no trace had its solution when it ended.
    """
    has_reached = (runs["size"] != runs["start"]) & ~sense.is_better(goals, runs["size"])
    rows = zip(runs["trace"], runs["wall_time"], map(plain, goals), strict=True)
    sign = sense.sign
    times = [
        next((time for time, value, _ in trace if sign * value >= sign * goal), end)
        for trace, end, goal in rows
    ]
    return np.where(has_reached, times, np.nan)


def _points(runs: pd.DataFrame) -> tuple[Indices, Floats, Floats, Floats]:
    """The run, time, incumbent and bound of every trace point, and of each run's end."""
    names = ("trace", "failed", "wall_time", "objective", "bound")
    rows = zip(*(runs[name].tolist() for name in names), strict=True)
    traces = [() if failed else (*trace, end) for trace, failed, *end in rows]
    numbers = itertools.chain.from_iterable(itertools.chain.from_iterable(traces))
    time, incumbent, bound = np.fromiter(numbers, float).reshape(-1, 3).T
    return np.repeat(np.arange(len(runs)), list(map(len, traces))), time, incumbent, bound


def _drops(
    start: Floats, run: Indices, time: Floats, levels: Floats
) -> tuple[Indices, Floats, Floats]:
    first = np.diff(run, prepend=-1) > 0
    drop = np.where(first, start[run], np.roll(levels, 1)) - levels
    moved = drop != 0
    return run[moved], time[moved], drop[moved]
