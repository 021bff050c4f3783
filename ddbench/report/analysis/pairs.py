"""Paired comparisons of two solvers over the same graphs."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ddbench.report.analysis import statistics
from ddbench.report.analysis.values import settled

SIGNIFICANCE = 0.05
# Ratios of times below this many seconds measure the clock and the interpreter, not the solver.
SHORTEST_TIME = 0.001

Pair = tuple[str, str]


@dataclass(frozen=True)
class Lead:
    """By how much `ahead` beats `behind` on average, with a 95% interval and Wilcoxon's test.

    `won`, `tied` and `lost` count graphs. If there are none, the other numbers are NaN.
    """

    ahead: str
    behind: str
    won: int
    tied: int
    lost: int
    mean: float
    low: float
    high: float
    p_value: float
    adjusted: float  # by Holm's method, for all pairs that were tested together
    matters: bool  # whether the difference is worth acting on, should it be significant
    too_easy: int = 0  # the graphs that are left out because both solved them at once

    @property
    def graphs(self) -> int:
        return self.won + self.tied + self.lost

    @property
    def clear(self) -> bool:
        return self.adjusted < SIGNIFICANCE and self.matters


def speed_ups(
    times: pd.DataFrame, solved: pd.DataFrame, solvers: Sequence[str], noise_floor: float
) -> list[Lead]:
    """A lead, as a factor, for each pair of which one solved a graph, in the order of `solvers`.

    `times` and `solved` have a row for each graph and a column for each solver. Times within the
    noise floor are mostly start-up costs, so a graph that both solvers finish in it is left out.
    """
    logs = np.log(times.clip(lower=SHORTEST_TIME))
    quick = (times < noise_floor) & (solved == 1)
    pairs = [pair for pair in itertools.combinations(solvers, 2) if solved[[*pair]].any(axis=None)]
    easy = {(a, b): quick[a] & quick[b] for a, b in pairs}
    used = {(a, b): (solved[a] + solved[b] > 0) & ~easy[a, b] for a, b in pairs}
    leads = _tested({(a, b): (logs[b] - logs[a]).where(used[a, b]) for a, b in pairs})

    def as_factor(pair: Pair, lead: Lead) -> Lead:
        mean, low, high = np.exp([lead.mean, lead.low, lead.high]).tolist()
        apart = (times[lead.ahead] - times[lead.behind])[used[pair]].abs().mean()
        lead = replace(lead, matters=bool(apart >= noise_floor), too_easy=int(easy[pair].sum()))
        return replace(lead, mean=mean, low=low, high=high)

    return list(map(as_factor, pairs, leads))


def ratio_leads(ratios: pd.DataFrame, pairs: Iterable[Pair]) -> list[Lead]:
    """The difference between each pair's ratios to the best known value."""
    return _tested({(a, b): settled(ratios[a] - ratios[b]).astype(float) for a, b in pairs})


def _tested(leads: Mapping[Pair, pd.Series]) -> list[Lead]:
    """Test each pair (a, b), given the lead of a over b on each graph. NaN leaves a graph out."""
    if not leads:
        return []
    differences = np.column_stack(list(leads.values()))
    intervals = statistics.bootstrap_intervals(differences)
    has_graphs = ~np.isnan(differences).all(axis=0)
    p_values = np.where(has_graphs, list(map(statistics.wilcoxon, differences.T)), np.nan)
    adjusted = p_values.copy()
    adjusted[has_graphs] = statistics.holm(p_values[has_graphs])
    tests = []
    rows = zip(leads.items(), intervals.T, p_values, adjusted, strict=True)
    for ((a, b), lead), (low, high), p_value, corrected in rows:
        if lead.mean() < 0:
            a, b, lead, low, high = b, a, -lead, 0 - high, 0 - low  # a plain minus would give -0.0
        won, tied, lost = (int(flags.sum()) for flags in (lead > 0, lead == 0, lead < 0))
        numbers = lead.mean(), low, high, p_value, corrected
        # The test goes by ranks, so a few large wins can put the mean on the other side of it.
        tests.append(Lead(a, b, won, tied, lost, *numbers, matters=won > lost))
    return tests
