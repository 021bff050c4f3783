"""How incumbents and bounds moved over time, from the traces of many runs at once."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ddbench.report.statistics import Floats


@dataclass(frozen=True)
class GapSteps:
    """Step functions, one a run: each starts at `start` and falls by `drop` at `time`."""

    start: Floats
    run: NDArray[np.int64]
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

    `best` is the largest set that any run found. A failed run gets no credit for its trace.
    """
    columns = (
        runs[name].tolist() for name in ("trace", "failed", "wall_time", "objective", "bound")
    )
    traces = [
        () if failed else (*trace, last) for trace, failed, *last in zip(*columns, strict=True)
    ]
    numbers = itertools.chain.from_iterable(itertools.chain.from_iterable(traces))
    time, incumbent, bound = np.fromiter(numbers, float).reshape(-1, 3).T
    run = np.repeat(np.arange(len(runs)), list(map(len, traces)))
    best, n = runs["best"].to_numpy(float), runs["n"].to_numpy(float)

    def steps(start: Floats, gaps: Floats) -> GapSteps:
        first = np.diff(run, prepend=-1) > 0
        drop = np.where(first, start[run], np.roll(gaps, 1)) - gaps
        moved = drop != 0
        return GapSteps(start, run[moved], time[moved], drop[moved])

    return (
        steps(_gap(best, np.zeros(len(best))), _gap(best[run], incumbent)),
        steps(_gap(n, best), _gap(bound, best[run])),
    )


def _gap(high: Floats, low: Floats) -> Floats:
    return np.maximum(high - low, 0.0) / np.maximum(high, 1.0)
