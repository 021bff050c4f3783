"""Run records as one scored DataFrame, with a row for each run."""

from __future__ import annotations

import math
import operator
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from ddbench.core.sense import Sense, Value
from ddbench.instances.known import Known
from ddbench.records.result import Result
from ddbench.report.analysis import limits
from ddbench.report.analysis.heuristics import SolverKind, stopped_early
from ddbench.report.analysis.names import distinct_without_folders, without_folders
from ddbench.report.analysis.values import are_decimals, gaps, plain, ratios, value_columns

_FIELDS = (
    *("instance", "instance_hash", "n", "m", "contender", "seed", "status", "started", "threads"),
    *("shuffled", "verified", "cpu_time", "wall_time", "environment", "command", "stats"),
)
COUNTERS = ("dd_nodes", "sub_ilps", "ilp_time", "nodes")


class BestKnown(NamedTuple):
    size: Value
    confirmed: bool  # false if it is merely the best that these runs found
    proven: bool  # no solution is better


def best_known(results: Sequence[Result], known: Mapping[str, Known]) -> dict[str, BestKnown]:
    """The best known value by instance id. `known` has values from outside the runs, by id too.

    It is the best of the verified solutions, those of our own challenges, and the value in `known`.
    A value that was only claimed is ignored, unless a review let its run stand as optimal.
    """
    by_instance: dict[str, list[Result]] = defaultdict(list)
    for run in results:
        by_instance[run.instance_id].append(run)
    return {key: _best(runs, runs[0].sense, known.get(key)) for key, runs in by_instance.items()}


def _best(runs: list[Result], sense: Sense, known: Known | None) -> BestKnown:
    values, bounds = zip(runs[0].start, *(r.challenge for r in runs if r.challenge), strict=True)
    found = sense.best(
        [*values, *(r.objective for r in runs if r.verified or r.status == "optimal")]
    )
    bounds += tuple(run.bound for run in runs if run.status not in limits.FAILURES)
    if known is None or sense.is_better(found, known.size):
        return BestKnown(found, found in bounds, found in bounds)
    return BestKnown(known.size, True, known.proven or known.size in bounds)


def run_frame(
    results: Sequence[Result],
    kinds: Mapping[str, SolverKind],
    best: Mapping[str, BestKnown],
    time_limit: float | None,
    names: Mapping[str, str],
) -> pd.DataFrame:
    """The runs of one problem, scored as if stopped at `time_limit` if that is given.

    The frame has each `record`, most of its fields and counters, and these:

    graph: a label that no other instance has, whether or not the problem is about graphs.
    contender, solver: the `spec` with any number of threads, and its name in `names`.
    superseded: the run was made again with higher limits.
    limit_lowered, cut: it is scored under a rival's lower limit; it lost solutions past its own.
    time: the CPU time of a solved run or of a heuristic's, and the time limit of any other. If any
        run had several threads, it is wall-clock time for all of them.
    best, size: the best known value, and that of the run's solution, or its `start` if it failed.
    vertices: the number of the solution's members, which differs from `size` if they have weights.
    objective, bound: within what the instance allows, whatever a wrong run claimed. The record's
        own are `stated_objective` and `stated_bound`.
    """
    graphs = _graph_labels(results)
    superseded = limits.superseded(results, graphs)
    given = [limits.stopped_at(result, time_limit or math.inf) for result in results]
    rivals = zip(given, graphs, superseded, strict=True)
    races = [None if old or kinds[r.solver] != "exact" else graph for r, graph, old in rivals]
    results = alike = limits.under_equal_limits(given, races)
    if any(kinds[result.solver] != "exact" for result in results):
        results = list(map(limits.without_overtime, alike))
    runs = _fields(results).assign(
        graph=graphs,
        superseded=superseded,
        limit_lowered=list(map(operator.is_not, alike, given)),
        cut=list(map(operator.is_not, results, alike)),
    )
    runs["kind"], runs["solver"] = runs["spec"].map(kinds), runs["contender"].map(names)
    _add_groups(runs, results)
    _add_values(runs, results, [best[result.instance_id] for result in results])
    _score_proofs(runs, results[0].sense)
    _score_solutions(runs, results[0].sense)
    return runs


def times_to_reach(runs: pd.DataFrame, goals: pd.Series, sense: Sense) -> pd.Series:
    """The wall-clock time at which each run first had a solution as good as its goal, or NaN."""
    has_reached = (runs["size"] != runs["start"]) & ~sense.is_better(goals, runs["size"])
    times = map(limits.time_to, runs["record"], map(plain, goals))
    return pd.Series(times, runs.index, float).where(has_reached)


def targets(best: pd.Series, percent: float, sense: Sense) -> pd.Series:
    """The worst values whose ratio to the best known one is at least this percentage."""
    share: Any = Decimal(str(percent)) / 100
    share = share if are_decimals(best) else float(share)
    worst = (best * share).where(sense.is_better(best, 0), best / share)
    return worst if are_decimals(best) else worst.round(9)  # 7% of 100 is above 7


def as_number(value: object) -> float:
    """A counter is whatever its solver chose, so it may be text, or too large to average."""
    return float(value) if isinstance(value, int | float) and abs(value) < 1e100 else math.nan


def _fields(results: Sequence[Result]) -> pd.DataFrame:
    runs = pd.DataFrame(map(operator.attrgetter(*_FIELDS), results), columns=_FIELDS)
    for field in ("time_limit", "memory_limit", "peak_memory_mb"):
        runs[field] = [as_number(getattr(r, field)) for r in results]
    for key in COUNTERS:
        runs[key] = [as_number(r.stats.get(key)) for r in results]
    for key in limits.TEXT_STATS:
        runs[key] = [without_folders(str(r.stats.get(key) or "")) for r in results]
    return runs.assign(
        record=results,
        spec=[r.solver for r in results],
        vertices=[as_number(r.size) for r in results],
        message=[without_folders(r.message or "") for r in results],
        stopped_early=list(map(stopped_early, results)),
        lateness=list(map(limits.lateness, results)),
    )


def _add_groups(runs: pd.DataFrame, results: Sequence[Result]) -> None:
    """A graph has one group and one family. Without them it stands under its own label."""
    groups = pd.Series([r.group if r.group != r.instance else "" for r in results])
    runs["group"] = (
        groups.where(groups != "", runs["graph"]).groupby(runs["graph"]).transform("first")
    )
    families = pd.Series([r.family or None for r in results]).groupby(runs["graph"])
    runs["family"] = families.transform("first").fillna(runs["group"])
    for key in ("graph", "group", "family"):
        runs[key] = runs[key].map(distinct_without_folders(runs[key].unique()))


def _add_values(runs: pd.DataFrame, results: Sequence[Result], known: Sequence[BestKnown]) -> None:
    best, runs["confirmed"], runs["proven"] = zip(*known, strict=True)
    columns = value_columns(
        best=best,
        start=[r.start[0] for r in results],
        start_bound=[r.start[1] for r in results],
        our_bound=[(r.challenge or r.start)[1] for r in results],
        stated_objective=[r.objective for r in results],
        stated_bound=[r.bound for r in results],
    )
    runs[list(columns)] = pd.DataFrame(columns)
    low, high = (runs["start"], runs["start_bound"])[:: results[0].sense.sign]
    for key in ("objective", "bound"):
        stated = runs[f"stated_{key}"]
        runs[key] = stated.mask(stated < low, low).mask(stated > high, high)


def _score_proofs(runs: pd.DataFrame, sense: Sense) -> None:
    runs["solved"] = runs["status"].isin(limits.SOLVED)
    runs["failed"] = runs["status"].isin(limits.FAILURES)
    runs["unverified"] = ~runs["verified"].astype(bool) & ~runs["failed"]
    runs["heuristic"] = runs["kind"] != "exact"
    runs["fell_back"] = runs["memory_fallback"] != ""
    # An unsolved run that had no limit counts as the longest time of all, so it never looks fast.
    clock = "wall_time" if (runs["threads"] > 1).any() else "cpu_time"
    limit = runs["time_limit"].fillna(runs[[clock, "time_limit"]].max().max())
    runs["time"] = runs[clock].where(runs["solved"] | runs["heuristic"], limit).astype(float)
    runs["par10"] = runs["time"].where(runs["solved"], 10 * limit)
    is_only_claimed = runs["unverified"] & sense.is_better(runs["objective"], runs["best"])
    shown = runs["objective"].mask(is_only_claimed, runs["best"])
    runs["gap"] = pd.Series(100 * gaps(sense, shown, runs["bound"]))[runs["status"] == "timeout"]
    runs["root_ilp"] = (runs["root_class"] == "ILP").astype(float)
    runs["dd_nodes"] = runs["dd_nodes"].mask(runs["dd_nodes"].isna() & (runs["root_ilp"] > 0), 0)
    is_tightest = (runs["status"] != "wrong") & sense.is_better(runs["our_bound"], runs["bound"])
    bounds = runs["bound"].where(is_tightest, runs["our_bound"]).groupby(runs["graph"])
    runs["best_bound"] = bounds.transform("min" if sense is Sense.MAX else "max")


def _score_solutions(runs: pd.DataFrame, sense: Sense) -> None:
    runs["size"] = runs["objective"].mask(runs["failed"], runs["start"])
    runs["vertices"] = runs["vertices"].mask(runs["failed"])
    # If no run showed a solution and nothing else is known, only the claims can be compared.
    claimed = runs.groupby("graph")["size"].transform(sense.value)
    runs["best"] = runs["best"].where(runs["best"] != runs["start"], claimed)
    # To do nothing earns no credit just because all the others did the same.
    is_worth_reaching = runs["proven"] | (runs["best"] != runs["start"])
    runs["ratio"] = ratios(sense, runs["size"], runs["best"]) * is_worth_reaching.to_numpy()
    runs["reached"] = runs["ratio"] >= 1
    runs["showed_none"] = (runs["status"] == "timeout") & (runs["objective"] == runs["start"])


def _graph_labels(results: Sequence[Result]) -> list[str]:
    """A label for each run's graph: its name, with a suffix where two graphs share one."""
    names = _names_by_graph(results)
    complement = {(r.instance, r.instance_hash): r.complement for r in results}
    graphs = {(name, key[1]): complement[key] for key, name in names.items()}
    uses = Counter(name for name, _ in graphs)
    labels = {
        graph: graph[0] + " (complement)" * (is_complement and uses[graph[0]] > 1)
        for graph, is_complement in graphs.items()
    }
    uses = Counter(labels.values())
    labels = {g: f"{name} ({g[1][:8]})" if uses[name] > 1 else name for g, name in labels.items()}
    return [labels[names[r.instance, r.instance_hash], r.instance_hash] for r in results]


def _names_by_graph(results: Sequence[Result]) -> dict[tuple[str, str], str]:
    """Give one name to a graph that different solvers ran under different names."""
    solvers: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for result in results:
        solvers[result.instance_hash][result.instance].add(result.contender)
    names: dict[tuple[str, str], str] = {}
    for graph_hash, by_name in solvers.items():
        renamed = sum(map(len, by_name.values())) == len(set().union(*by_name.values()))
        names |= {(name, graph_hash): min(by_name) if renamed else name for name in by_name}
    return names
