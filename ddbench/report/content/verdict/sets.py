"""The verdict on heuristics, which are judged by the sizes or weights of their sets."""

from __future__ import annotations

import pandas as pd

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.losses import losses_in_size
from ddbench.report.analysis.quality import SizeLead, size_leads
from ddbench.report.analysis.values import as_floats
from ddbench.report.analysis.words import Words
from ddbench.report.content.tables.sets import unconfirmed_remark
from ddbench.report.content.verdict import phrases

_MOST_DESCRIBED = 4
_WEAKEST_NAMED = 3


def verdict(comparison: Comparison) -> list[str]:
    """A headline, then its evidence.

    The best heuristic is set against the next one, and against the exact solver with the largest
    sets. The headline is about the first of these comparisons that can be made.
    """
    scores = comparison.quality
    is_heuristic = scores.index.isin(comparison.heuristics)
    heuristics = scores[is_heuristic]
    if heuristics["wrong"].all():
        return ["Every heuristic gave a wrong answer.", *phrases.distrusted(heuristics)]
    leader, *others = heuristics.index[~heuristics["wrong"]]
    exact = list(scores.index[~is_heuristic & ~scores["wrong"]])
    pairs = {frozenset((x.test.ahead, x.test.behind)): x for x in size_leads(comparison)}
    leads = {rival: pairs[frozenset((leader, rival))] for rival in others + exact}
    rivals = list(others or exact[:1])
    winner, *losers = (spec for spec in scores.index if spec == leader or spec in rivals)
    losses = _losses(comparison, winner, losers)
    if rivals:
        # The leader is only called best if it is clearly ahead of every other heuristic.
        rivals.sort(key=lambda spec: leads[spec].clear)
        beaten = "every other heuristic" if len(rivals) > 1 else losers[0]
        beaten += ", but not in every group" * bool(losses)
        headline = _headline(comparison, scores, leads[rivals[0]], beaten)
    elif len(scores) > 1:
        headline = f"Use {leader}: it alone gave no wrong answer."
    else:
        return _alone(comparison, scores, leader)
    return [
        headline,
        *(_record(comparison, scores, spec) for spec in [leader, *others][:_MOST_DESCRIBED]),
        *(
            _margin(leads[rival], scores, comparison.words)
            for rival in dict.fromkeys(rivals[:1] + exact[:1])
        ),
        *losses,
        *filter(None, [unconfirmed_remark(comparison)]),
        *phrases.distrusted(heuristics),
    ]


def _alone(comparison: Comparison, scores: pd.DataFrame, spec: str) -> list[str]:
    """With no rival, a heuristic is set against the sizes that are known from elsewhere."""
    graphs, size, noun = comparison.graphs, comparison.words.size, comparison.words.noun
    advice = "Run another solver on the same graphs for a baseline."
    if not graphs["confirmed"].any():
        headline = f"Only {spec} was run, and no {size} is known to compare its {noun}s with."
        hint = f"Give the {size}s that you know with --known."
        return list(filter(None, [headline, advice, hint]))
    # Where its own set is all that is known, a ratio of 1 would flatter it.
    known = graphs.index[graphs["confirmed"]]
    ratios, reached = (comparison.matrix(measure)[spec][known] for measure in ("ratio", "reached"))
    ratios = as_floats(ratios)
    which = " that have one" * (len(known) < len(graphs))
    headline = (
        f"{spec} reaches the best known {size} on {text.tally(reached.sum())} of "
        f"{text.plural(len(known), 'graph')}{which}, with a mean ratio of "
        f"{text.fraction(ratios.mean())}{phrases.unverified(scores.loc[spec, 'unverified'])}."
    )
    time = f"It uses {text.seconds(scores.loc[spec, 'wall_time'])} s a run."
    weakest = _weakest(ratios, graphs["family"])
    return list(filter(None, [headline, time, weakest, unconfirmed_remark(comparison), advice]))


def _weakest(ratios: pd.Series, families: pd.Series) -> str:
    means = ratios.groupby(families).mean()
    lowest = means[means < means.max()].nsmallest(_WEAKEST_NAMED)
    named = [f"{family} ({text.fraction(ratio)})" for family, ratio in lowest.items()]
    return f"Its mean ratio is lowest on {text.series(named)}." if named else ""


def _headline(comparison: Comparison, scores: pd.DataFrame, lead: SizeLead, beaten: str) -> str:
    ahead, behind = lead.test.ahead, lead.test.behind
    size, noun = comparison.words.size, comparison.words.noun
    better = f"{comparison.words.better} {noun}s"
    if not lead.won and not lead.lost:
        if scores.loc[ahead, "ratio"] == 1 and comparison.graphs["confirmed"].all():
            return f"These graphs are too easy to tell the {noun}s of {ahead} and {behind} apart."
        return f"{ahead} and {behind} find {noun}s of the same {size} on every graph."
    if scores.loc[ahead, "unverified"]:
        return f"{ahead} claims {better} than {behind}, but does not show them all."
    if excuse := _without_sets(scores, behind, noun):
        return f"{ahead} shows {better} than {behind}, but {excuse}."
    if comparison.unequal_limits:
        return f"{ahead} finds {better} than {behind}, but under unequal time limits."
    if not lead.clear:
        return f"{ahead} leads in {noun} {size}, but these runs do not separate it from {behind}."
    return f"{ahead} finds {better} than {beaten}."


def _record(comparison: Comparison, scores: pd.DataFrame, spec: str) -> str:
    score = scores.loc[spec]
    return (
        f"The heuristic {spec} has a mean ratio of {text.fraction(score['ratio'])} to the best "
        f"known {comparison.words.size}, reaches it on {text.tally(score['reached'])} of "
        f"{text.plural(len(comparison.graphs), 'graph')}, and uses "
        f"{text.seconds(score['wall_time'])} s a run{phrases.unverified(score['unverified'])}."
    )


def _without_sets(scores: pd.DataFrame, spec: str, noun: str) -> str:
    """Many exact programs print no set at a time-out, which says nothing of what they had found."""
    runs = int(scores.loc[spec, "showed_none"])
    return f"{spec} showed no {noun} in {text.plural(runs, 'run')}" if runs else ""


def _margin(lead: SizeLead, scores: pd.DataFrame, words: Words) -> str:
    test = lead.test
    if not lead.won and not lead.lost:
        tied = text.plural(lead.tied, "graph")
        return f"{test.ahead} and {test.behind} tie in {words.size} on {tied}."
    counts = (
        f"{test.ahead} has {words.better} {words.noun}s than {test.behind} on "
        f"{text.plural(lead.won, 'graph')}, equal ones on {lead.tied:,} and "
        f"{words.worse} ones on {lead.lost:,}"
    )
    if excuse := _without_sets(scores, test.behind, words.noun):
        return f"{counts}, but {excuse}."
    return (
        f"{counts}. Its mean lead is {_percent(test.mean)} in {words.ratio} "
        f"{phrases.evidence(test.low, test.high, test.adjusted, _percent)}."
    )


def _losses(comparison: Comparison, leader: str, rivals: list[str]) -> list[str]:
    if not rivals:
        return []
    lost = losses_in_size(comparison, leader, rivals)
    margins = [f"by {_percent(lead)}" for lead in lost["lead"]]
    groups = comparison.graphs["group"].nunique()
    subject = f"In {comparison.words.noun} {comparison.words.size}, {leader}"
    return phrases.lost_groups(subject, lost["winner"], margins, groups)


def _percent(share: float) -> str:
    return f"{100 * share:.2g}%" if 0 < abs(share) < 1e-4 else f"{share:.2%}"
