"""Tables that score the solvers: the ranking, speed-ups, the spread over seeds, and each graph."""

from __future__ import annotations

from ddbench.report import text
from ddbench.report.analysis import breakdowns, statistics
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.pairs import SHORTEST_TIME, SIGNIFICANCE
from ddbench.report.content.table import Cell, Column, Row, Table, Value, styled

TEST_COLUMNS = [Column(kind, text.p_value, "Wilcoxon p") for kind in ("raw", "Holm")]

_SCORES = {
    "solved": Column("Solved", text.tally),
    "wins": Column("Wins", text.count),
    "time": Column("Mean (s)", text.seconds),
    "sgm": Column("SGM (s)", text.seconds),
    "par10": Column("PAR10 (s)", text.seconds),
    "gap": Column("Final gap (%)", text.percent),
    "primal_integral": Column("Primal integral", text.seconds),
    "failed": Column("Failed runs", text.count),
    "unverified": Column("Unverified runs", text.count),
}
_SPREAD = {
    "seeds": Column("Seeds", text.count),
    "solved_by_some": Column("by some seed", text.count, "Graphs solved"),
    "not_by_all": Column("not by all", text.count, "Graphs solved"),
    "variation": Column("Median CV (%)", text.percent),
    "median_ratio": Column("median", text.ratio, "Slowest / fastest seed"),
    "largest_ratio": Column("largest", text.ratio, "Slowest / fastest seed"),
}


def summary(comparison: Comparison) -> Table:
    comparison.require_graphs()
    scores = comparison.scores
    rivals = len(scores) > 1
    hidden = {key for key in ("failed", "unverified") if not scores[key].any()}
    hidden |= set() if rivals else {"wins"}
    keys = [key for key in _SCORES if key not in hidden]
    virtual_best = ["Virtual best", *map(comparison.virtual_best.get, keys)]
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
        [Column("Solver"), *(_SCORES[key] for key in keys)],
        [
            [solver_cell(comparison, spec), *map(float, scores.loc[spec, keys])]
            for spec in scores.index
        ],
        [virtual_best] * rivals,
        note + ranking * rivals + left_out * bool(comparison.whole.heuristics),
    )


def speed_ups(comparison: Comparison) -> Table:
    comparison.require_rivals()
    if not comparison.speed_ups:
        raise NotApplicableError("no graph was solved")
    floor, pairs = f"{comparison.settings.noise_floor:g} s", comparison.speed_ups
    columns = [
        Column("Faster"),
        Column("Slower"),
        Column("Graphs", text.count),
        Column("Speed-up", text.ratio),
        *(Column(end, text.ratio, "95% interval") for end in ("from", "to")),
        *TEST_COLUMNS,
    ]
    if some_easy := any(pair.too_easy for pair in pairs):
        columns.append(Column("Too easy", text.count))
    rows: list[Row] = []
    for pair in pairs:
        factor = styled(pair.factor, bold=pair.clear)
        tests = [pair.low, pair.high, pair.p_value, pair.adjusted]
        names = solver_cell(comparison, pair.faster), solver_cell(comparison, pair.slower)
        rows.append([*names, pair.graphs, factor, *tests, *[pair.too_easy] * some_easy])
    undecided = " If no graph is left, neither solver of the pair is known to be the faster."
    return Table(
        "speed-ups",
        "Pairwise speed-ups",
        columns,
        rows,
        note="A speed-up is the geometric mean of the time ratios, over the graphs that at least "
        f"one of the two solvers solved. Graphs that both solved in under {floor} are too easy to "
        "tell, and are left out. A time-out counts as the limit, which understates the "
        f"lead of the solver that finished. A time below {SHORTEST_TIME:g} s counts as "
        f"{SHORTEST_TIME:g} s. The interval is a bootstrap over graphs with "
        f"{statistics.RESAMPLES:,} resamples, and needs {statistics.FEWEST_FOR_AN_INTERVAL} "
        "graphs. The signed-rank test is two-sided and uses the logarithms of the ratios."
        + undecided
        * any(not pair.graphs for pair in pairs),
        keys=2,
        bold_means=f"p is below {SIGNIFICANCE} after Holm's correction over all pairs, and the "
        f"times differ by at least {floor} on average",
    )


def seed_spread(comparison: Comparison) -> Table:
    spreads = breakdowns.seed_spread(comparison)
    return Table(
        "seeds",
        "Spread over seeds",
        [Column("Solver"), *_SPREAD.values()],
        [[solver_cell(comparison, spec), *map(row.get, _SPREAD)] for spec, row in spreads.items()],
        note="Only graphs that some seed solved are counted. CV is the sample standard deviation "
        "of a graph's times divided by their mean.",
    )


def by_graph(comparison: Comparison) -> Table:
    comparison.require_graphs()
    facts, weighted = comparison.graphs[["n", "m", "best", "best_bound"]], comparison.weighted
    words = comparison.words
    best_title, bound_title = (
        f"Best {words.size if weighted else words.noun}",
        f"Best {words.bound}",
    )
    if weighted:
        best = comparison.whole.runs[comparison.whole.runs["reached"]]
        facts = facts.assign(vertices=best.groupby("graph")["vertices"].min())
    frames = (
        facts.assign(proven=comparison.graphs["proven"].map(proven)),
        comparison.matrix("time"),
        comparison.matrix("solved") == 1,
        breakdowns.fastest_by_graph(comparison),
        comparison.matrix("fell_back") > 0,
    )
    rows = zip(comparison.graphs.index, *(f.to_numpy().tolist() for f in frames), strict=True)
    columns = [
        Column("Graph"),
        *(Column(title, text.count) for title in ("n", "m")),
        Column(best_title, text.exact),
        Column(bound_title, text.exact),
        *[Column("Size", text.count)] * weighted,
        Column("Proven"),
        *(Column("Time (s)", text.seconds, spec) for spec in comparison.solvers),
    ]
    return Table(
        "graphs",
        "Results by graph",
        columns,
        [[graph, *facts, *map(_time_cell, *times)] for graph, facts, *times in rows],
        note=f"{best_title} is the best known {words.size}, and {bound_title} the tightest "
        "that these runs or their checks gave. "
        + "Size is the fewest vertices with which a run reached that weight. " * weighted
        + f"{proven_note(comparison)} A time that starts with > includes an unsolved run.",
        bold_means="the best time of the row" * (len(comparison.solvers) > 1),
    )


def proven_note(comparison: Comparison) -> str:
    return f"Proven says whether the best known {comparison.words.size} is known to be the optimum."


def proven(number: int, graphs: int = 1) -> str:
    """On how many of these graphs the best known size is a proven optimum."""
    return "yes" if number == graphs else f"{number:,} of {graphs:,}" if number else "no"


def solver_cell(comparison: Comparison, spec: str) -> Value | Cell:
    return styled(spec, marked=spec in comparison.fell_back)


def _time_cell(time: float, solved: bool, fastest: bool, marked: bool) -> Value | Cell:
    if not solved:
        return Cell(time, text=">" + text.seconds(time), marked=marked)
    return styled(time, fastest, marked)
