"""The statistics of solver benchmarking: means, and paired tests of two solvers."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]

SIGNIFICANCE = 0.05
RESAMPLES, _AT_ONCE = 2000, 100
FEWEST_FOR_AN_INTERVAL = 5
# Ratios of times below this many seconds measure the clock and the interpreter, not the solver.
SHORTEST_TIME = 0.001


def shifted_geometric_mean(times: Any, shift: float) -> Any:
    """Of a Series, or of each column of a DataFrame."""
    return shift * np.expm1(np.log1p(times / shift).mean())


def paired_tests(leads: Mapping[tuple[str, str], pd.Series]) -> pd.DataFrame:
    """A row for each pair (a, b), given the lead of a over b on each graph. NaN leaves one out.

    The solver `ahead` leads the one `behind` by `mean`, with a 95% interval from `low` to `high`.
    Of its `graphs`, it has `won`, `tied` and `lost` so many. Wilcoxon's `p_value` is `adjusted` by
    Holm's method. A pair with no graphs has NaN for these numbers.
    """
    turned = {(b, a) if lead.mean() < 0 else (a, b): lead for (a, b), lead in leads.items()}
    # Subtracting turns a lead round, where a plain minus would give -0.0.
    lead = pd.DataFrame(dict(enumerate(0 - x if x.mean() < 0 else x for x in leads.values())))
    tests = pd.DataFrame(list(turned), columns=["ahead", "behind"]).assign(
        graphs=lead.count(), won=(lead > 0).sum(), tied=(lead == 0).sum(), lost=(lead < 0).sum()
    )
    tests["low"], tests["high"] = bootstrap_intervals(lead.to_numpy(float))
    p_values = pd.Series({i: wilcoxon(lead[i]) for i in lead if lead[i].count()}, dtype=float)
    tests = tests.assign(mean=lead.mean(), p_value=p_values, adjusted=holm(p_values))
    return tests.assign(is_significant=tests["adjusted"] < SIGNIFICANCE)


def bootstrap_intervals(samples: Floats) -> Floats:
    """The 95% percentile interval of each column's mean, as two rows. NaN is ignored.

    All columns share the same seeded resamples of the rows.
    """
    rows, present = len(samples), ~np.isnan(samples)
    enough = present.sum(axis=0) >= FEWEST_FOR_AN_INTERVAL
    intervals = np.full((2, samples.shape[1]), np.nan)
    if not enough.any():
        return intervals
    rng, totals = np.random.default_rng(0), np.hstack([np.where(present, samples, 0.0), present])
    batches = (rng.integers(rows, size=(_AT_ONCE, rows)) for _ in range(RESAMPLES // _AT_ONCE))
    drawn = [[np.bincount(draw, minlength=rows) for draw in batch] @ totals for batch in batches]
    sums, counts = np.hsplit(np.vstack(drawn), 2)
    means = sums / np.where(counts > 0, counts, np.nan)
    intervals[:, enough] = np.nanpercentile(means[:, enough], [2.5, 97.5], axis=0)
    return intervals


def wilcoxon(differences: Floats) -> float:
    """The two-sided p-value of the signed-rank test. Zeros and NaN are dropped."""
    from scipy import stats

    differences = differences[~np.isnan(differences) & (differences != 0)]
    return float(stats.wilcoxon(differences).pvalue) if len(differences) > 1 else 1.0


def holm(p_values: pd.Series) -> pd.Series:
    """Holm's step-down correction for testing all of these at once."""
    scaled = p_values.sort_values() * np.arange(len(p_values), 0, -1)
    return scaled.cummax().clip(upper=1.0)[p_values.index]
