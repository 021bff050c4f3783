"""How incumbents and bounds moved over time, from the traces of many runs at once."""

from __future__ import annotations

from itertools import chain

import numpy as np
import pandas as pd

from ddbench.core.sense import Sense
from ddbench.report.analysis.values import gaps

_RUNS_AT_ONCE = 5000  # keeps the temporary arrays small


def gap_steps(runs: pd.DataFrame, sense: Sense) -> pd.DataFrame:
    """Each `change` of a gap, with its `time`, indexed by the run. The first is the rise from 0.

    The primal gap is from the incumbent to the best known value, and the dual gap from that to the
    bound. `is_dual` tells them apart. A failed run gets no credit for its trace.
    """
    firsts = range(0, len(runs), _RUNS_AT_ONCE)
    return pd.concat(_steps(runs.iloc[first : first + _RUNS_AT_ONCE], sense) for first in firsts)


def primal_integrals(steps: pd.DataFrame, ends: pd.Series) -> pd.Series:
    """The area under each run's primal gap, from 0 to its end."""
    steps = steps[~steps["is_dual"]]
    lasting = np.maximum(ends[steps.index].to_numpy() - steps["time"], 0.0)
    areas = (steps["change"] * lasting).groupby(level=0).sum()
    return areas.reindex(ends.index, fill_value=0.0).clip(lower=0.0)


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
