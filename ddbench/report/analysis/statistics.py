"""The statistics of solver benchmarking, on plain arrays."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

RESAMPLES = 2000
FEWEST_FOR_AN_INTERVAL = 5
_DRAWS_AT_ONCE = 2_000_000


def shifted_geometric_mean(times: Floats, shift: float) -> float:
    return float(shift * np.expm1(np.log1p(times / shift).mean()))


def performance_ratios(times: Floats) -> Floats:
    """Dolan and Moré's ratios: each time divided by the best of its row, or infinity."""
    best = times.min(axis=1, keepdims=True)
    return np.asarray(times / np.where(np.isfinite(best), best, 1.0))


def bootstrap_intervals(samples: Floats) -> Floats:
    """The 95% percentile interval of each column's mean, as two rows. NaN is ignored.

    All columns share the same seeded resamples of the rows, which makes it one matrix product.
    """
    rows = len(samples)
    present = ~np.isnan(samples)
    values, weights = np.where(present, samples, 0.0), present.astype(float)
    rng = np.random.default_rng(0)
    batch = max(1, _DRAWS_AT_ONCE // rows)
    means = []
    for start in range(0, RESAMPLES, batch):
        draws = rng.integers(rows, size=(min(batch, RESAMPLES - start), rows))
        counts = np.array([np.bincount(draw, minlength=rows) for draw in draws], dtype=float)
        with np.errstate(invalid="ignore"):
            means.append((counts @ values) / (counts @ weights))
    enough = present.sum(axis=0) >= FEWEST_FOR_AN_INTERVAL
    intervals = np.full((2, samples.shape[1]), np.nan)
    if enough.any():
        intervals[:, enough] = np.nanpercentile(np.vstack(means)[:, enough], [2.5, 97.5], axis=0)
    return intervals


def wilcoxon(differences: Floats) -> float:
    """The two-sided p-value of the signed-rank test. Zeros and NaN are dropped."""
    from scipy import stats

    differences = differences[~np.isnan(differences) & (differences != 0)]
    return float(stats.wilcoxon(differences).pvalue) if len(differences) > 1 else 1.0


def holm(p_values: Floats) -> Floats:
    """Holm's step-down correction for testing all of these at once."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1.0)
