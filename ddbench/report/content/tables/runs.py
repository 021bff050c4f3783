"""Tables that list runs (the failed ones, those left out, and all) and what made them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import chain

import pandas as pd

from ddbench.records.versions import version_of
from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison
from ddbench.report.analysis.limits import FAILURES, TEXT_STATS
from ddbench.report.analysis.names import distinct_without_folders, without_folders, without_version
from ddbench.report.analysis.published import in_paper_order
from ddbench.report.analysis.runs import COUNTERS, as_number
from ddbench.report.analysis.values import group_means
from ddbench.report.content.table import FALLBACK_COLUMN, Column, Filled, Row, Table, styled
from ddbench.report.content.verdict.caveats import limits_of

_LONGEST_MESSAGE = 160
_MOST_STATS = 100  # a solver may make up new keys in every run


def failures(comparison: Comparison) -> Table:
    runs = _sorted(comparison.all_runs[comparison.all_runs["failed"]], "status", FAILURES)
    runs = runs.assign(status=runs["status"].map(FAILURES), message=runs["message"].map(_gist))
    note = "None of these counts as solved, and each counts as its full time limit."
    if comparison.heuristics:
        start = comparison.words.start
        note = f"Each counts as {start}, and for an exact solver as its full time limit."
    return Table.of("Failed runs", _listing(comparison, runs, "message"), note, keys=2)


def left_out(comparison: Comparison) -> Table:
    runs = _sorted(comparison.left_out, "graph", in_paper_order(set(comparison.left_out["graph"])))
    filled = _listing(comparison, runs, "stated_objective", "stated_bound", "vertices", "cpu_time")
    note = f"Not every solver ran these {comparison.words.graph}s, so they are in no comparison."
    return Table.of("Runs left out of the comparison", filled, note, keys=2)


def all_runs(comparison: Comparison) -> Table:
    runs = comparison.all_runs
    filled = _listing(comparison, runs)
    filled += [(Column(FALLBACK_COLUMN), runs["memory_fallback"])] * bool(runs["fell_back"].any())
    filled += [(Column("Best known", text.exact), runs["best"])] * bool(comparison.heuristics)
    for key, values in _own_stats(runs).add_prefix("stats.").items():
        filled.append((Column(key, text.number if values.dtype == float else None), values))
    note = "The status timeout means that a run ended with no proof, however early."
    return Table.of("Single runs", filled, note * bool(comparison.heuristics), keys=2)


def own_stats(comparison: Comparison) -> Table | None:
    """The counters that Table 6 lacks, laid out as it is."""
    runs = comparison.runs
    stats = _own_stats(runs).select_dtypes("number").assign(nodes=runs["nodes"])
    stats = stats.drop(columns="seeks_proof", errors="ignore").dropna(axis=1, how="all")
    if stats.empty:
        return None
    by_graph = stats.groupby([runs["graph"], runs["solver"]]).mean().unstack()
    fields = [(key, name) for name in comparison.solvers for key in stats]
    by_graph = by_graph[fields].dropna(axis=1, how="all")
    means = group_means(by_graph, comparison.graphs["group"])
    filled: list[Filled] = [(Column("Group"), means.index)]
    filled += [(Column(key, text.number, solver), means[key, solver]) for key, solver in means]
    note = f"Each is a mean over the {comparison.words.graph}s that have it, time-outs included."
    footer = [["All", *by_graph.mean()]]
    return Table.of("The solvers' own counters by group", filled, note, footer=footer)


def environment(comparison: Comparison) -> Table:
    runs, settings = comparison.all_runs, comparison.environments
    by_key = _sorted(settings, "key", settings["key"].unique())
    counts = by_key.groupby(["key", "value"], sort=False)["runs"].sum()
    rows: list[Row] = [[*setting, number] for setting, number in counts.items()]
    for kind in ("time", "memory"):
        rows += [[f"{kind} limit", *item] for item in limits_of(runs, kind).items()]
    for (name, spec), number in runs[["solver", "contender"]].value_counts(sort=False).items():
        rows += [[f"spec of {name}", spec, number]] * (name != spec)
    columns = [Column("Setting"), Column("Value"), Column("Runs", text.count)]
    return Table("", "Environment", columns, rows)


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
    return Table("", "Versions", columns, rows, note=note)


def _listing(comparison: Comparison, runs: pd.DataFrame, *keys: str) -> list[Filled]:
    """All columns of the runs or, with `keys`, those and the ones that identify a run."""
    words = comparison.words
    columns = {
        "graph": Column(words.graph.capitalize()),
        "group": Column("Group"),
        "solver": Column("Solver"),
        "seed": Column("Seed", str),
        "status": Column("Status"),
        "stated_objective": Column(words.objective.capitalize(), text.exact),
        "stated_bound": Column(words.bound.capitalize(), text.exact),
        **({"vertices": Column("Size", text.count)} if comparison.has_sizes else {}),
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
    status = runs["status"].mask(runs["unverified"], runs["status"].astype(str) + ", unverified")
    runs = runs.assign(status=status, compared=runs["compared"].map({True: "yes", False: "no"}))
    if keys:  # the whole listing has a column for fallbacks, and a short one marks the solver
        names = zip(runs["solver"], runs["fell_back"], strict=True)
        runs["solver"] = [styled(spec, marked=marked) for spec, marked in names]
    shown = ("graph", "solver", "seed", "status", *keys) if keys else columns
    return [(columns[key], runs[key].tolist()) for key in shown if key in columns]


def _own_stats(runs: pd.DataFrame) -> pd.DataFrame:
    """A column for each of the commonest keys: of numbers if it has nothing else, or of text."""
    stats, columns = runs["stats"].tolist(), {}
    uses = Counter(chain.from_iterable(stats))
    keys = [key for key, _ in uses.most_common() if key not in (*COUNTERS, *TEXT_STATS)]
    for key in sorted(keys[:_MOST_STATS]):
        values = [each.get(key) for each in stats]
        columns[key] = pd.Series(map(as_number, values), runs.index, float)
        if columns[key].count() < len(values) - values.count(None):
            texts = ["" if x is None else without_folders(str(x)) for x in values]
            columns[key] = pd.Series(texts, runs.index, object)
    return pd.DataFrame(columns, runs.index).rename(columns=distinct_without_folders(columns))


def _sorted(rows: pd.DataFrame, key: str, order: Iterable[str]) -> pd.DataFrame:
    ranks = {value: rank for rank, value in enumerate(order)}
    return rows.sort_values(key, key=lambda values: values.map(ranks), kind="stable")


def _gist(message: str) -> str:
    """The last line, which is where a traceback names its cause."""
    line = message.strip().rpartition("\n")[2]
    return line if len(line) <= _LONGEST_MESSAGE else line[:_LONGEST_MESSAGE] + "..."
