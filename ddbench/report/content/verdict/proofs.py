"""The verdict on exact solvers, which are judged by their time to prove an optimum."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.losses import losses_in_time
from ddbench.report.analysis.pairs import SpeedUp
from ddbench.report.content.verdict import phrases


def verdict(comparison: Comparison) -> list[str]:
    """A headline, then its evidence."""
    scores = comparison.scores
    leader = scores.index[0]
    if len(scores) == 1:
        return [phrases.only_one(leader), _record(comparison, leader)]
    if scores["wrong"].all():
        return ["Trust none of them: each gave a wrong answer."]
    if not scores.loc[leader, "solved"]:
        return [*_nothing_solved(comparison, leader), *phrases.distrusted(scores)]
    pairs = {
        pair.slower if pair.faster == leader else pair.faster: pair
        for pair in comparison.speed_ups
        if leader in (pair.faster, pair.slower)
    }
    rival = scores.index[1]
    losses = list(_losses(comparison, leader))
    return [
        _headline(comparison, leader, pairs, bool(losses)),
        _record(comparison, leader),
        f"Next is {rival}, with {text.tally(scores.loc[rival, 'solved'])} solved. "
        + " ".join(_margin(pairs[rival], comparison.settings.noise_floor)),
        *_clearly_behind(leader, pairs, rival),
        *losses,
        *phrases.distrusted(scores),
    ]


def _headline(comparison: Comparison, leader: str, pairs: dict[str, SpeedUp], loses: bool) -> str:
    scores = comparison.scores
    trusted = scores.index[1:][~scores["wrong"].iloc[1:]]
    if trusted.empty:
        return f"Use {leader}: it alone gave no wrong answer."
    if _too_easy(pairs[trusted[0]]):
        level = [leader, *(spec for spec in trusted if _too_easy(pairs[spec]))]
        return f"These graphs are too easy to tell {text.series(level)} apart."
    for rival in trusted:
        pair = pairs[rival]
        if _mostly_too_easy(pair):
            return f"{leader} leads, but most graphs are too easy to tell it from {rival}."
        if not pair.clear:
            return f"{leader} leads, but these runs do not separate it from {rival}."
        if pair.faster != leader:
            where = "the graphs that are not too easy" if pair.too_easy else "a typical graph"
            return f"{leader} leads overall, but {rival} is faster on {where}."
    return f"Use {leader} on graphs like these{', but not in every group' * loses}."


def _too_easy(pair: SpeedUp) -> bool:
    return _mostly_too_easy(pair) and pair.within_noise


def _mostly_too_easy(pair: SpeedUp) -> bool:
    """Whether the noise floor, and not a real tie, is why the pair has no clear winner."""
    return not pair.clear and pair.too_easy > pair.graphs


def _record(comparison: Comparison, spec: str) -> str:
    score = comparison.scores.loc[spec]
    graphs = text.plural(len(comparison.graphs), "graph")
    return (
        f"{spec} solved {text.tally(score['solved'])} of {graphs}, with a shifted geometric mean "
        f"of {text.seconds(score['sgm'])} s{phrases.unverified(score['unverified'])}."
    )


def _margin(pair: SpeedUp, floor: float) -> Iterator[str]:
    if pair.too_easy:
        yield (
            f"Both solved {text.plural(pair.too_easy, 'graph')} in under {floor:g} s, where times "
            "are mostly start-up costs."
        )
    if pair.graphs and pair.within_noise:
        yield (
            f"On the {_compared(pair)} that either solved, their times differ by less than the "
            f"noise floor of {floor:g} s on average."
        )
    elif pair.graphs:
        yield (
            f"On the {_compared(pair)} that either solved, {pair.faster} is "
            f"{text.ratio(pair.factor)} times as fast as {pair.slower} "
            f"{phrases.evidence(pair.low, pair.high, pair.adjusted, text.ratio)}."
        )
    if _mostly_too_easy(pair):
        yield "Run larger or harder graphs to compare them."


def _compared(pair: SpeedUp) -> str:
    return text.plural(pair.graphs, "other graph" if pair.too_easy else "graph")


def _clearly_behind(leader: str, pairs: dict[str, SpeedUp], rival: str) -> Iterator[str]:
    """Even if the first place is open, the runs may rule some solvers out."""
    behind = [spec for spec, pair in pairs.items() if pair.clear and pair.faster == leader]
    if behind and rival not in behind:
        yield f"{leader} is clearly faster than {text.series(behind)}."


def _losses(comparison: Comparison, leader: str) -> Iterator[str]:
    scores = comparison.scores
    rivals = [spec for spec in scores.index[~scores["wrong"]] if spec != leader]
    if not rivals or (lost := losses_in_time(comparison, leader, rivals)).empty:
        return
    margins = [
        f"{text.tally(more)} more solved" if more else f"{text.ratio(factor)} times as fast"
        for more, factor in zip(lost["more"], lost["factor"], strict=True)
    ]
    groups, best = comparison.graphs["group"].nunique(), comparison.virtual_best
    yield from phrases.lost_groups(leader, lost["winner"], margins, groups)
    yield (
        f"Choosing the best solver for each graph would solve {text.tally(best['solved'])}, "
        f"with a shifted geometric mean of {text.seconds(best['sgm'])} s."
    )


def _nothing_solved(comparison: Comparison, leader: str) -> Iterator[str]:
    gap = comparison.scores.loc[leader, "gap"]
    if math.isnan(gap):
        yield "There is no solver to recommend: see the failed runs."
    else:
        yield "There is no solver to recommend: raise the time limit."
        yield f"{leader} ranks first with nothing solved and a mean gap of {text.percent(gap)}%."
