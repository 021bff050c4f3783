"""Tables that judge solvers by their sets. A report has them if some solver is a heuristic."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from typing import Any

import pandas as pd

from ddbench.report import text
from ddbench.report.analysis import breakdowns, quality, statistics
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.pairs import SIGNIFICANCE
from ddbench.report.analysis.values import as_floats, settled
from ddbench.report.content.table import Cell, Column, Row, Table, styled
from ddbench.report.content.tables.scores import (
    TEST_COLUMNS,
    proven,
    proven_note,
    solver_cell,
)

_SCORES = {
    "reached": Column("reached", text.tally, "Graphs"),
    "solved": Column("proven", text.tally, "Graphs"),
    "time_to_best": Column("to best", text.seconds, "Wall-clock time (s)"),
    "wall_time": Column("used", text.seconds, "Wall-clock time (s)"),
    "cpu_time": Column("CPU (s)", text.seconds),
    "failed": Column("Failed runs", text.count),
    "showed_none": Column("Runs with no set", text.count),
    "unverified": Column("Unverified runs", text.count),
}


def summary(comparison: Comparison) -> Table:
    comparison.require_graphs()
    scores = comparison.quality
    optional = ("solved", "failed", "showed_none", "unverified")
    words = comparison.words
    size, noun, heading = words.size, words.noun, words.ratio.capitalize()
    ratios = {"ratio": "mean", "worst_ratio": "worst"}
    columns = {
        key: Column(title, text.fraction, heading) for key, title in ratios.items()
    } | _SCORES
    columns["showed_none"] = Column(f"Runs with no {noun}", text.count)
    keys = [key for key in columns if key not in optional or scores[key].any()]
    rows: list[Row] = [
        [
            solver_cell(comparison, spec),
            "heuristic" if spec in comparison.heuristics else "exact",
            *map(float, scores.loc[spec, keys]),
        ]
        for spec in scores.index
    ]
    return Table(
        "quality",
        f"{words.sizes} over {text.plural(len(comparison.graphs), 'graph')}",
        [Column("Solver"), Column("Kind"), *(columns[key] for key in keys)],
        rows,
        note=f"Solvers rank by the mean of {words.ratio}, and worst is the lowest ratio of any "
        f"run. A graph is reached if the {noun} has the best known {size}. Times are means: until "
        f"a run reported its best {noun}, and until it stopped." + _remarks(comparison),
    )


def by_group(comparison: Comparison) -> Table:
    return _breakdown(comparison, "group", "sizes")


def by_family(comparison: Comparison) -> Table | None:
    """The summary of a public suite, in which every graph is a group of its own."""
    families, groups = (comparison.graphs[key].nunique() for key in ("family", "group"))
    return _breakdown(comparison, "family", "sizes-by-family") if 1 < families < groups else None


def _breakdown(comparison: Comparison, key: str, name: str) -> Table:
    """A row for each solver in each group or family, so that any number of solvers fit."""
    comparison.require_graphs()
    best = comparison.mean_by(key, quality.best_sizes(comparison))
    mean, reached, to_best, used, fell_back = (
        comparison.by(key, measure)
        for measure in ("size", "reached", "time_to_best", "wall_time", "fell_back")
    )
    ratio, words = comparison.by(key, "ratio"), comparison.words
    vertices = [comparison.by(key, "vertices")] if comparison.weighted else []
    known = comparison.mean_by(key, comparison.graphs["best"])
    graphs = breakdowns.sizes(comparison, key)[known.index]
    proofs = map(proven, comparison.graphs.groupby(key)["proven"].sum()[known.index], graphs)
    solvers, largest = _heuristics_first(comparison), _largest(ratio)
    frames = (
        fell_back > 0,
        best,
        mean,
        as_floats(ratio),
        largest,
        100 * reached,
        *vertices,
        to_best,
        used,
    )
    values = zip(*(frame[solvers].to_numpy().ravel().tolist() for frame in frames), strict=True)
    keys = itertools.product(zip(known.index, graphs, known, proofs, strict=True), solvers)
    rows: list[Row] = [
        [*group, styled(spec, marked=marked), top, size, styled(share, bold), *rest]
        for (group, spec), (marked, top, size, share, bold, *rest) in zip(keys, values, strict=True)
    ]
    heading = words.size.capitalize()
    columns = [
        Column(key.capitalize()),
        Column("Graphs", text.count),
        Column("Best known", _size_format(comparison, known)),
        Column("Proven"),
        Column("Solver"),
        Column("best", _size_format(comparison, best), heading),
        Column("mean", _size_format(comparison, mean), heading),
        Column("Ratio", text.fraction),
        Column("Hits (%)", text.whole_percent),
        *[Column("Mean size", text.count)] * comparison.weighted,
        Column("to best", text.seconds, "Time (s)"),
        Column("used", text.seconds, "Time (s)"),
    ]
    seeds = "over seeds" if _has_seeds(comparison) else "over seeds, of which there is one"
    return Table(
        name,
        f"{words.sizes} by {key}",
        columns,
        rows,
        note=f"Each number is a mean over the {key}'s graphs. "
        * _any(graphs > 1)
        + f"{proven_note(comparison)} {heading} is the best and the mean {seeds}. Ratio is "
        f"{words.ratio}, and Hits is the share of runs that reached the best known {words.size}. "
        f"Times are wall-clock: until a run reported its best {words.noun}, and until it stopped."
        + _remarks(comparison),
        keys=5,
        bold_means=f"the highest ratio of a {key}, unless all are equal" * _any(largest),
        block_keys=4,
    )


def by_graph(comparison: Comparison) -> Table:
    """A row for each graph and a few columns for each solver, as papers on heuristics have it."""
    comparison.require_graphs()
    best, mean = quality.best_sizes(comparison), comparison.matrix("size")
    largest, marked = _largest(mean * comparison.sense.sign), comparison.matrix("fell_back") > 0
    facts, words = ("n", "m", "best"), comparison.words
    columns = [Column("Graph"), Column("n", text.count), Column("m", text.count)]
    columns.append(Column("Best known", text.exact))
    cells: list[Row] = [list(mean.index), *(comparison.graphs[key].tolist() for key in facts)]
    columns.append(Column("Proven"))
    cells.append(list(map(proven, comparison.graphs["proven"])))
    seeds = _has_seeds(comparison)
    best_of_row = "best mean" if seeds else f"best {words.noun}"
    for spec in _heuristics_first(comparison):
        if seeds:
            columns.append(Column("Best", text.exact, spec))
            cells.append(best[spec].tolist())
        columns.append(
            Column(
                "Mean" if seeds else words.size.capitalize(), _size_format(comparison, mean), spec
            )
        )
        cells.append(list(map(styled, mean[spec], largest[spec], marked[spec])))
        if comparison.weighted:
            columns.append(Column("Size", text.count, spec))
            cells.append(comparison.matrix("vertices")[spec].tolist())
        columns.append(Column("To best (s)", text.seconds, spec))
        cells.append(comparison.matrix("time_to_best")[spec].tolist())
    return Table(
        "sizes-by-graph",
        f"{words.sizes} by graph",
        columns,
        list(zip(*cells, strict=True)),
        note=f"{proven_note(comparison)} "
        + f"Best and Mean are {words.sizes.lower()} over seeds. " * seeds
        + f"To best is the wall-clock time until a run reported its best {words.noun}."
        + _remarks(comparison),
        bold_means=f"the {best_of_row} of a row, unless all are equal" * _any(largest),
    )


def tests(comparison: Comparison) -> Table:
    comparison.require_rivals()
    points, words = "{:.2f}".format, comparison.words
    columns = [
        Column("Ahead"),
        Column("Behind"),
        *(Column(title, text.count, "Graphs") for title in ("won", "tied", "lost")),
        Column("Lead (%)", points),
        *(Column(end, points, "95% interval") for end in ("from", "to")),
        *TEST_COLUMNS,
    ]
    rows: list[Row] = []
    for lead in quality.size_leads(comparison):
        test = lead.test
        names = solver_cell(comparison, test.ahead), solver_cell(comparison, test.behind)
        mean = Cell(100 * test.mean, bold=lead.clear)
        evidence = 100 * test.low, 100 * test.high, test.p_value, test.adjusted
        rows.append([*names, lead.won, lead.tied, lead.lost, mean, *evidence])
    return Table(
        "size-tests",
        f"Paired tests on {words.sizes.lower()}",
        columns,
        rows,
        note=f"A graph is won by the better mean {words.size} over seeds. The lead is the mean "
        f"difference in {words.ratio}, in percent. "
        f"The interval is a bootstrap over graphs with {statistics.RESAMPLES:,} resamples, and "
        f"needs {statistics.FEWEST_FOR_AN_INTERVAL} graphs. The signed-rank test is two-sided "
        "and leaves out ties.",
        keys=2,
        bold_means=f"p is below {SIGNIFICANCE} after Holm's correction over all pairs, and more "
        "graphs are won than lost",
    )


def _heuristics_first(comparison: Comparison) -> list[str]:
    return sorted(comparison.solvers, key=lambda spec: spec not in comparison.heuristics)


def _has_seeds(comparison: Comparison) -> bool:
    return bool(comparison.runs["seeds"].max() > 1)


def _largest(values: pd.DataFrame) -> pd.DataFrame:
    """True at the largest values of each row, unless the whole row is equal."""
    values = settled(values)
    return values.eq(values.max(axis=1).where(values.nunique(axis=1) > 1), axis=0)


def _any(flags: pd.DataFrame | pd.Series) -> bool:
    return bool(flags.to_numpy().any())


def _size_format(comparison: Comparison, sizes: pd.DataFrame | pd.Series) -> Callable[[Any], str]:
    """One number of decimals for a whole column, so that its digits line up.

    That is as many as the values have, and one more if some mean needs more.
    """
    values = {*comparison.runs["size"].unique().tolist(), *comparison.graphs["best"].tolist()}
    places = max(len(text.exact(value).partition(".")[2]) for value in values)
    scaled = set((sizes * 10**places).to_numpy().ravel())
    places += any(math.isfinite(size) and size != int(size) for size in scaled)
    return lambda size: f"{size:,.{places}f}" if math.isfinite(size) else text.exact(size)


def _remarks(comparison: Comparison) -> str:
    words = comparison.words
    failed = f" A run that failed or showed no {words.noun} counts as {words.start}."
    failed *= _any(comparison.runs[["failed", "showed_none"]])
    return f"{failed} {unconfirmed_remark(comparison)}".rstrip()


def unconfirmed_remark(comparison: Comparison) -> str:
    """A sentence on the graphs whose best known size may well miss the optimum, or nothing."""
    graphs = comparison.graphs
    if not (number := int((~graphs["confirmed"]).sum())):
        return ""
    return (
        f"On {number:,} of {text.plural(len(graphs), 'graph')} the best known "
        f"{comparison.words.size} is only the best that these runs found, so the optimum may be "
        f"{comparison.sense.beyond} it."
    )
