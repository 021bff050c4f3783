"""The tables of González, Cire, Lodi and Rousseau, filled with the user's runs."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from ddbench.problems import INDEPENDENT_SET
from ddbench.report import text
from ddbench.report.analysis import breakdowns
from ddbench.report.analysis.breakdowns import Field, by_field
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.published import GRAPHS_IN_A_GROUP, published_rows
from ddbench.report.content.table import BLANK, Cell, Column, Row, Table, Value, styled

_COLUMNS = {
    "solved": ("Solved", text.tally),
    "root_ilp": ("ILP at root", text.tally),
    "dd_nodes": ("DD nodes", text.count),
    "sub_ilps": ("Sub-ILPs", text.count),
    "time": ("Time (s)", text.seconds),
}
_SOLVERS_IN_ONE_PANEL = 3
_BEST_TIME = "the best time of the row"


def table6(comparison: Comparison) -> Table:
    comparison.require_graphs()
    fields = [
        (spec, measure)
        for spec in comparison.solvers
        for measure in _COLUMNS
        if measure in ("solved", "time") or spec in comparison.counting(measure)
    ]
    values = by_field(comparison, "group", fields)
    totals = _footer(comparison, values.sum(min_count=1))
    means = zip(fields, _footer(comparison, values.mean()), strict=True)
    partial = any(comparison.matrix(measure)[spec].isna().any() for spec, measure in fields)
    return Table(
        "table6",
        "Results by group (the paper's Table 6)",
        _columns(["Group"], fields),
        _rows(comparison, "group", values),
        [
            ["Total", len(comparison.graphs), *totals],
            ["Average", BLANK, *(mean if field[1] == "time" else BLANK for field, mean in means)],
        ],
        f"{_time_note(comparison)} Total and Average are the sum and the mean of the rows."
        + " Node and sub-ILP counts are means over the runs that report them." * partial,
        bold_means=_BEST_TIME * (len(comparison.solvers) > 1),
    )


def times_by_group(comparison: Comparison) -> Table | None:
    """The times of Table 6 side by side, for when that table has to be cut into panels."""
    solvers = comparison.solvers
    if len(solvers) <= _SOLVERS_IN_ONE_PANEL:
        return None
    comparison.require_graphs()
    times = by_field(comparison, "group", [(spec, "time") for spec in solvers])
    unsolved = breakdowns.unsolved_by_group(comparison)
    marks = comparison.fastest("group", solvers), comparison.by("group", "fell_back") > 0
    parts = (frame.loc[times.index].to_numpy().tolist() for frame in (times, unsolved, *marks))
    return Table(
        "times",
        "Time by group",
        [Column("Group"), *(Column("Time (s)", text.seconds, spec) for spec in solvers)],
        [[name, *map(_time_cell, *row)] for name, *row in zip(times.index, *parts, strict=True)],
        [["Average", *_footer(comparison, times.mean())]],
        f"{_time_note(comparison)} A number in brackets counts the graphs that were not solved.",
        bold_means=_BEST_TIME,
    )


def table7(comparison: Comparison) -> Table:
    comparison.require_graphs()
    hybrids, portfolios = comparison.named("hybrid"), comparison.named("portfolio")
    if not (hybrids and portfolios):
        raise NotApplicableError("it needs runs of both hybrid and portfolio")
    solvers = hybrids + portfolios
    fields = [(spec, measure) for spec in solvers for measure in ("solved", "root_ilp", "time")]
    values = by_field(comparison, "family", fields)
    sums = [BLANK if field[1] == "time" else values[field].sum() for field in fields]
    return Table(
        "table7",
        "Hybrid against portfolio, by family (the paper's Table 7)",
        _columns(["Family"], fields),
        _rows(comparison, "family", values),
        [["Total", len(comparison.graphs), *sums]],
        f"{_time_note(comparison)} ILP at root counts the graphs that the classifier sent to the "
        "ILP solver.",
        bold_means=_BEST_TIME,
    )


def published(comparison: Comparison) -> Table | None:
    if not comparison.settings.paper:
        return None
    comparison.require_graphs()
    if comparison.weighted or comparison.problem != INDEPENDENT_SET:
        raise NotApplicableError("the paper is about independent sets with no weights")
    paper = published_rows(comparison.graphs["group"].unique())
    if paper.empty:
        raise NotApplicableError(
            "no group is one of the paper's 28, which the suite paper-test reconstructs"
        )
    specs = {
        name: specs[0] for name in paper.columns.unique(0) if (specs := comparison.named(name))
    }
    columns, rows = (
        _paper_below(comparison, paper, specs) if specs else _paper_at_the_side(comparison, paper)
    )
    return Table(
        "published",
        "Beside the published Table 6 (other hardware, other graphs)",
        columns,
        rows,
        note="Numbers labelled paper are from González, Cire, Lodi and Rousseau (2019). They were "
        f"measured on other hardware and on {GRAPHS_IN_A_GROUP} other graphs of the same family, "
        "size and density, with CPLEX as the ILP solver and a limit of 7,200 s. Compare which "
        "solver leads, and not the seconds.",
        keys=2 if specs else 1,
    )


def ilp_share(comparison: Comparison) -> Table:
    shares, overall = breakdowns.ilp_shares(comparison)
    marked = comparison.by("group", "fell_back")[shares.columns] > 0
    rows = zip(shares.index, shares.to_numpy().tolist(), marked.to_numpy().tolist(), strict=True)

    def cell(share: float, mark: bool) -> Value | Cell:
        return styled(share, marked=mark)

    return Table(
        "ilp-share",
        "Share of time spent in sub-ILPs",
        [Column("Group"), *(Column("In ILP (%)", text.percent, spec) for spec in shares)],
        [[group, *map(cell, *row)] for group, *row in rows],
        [["All", *map(cell, overall.tolist(), marked.any().tolist())]],
        "The share is the CPU time in the ILP solver divided by all CPU time used, time-outs "
        "included. A graph that is handed whole to the ILP solver counts as one sub-ILP.",
    )


def _paper_below(
    comparison: Comparison, paper: pd.DataFrame, specs: dict[str, str]
) -> tuple[list[Column], list[Row]]:
    """The user ran the paper's solvers, so each published row goes under the measured one."""
    paper = paper[list(specs)]
    fields = [(specs[name], measure) for name, measure in paper.columns]
    values = by_field(comparison, "group", fields).loc[paper.index]
    rows: list[Row] = []
    for group, (_, *ours) in zip(
        paper.index, _rows(comparison, "group", values, False), strict=True
    ):
        rows.append([group, "here", *ours])
        rows.append([group, "paper", GRAPHS_IN_A_GROUP, *paper.loc[group].tolist()])
    return _columns(["Group", "Source"], fields), rows


def _paper_at_the_side(
    comparison: Comparison, paper: pd.DataFrame
) -> tuple[list[Column], list[Row]]:
    """The user ran other solvers, so the published numbers get columns of their own."""
    measures = ("solved", "time")
    ours = [(spec, measure) for spec in comparison.solvers for measure in measures]
    theirs = [field for field in paper.columns if field[1] in measures]
    values = by_field(comparison, "group", ours).loc[paper.index]
    rows = zip(
        _rows(comparison, "group", values, False), paper[theirs].to_numpy().tolist(), strict=True
    )
    labelled = [(f"paper: {name}", measure) for name, measure in theirs]
    return _columns(["Group"], ours + labelled), [[*left, *right] for left, right in rows]


def _columns(keys: Sequence[str], fields: Sequence[Field]) -> list[Column]:
    measures = [Column(*_COLUMNS[measure], spec) for spec, measure in fields]
    return [*map(Column, keys), Column("Graphs", text.count), *measures]


def _rows(comparison: Comparison, key: str, values: pd.DataFrame, bold: bool = True) -> list[Row]:
    """Each group's or family's name, size and values. Bold type and marks go on the times."""

    def on_times(flags: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame({field: flags[field[0]] & (field[1] == "time") for field in values})

    fastest = on_times(comparison.fastest(key, list(values.columns.unique(0))) & bold)
    marked = on_times(comparison.by(key, "fell_back") > 0)
    sizes = breakdowns.sizes(comparison, key)
    parts = (
        part.loc[values.index].to_numpy().tolist() for part in (sizes, values, fastest, marked)
    )
    rows = zip(values.index, *parts, strict=True)
    return [[name, size, *map(styled, *cells)] for name, size, *cells in rows]


def _footer(comparison: Comparison, values: pd.Series) -> Row:
    return [
        styled(value, marked=measure == "time" and spec in comparison.fell_back)
        for (spec, measure), value in values.items()
    ]


def _time_cell(time: float, unsolved: float, fastest: bool, marked: bool) -> Value | Cell:
    if unsolved > 0:
        return Cell(time, fastest, f"({text.tally(unsolved)}) {text.seconds(time)}", marked)
    return styled(time, fastest, marked)


def _time_note(comparison: Comparison) -> str:
    seeds = " Seeds are averaged for each graph." * bool(comparison.runs["seeds"].max() > 1)
    note = f"Times are mean {comparison.clock} seconds, and an unsolved run counts as its time "
    note += f"limit.{seeds}"
    quick = (comparison.by("group", "time") < comparison.settings.noise_floor).sum(axis=1)
    if (quick > 1).any():
        note += (
            f" Times under {comparison.settings.noise_floor:g} s are too short to rank solvers by."
        )
    return note
