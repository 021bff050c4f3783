"""The steps of any verdict: find the leader, look for reasons to doubt it, and give evidence."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable

import pandas as pd

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.pairs import Lead

_MOST_GROUPS = 12  # named for each winner


class Judge(ABC):
    """Picks one of the `candidates`. The `scores` may rank other solvers too, as yardsticks."""

    def __init__(
        self,
        comparison: Comparison,
        scores: pd.DataFrame,
        leads: Iterable[Lead],
        candidates: Collection[str],
    ) -> None:
        self.comparison, self.words, self.scores = comparison, comparison.words, scores
        self.graphs = text.plural(len(comparison.graphs), "graph")
        self._leads = {frozenset((lead.ahead, lead.behind)): lead for lead in leads}
        self._liars = [spec for spec in scores.index[scores["wrong"]] if spec in candidates]
        honest = scores.index[~scores["wrong"]]
        self.trusted = [spec for spec in honest if spec in candidates]
        self.yardstick = [spec for spec in honest if spec not in candidates][:1]

    def verdict(self) -> list[str]:
        """A headline, then its evidence."""
        distrusted = [
            f"{spec} gave a wrong answer, so it is not recommended whatever its other results."
            for spec in self._liars
        ]
        if not self.trusted:
            return [f"Trust none of the results of {text.series(self._liars)}.", *distrusted]
        leader, *others = self.trusted
        if len(self.scores) == 1:
            return self.alone(leader)
        if rivals := others or self.yardstick:
            return self.contest(leader, rivals) + distrusted
        return [f"Use {leader}: it alone gave no wrong answer.", self.record(leader), *distrusted]

    @abstractmethod
    def alone(self, spec: str) -> list[str]:
        """The verdict if only this solver was run."""

    @abstractmethod
    def contest(self, leader: str, rivals: list[str]) -> list[str]:
        """The verdict on the best trusted candidate, against its rivals."""

    @abstractmethod
    def record(self, spec: str) -> str:
        """A solver's main scores in a sentence."""

    def lead(self, one: str, other: str) -> Lead:
        return self._leads[frozenset((one, other))]

    def unverified(self, spec: str) -> str:
        runs = int(self.scores.loc[spec, "unverified"])
        return f" ({text.plural(runs, 'run')} unverified)" if runs else ""

    def lost_groups(self, subject: str, winners: pd.Series, margins: list[str]) -> list[str]:
        """A sentence that names each group that the leader loses, its winner and the margin."""
        won: dict[str, list[str]] = {}
        for (group, winner), margin in zip(winners.items(), margins, strict=True):
            won.setdefault(winner, []).append(f"{group} ({margin})")
        parts = (f"to {spec} in {text.listing(names, _MOST_GROUPS)}" for spec, names in won.items())
        groups = text.plural(self.comparison.graphs["group"].nunique(), "group")
        return [f"{subject} loses in {len(winners):,} of {groups}: {'; '.join(parts)}."] * bool(won)


def evidence(lead: Lead, as_text: Callable[[float], str]) -> str:
    interval = f"95% interval {as_text(lead.low)} to {as_text(lead.high)}, "
    p_value = text.p_value(lead.adjusted).replace("<", "below ")
    return f"({'' if math.isnan(lead.low) else interval}corrected p {p_value})"
