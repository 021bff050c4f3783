"""Tables that list runs (the failed ones, those left out, and all) and what made them."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd
from pandas.api.types import is_numeric_dtype

from ddbench.records.versions import version_of
from ddbench.report import text
from ddbench.report.analysis import conditions
from ddbench.report.analysis.comparison import Comparison, in_paper_order
from ddbench.report.analysis.names import without_folders, without_version
from ddbench.report.analysis.runs import FAILURES
from ddbench.report.analysis.stats import own_stats_of
from ddbench.report.content.table import FALLBACK_COLUMN, Column, Row, Table, styled

_LONGEST_MESSAGE = 160
_STATED = ("stated_objective", "stated_bound")
_STATUS_NOTE = "The status timeout means that a run ended with no proof, however early."

_RUN_COLUMNS = {
    "graph": Column("Graph"),
    "group": Column("Group"),
    "solver": Column("Solver"),
    "seed": Column("Seed", str),
    "status": Column("Status"),
    "stated_objective": Column("Objective", text.exact),
    "stated_bound": Column("Bound", text.exact),
    "vertices": Column("Size", text.count),
    "cpu_time": Column("CPU (s)", text.seconds),
    "wall_time": Column("Wall (s)", text.seconds),
    "time_limit": Column("Limit (s)", text.count),
    "peak_memory_mb": Column("Memory (MB)", text.count),
    "dd_nodes": Column("DD nodes", text.count),
    "sub_ilps": Column("Sub-ILPs", text.count),
    "ilp_time": Column("ILP (s)", text.seconds),
    "nodes": Column("Other nodes", text.count),
    "root_class": Column("Root class"),
    "compared": Column("Compared"),
    "message": Column("Message"),
}


def failures(comparison: Comparison) -> Table:
    runs = comparison.all_runs[comparison.all_runs["failed"]]
    runs = runs.sort_values(
        "status", key=lambda status: status.map(list(FAILURES).index), kind="stable"
    )
    runs = runs.assign(status=runs["status"].map(FAILURES), message=runs["message"].map(_gist))
    columns = {key: _RUN_COLUMNS[key] for key in ("graph", "solver", "seed", "status", "message")}
    note = "None of these counts as solved, and each counts as its full time limit."
    if comparison.heuristics:
        start = comparison.words.start
        note = f"Each counts as {start}, and for an exact solver as its full time limit."
    return _listing("failures", "Failed runs", _with_marks(runs), columns, note)


def left_out(comparison: Comparison) -> Table:
    runs = comparison.left_out
    graphs = in_paper_order(runs["graph"].unique())
    ranks = {graph: rank for rank, graph in enumerate(graphs)}
    runs = runs.sort_values("graph", key=lambda names: names.map(ranks), kind="stable")
    keys = ("graph", "solver", "seed", "status", *_STATED, "vertices", "cpu_time")
    note = "Not every solver ran these graphs, so they are in no mean, ranking or figure."
    columns = {key: column for key, column in _columns(comparison).items() if key in keys}
    runs = _with_marks(_with_unverified(runs))
    return _listing("left-out", "Runs left out of the comparison", runs, columns, note)


def all_runs(comparison: Comparison) -> Table:
    runs = _with_unverified(comparison.all_runs)
    note = _STATUS_NOTE * bool(comparison.heuristics)
    compared = ~runs["superseded"] & ~runs.index.isin(comparison.left_out.index)
    runs = runs.assign(compared=compared.map({True: "yes", False: "no"}))
    fallbacks = {"memory_fallback": Column(FALLBACK_COLUMN)} if runs["fell_back"].any() else {}
    known = {"best": Column("Best known", text.exact)} if comparison.heuristics else {}
    stats = own_stats_of(runs).add_prefix("stats.")
    own = {key: Column(key, text.number if is_numeric_dtype(stats[key]) else None) for key in stats}
    columns = _columns(comparison) | fallbacks | known | own
    return _listing("runs", "Single runs", runs.join(stats), columns, note)


def own_stats(comparison: Comparison) -> Table | None:
    """The counters that Table 6 lacks, laid out as it is."""
    runs = comparison.runs
    stats = own_stats_of(runs).select_dtypes("number").assign(nodes=runs["nodes"])
    stats = stats.drop(columns="seeks_proof", errors="ignore").dropna(axis=1, how="all")
    if stats.empty:
        return None
    by_graph = stats.groupby([runs["graph"], runs["solver"]]).mean().unstack()
    fields = [(key, name) for name in comparison.solvers for key in stats]
    by_graph = by_graph[fields].dropna(axis=1, how="all")
    means = comparison.mean_by("group", by_graph)
    return Table(
        "stats",
        "The solvers' own counters by group",
        [Column("Group"), *(Column(key, text.number, solver) for key, solver in means)],
        list(means.itertuples(name=None)),
        [["All", *by_graph.mean()]],
        "Each number is a mean over the graphs whose runs report it, time-outs included.",
    )


def environment(comparison: Comparison) -> Table:
    runs = comparison.all_runs
    settings = conditions.setting_counts(runs)
    rows: list[Row] = [[key, *item] for key in settings for item in settings[key].items()]
    for key, unit in (("time_limit", "s"), ("memory_limit", "MB")):
        for limit, number in conditions.limits(runs, key).items():
            rows.append([key.replace("_", " "), text.limit(limit, unit), number])
    for (name, spec), number in runs[["solver", "contender"]].value_counts(sort=False).items():
        rows += [[f"spec of {name}", spec, number]] * (name != spec)
    columns = [Column("Setting"), Column("Value"), Column("Runs", text.count)]
    return Table("environment", "Environment", columns, rows)


def versions(comparison: Comparison) -> Table:
    runs = comparison.all_runs
    rows: list[Row] = []
    for spec in sorted(runs["spec"].unique(), key=text.natural_key):
        if spec != without_version(spec):
            own = runs[runs["spec"] == spec]
            marks = version_of({k: v for each in own["environment"] for k, v in each.items()})
            digests = ", ".join(f"{key} {without_folders(value)}" for key, value in marks.items())
            times = sorted(time[:16].replace("T", " ") for time in own["started"].dropna()) or [""]
            rows.append([spec, digests, times[0], times[-1], len(own)])
    titles = "Solver", "Known by", "First run (UTC)", "Last run (UTC)"
    note = "A solver that changed between its runs is compared as one solver for each version."
    columns = [*map(Column, titles), Column("Runs", text.count)]
    return Table("versions", "Versions", columns, rows, note=note)


def _columns(comparison: Comparison) -> dict[str, Column]:
    words = comparison.words
    objective = words.size if comparison.weighted else words.noun
    columns = _RUN_COLUMNS | {
        "stated_objective": Column(objective.capitalize(), text.exact),
        "stated_bound": Column(words.bound.capitalize(), text.exact),
    }
    return {key: columns[key] for key in columns if key != "vertices" or comparison.weighted}


def _with_marks(runs: pd.DataFrame) -> pd.DataFrame:
    names = zip(runs["solver"], runs["fell_back"], strict=True)
    return runs.assign(solver=[styled(spec, marked=marked) for spec, marked in names])


def _with_unverified(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(
        status=runs["status"].mask(runs["unverified"], runs["status"] + ", unverified")
    )


def _gist(message: str) -> str:
    """The last line, which is where a traceback names its cause."""
    line = message.strip().rpartition("\n")[2]
    return line if len(line) <= _LONGEST_MESSAGE else line[:_LONGEST_MESSAGE] + "..."


def _listing(
    name: str, title: str, runs: pd.DataFrame, columns: Mapping[str, Column], note: str = ""
) -> Table:
    rows = list(zip(*(runs[key].tolist() for key in columns), strict=True))
    return Table(name, title, list(columns.values()), rows, note=note, keys=2)
