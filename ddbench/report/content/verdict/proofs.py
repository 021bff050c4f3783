"""The verdict on exact solvers, which are judged by their time to prove an optimum."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ddbench.report import text
from ddbench.report.analysis.breakdowns import losses_in_time
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.pairs import Lead
from ddbench.report.content.verdict.judge import Judge, evidence


class ProofJudge(Judge):
    def __init__(self, comparison: Comparison) -> None:
        super().__init__(comparison, comparison.scores, comparison.speed_ups, comparison.solvers)

    def alone(self, spec: str) -> list[str]:
        return [f"Only {spec} was run, so there is nothing to compare it with.", self.record(spec)]

    def record(self, spec: str) -> str:
        score = self.scores.loc[spec]
        return (
            f"{spec} solved {text.tally(score['solved'])} of {self.graphs}, with a shifted "
            f"geometric mean of {text.seconds(score['sgm'])} s{self.unverified(spec)}."
        )

    def contest(self, leader: str, rivals: list[str]) -> list[str]:
        if not self.scores.loc[leader, "solved"]:
            return _nothing_solved(leader, self.scores.loc[leader, "gap"])
        leads, second = {rival: self.lead(leader, rival) for rival in rivals}, rivals[0]
        losses = self._losses(leader, rivals)
        advice = f"Use {leader} on graphs like these{', but not in every group' * bool(losses)}."
        lines = [
            next(_doubts(leader, leads), advice),
            self.record(leader),
            f"Next is {second}, with {text.tally(self.scores.loc[second, 'solved'])} solved. "
            + " ".join(_margin(leads[second], self.comparison.settings.noise_floor)),
        ]
        # Even if the first place is open, the runs may rule some solvers out.
        behind = [spec for spec, lead in leads.items() if lead.clear and lead.ahead == leader]
        if behind and second not in behind:
            lines.append(f"{leader} is clearly faster than {text.series(behind)}.")
        return lines + losses

    def _losses(self, leader: str, rivals: list[str]) -> list[str]:
        lost, best = losses_in_time(self.comparison, leader, rivals), self.comparison.virtual_best
        margins = [
            f"{text.tally(more)} more solved" if more else f"{text.ratio(factor)} times as fast"
            for more, factor in zip(lost["more"], lost["factor"], strict=True)
        ]
        oracle = (
            f"Choosing the best solver for each graph would solve {text.tally(best['solved'])}, "
            f"with a shifted geometric mean of {text.seconds(best['sgm'])} s."
        )
        return self.lost_groups(leader, lost["winner"], margins) + [oracle] * bool(margins)


def _doubts(leader: str, leads: dict[str, Lead]) -> Iterator[str]:
    level = [spec for spec, lead in leads.items() if _mostly_too_easy(lead) and not lead.matters]
    for rival, lead in leads.items():
        if rival in level and rival == next(iter(leads)):
            yield f"These graphs are too easy to tell {text.series([leader, *level])} apart."
        elif _mostly_too_easy(lead):
            yield f"{leader} leads, but most graphs are too easy to tell it from {rival}."
        elif not lead.clear:
            yield f"{leader} leads, but these runs do not separate it from {rival}."
        elif lead.ahead != leader:
            where = "the graphs that are not too easy" if lead.too_easy else "a typical graph"
            yield f"{leader} leads overall, but {rival} is faster on {where}."


def _mostly_too_easy(lead: Lead) -> bool:
    """Whether the noise floor, and not a real tie, is why the pair has no clear winner."""
    return not lead.clear and lead.too_easy > lead.graphs


def _margin(lead: Lead, floor: float) -> Iterator[str]:
    if lead.too_easy:
        yield (
            f"Both solved {text.plural(lead.too_easy, 'graph')} in under {floor:g} s, where times "
            "are mostly start-up costs."
        )
    graphs = text.plural(lead.graphs, "other graph" if lead.too_easy else "graph")
    if lead.matters:
        yield (
            f"On the {graphs} that either solved, {lead.ahead} is {text.ratio(lead.mean)} times "
            f"as fast as {lead.behind} {evidence(lead, text.ratio)}."
        )
    elif lead.graphs:
        yield (
            f"On the {graphs} that either solved, their times differ by less than the noise floor "
            f"of {floor:g} s on average."
        )
    if _mostly_too_easy(lead):
        yield "Run larger or harder graphs to compare them."


def _nothing_solved(leader: str, gap: float) -> list[str]:
    if math.isnan(gap):
        return ["There is no solver to recommend: see the failed runs."]
    return [
        "There is no solver to recommend: raise the time limit.",
        f"{leader} ranks first with nothing solved and a mean gap of {text.percent(gap)}%.",
    ]
