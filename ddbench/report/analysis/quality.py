"""Solvers judged by their sets, which is the only fair way to judge a heuristic."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.pairs import SIGNIFICANCE, PairedTest, paired_tests
from ddbench.report.analysis.values import settled


@dataclass(frozen=True)
class SizeLead:
    """How the sets of `test.ahead` compare with those of `test.behind`.

    The test is on the differences of their ratios to the best known size. `won`, `tied` and
    `lost` count graphs.
    """

    test: PairedTest
    won: int
    tied: int
    lost: int

    @property
    def clear(self) -> bool:
        # The test goes by ranks, so a few large wins can put the mean on the other side of it.
        return self.test.adjusted < SIGNIFICANCE and self.won > self.lost


def best_sizes(comparison: Comparison) -> pd.DataFrame:
    """The best value of any seed, with graphs as rows and solvers as columns."""
    sizes = (
        comparison.runs.groupby(["graph", "solver"])["size"].agg(comparison.sense.value).unstack()
    )
    return sizes.loc[comparison.graphs.index, comparison.solvers]


def size_leads(comparison: Comparison) -> list[SizeLead]:
    """A paired comparison of each heuristic with every other solver, the best ranked first."""
    shares, sizes = comparison.matrix("ratio"), settled(comparison.matrix("size"))
    pairs = itertools.combinations(comparison.quality.index, 2)
    leads = {
        (a, b): settled(shares[a] - shares[b]).astype(float)
        for a, b in pairs
        if a in comparison.heuristics or b in comparison.heuristics
    }

    def size_lead(test: PairedTest) -> SizeLead:
        ahead, behind, is_better = sizes[test.ahead], sizes[test.behind], comparison.sense.is_better
        outcomes = is_better(ahead, behind), ahead == behind, is_better(behind, ahead)
        return SizeLead(test, *(int(np.sum(flags)) for flags in outcomes))

    return list(map(size_lead, paired_tests(leads)))
