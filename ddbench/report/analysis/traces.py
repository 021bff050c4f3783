"""How incumbents and bounds moved over time, from the traces of many runs at once."""

from __future__ import annotations

from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from ddbench.core.sense import Sense
from ddbench.report.analysis.limits import time_to
from ddbench.report.analysis.values import are_decimals, gaps, plain

_RUNS_AT_ONCE = 5000  # keeps the temporary arrays small


def follow_traces(runs: pd.DataFrame, target: float, sense: Sense) -> pd.DataFrame:
    """Put each run's `time_to_best`, `time_to_target` and `primal_integral` in place of its record.

    Return each `change` of a gap with its `time`, indexed by the run; the first is the rise from 0.
    The primal gap is from the incumbent to the best known value, and the dual gap from that to the
    bound. `is_dual` tells them apart. A failed run gets no credit for its trace.
    """
    best, size = runs["best"], runs["size"]
    share: Any = Decimal(str(target)) / 100 if are_decimals(best) else target / 100
    targets = (best * share).where(sense.is_better(best, 0), best / share)
    targets = targets if are_decimals(best) else targets.round(9)  # 7% of 100 is above 7
    for name, goals in ("time_to_best", size), ("time_to_target", targets):
        # Only reports with a heuristic show these, and they take long to find.
        hit = runs["heuristic"].any() & (size != runs["start"]) & ~sense.is_better(goals, size)
        times = map(time_to, runs["record"][hit], map(plain, goals[hit]))
        runs[name] = pd.Series(times, runs.index[hit], float)
    firsts = range(0, len(runs), _RUNS_AT_ONCE)
    steps = pd.concat(_steps(runs.iloc[first : first + _RUNS_AT_ONCE], sense) for first in firsts)
    primal, ends = steps[~steps["is_dual"]], runs["wall_time"].where(runs["solved"], runs["time"])
    areas = primal["change"] * np.maximum(ends[primal.index].to_numpy() - primal["time"], 0.0)
    runs["primal_integral"] = np.maximum(np.bincount(primal.index, areas, len(runs)), 0.0)
    del runs["record"]  # traces take most of the memory
    return steps


def _steps(runs: pd.DataFrame, sense: Sense) -> pd.DataFrame:
    names = ("record", "failed", "wall_time", "objective", "bound")
    traces = [
        [(0.0, *record.start), *(() if failed else (*record.trace, end))]
        for record, failed, *end in zip(*(runs[name].tolist() for name in names), strict=True)
    ]
    numbers = chain.from_iterable(chain.from_iterable(traces))
    time, incumbent, bound = np.fromiter(numbers, float).reshape(-1, 3).T
    row = np.repeat(np.arange(len(runs)), list(map(len, traces)))
    best, is_first = runs["best"].to_numpy(float)[row], np.diff(row, prepend=-1) > 0
    steps = []
    for is_dual, gap in (False, gaps(sense, incumbent, best)), (True, gaps(sense, best, bound)):
        change = gap - np.where(is_first, 0.0, np.roll(gap, 1))
        every = pd.DataFrame({"time": time, "change": change, "is_dual": is_dual}, runs.index[row])
        steps.append(every[change != 0])
    return pd.concat(steps)
