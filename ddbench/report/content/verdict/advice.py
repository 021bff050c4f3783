"""A few sentences that say which solver to use, and how strong the evidence is.

Exact solvers are judged by their time to a proof, and heuristics by their solutions. The best
heuristic is set against the others or, if there are none, against the best exact solver.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.values import as_floats, group_means, settled
from ddbench.report.content.verdict.caveats import on_unconfirmed

_BUT = ", but not in every group"
_MOST_GROUPS = 12  # named for each winner
_MOST_DESCRIBED = 4
_WEAKEST_NAMED = 3
_CLEARLY_SLOWER = 1.1  # repeated timings of one solver often differ by a few percent


def verdict(comparison: Comparison) -> list[str]:
    """A headline, then its evidence."""
    if comparison.runs.empty:
        return [f"No {comparison.words.graph} was run by every solver, so there is no verdict yet."]
    if not comparison.heuristics:
        return _ByProofs(comparison).verdict()
    headline, *evidence = _BySolutions(comparison).verdict()
    if (exact := comparison.exact) is None:
        return [headline, *evidence]
    advice, *reasons = _ByProofs(exact).verdict()
    if len(exact.solvers) > 1:
        starts_with_a_name = advice.startswith(f"{exact.scores.index[0]} ")
        advice = advice if starts_with_a_name else advice[0].lower() + advice[1:]
        headline += f" Among the exact solvers, {advice}"
    return [headline, *evidence, *reasons]


class _Judge(ABC):
    """Picks one of the candidates. The `scores` may rank other solvers too, as yardsticks."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.words = comparison, comparison.words
        self.all_graphs = self.words.counted(len(comparison.graphs))
        by_solutions = bool(comparison.heuristics)
        self.scores = comparison.quality if by_solutions else comparison.scores
        tests = comparison.ratio_leads if by_solutions else comparison.speed_ups
        self._leads = {frozenset((lead.ahead, lead.behind)): lead for lead in tests.itertuples()}
        ranked, wrong = self.scores.index, self.scores["wrong"]
        is_candidate = ranked.isin(comparison.heuristics or ranked)
        self.liars, self.trusted = [*ranked[is_candidate & wrong]], [*ranked[is_candidate & ~wrong]]
        self.yardstick = [*ranked[~is_candidate & ~wrong][:1]]

    def verdict(self) -> list[str]:
        fault = "gave a wrong answer, so it is not recommended whatever its other results."
        distrusted = [f"{spec} {fault}" for spec in self.liars]
        if not self.trusted:
            return [f"Trust none of the results of {text.series(self.liars)}.", *distrusted]
        leader, *others = self.trusted
        if len(self.scores) == 1:
            return self.alone(leader)
        if rivals := others or self.yardstick:
            return self.contest(leader, rivals) + distrusted
        return [f"Use {leader}: it alone gave no wrong answer.", self.record(leader), *distrusted]

    def alone(self, spec: str) -> list[str]:
        return [f"Only {spec} was run, so there is nothing to compare it with.", self.record(spec)]

    @abstractmethod
    def contest(self, leader: str, rivals: list[str]) -> list[str]:
        """The verdict on the best trusted candidate, against its rivals."""

    @abstractmethod
    def record(self, spec: str) -> str:
        """A solver's main scores in a sentence."""

    def lead(self, one: str, other: str) -> Any:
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


class _ByProofs(_Judge):
    def record(self, spec: str) -> str:
        return f"{spec} solved {self._score(self.scores.loc[spec])}{self.unverified(spec)}."

    def _score(self, score: Any) -> str:
        solved, mean = text.tally(score["solved"]), text.seconds(score["sgm"])
        return f"{solved} of {self.all_graphs}, with a shifted geometric mean of {mean} s"

    def contest(self, leader: str, rivals: list[str]) -> list[str]:
        solved, gap = self.scores["solved"], self.scores.loc[leader, "gap"]
        if not solved[leader] and math.isnan(gap):
            return ["There is no solver to recommend: see the failed runs."]
        if not solved[leader]:
            rank = f"{leader} ranks first with nothing solved and a mean gap of {gap:.1f}%."
            return ["There is no solver to recommend: raise the time limit.", rank]
        leads, second = {rival: self.lead(leader, rival) for rival in rivals}, rivals[0]
        losses = self._losses(leader, rivals)
        advice = f"Use {leader} on {self.words.graph}s like these{_BUT * bool(losses)}"
        headline = next(self._doubts(leader, leads), advice)
        margin = " ".join(self._margin(leads[second]))
        runner_up = f"Next is {second}, with {text.tally(solved[second])} solved. {margin}"
        lines = [f"{headline}.", self.record(leader), runner_up]
        # Even if the first place is open, the runs may rule some solvers out.
        behind = [spec for spec, lead in leads.items() if lead.clear and lead.ahead == leader]
        if behind and second not in behind:
            lines.append(f"{leader} is clearly faster than {text.series(behind)}.")
        return lines + losses

    def _doubts(self, leader: str, leads: dict[str, Any]) -> Iterator[str]:
        graph = self.words.graph
        level = [x for x, lead in leads.items() if _mostly_too_easy(lead) and not lead.matters]
        if next(iter(leads)) in level:
            yield f"These {graph}s are too easy to tell {text.series([leader, *level])} apart"
        for rival, lead in leads.items():
            if _mostly_too_easy(lead):
                yield f"{leader} leads, but most {graph}s are too easy to tell it from {rival}"
            elif not lead.clear:
                yield f"{leader} leads, but these runs do not separate it from {rival}"
            elif lead.ahead != leader:
                where = "those that are not too easy" if lead.too_easy else f"a typical {graph}"
                yield f"{leader} leads overall, but {rival} is faster on {where}"

    def _margin(self, lead: Any) -> Iterator[str]:
        floor, graph = f"{self.comparison.settings.noise_floor:g} s", self.words.graph
        if lead.too_easy:
            easy = self.words.counted(lead.too_easy)
            yield f"Both solved {easy} in under {floor}, where times are mostly start-up costs."
        rest = text.plural(lead.graphs, "other " * bool(lead.too_easy) + graph)
        on_rest = f"On the {rest} that either solved"
        if lead.matters:
            factor = f"{text.ratio(lead.mean)} times as fast as {lead.behind}"
            yield f"{on_rest}, {lead.ahead} is {factor} {_evidence(lead, text.ratio)}."
        elif lead.graphs:
            yield f"{on_rest}, their mean difference is under the noise floor of {floor}."
        if _mostly_too_easy(lead):
            yield f"Run larger or harder {graph}s to compare them."

    def _losses(self, leader: str, rivals: list[str]) -> list[str]:
        """On the groups in which a rival solves more graphs, or as many in clearly less time."""
        comparison, best = self.comparison, self._score(self.comparison.virtual_best)
        solved, times = settled(comparison.by("group", "solved")), comparison.by("group", "time")
        most = solved[rivals].max(axis=1)
        contending = times[rivals].where(solved[rivals].eq(most, axis=0))
        least, more = contending.min(axis=1), most - solved[leader]
        factor = times[leader] / least.clip(lower=1e-6)
        is_sooner = times[leader] - least >= comparison.settings.noise_floor
        lost = (more > 0) | ((more == 0) & (most > 0) & is_sooner & (factor >= _CLEARLY_SLOWER))
        margins = [
            f"{text.tally(extra)} more solved" if extra else f"{text.ratio(speed)} times as fast"
            for extra, speed in zip(more[lost], factor[lost], strict=True)
        ]
        oracle = f"Choosing the best solver for each {self.words.graph} would solve {best}."
        winners = contending.idxmin(axis=1)[lost]
        return self.lost_groups(leader, winners, margins) + [oracle] * bool(margins)


class _BySolutions(_Judge):
    def record(self, spec: str) -> str:
        score = self.scores.loc[spec]
        return (
            f"The heuristic {spec} has a mean ratio of {text.fraction(score['ratio'])} to the best "
            f"known {self.words.size}, reaches it on {text.tally(score['reached'])} of "
            f"{self.all_graphs}, and uses {text.seconds(score['wall_time'])} s a "
            f"run{self.unverified(spec)}."
        )

    def alone(self, spec: str) -> list[str]:
        """With no rival, a heuristic is set against the values that are known from elsewhere."""
        graphs, size, noun = self.comparison.graphs, self.words.size, self.words.noun
        advice = f"Run another solver on the same {self.words.graph}s for a baseline."
        # Where its own solution is all that is known, a ratio of 1 would flatter it.
        if (known := graphs.index[graphs["confirmed"]]).empty:
            headline = f"Only {spec} was run, and no {size} is known to compare its {noun}s with."
            return [headline, advice, f"Give the {size}s that you know with --known."]
        ratios = as_floats(self.comparison.matrix("ratio")[spec][known])
        reached = text.tally(self.comparison.matrix("reached")[spec][known].sum())
        among = self.words.counted(len(known)) + " that have one" * (len(known) < len(graphs))
        lines = [
            f"{spec} reaches the best known {size} on {reached} of {among}, with a mean ratio of "
            f"{text.fraction(ratios.mean())}{self.unverified(spec)}.",
            f"It uses {text.seconds(self.scores.loc[spec, 'wall_time'])} s a run.",
        ]
        means = group_means(ratios, graphs["family"])
        lowest = means[means < means.max()].nsmallest(_WEAKEST_NAMED)
        if named := [f"{family} ({text.fraction(ratio)})" for family, ratio in lowest.items()]:
            lines.append(f"Its mean ratio is lowest on {text.series(named)}.")
        return [*lines, *on_unconfirmed(self.comparison), advice]

    def contest(self, leader: str, rivals: list[str]) -> list[str]:
        winner, *losers = (spec for spec in self.scores.index if spec in (leader, *rivals))
        means = settled(self.comparison.by("group", "ratio"))
        gains = means[losers].sub(means[winner], axis=0).astype(float)
        gains = gains[gains.max(axis=1) > 0]
        margins = [f"by {_percent(gain)}" for gain in gains.max(axis=1)]
        subject = f"In {self.words.noun} {self.words.size}, {winner}"
        # The leader is only called best if it is clearly ahead of every other heuristic.
        closest = min(rivals, key=lambda rival: self.lead(leader, rival).clear)
        beaten = "every other heuristic" if len(rivals) > 1 else losers[0]
        leads = [self.lead(leader, rival) for rival in dict.fromkeys([closest, *self.yardstick])]
        return [
            self._headline(leads[0], beaten + _BUT * bool(margins)) + ".",
            *map(self.record, self.trusted[:_MOST_DESCRIBED]),
            *map(self._margin, leads),
            *self.lost_groups(subject, gains.idxmax(axis=1), margins),
            *on_unconfirmed(self.comparison),
        ]

    def _headline(self, lead: Any, beaten: str) -> str:
        ahead, behind, words, graph = lead.ahead, lead.behind, self.words, self.words.graph
        better, both = f"{words.better} {words.noun}s", f"{ahead} and {behind}"
        if lead.tied == lead.graphs:
            if self.scores.loc[ahead, "ratio"] == 1 and self.comparison.graphs["confirmed"].all():
                return f"These {graph}s are too easy to tell the {words.noun}s of {both} apart"
            return f"{both} find {words.noun}s of the same {words.size} on every {graph}"
        if self.unverified(ahead):
            return f"{ahead} claims {better} than {behind}, but does not show them all"
        if excuse := self._excuse(behind):
            return f"{ahead} shows {better} than {behind}, but {excuse}"
        if _has_unequal_limits(self.comparison.runs):
            return f"{ahead} finds {better} than {behind}, but under unequal time limits"
        if not lead.clear:
            doubt = f"these runs do not separate it from {behind}"
            return f"{ahead} leads in {words.noun} {words.size}, but {doubt}"
        return f"{ahead} finds {better} than {beaten}"

    def _excuse(self, spec: str) -> str:
        """Many exact programs print nothing at a time-out, whatever they had found."""
        runs = int(self.scores.loc[spec, "showed_none"])
        return f"{spec} showed no {self.words.noun} in {text.plural(runs, 'run')}" if runs else ""

    def _margin(self, lead: Any) -> str:
        words = self.words
        if lead.tied == lead.graphs:
            return f"{lead.ahead} and {lead.behind} tie in {words.size} on {self.all_graphs}."
        counts = (
            f"{lead.ahead} has {words.better} {words.noun}s than {lead.behind} on "
            f"{words.counted(lead.won)}, equal ones on {lead.tied:,} and {words.worse} ones on "
            f"{lead.lost:,}"
        )
        if excuse := self._excuse(lead.behind):
            return f"{counts}, but {excuse}."
        mean = f"{_percent(lead.mean)} {_evidence(lead, _percent)}"
        return f"{counts}. Its mean lead in ratio is {mean}."


def _mostly_too_easy(lead: Any) -> bool:
    """Whether the noise floor, and not a real tie, is why the pair has no clear winner."""
    return not lead.clear and lead.too_easy > lead.graphs


def _has_unequal_limits(runs: pd.DataFrame) -> bool:
    """Whether a run was stopped earlier than another on the same graph would have been."""
    limits = runs["time_limit"].fillna(math.inf)
    finished = runs["solved"] | (runs["heuristic"] & runs["stopped_early"])
    return bool((~finished & (limits < limits.groupby(runs["graph"]).transform("max"))).any())


def _evidence(lead: Any, as_text: Callable[[float], str]) -> str:
    interval = f"95% interval {as_text(lead.low)} to {as_text(lead.high)}, "
    p_value = text.p_value(lead.adjusted).replace("<", "below ")
    return f"({'' if math.isnan(lead.low) else interval}corrected p {p_value})"


def _percent(share: float) -> str:
    return f"{100 * share:.2g}%" if 0 < abs(share) < 1e-4 else f"{share:.2%}"
