"""Tables with a row for each solver, or for each pair of solvers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from ddbench.report import text
from ddbench.report.analysis import breakdowns, statistics
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.pairs import SHORTEST_TIME, SIGNIFICANCE, Lead
from ddbench.report.content.remarks import on_solutions
from ddbench.report.content.table import Column, Filled, Table, side_by_side, styled

_FAULTS = {
    "failed": Column("Failed runs", text.count),
    "unverified": Column("Unverified runs", text.count),
}
_INTERVAL = (
    f"The interval is a bootstrap over graphs with {statistics.RESAMPLES:,} resamples, and needs "
    f"{statistics.FEWEST_FOR_AN_INTERVAL} graphs. The signed-rank test is two-sided"
)
_SIGNIFICANT = f"p is below {SIGNIFICANCE} after Holm's correction over all pairs"


def summary(comparison: Comparison) -> Table:
    comparison.require_graphs()
    scores, has_rivals = comparison.scores, len(comparison.solvers) > 1
    columns = {
        "solved": Column("Solved", text.tally),
        **({"wins": Column("Wins", text.count)} if has_rivals else {}),
        "time": Column("Mean (s)", text.seconds),
        "sgm": Column("SGM (s)", text.seconds),
        "par10": Column("PAR10 (s)", text.seconds),
        "gap": Column("Final gap (%)", text.percent),
        "primal_integral": Column("Primal integral", text.seconds),
        **_unless_zero(scores, _FAULTS),
    }
    note = (
        "An unsolved run counts as its time limit, and as ten times that in PAR10. "
        f"SGM is the geometric mean shifted by {comparison.settings.shift:g} s. "
        f"The final gap is the mean of {comparison.words.gap} over the solver's own time-outs."
    )
    ranking = (
        " A win is the best time on a graph. Solvers rank by graphs solved and then by SGM, but "
        "one that gave a wrong answer comes last. The virtual best takes the best solver for "
        "each graph."
    )
    left_out = " Heuristics are left out, because these are times to a proof."
    return Table(
        "summary",
        f"Summary over {text.plural(len(comparison.graphs), 'graph')}",
        *side_by_side(_by_solver(comparison, scores, columns)),
        footer=[["Virtual best", *map(comparison.virtual_best.get, columns)]] * has_rivals,
        note=note + ranking * has_rivals + left_out * bool(comparison.whole.heuristics),
    )


def quality(comparison: Comparison) -> Table:
    comparison.require_graphs()
    scores, words = comparison.quality, comparison.words
    kinds = ["heuristic" if spec in comparison.heuristics else "exact" for spec in scores.index]
    faults = _FAULTS | {"showed_none": Column(f"Runs with no {words.noun}", text.count)}
    columns = {
        "kind": Column("Kind"),
        "ratio": Column("mean", text.fraction, words.ratio.capitalize()),
        "worst_ratio": Column("worst", text.fraction, words.ratio.capitalize()),
        "reached": Column("reached", text.tally, "Graphs"),
        **_unless_zero(scores, {"solved": Column("proven", text.tally, "Graphs")}),
        "time_to_best": Column("to best", text.seconds, "Wall-clock time (s)"),
        "wall_time": Column("used", text.seconds, "Wall-clock time (s)"),
        "cpu_time": Column("CPU (s)", text.seconds),
        **_unless_zero(scores, faults),
    }
    return Table(
        "quality",
        f"{words.sizes} over {text.plural(len(comparison.graphs), 'graph')}",
        *side_by_side(_by_solver(comparison, scores.assign(kind=kinds), columns)),
        note=f"Solvers rank by the mean of {words.ratio}, and worst is the lowest ratio of any "
        f"run. A graph is reached if the {words.noun} has the best known {words.size}. Times are "
        f"means: until a run reported its best {words.noun}, and until it stopped."
        + on_solutions(comparison),
    )


def seed_spread(comparison: Comparison) -> Table:
    columns = {
        "seeds": Column("Seeds", text.count),
        "solved_by_some": Column("by some seed", text.count, "Graphs solved"),
        "not_by_all": Column("not by all", text.count, "Graphs solved"),
        "variation": Column("Median CV (%)", text.percent),
        "median_ratio": Column("median", text.ratio, "Slowest / fastest seed"),
        "largest_ratio": Column("largest", text.ratio, "Slowest / fastest seed"),
    }
    return Table(
        "seeds",
        "Spread over seeds",
        *side_by_side(_by_solver(comparison, breakdowns.seed_spread(comparison), columns)),
        note="Only graphs that some seed solved are counted. CV is the sample standard deviation "
        "of a graph's times divided by their mean.",
    )


def threads(comparison: Comparison) -> Table | None:
    if not comparison.is_parallel:
        return None
    comparison.require_graphs()
    if not (rows := breakdowns.scalings(comparison)):
        raise NotApplicableError("it needs a solver's runs with several threads and with one")
    columns = [
        Column("Solver"),
        *(Column(title, text.count) for title in ("Threads", "Graphs")),
        Column("Speed-up", text.ratio),
        Column("Efficiency (%)", text.percent),
        Column("CPU time ratio", text.ratio),
    ]
    note = (
        "The speed-up is the wall-clock time on one thread divided by that on several, as a "
        "geometric mean over the graphs that both solved and on which one thread took at least "
        f"{comparison.settings.noise_floor:g} s. Efficiency is the speed-up for each thread. The "
        "CPU time ratio is above 1 if the threads together did more work than one."
    )
    return Table("threads", "Speed-up on several threads", columns, rows, note=note, keys=2)


def speed_ups(comparison: Comparison) -> Table:
    comparison.require_rivals()
    if not (leads := comparison.speed_ups):
        raise NotApplicableError("no graph was solved")
    floor, too_easy = f"{comparison.settings.noise_floor:g} s", [x.too_easy for x in leads]
    filled = [
        _solvers(comparison, "Faster", (lead.ahead for lead in leads)),
        _solvers(comparison, "Slower", (lead.behind for lead in leads)),
        (Column("Graphs", text.count), [lead.graphs for lead in leads]),
        *_evidence(leads, Column("Speed-up", text.ratio), scale=1),
        *[(Column("Too easy", text.count), too_easy)] * any(too_easy),
    ]
    note = (
        "A speed-up is the geometric mean of the time ratios, over the graphs that at least "
        f"one of the two solvers solved. Graphs that both solved in under {floor} are too easy to "
        "tell, and are left out. A time-out counts as the limit, which understates the "
        f"lead of the solver that finished. A time below {SHORTEST_TIME:g} s counts as "
        f"{SHORTEST_TIME:g} s. {_INTERVAL} and uses the logarithms of the ratios."
    )
    undecided = " If no graph is left, neither solver of the pair is known to be the faster."
    return Table(
        "speed-ups",
        "Pairwise speed-ups",
        *side_by_side(filled),
        note=note + undecided * any(not lead.graphs for lead in leads),
        keys=2,
        bold_means=f"{_SIGNIFICANT}, and the times differ by at least {floor} on average",
    )


def ratio_tests(comparison: Comparison) -> Table:
    comparison.require_rivals()
    leads, words = comparison.ratio_leads, comparison.words
    filled = [
        _solvers(comparison, "Ahead", (lead.ahead for lead in leads)),
        _solvers(comparison, "Behind", (lead.behind for lead in leads)),
        (Column("won", text.count, "Graphs"), [lead.won for lead in leads]),
        (Column("tied", text.count, "Graphs"), [lead.tied for lead in leads]),
        (Column("lost", text.count, "Graphs"), [lead.lost for lead in leads]),
        *_evidence(leads, Column("Lead (%)", "{:.2f}".format), scale=100),
    ]
    return Table(
        "size-tests",
        f"Paired tests on {words.sizes.lower()}",
        *side_by_side(filled),
        note=f"A graph is won by the better mean {words.size} over seeds. The lead is the mean "
        f"difference in {words.ratio}, in percent. {_INTERVAL} and leaves out ties.",
        keys=2,
        bold_means=f"{_SIGNIFICANT}, and more graphs are won than lost",
    )


def _evidence(leads: Sequence[Lead], mean: Column, *, scale: int) -> list[Filled]:
    return [
        (mean, [styled(scale * lead.mean, bold=lead.clear) for lead in leads]),
        (Column("from", mean.format, "95% interval"), [scale * lead.low for lead in leads]),
        (Column("to", mean.format, "95% interval"), [scale * lead.high for lead in leads]),
        (Column("raw", text.p_value, "Wilcoxon p"), [lead.p_value for lead in leads]),
        (Column("Holm", text.p_value, "Wilcoxon p"), [lead.adjusted for lead in leads]),
    ]


def _by_solver(
    comparison: Comparison, scores: pd.DataFrame, columns: Mapping[str, Column]
) -> list[Filled]:
    filled = [(column, scores[key]) for key, column in columns.items()]
    return [_solvers(comparison, "Solver", scores.index), *filled]


def _solvers(comparison: Comparison, title: str, names: Iterable[str]) -> Filled:
    return Column(title), [styled(name, marked=name in comparison.fell_back) for name in names]


def _unless_zero(scores: pd.DataFrame, columns: Mapping[str, Column]) -> dict[str, Column]:
    return {key: column for key, column in columns.items() if scores[key].any()}
