"""Solvers judged by their sets, which is the only fair way to judge a heuristic."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from decimal import Decimal

import pandas as pd

from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.pairs import SIGNIFICANCE, PairedTest, paired_tests
from ddbench.report.analysis.values import as_ratios, settled, share


@dataclass(frozen=True)
class SizeLead:
    """How the sets of `test.ahead` compare with those of `test.behind`.

    The test is on the differences of their ratios to the best known size. `larger`, `equal` and
    `smaller` count graphs.
    """

    test: PairedTest
    larger: int
    equal: int
    smaller: int

    @property
    def clear(self) -> bool:
        # The test goes by ranks, so a few large wins can put the mean on the other side of it.
        return self.test.adjusted < SIGNIFICANCE and self.larger > self.smaller


def set_scores(comparison: Comparison) -> pd.DataFrame:
    """A row of scores for each solver, best first.

    Solvers rank by their mean ratio to the best known size, and then by the time to their best
    set. One that gave a wrong answer comes last.
    """
    means = ("time_to_best", "wall_time", "cpu_time")
    scores = pd.DataFrame({measure: comparison.matrix(measure).mean() for measure in means})
    for measure in ("reached", "solved"):
        scores[measure] = comparison.matrix(measure).sum()
    by_solver = comparison.runs.groupby("solver")
    scores["worst_ratio"] = by_solver["ratio"].min()
    counted = ["failed", "unverified", "showed_none"]
    scores[counted] = by_solver[counted].sum()
    scores["wrong"] = scores.index.isin(comparison.gave_wrong_answers)
    scores["ratio"] = settled(ratios(comparison).sum() / len(comparison.graphs))
    scores = scores.sort_values(["wrong", "ratio", "time_to_best"], ascending=[True, False, True])
    return scores.assign(ratio=as_ratios(scores["ratio"]))


def ratios(comparison: Comparison) -> pd.DataFrame:
    """The matrix of ratios to the best known value, precise enough to rank by."""
    if not comparison.weighted:
        return comparison.matrix("ratio")
    shares = share(comparison.matrix("size"), comparison.graphs["best"])
    return shares.add((comparison.graphs["trivial"] == 0).map(Decimal), axis=0)


def best_sizes(comparison: Comparison) -> pd.DataFrame:
    """The largest set of any seed, with graphs as rows and solvers as columns."""
    sizes = comparison.runs.groupby(["graph", "solver"])["size"].max().unstack()
    return sizes.loc[comparison.graphs.index, comparison.solvers]


def size_leads(comparison: Comparison) -> list[SizeLead]:
    """A paired comparison of each heuristic with every other solver, the best ranked first."""
    shares, sizes = ratios(comparison), comparison.matrix("size")
    pairs = itertools.combinations(set_scores(comparison).index, 2)
    leads = {
        (a, b): settled(shares[a] - shares[b]).astype(float)
        for a, b in pairs
        if a in comparison.heuristics or b in comparison.heuristics
    }

    def size_lead(test: PairedTest) -> SizeLead:
        more = settled(sizes[test.ahead] - sizes[test.behind])
        larger, equal, smaller = (int(flags.sum()) for flags in (more > 0, more == 0, more < 0))
        return SizeLead(test, larger, equal, smaller)

    return list(map(size_lead, paired_tests(leads)))
