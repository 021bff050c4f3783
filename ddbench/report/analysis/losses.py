"""The groups of graphs in which the overall leader is beaten."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.values import DIGITS, settled

_CLEARLY_SLOWER = 1.1  # repeated timings of one solver often differ by a few percent


def losses_in_time(comparison: Comparison, leader: str, rivals: Sequence[str]) -> pd.DataFrame:
    """The groups in which a rival solves more graphs, or as many in clearly less time.

    A row has the group's `winner`, how many graphs `more` it solved, and the `factor` by which
    its mean time is lower.
    """
    solved = comparison.by("group", "solved").round(DIGITS)
    times = comparison.by("group", "time")
    most = solved[rivals].max(axis=1)
    contending = times[rivals].where(solved[rivals].eq(most, axis=0))
    best, more = contending.min(axis=1), most - solved[leader]
    factor = times[leader] / best.clip(lower=1e-6)
    faster = (times[leader] - best >= comparison.settings.noise_floor) & (factor >= _CLEARLY_SLOWER)
    lost = (more > 0) | ((more == 0) & (most > 0) & faster)
    return pd.DataFrame({"winner": contending.idxmin(axis=1), "more": more, "factor": factor})[lost]


def losses_in_size(comparison: Comparison, leader: str, rivals: Sequence[str]) -> pd.DataFrame:
    """The groups in which a rival has a higher mean ratio: the `winner`, and its `lead`."""
    means = settled(comparison.by("group", "ratio"))
    leads = means[rivals].sub(means[leader], axis=0).astype(float)
    lead = leads.max(axis=1)
    return pd.DataFrame({"winner": leads.idxmax(axis=1), "lead": lead})[lead > 0]
