"""Run records as one scored DataFrame, with a row for each run."""

from __future__ import annotations

import math
import operator
from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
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
_RUNS_AT_ONCE = 5000  # keeps the temporary arrays of their traces small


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
    shown = (run.objective for run in runs if run.verified or run.status == "optimal")
    found = sense.best([*values, *shown])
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
    compared: it was not, and every solver ran its graph. `seeds` counts the solver's such runs.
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
    current = runs[~runs["superseded"]].groupby("graph")["solver"].transform("nunique")
    runs["compared"] = (current == runs["solver"].nunique()).reindex(runs.index, fill_value=False)
    runs["seeds"] = runs.groupby(["graph", "solver"])["compared"].transform("sum")
    _score_proofs(runs, results[0].sense)
    _score_solutions(runs, results[0].sense)
    return runs


def follow_traces(runs: pd.DataFrame, target: float, sense: Sense) -> pd.DataFrame:
    """Put each run's `time_to_best`, `time_to_target` and `primal_integral` in place of its record.

    Return each `change` of a gap with its `time`, indexed by the run; the first is the rise from 0.
    The primal gap is from the incumbent to the best known value, and the dual gap from that to the
    bound. `is_dual` tells them apart. A failed run gets no credit for its trace.
    """
    best, size = runs["best"], runs["size"]
    share: Any = Decimal(str(target)) / 100 if are_decimals(best) else target / 100
    targets = (best * share).where(sense.is_better(best, 0), best / share)
    targets = targets if are_decimals(best) else targets.round(9)  # 7% of 100 is above 7
    for name, goals in ("time_to_best", size), ("time_to_target", targets):
        # Only reports with a heuristic show these, and they take long to find.
        hit = runs["heuristic"].any() & (size != runs["start"]) & ~sense.is_better(goals, size)
        times = map(limits.time_to, runs["record"][hit], map(plain, goals[hit]))
        runs[name] = pd.Series(times, runs.index[hit], float)
    firsts = range(0, len(runs), _RUNS_AT_ONCE)
    steps = pd.concat(_gap_steps(runs.iloc[i : i + _RUNS_AT_ONCE], sense) for i in firsts)
    primal, ends = steps[~steps["is_dual"]], runs["wall_time"].where(runs["solved"], runs["time"])
    areas = primal["change"] * np.maximum(ends[primal.index].to_numpy() - primal["time"], 0.0)
    runs["primal_integral"] = np.maximum(np.bincount(primal.index, areas, len(runs)), 0.0)
    del runs["record"]  # traces take most of the memory
    return steps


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
    groups = [r.group if r.group and r.group != r.instance else None for r in results]
    families = [r.family or None for r in results]
    for key, names, default in ("group", groups, "graph"), ("family", families, "group"):
        runs[key] = pd.Series(names).groupby(runs["graph"]).transform("first").fillna(runs[default])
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


def _gap_steps(runs: pd.DataFrame, sense: Sense) -> pd.DataFrame:
    names = ("record", "failed", "wall_time", "objective", "bound")
    traces = [
        [(0.0, *record.start), *(() if failed else (*record.trace, end))]
        for record, failed, *end in zip(*(runs[name].tolist() for name in names), strict=True)
    ]
    numbers = chain.from_iterable(chain.from_iterable(traces))
    time, incumbent, bound = np.fromiter(numbers, float).reshape(-1, 3).T
    row = np.repeat(np.arange(len(runs)), list(map(len, traces)))
    best, is_first = runs["best"].to_numpy(float)[row], np.diff(row, prepend=-1) > 0
    steps = []
    for is_dual, gap in (False, gaps(sense, incumbent, best)), (True, gaps(sense, best, bound)):
        change = gap - np.where(is_first, 0.0, np.roll(gap, 1))
        every = pd.DataFrame({"time": time, "change": change, "is_dual": is_dual}, runs.index[row])
        steps.append(every[change != 0])
    return pd.concat(steps)


def _graph_labels(results: Sequence[Result]) -> list[str]:
    """A label for each run's graph: its name, with a suffix where two graphs share one."""
    fields = "instance", "instance_hash", "contender", "complement"
    runs = pd.DataFrame(map(operator.attrgetter(*fields), results), columns=fields)
    names, digests = runs["instance"], runs["instance_hash"]
    # A graph that different solvers ran under different names gets one. A copy keeps its own.
    is_twice = names.groupby([digests, runs["contender"]]).transform("nunique") > 1
    first = names.sort_values().groupby(digests).transform("first")
    labels = names.where(is_twice.groupby(digests).transform("any"), first)
    is_complement = runs["complement"].groupby([labels, digests]).transform("any")
    complements = is_complement.map({True: " (complement)", False: ""})
    for suffix in complements, " (" + digests.str[:8] + ")":
        labels += suffix.where(digests.groupby(labels).transform("nunique") > 1, "")
    return list(labels)
