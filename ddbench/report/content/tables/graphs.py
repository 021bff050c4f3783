"""Tables of the best known values beside the solvers' results, by graph, group or family."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison, lowest
from ddbench.report.analysis.values import as_floats, group_means, settled
from ddbench.report.content.table import Cell, Column, Filled, Table, Value, styled
from ddbench.report.content.verdict.caveats import on_unconfirmed

_PROVEN = "Proven says whether the best known {} is known to be the optimum."


def times_by_graph(comparison: Comparison) -> Table:
    graphs, words, has_rivals = comparison.graphs, comparison.words, len(comparison.solvers) > 1
    best, bound = f"Best {words.objective}", f"Best {words.bound}"
    more: list[Filled] = [(Column(bound, text.exact), graphs["best_bound"])]
    note = f"{best} is the best known {words.size}, and {bound} the tightest that these runs or "
    note += "their checks gave."
    if comparison.has_sizes:
        reached = comparison.whole.runs[comparison.whole.runs["reached"]]
        fewest = reached.groupby("graph")["vertices"].min().reindex(graphs.index)
        more.append((Column("Size", text.count), fewest))
        note += f" Size is that of the smallest {words.noun} of that weight."
    filled = _facts(comparison, best, *more)
    times, solved, fell_back = map(comparison.matrix, ("time", "solved", "fell_back"))
    for spec in comparison.solvers:
        flags = solved[spec] == 1, comparison.wins[spec] & has_rivals, fell_back[spec] > 0
        filled.append((Column("Time (s)", text.seconds, spec), map(_time, times[spec], *flags)))
    note += f" {_PROVEN.format(words.size)} A time that starts with > includes an unsolved run."
    bold = "the best time of the row" * has_rivals
    return Table.of(f"Results by {words.graph}", filled, note, bold_means=bold)


def sizes_by_graph(comparison: Comparison) -> Table:
    """A row for each graph and a few columns for each solver, as papers on heuristics have it."""
    matrix, words, seeds = comparison.matrix, comparison.words, comparison.has_seeds
    mean, marked = matrix("size"), matrix("fell_back") > 0
    is_best, as_text = _highest(mean * comparison.sense.sign), _size_format(comparison, mean)
    filled = _facts(comparison, "Best known")
    for spec in comparison.heuristics_first:
        column = Column("Mean" if seeds else words.size.capitalize(), as_text, spec)
        filled += [
            *[(Column("Best", text.exact, spec), matrix("best_size")[spec])] * seeds,
            (column, map(styled, mean[spec], is_best[spec], marked[spec])),
            *[(Column("Size", text.count, spec), matrix("vertices")[spec])] * comparison.has_sizes,
            (Column("To best (s)", text.seconds, spec), matrix("time_to_best")[spec]),
        ]
    note = _PROVEN.format(words.size)
    note += f" Best and Mean are {words.sizes.lower()} over seeds." * seeds
    note += f" To best is the wall-clock time until a run reported its best {words.noun}."
    bold = f"the best {'mean' if seeds else words.noun} of a row, unless all are equal"
    title, bold = f"{words.sizes} by {words.graph}", bold * bool(is_best.any(axis=None))
    return Table.of(title, filled, note + on_solutions(comparison), bold_means=bold)


def sizes_by_family(comparison: Comparison) -> Table | None:
    """The summary of a public suite, in which every graph is a group of its own."""
    families, groups = (comparison.graphs[key].nunique() for key in ("family", "group"))
    return sizes(comparison, "family") if 1 < families < groups else None


def sizes(comparison: Comparison, key: str = "group") -> Table:
    """A row for each solver in each group or family, so that any number of solvers fit."""
    solvers, words, every = comparison.heuristics_first, comparison.words, comparison.graphs
    graphs, heading = every[key].value_counts(sort=False), words.size.capitalize()

    def each(measure: str) -> pd.Series:
        return pd.Series(comparison.by(key, measure)[solvers].to_numpy().ravel())

    known = group_means(every["best"], every[key])
    about = [
        (Column(key.capitalize()), graphs.index),
        (Column(words.graphs, text.count), graphs),
        (Column("Best known", _size_format(comparison, known)), known),
        (Column("Proven"), map(_proven, every.groupby(key, observed=True)["proven"].sum(), graphs)),
    ]
    names = zip(solvers * len(graphs), each("fell_back") > 0, strict=True)
    is_highest = _highest(comparison.by(key, "ratio")[solvers]).to_numpy().ravel().tolist()
    best, mean = each("best_size"), each("size")
    filled: list[Filled] = [
        *((column, [x for x in values for _ in solvers]) for column, values in about),
        (Column("Solver"), [styled(spec, marked=marked) for spec, marked in names]),
        (Column("best", _size_format(comparison, best), heading), best),
        (Column("mean", _size_format(comparison, mean), heading), mean),
        (Column("Ratio", text.fraction), map(styled, as_floats(each("ratio")), is_highest)),
        (Column("Hits (%)", text.whole_percent), 100 * each("reached")),
        *[(Column("Mean size", text.count), each("vertices"))] * comparison.has_sizes,
        (Column("to best", text.seconds, "Time (s)"), each("time_to_best")),
        (Column("used", text.seconds, "Time (s)"), each("wall_time")),
    ]
    seeds = "over seeds" if comparison.has_seeds else "over seeds, of which there is one"
    note = f"Each number is a mean over the {key}'s {words.graph}s. " * bool(graphs.max() > 1) + (
        f"{_PROVEN.format(words.size)} {heading} is the best and the mean {seeds}. Ratio is "
        f"{words.ratio}, and Hits is the share of runs that reached the best known {words.size}. "
        f"Times are wall-clock: until a run reported its best {words.noun}, and until it stopped."
    )
    bold = f"the highest ratio of a {key}, unless all are equal" * any(is_highest)
    title, note = f"{words.sizes} by {key}", note + on_solutions(comparison)
    return Table.of(title, filled, note, keys=5, bold_means=bold, block_keys=4)


def on_solutions(comparison: Comparison) -> str:
    """The end of the note under a table of solutions."""
    words, runs = comparison.words, comparison.runs
    failed = f" A run that failed or showed no {words.noun} counts as {words.start}."
    failed *= bool((runs["failed"] | runs["showed_none"]).any())
    return " ".join([failed, *on_unconfirmed(comparison)])


def _facts(comparison: Comparison, best: str, *more: Filled) -> list[Filled]:
    graphs = comparison.graphs
    return [
        (Column(comparison.words.graph.capitalize()), graphs.index),
        *((Column(key, text.count), graphs[key]) for key in ("n", "m") if graphs[key].any()),
        (Column(best, text.exact), graphs["best"]),
        *more,
        (Column("Proven"), map(_proven, graphs["proven"])),
    ]


def _proven(number: int, graphs: int = 1) -> str:
    """On how many of these graphs the best known value is a proven optimum."""
    return "yes" if number == graphs else f"{number:,} of {graphs:,}" if number else "no"


def _time(time: float, solved: bool, fastest: bool, marked: bool) -> Value | Cell:
    if not solved:
        return Cell(time, text=">" + text.seconds(time), marked=marked)
    return styled(time, fastest, marked)


def _highest(values: pd.DataFrame) -> pd.DataFrame:
    """True at the highest values of each row, unless the whole row is equal."""
    is_highest = lowest(-settled(values))
    return is_highest.mul(~is_highest.all(axis=1), axis=0)


def _size_format(comparison: Comparison, sizes: pd.DataFrame | pd.Series) -> Callable[[Any], str]:
    """One number of decimals for a whole column, so that its digits line up.

    That is as many as the values have, and one more if some mean needs more.
    """
    values = {*comparison.runs["size"].unique().tolist(), *comparison.graphs["best"].tolist()}
    places = max(len(text.exact(value).partition(".")[2]) for value in values)
    scaled = set((sizes * 10**places).to_numpy().ravel())
    places += any(math.isfinite(size) and size != int(size) for size in scaled)
    return lambda size: f"{size:,.{places}f}" if math.isfinite(size) else text.exact(size)
