"""The verdict on heuristics, which are judged by their solutions.

The best heuristic is set against the others or, if there are none, against the best exact solver.
"""

from __future__ import annotations

from ddbench.report import text
from ddbench.report.analysis.breakdowns import losses_in_ratio
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.pairs import Lead
from ddbench.report.analysis.values import as_floats
from ddbench.report.content.remarks import on_unconfirmed
from ddbench.report.content.verdict.judge import Judge, evidence

_MOST_DESCRIBED = 4
_WEAKEST_NAMED = 3


class SolutionJudge(Judge):
    def __init__(self, comparison: Comparison) -> None:
        scores, leads = comparison.quality, comparison.ratio_leads
        super().__init__(comparison, scores, leads, comparison.heuristics)
        self._better = f"{self.words.better} {self.words.noun}s"

    def alone(self, spec: str) -> list[str]:
        """With no rival, a heuristic is set against the values that are known from elsewhere."""
        graphs, size, noun = self.comparison.graphs, self.words.size, self.words.noun
        advice = "Run another solver on the same graphs for a baseline."
        # Where its own solution is all that is known, a ratio of 1 would flatter it.
        if (known := graphs.index[graphs["confirmed"]]).empty:
            return [
                f"Only {spec} was run, and no {size} is known to compare its {noun}s with.",
                advice,
                f"Give the {size}s that you know with --known.",
            ]
        ratios = as_floats(self.comparison.matrix("ratio")[spec][known])
        reached = text.tally(self.comparison.matrix("reached")[spec][known].sum())
        among = text.plural(len(known), "graph") + " that have one" * (len(known) < len(graphs))
        lines = [
            f"{spec} reaches the best known {size} on {reached} of {among}, with a mean ratio of "
            f"{text.fraction(ratios.mean())}{self.unverified(spec)}.",
            f"It uses {text.seconds(self.scores.loc[spec, 'wall_time'])} s a run.",
        ]
        means = ratios.groupby(graphs["family"]).mean()
        lowest = means[means < means.max()].nsmallest(_WEAKEST_NAMED)
        if named := [f"{family} ({text.fraction(ratio)})" for family, ratio in lowest.items()]:
            lines.append(f"Its mean ratio is lowest on {text.series(named)}.")
        return [*lines, *on_unconfirmed(self.comparison), advice]

    def record(self, spec: str) -> str:
        score = self.scores.loc[spec]
        return (
            f"The heuristic {spec} has a mean ratio of {text.fraction(score['ratio'])} to the best "
            f"known {self.words.size}, reaches it on {text.tally(score['reached'])} of "
            f"{self.graphs}, and uses {text.seconds(score['wall_time'])} s a "
            f"run{self.unverified(spec)}."
        )

    def contest(self, leader: str, rivals: list[str]) -> list[str]:
        winner, *losers = (spec for spec in self.scores.index if spec in (leader, *rivals))
        lost = losses_in_ratio(self.comparison, winner, losers)
        margins = [f"by {_percent(lead)}" for lead in lost["lead"]]
        subject = f"In {self.words.noun} {self.words.size}, {winner}"
        # The leader is only called best if it is clearly ahead of every other heuristic.
        closest = min(rivals, key=lambda rival: self.lead(leader, rival).clear)
        beaten = "every other heuristic" if len(rivals) > 1 else losers[0]
        beaten += ", but not in every group" * bool(margins)
        shown = dict.fromkeys([closest, *self.yardstick])
        return [
            self._headline(self.lead(leader, closest), beaten),
            *map(self.record, self.trusted[:_MOST_DESCRIBED]),
            *(self._margin(self.lead(leader, rival)) for rival in shown),
            *self.lost_groups(subject, lost["winner"], margins),
            *on_unconfirmed(self.comparison),
        ]

    def _headline(self, lead: Lead, beaten: str) -> str:
        ahead, behind, noun, size = lead.ahead, lead.behind, self.words.noun, self.words.size
        if lead.tied == lead.graphs:
            if self.scores.loc[ahead, "ratio"] == 1 and self.comparison.graphs["confirmed"].all():
                return (
                    f"These graphs are too easy to tell the {noun}s of {ahead} and {behind} apart."
                )
            return f"{ahead} and {behind} find {noun}s of the same {size} on every graph."
        if self.unverified(ahead):
            return f"{ahead} claims {self._better} than {behind}, but does not show them all."
        if excuse := self._excuse(behind):
            return f"{ahead} shows {self._better} than {behind}, but {excuse}."
        if self.comparison.unequal_limits:
            return f"{ahead} finds {self._better} than {behind}, but under unequal time limits."
        if not lead.clear:
            return (
                f"{ahead} leads in {noun} {size}, but these runs do not separate it from {behind}."
            )
        return f"{ahead} finds {self._better} than {beaten}."

    def _excuse(self, spec: str) -> str:
        """Many exact programs print nothing at a time-out, whatever they had found."""
        runs = int(self.scores.loc[spec, "showed_none"])
        return f"{spec} showed no {self.words.noun} in {text.plural(runs, 'run')}" if runs else ""

    def _margin(self, lead: Lead) -> str:
        if lead.tied == lead.graphs:
            return f"{lead.ahead} and {lead.behind} tie in {self.words.size} on {self.graphs}."
        counts = (
            f"{lead.ahead} has {self._better} than {lead.behind} on "
            f"{text.plural(lead.won, 'graph')}, equal ones on {lead.tied:,} and "
            f"{self.words.worse} ones on {lead.lost:,}"
        )
        if excuse := self._excuse(lead.behind):
            return f"{counts}, but {excuse}."
        return (
            f"{counts}. Its mean lead in ratio is {_percent(lead.mean)} {evidence(lead, _percent)}."
        )


def _percent(share: float) -> str:
    return f"{100 * share:.2g}%" if 0 < abs(share) < 1e-4 else f"{share:.2%}"
