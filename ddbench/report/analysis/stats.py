"""The counters that a solver records of its own accord."""

from __future__ import annotations

from collections import Counter
from itertools import chain

import pandas as pd

from ddbench.report.analysis.names import distinct_without_folders, without_folders
from ddbench.report.analysis.runs import COUNTERS, TEXT_STATS, VAST

_MOST = 100  # a solver may make up new keys in every run


def own_stats_of(runs: pd.DataFrame) -> pd.DataFrame:
    """A column for each of the commonest keys: of numbers if it has nothing else, or of text."""
    stats = runs["stats"].tolist()
    uses = Counter(chain.from_iterable(stats))
    keys = [key for key, _ in uses.most_common() if key not in (*COUNTERS, *TEXT_STATS)]
    columns = {}
    for key in sorted(keys[:_MOST]):
        values = [each.get(key) for each in stats]
        if all(x is None or (isinstance(x, int | float) and abs(x) < VAST) for x in values):
            columns[key] = pd.Series(values, runs.index, float)
        else:
            texts = ["" if x is None else without_folders(str(x)) for x in values]
            columns[key] = pd.Series(texts, runs.index, object)
    return pd.DataFrame(columns, runs.index).rename(columns=distinct_without_folders(columns))
