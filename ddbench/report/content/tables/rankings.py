"""Tables with a row for each solver, or for each pair of solvers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ddbench.report import text
from ddbench.report.analysis import statistics
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.statistics import SHORTEST_TIME, SIGNIFICANCE
from ddbench.report.content.table import Column, Filled, Table, styled
from ddbench.report.content.tables.graphs import on_solutions

Columns = dict[str, Column]  # by the key of their values

_SOLVER = {"solver": Column("Solver")}
_FAULTS = {key: Column(f"{key.capitalize()} runs", text.count) for key in ("failed", "unverified")}
_INTERVAL = (
    f"The interval is a bootstrap over instances with {statistics.RESAMPLES:,} resamples, and "
    f"needs {statistics.FEWEST_FOR_AN_INTERVAL} of them. The signed-rank test is two-sided"
)
_SIGNIFICANT = f"p is below {SIGNIFICANCE} after Holm's correction over all pairs"


def summary(comparison: Comparison) -> Table:
    scores, words, has_rivals = comparison.scores, comparison.words, len(comparison.solvers) > 1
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
        f"The final gap is the mean of {words.gap} over the solver's own time-outs."
    )
    note += has_rivals * (
        f" A win is the best time on one {words.graph}. Solvers rank by {words.graph}s solved and "
        "then by SGM, but one that gave a wrong answer comes last. The virtual best takes the best "
        f"solver for each {words.graph}."
    )
    if comparison.whole.heuristics:
        note += " Heuristics are left out, because these are times to a proof."
    footer = [["Virtual best", *map(comparison.virtual_best.get, columns)]] * has_rivals
    title = f"Summary over {words.counted(len(comparison.graphs))}"
    return Table.of(title, _filled(comparison, scores, _SOLVER | columns), note, footer=footer)


def quality(comparison: Comparison) -> Table:
    scores, words = comparison.quality, comparison.words
    kinds = ["heuristic" if spec in comparison.heuristics else "exact" for spec in scores.index]
    faults = _FAULTS | {"showed_none": Column(f"Runs with no {words.noun}", text.count)}
    columns = _SOLVER | {
        "kind": Column("Kind"),
        "ratio": Column("mean", text.fraction, words.ratio.capitalize()),
        "worst_ratio": Column("worst", text.fraction, words.ratio.capitalize()),
        "reached": Column("reached", text.tally, words.graphs),
        **_unless_zero(scores, {"solved": Column("proven", text.tally, words.graphs)}),
        "time_to_best": Column("to best", text.seconds, "Wall-clock time (s)"),
        "wall_time": Column("used", text.seconds, "Wall-clock time (s)"),
        "cpu_time": Column("CPU (s)", text.seconds),
        **_unless_zero(scores, faults),
    }
    note = (
        f"Solvers rank by the mean of {words.ratio}, and worst is the lowest ratio of any run. "
        f"Reached means that the {words.noun} has the best known {words.size}. Times are means: "
        f"until a run reported its best {words.noun}, and until it stopped."
    )
    title = f"{words.sizes} over {words.counted(len(comparison.graphs))}"
    filled = _filled(comparison, scores.assign(kind=kinds), columns)
    return Table.of(title, filled, note + on_solutions(comparison))


def seed_spread(comparison: Comparison) -> Table:
    runs, words = comparison.runs[comparison.runs["seeds"] > 1], comparison.words
    if runs.empty:
        raise NotApplicableError(f"each {words.graph} was run with one seed (see run --seeds)")
    by_graph = runs.assign(time=runs["time"].clip(lower=SHORTEST_TIME)).groupby(["solver", "graph"])
    solved = by_graph["solved"].mean()
    times = by_graph["time"].agg(["mean", "std", "min", "max"])[solved > 0]
    variations = (times["std"] / times["mean"]).groupby("solver")
    ratios = (times["max"] / times["min"]).groupby("solver")
    counts, spread = f"{words.graphs} solved", "Slowest / fastest seed"
    solvers = [spec for spec in comparison.solvers if spec in set(runs["solver"])]
    values = {
        Column("Seeds", text.count): runs.groupby("solver")["seeds"].max(),
        Column("by some seed", text.count, counts): (solved > 0).groupby("solver").sum(),
        Column("not by all", text.count, counts): (solved % 1 > 0).groupby("solver").sum(),
        Column("Median CV (%)", text.percent): 100 * variations.median(),
        Column("median", text.ratio, spread): ratios.median(),
        Column("largest", text.ratio, spread): ratios.max(),
    }
    filled = _filled(comparison, pd.DataFrame(index=solvers), _SOLVER)
    filled += [(column, each.reindex(solvers)) for column, each in values.items()]
    note = (
        f"Only {words.graph}s that some seed solved are counted. CV is the sample standard "
        f"deviation of one {words.graph}'s times divided by their mean."
    )
    return Table.of("Spread over seeds", filled, note)


def threads(comparison: Comparison) -> Table | None:
    if not comparison.is_parallel:
        return None
    about = comparison.runs.drop_duplicates("solver").set_index("solver").loc[comparison.solvers]
    names = {spec: name for name, spec in comparison.specs.items()}
    wall, cpu, solved = map(comparison.matrix, ("wall_time", "cpu_time", "solved"))
    floor, words, rows = comparison.settings.noise_floor, comparison.words, []
    shortest = max(floor, SHORTEST_TIME)
    for solver, spec, count in about[["spec", "threads"]].itertuples():
        if count > 1 and (alone := names.get(spec)):
            used = (solved[[solver, alone]] == 1).all(axis=1) & (wall[alone] >= shortest)
            ratios = wall[alone] / wall[solver], cpu[solver] / cpu[alone]
            gain, work = (np.exp(np.log(ratio[used]).mean()) for ratio in ratios)
            rows.append((alone, count, int(used.sum()), gain, 100 * gain / count, work))
    if not rows:
        raise NotApplicableError("it needs a solver's runs with several threads and with one")
    columns = [
        Column("Solver"),
        *(Column(title, text.count) for title in ("Threads", words.graphs)),
        Column("Speed-up", text.ratio),
        Column("Efficiency (%)", text.percent),
        Column("CPU time ratio", text.ratio),
    ]
    note = (
        "The speed-up is the wall-clock time on one thread divided by that on several, as a "
        f"geometric mean over the {words.graph}s that both solved and on which one thread took at "
        f"least {floor:g} s. Efficiency is the speed-up for each thread. The CPU time ratio is "
        "above 1 if the threads together did more work than one."
    )
    return Table("", "Speed-up on several threads", columns, rows, note=note, keys=2)


def speed_ups(comparison: Comparison) -> Table:
    comparison.require_solvers(2)
    leads, words = comparison.speed_ups, comparison.words
    if leads.empty:
        raise NotApplicableError(f"no {words.graph} was solved")
    floor = f"{comparison.settings.noise_floor:g} s"
    columns = {
        "ahead": Column("Faster"),
        "behind": Column("Slower"),
        "graphs": Column(words.graphs, text.count),
        **_evidence("Speed-up", text.ratio),
        **_unless_zero(leads, {"too_easy": Column("Too easy", text.count)}),
    }
    note = (
        f"A speed-up is the geometric mean of the time ratios, over the {words.graph}s that at "
        f"least one of the two solvers solved. Those that both solved in under {floor} are too "
        "easy to tell, and are left out. A time-out counts as the limit, which understates the "
        f"lead of the solver that finished. A time below {SHORTEST_TIME:g} s counts as "
        f"{SHORTEST_TIME:g} s. {_INTERVAL} and uses the logarithms of the ratios."
    )
    if not leads["graphs"].all():
        note += f" If no {words.graph} is left, neither of the pair is known to be the faster."
    bold = f"{_SIGNIFICANT}, and the times differ by at least {floor} on average"
    filled = _filled(comparison, leads, columns)
    return Table.of("Pairwise speed-ups", filled, note, keys=2, bold_means=bold)


def ratio_tests(comparison: Comparison) -> Table:
    comparison.require_solvers(2)
    leads, words = comparison.ratio_leads.copy(), comparison.words
    leads[["mean", "low", "high"]] *= 100
    columns = {
        "ahead": Column("Ahead"),
        "behind": Column("Behind"),
        **{key: Column(key, text.count, words.graphs) for key in ("won", "tied", "lost")},
        **_evidence("Lead (%)", "{:.2f}".format),
    }
    note = (
        f"Each {words.graph} is won by the better mean {words.size} over seeds. The lead is the "
        f"mean difference in {words.ratio}, in percent. {_INTERVAL} and leaves out ties."
    )
    bold = f"{_SIGNIFICANT}, and more {words.graph}s are won than lost"
    filled = _filled(comparison, leads, columns)
    return Table.of(f"Paired tests on {words.sizes.lower()}", filled, note, keys=2, bold_means=bold)


def _evidence(mean: str, as_text: Callable[[Any], str]) -> Columns:
    return {
        "mean": Column(mean, as_text),
        "low": Column("from", as_text, "95% interval"),
        "high": Column("to", as_text, "95% interval"),
        "p_value": Column("raw", text.p_value, "Wilcoxon p"),
        "adjusted": Column("Holm", text.p_value, "Wilcoxon p"),
    }


def _filled(comparison: Comparison, rows: pd.DataFrame, columns: Columns) -> list[Filled]:
    """A solver's name is marked if it had a memory fallback, and a clear lead is bold."""
    values = rows.reset_index(names="solver").to_dict("list")
    for key in columns.keys() & {"solver", "ahead", "behind"}:
        values[key] = [styled(name, marked=name in comparison.fell_back) for name in values[key]]
    if "clear" in values:
        values["mean"] = map(styled, values["mean"], values["clear"])
    return [(column, values[key]) for key, column in columns.items()]


def _unless_zero(scores: pd.DataFrame, columns: Columns) -> Columns:
    return {key: column for key, column in columns.items() if scores[key].any()}
