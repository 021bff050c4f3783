"""How incumbents and bounds moved over time, from the traces of many runs at once."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ddbench.report.analysis.statistics import Floats
from ddbench.report.analysis.values import are_weights, plain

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


def gap_steps(runs: pd.DataFrame) -> tuple[GapSteps, GapSteps]:
    """The primal gap (best - incumbent) / best and the dual gap (bound - best) / bound.

    `best` is the best known size. A failed run gets no credit for its trace.
    """
    best, trivial = runs["best"].to_numpy(float), runs["trivial"].to_numpy(float)
    starts = _gap(best, np.zeros(len(best))), _gap(trivial, best)
    primal, dual = [], []
    for first in range(0, max(1, len(runs)), _RUNS_AT_ONCE):
        run, time, incumbent, bound = _points(runs.iloc[first : first + _RUNS_AT_ONCE])
        run += first
        primal.append(_drops(starts[0], run, time, _gap(best[run], incumbent)))
        dual.append(_drops(starts[1], run, time, _gap(bound, best[run])))
    return (
        GapSteps(starts[0], *map(np.concatenate, zip(*primal, strict=True))),
        GapSteps(starts[1], *map(np.concatenate, zip(*dual, strict=True))),
    )


def times_to_reach(runs: pd.DataFrame, sizes: pd.Series) -> Floats:
    """The wall-clock time at which each run first had a set of its given size, or NaN if never.

    A run with no trace had its set when it ended.
    """
    values = (map(plain, each) if are_weights(each) else each for each in (runs["size"], sizes))
    rows = zip(runs["trace"], runs["wall_time"], *values, strict=True)
    times = [
        next((time for time, size, _ in trace if size >= goal), end) if 0 < goal <= last else np.nan
        for trace, end, last, goal in rows
    ]
    return np.array(times, dtype=float)


def _points(runs: pd.DataFrame) -> tuple[Indices, Floats, Floats, Floats]:
    """The run, time, incumbent and bound of every trace point, and of each run's end."""
    names = ("trace", "failed", "wall_time", "objective", "bound")
    rows = zip(*(runs[name].tolist() for name in names), strict=True)
    traces = [() if failed else (*trace, end) for trace, failed, *end in rows]
    numbers = itertools.chain.from_iterable(itertools.chain.from_iterable(traces))
    time, incumbent, bound = np.fromiter(numbers, float).reshape(-1, 3).T
    return np.repeat(np.arange(len(runs)), list(map(len, traces))), time, incumbent, bound


def _drops(
    start: Floats, run: Indices, time: Floats, gaps: Floats
) -> tuple[Indices, Floats, Floats]:
    first = np.diff(run, prepend=-1) > 0
    drop = np.where(first, start[run], np.roll(gaps, 1)) - gaps
    moved = drop != 0
    return run[moved], time[moved], drop[moved]


def _gap(high: Floats, low: Floats) -> Floats:
    return np.maximum(high - low, 0.0) / np.where(high > 0, high, 1.0)
