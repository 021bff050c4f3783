"""The tables of González, Cire, Lodi and Rousseau, filled with the user's runs."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import replace

import pandas as pd

from ddbench.problems import INDEPENDENT_SET
from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison, NotApplicableError, lowest
from ddbench.report.analysis.published import GRAPHS_IN_A_GROUP, published_rows
from ddbench.report.content.table import BLANK, Cell, Column, Filled, Row, Table, Value, styled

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
    solvers = comparison.solvers
    have = {m: solvers if m in _OF_ANY_SOLVER else comparison.counting(m) for m in _COLUMNS}
    fields = [(spec, measure) for spec in solvers for measure in _COLUMNS if spec in have[measure]]
    filled, values = _by(comparison, "group", fields)
    totals = ["Total", len(comparison.graphs), *_foot(comparison, values.sum(min_count=1))]
    means = ["Average", BLANK, *_foot(comparison, values.mean(), ["time"])]
    note = f"{_time_note(comparison)} Total and Average are the sum and the mean of the rows."
    if any(comparison.matrix(measure)[spec].isna().any() for spec, measure in fields):
        note += " Node and sub-ILP counts are means over the runs that report them."
    title, bold = "Results by group (the paper's Table 6)", _BEST_TIME * (len(solvers) > 1)
    return Table.of(title, filled, note, footer=[totals, means], bold_means=bold)


def times_by_group(comparison: Comparison) -> Table | None:
    """The times of Table 6 side by side, for when that table has to be cut into panels."""
    if len(comparison.solvers) <= _SOLVERS_IN_ONE_PANEL:
        return None
    fields = [(spec, "time") for spec in comparison.solvers]
    (groups, (_, graphs), *times), values = _by(comparison, "group", fields)
    unsolved = comparison.by("group", "solved").rsub(graphs, axis=0)
    filled = [groups, *((c, map(_with_unsolved, cells, unsolved[c.group])) for c, cells in times)]
    footer = [["Average", *_foot(comparison, values.mean())]]
    note = f"{_time_note(comparison)} A number in brackets counts the {comparison.words.graph}s "
    note += "that were not solved."
    return Table.of("Time by group", filled, note, footer=footer, bold_means=_BEST_TIME)


def table7(comparison: Comparison) -> Table:
    hybrids, portfolios = comparison.named("hybrid"), comparison.named("portfolio")
    if not (hybrids and portfolios):
        raise NotApplicableError("it needs runs of both hybrid and portfolio")
    counts = "solved", "root_ilp"
    fields = [(spec, measure) for spec in hybrids + portfolios for measure in (*counts, "time")]
    filled, values = _by(comparison, "family", fields)
    footer = [["Total", len(comparison.graphs), *_foot(comparison, values.sum(), counts)]]
    note = f"{_time_note(comparison)} ILP at root counts the {comparison.words.graph}s that the "
    note += "classifier sent to the ILP solver."
    title = "Hybrid against portfolio, by family (the paper's Table 7)"
    return Table.of(title, filled, note, footer=footer, bold_means=_BEST_TIME)


def published(comparison: Comparison) -> Table | None:
    if not comparison.settings.paper:
        return None
    if comparison.weighted or comparison.problem != INDEPENDENT_SET:
        raise NotApplicableError("the paper is about independent sets with no weights")
    if (paper := published_rows(comparison.graphs["group"].unique()).astype(float)).empty:
        raise NotApplicableError("no group is one of the paper's 28, as those of paper-test are")
    shared = [field for field in paper if comparison.named(field[0])]
    fields = [(comparison.named(name)[0], measure) for name, measure in shared]
    fields = fields or [(spec, each) for spec in comparison.solvers for each in _OF_ANY_SOLVER]
    measured = Table.of("", _by(comparison, "group", fields, bold=False)[0])
    columns, ours = list(measured.columns), {group: row for group, *row in measured.rows}
    rows: list[Row] = []
    if shared:  # the user ran the paper's solvers, so each published row goes under the measured
        columns.insert(1, Column("Source"))
        for group, *theirs in paper[shared].itertuples():
            rows += [[group, "here", *ours[group]], [group, "paper", GRAPHS_IN_A_GROUP, *theirs]]
    else:
        paper = paper[[field for field in paper if field[1] in _OF_ANY_SOLVER]]
        columns += [Column(*_COLUMNS[measure], f"paper: {name}") for name, measure in paper]
        rows = [[group, *ours[group], *theirs] for group, *theirs in paper.itertuples()]
    note = (
        "Numbers labelled paper are from González, Cire, Lodi and Rousseau (2019). They were "
        f"measured on other hardware and on {GRAPHS_IN_A_GROUP} other graphs of the same family, "
        "size and density, with CPLEX as the ILP solver and a limit of 7,200 s. Compare which "
        "solver leads, and not the seconds."
    )
    title = "Beside the published Table 6 (other hardware, other graphs)"
    return Table("", title, columns, rows, note=note, keys=2 if shared else 1)


def ilp_share(comparison: Comparison) -> Table:
    runs = comparison.runs[~comparison.runs["failed"]].dropna(subset="ilp_time")
    if not (solvers := [x for x in comparison.counting("sub_ilps") if x in set(runs["solver"])]):
        raise NotApplicableError("no solver reports time in sub-ILPs")
    marked = comparison.by("group", "fell_back") > 0
    sums = runs.groupby(["group", "solver"])[["ilp_time", "cpu_time"]].sum().unstack()
    ilp, cpu = (sums[key].reindex(marked.index) for key in ("ilp_time", "cpu_time"))
    shares, overall = 100 * ilp / cpu[cpu > 0], 100 * ilp.sum() / cpu.sum()[cpu.sum() > 0]
    filled: list[Filled] = [(Column("Group"), marked.index)]
    for spec in solvers:
        cells = [styled(x, marked=m) for x, m in zip(shares[spec], marked[spec], strict=True)]
        filled.append((Column("In ILP (%)", text.percent, spec), cells))
    footer = [["All", *(styled(overall[x], marked=x in comparison.fell_back) for x in solvers)]]
    note = (
        "The share is the CPU time in the ILP solver divided by all CPU time used, time-outs "
        "included. An instance that is handed whole to the ILP solver counts as one sub-ILP."
    )
    return Table.of("Share of time spent in sub-ILPs", filled, note, footer=footer)


def _by(
    comparison: Comparison, key: str, fields: Sequence[Field], *, bold: bool = True
) -> tuple[list[Filled], pd.DataFrame]:
    """Each group's or family's name, size and values, and the values alone by field."""
    solvers, graphs = list(dict(fields)), comparison.graphs[key].value_counts(sort=False)
    values = {measure: comparison.by(key, measure) for measure in (*_COLUMNS, "fell_back")}
    # Bold type and marks go on the times.
    can_win = (values["solved"][solvers] > 0) & (bold and len(solvers) > 1)
    fastest, marked = lowest(values["time"][solvers].where(can_win)), values["fell_back"] > 0
    filled: list[Filled] = [(Column(key.capitalize()), graphs.index)]
    filled.append((Column(comparison.words.graphs, text.count), graphs))
    for spec, measure in fields:
        own = values[measure][spec]
        cells = map(styled, own, fastest[spec], marked[spec]) if measure == "time" else own
        filled.append((Column(*_COLUMNS[measure], spec), cells))
    return filled, pd.DataFrame({(spec, x): values[x][spec] for spec, x in fields})


def _foot(comparison: Comparison, totals: pd.Series, measures: Container[str] = _COLUMNS) -> Row:
    """The totals of the columns of these measures, and a blank under any other."""
    marked = {(spec, "time") for spec in comparison.fell_back}
    return [styled(x, marked=f in marked) if f[1] in measures else BLANK for f, x in totals.items()]


def _with_unsolved(time: Value | Cell, unsolved: float) -> Value | Cell:
    if not unsolved > 0:
        return time
    cell = time if isinstance(time, Cell) else Cell(time)
    return replace(cell, text=f"({text.tally(unsolved)}) {text.seconds(float(cell.value or 0))}")


def _time_note(comparison: Comparison) -> str:
    note = f"Times are mean {comparison.clock} seconds, and an unsolved run counts as its time "
    note += "limit." + " Seeds are averaged first." * comparison.has_seeds
    floor = comparison.settings.noise_floor
    if (comparison.by("group", "time") < floor).sum(axis=1).max() > 1:
        note += f" Times under {floor:g} s are too short to rank solvers by."
    return note
