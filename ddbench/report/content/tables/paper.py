"""The tables of González, Cire, Lodi and Rousseau, filled with the user's runs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ddbench.problems import INDEPENDENT_SET
from ddbench.report import text
from ddbench.report.analysis import breakdowns
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.published import GRAPHS_IN_A_GROUP, published_rows
from ddbench.report.content.table import (
    BLANK,
    Cell,
    Column,
    Filled,
    Row,
    Table,
    Value,
    side_by_side,
    styled,
)

Field = tuple[str, str]  # a solver and a measure, such as ("dd", "time")

_COLUMNS = {
    "solved": ("Solved", text.tally),
    "root_ilp": ("ILP at root", text.tally),
    "dd_nodes": ("DD nodes", text.count),
    "sub_ilps": ("Sub-ILPs", text.count),
    "time": ("Time (s)", text.seconds),
}
_OF_ANY_SOLVER = ("solved", "time")
_SOLVERS_IN_ONE_PANEL = 3
_BEST_TIME = "the best time of the row"


def table6(comparison: Comparison) -> Table:
    comparison.require_graphs()
    fields = [
        (spec, measure)
        for spec in comparison.solvers
        for measure in _COLUMNS
        if measure in _OF_ANY_SOLVER or spec in comparison.counting(measure)
    ]
    totals = [_over_rows(comparison, "group", field, "sum") for field in fields]
    means = [
        _over_rows(comparison, "group", f, "mean") if f[1] == "time" else BLANK for f in fields
    ]
    partial = any(comparison.matrix(measure)[spec].isna().any() for spec, measure in fields)
    return Table(
        "table6",
        "Results by group (the paper's Table 6)",
        *side_by_side(_by(comparison, "group", fields)),
        footer=[["Total", len(comparison.graphs), *totals], ["Average", BLANK, *means]],
        note=f"{_time_note(comparison)} Total and Average are the sum and the mean of the rows."
        + " Node and sub-ILP counts are means over the runs that report them." * partial,
        bold_means=_BEST_TIME * (len(comparison.solvers) > 1),
    )


def times_by_group(comparison: Comparison) -> Table | None:
    """The times of Table 6 side by side, for when that table has to be cut into panels."""
    if len(comparison.solvers) <= _SOLVERS_IN_ONE_PANEL:
        return None
    comparison.require_graphs()
    fields = [(spec, "time") for spec in comparison.solvers]
    groups, _, *times = _by(comparison, "group", fields)
    unsolved = comparison.by("group", "solved").rsub(comparison.graphs_in("group"), axis=0)
    filled = [(c, map(_with_unsolved, cells, unsolved[c.group])) for c, cells in times]
    return Table(
        "times",
        "Time by group",
        *side_by_side([groups, *filled]),
        footer=[["Average", *(_over_rows(comparison, "group", f, "mean") for f in fields)]],
        note=f"{_time_note(comparison)} A number in brackets counts the graphs that were not "
        "solved.",
        bold_means=_BEST_TIME,
    )


def table7(comparison: Comparison) -> Table:
    comparison.require_graphs()
    hybrids, portfolios = comparison.named("hybrid"), comparison.named("portfolio")
    if not (hybrids and portfolios):
        raise NotApplicableError("it needs runs of both hybrid and portfolio")
    solvers = hybrids + portfolios
    fields = [(spec, measure) for spec in solvers for measure in ("solved", "root_ilp", "time")]
    sums = [BLANK if f[1] == "time" else _over_rows(comparison, "family", f, "sum") for f in fields]
    return Table(
        "table7",
        "Hybrid against portfolio, by family (the paper's Table 7)",
        *side_by_side(_by(comparison, "family", fields)),
        footer=[["Total", len(comparison.graphs), *sums]],
        note=f"{_time_note(comparison)} ILP at root counts the graphs that the classifier sent to "
        "the ILP solver.",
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
    shared = [field for field in paper if comparison.named(field[0])]
    fields = [(comparison.named(name)[0], measure) for name, measure in shared]
    fields = fields or [(spec, each) for spec in comparison.solvers for each in _OF_ANY_SOLVER]
    columns, measured = side_by_side(_by(comparison, "group", fields, bold=False))
    ours = {group: row for group, *row in measured}
    rows: list[Row] = []
    if shared:  # the user ran the paper's solvers, so each published row goes under the measured
        columns.insert(1, Column("Source"))
        for group, *theirs in paper[shared].astype(float).itertuples():
            rows += [[group, "here", *ours[group]], [group, "paper", GRAPHS_IN_A_GROUP, *theirs]]
    else:
        paper = paper[[field for field in paper if field[1] in _OF_ANY_SOLVER]].astype(float)
        columns += [Column(*_COLUMNS[measure], f"paper: {name}") for name, measure in paper]
        rows = [[group, *ours[group], *theirs] for group, *theirs in paper.itertuples()]
    return Table(
        "published",
        "Beside the published Table 6 (other hardware, other graphs)",
        columns,
        rows,
        note="Numbers labelled paper are from González, Cire, Lodi and Rousseau (2019). They were "
        f"measured on other hardware and on {GRAPHS_IN_A_GROUP} other graphs of the same family, "
        "size and density, with CPLEX as the ILP solver and a limit of 7,200 s. Compare which "
        "solver leads, and not the seconds.",
        keys=2 if shared else 1,
    )


def ilp_share(comparison: Comparison) -> Table:
    shares, overall = breakdowns.ilp_shares(comparison)
    marked = comparison.by("group", "fell_back") > 0
    filled: list[Filled] = [(Column("Group"), shares.index)]
    for spec in shares:
        cells = (styled(x, marked=m) for x, m in zip(shares[spec], marked[spec], strict=True))
        filled.append((Column("In ILP (%)", text.percent, spec), list(cells)))
    return Table(
        "ilp-share",
        "Share of time spent in sub-ILPs",
        *side_by_side(filled),
        footer=[["All", *(styled(overall[s], marked=s in comparison.fell_back) for s in shares)]],
        note="The share is the CPU time in the ILP solver divided by all CPU time used, time-outs "
        "included. A graph that is handed whole to the ILP solver counts as one sub-ILP.",
    )


def _by(
    comparison: Comparison, key: str, fields: Sequence[Field], *, bold: bool = True
) -> list[Filled]:
    """Each group's or family's name, size and values. Bold type and marks go on the times."""
    fastest = comparison.fastest(key, list(dict(fields))) & bold
    marked, graphs = comparison.by(key, "fell_back") > 0, comparison.graphs_in(key)
    filled = [(Column(key.capitalize()), graphs.index), (Column("Graphs", text.count), graphs)]
    for spec, measure in fields:
        values = comparison.by(key, measure)[spec]
        cells = map(styled, values, fastest[spec], marked[spec]) if measure == "time" else values
        filled.append((Column(*_COLUMNS[measure], spec), cells))
    return filled


def _over_rows(comparison: Comparison, key: str, field: Field, how: str) -> Value | Cell:
    """The "sum" or the "mean" of a column."""
    spec, measure = field
    values = comparison.by(key, measure)[spec]
    value = float(values.agg(how)) if values.count() else None
    return styled(value, marked=measure == "time" and spec in comparison.fell_back)


def _with_unsolved(time: Value | Cell, unsolved: float) -> Value | Cell:
    if not unsolved > 0:
        return time
    cell = time if isinstance(time, Cell) else Cell(time)
    return replace(cell, text=f"({text.tally(unsolved)}) {text.seconds(float(cell.value or 0))}")


def _time_note(comparison: Comparison) -> str:
    note = f"Times are mean {comparison.clock} seconds, and an unsolved run counts as its time "
    note += "limit." + " Seeds are averaged for each graph." * comparison.has_seeds
    floor = comparison.settings.noise_floor
    if (comparison.by("group", "time") < floor).sum(axis=1).max() > 1:
        note += f" Times under {floor:g} s are too short to rank solvers by."
    return note
