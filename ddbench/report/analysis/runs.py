"""Run records as one scored DataFrame, with a row for each run."""

from __future__ import annotations

import dataclasses
import math
import operator
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import pandas as pd

from ddbench.core.sense import Sense
from ddbench.records.result import Result
from ddbench.report.analysis.best_known import BestKnown
from ddbench.report.analysis.heuristics import SolverKind, stopped_early
from ddbench.report.analysis.names import distinct_without_folders, without_folders
from ddbench.report.analysis.overtime import lateness, without_overtime
from ddbench.report.analysis.values import gaps, ratios, value_columns

SOLVED = ("optimal", "infeasible")
FAILURES = {"wrong": "wrong answer", "error": "error", "memout": "memory-out"}

_FIELDS = (
    *("instance", "instance_hash", "n", "m", "solver", "seed", "status", "started"),
    *("shuffled", "verified", "cpu_time", "wall_time", "trace", "environment", "command"),
    *("problem", "sense", "weighted", "threads", "stats"),
)
_OPTIONAL_NUMBERS = ("time_limit", "memory_limit", "peak_memory_mb")
COUNTERS = ("dd_nodes", "sub_ilps", "ilp_time", "nodes")
TEXT_STATS = ("root_class", "memory_fallback")
VAST = 1e100


def run_frame(
    results: Sequence[Result],
    kinds: Mapping[str, SolverKind],
    best: Mapping[str, BestKnown],
    time_limit: float | None,
    names: Mapping[str, str],
) -> pd.DataFrame:
    """The runs of one problem, scored as if stopped at `time_limit` if that is given.

    The frame has the fields of the records and some derived columns. `graph` is a label that no
    other graph has. `superseded` is true for a run that was made again with higher limits. `time`
    is the CPU time of a solved run or of a heuristic's, and the time limit of any other. `best` is
    the graph's best known size, and `size` is that of the run's solution, or its `start`
    if the run failed.
    Where sets are compared, `cut` is true for a run that lost those from past its limit.
    `limit_lowered` is true for a run that is scored under the lower limit of a rival.
    `objective` and `bound` are within what the graph allows, whatever a wrong run claimed;
    `stated_objective` and `stated_bound` are the record's own.

    `contender` is the `spec` with any number of threads, and `solver` is its name in `names`. If
    any run had several threads, `time` is wall-clock time for all of them.

    If the runs are weighted, `best` and `size` are weights, and `vertices` is a solution's size.
    """
    graphs = _graph_labels(results)
    superseded = _superseded(results, graphs)
    if time_limit is not None:
        results = [_stopped_at(result, time_limit) for result in results]
    alike = _under_equal_limits(results, graphs, superseded, kinds)
    results, lowered = alike, list(map(operator.is_not, alike, results))
    cut = [False] * len(results)
    if any(kinds[result.solver] != "exact" for result in results):
        in_time = list(map(without_overtime, results))
        results, cut = in_time, list(map(operator.is_not, in_time, results))
    runs = pd.DataFrame(map(operator.attrgetter(*_FIELDS), results), columns=_FIELDS)
    for field in _OPTIONAL_NUMBERS:
        runs[field] = [_number(getattr(r, field)) for r in results]
    for key in COUNTERS:
        runs[key] = [_number(r.stats.get(key)) for r in results]
    for key in TEXT_STATS:
        runs[key] = [without_folders(str(r.stats.get(key) or "")) for r in results]
    runs["message"] = [without_folders(r.message or "") for r in results]
    runs["graph"], runs["superseded"] = graphs, superseded
    runs["group"] = [_group(r, graph) for r, graph in zip(results, graphs, strict=True)]
    runs["group"] = runs.groupby("graph")["group"].transform("first")
    runs["family"] = [r.family or None for r in results]
    runs["family"] = runs.groupby("graph")["family"].transform("first").fillna(runs["group"])
    for key in ("graph", "group", "family"):
        runs[key] = runs[key].map(distinct_without_folders(runs[key].unique()))
    runs["kind"], runs["spec"] = runs["solver"].map(kinds), runs["solver"]
    runs["contender"] = [r.contender for r in results]
    runs["solver"] = runs["contender"].map(names)
    runs["stopped_early"] = list(map(stopped_early, results))
    runs["limit_lowered"] = lowered
    known = [best[r.instance_id] for r in results]
    _add_values(runs, results, known)
    runs["vertices"] = [_number(r.size) for r in results]
    runs["confirmed"] = [each.confirmed for each in known]
    runs["proven"] = [each.proven for each in known]
    runs["cut"], runs["lateness"] = cut, list(map(lateness, results))
    _score_proofs(runs, results[0].sense)
    _score_solutions(runs, results[0].sense)
    return runs


def _add_values(runs: pd.DataFrame, results: Sequence[Result], known: Sequence[BestKnown]) -> None:
    columns = value_columns(
        best=[each.size for each in known],
        start=[r.start[0] for r in results],
        start_bound=[r.start[1] for r in results],
        our_bound=[(r.challenge or r.start)[1] for r in results],
        stated_objective=[r.objective for r in results],
        stated_bound=[r.bound for r in results],
    )
    for key, column in columns.items():
        runs[key] = column
    low, high = (runs["start"], runs["start_bound"])[:: results[0].sense.sign]
    for key in ("objective", "bound"):
        stated = runs[f"stated_{key}"]
        runs[key] = stated.mask(stated < low, low).mask(stated > high, high)


def _score_proofs(runs: pd.DataFrame, sense: Sense) -> None:
    runs["solved"] = runs["status"].isin(SOLVED)
    runs["failed"] = runs["status"].isin(FAILURES)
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
    runs["gap"] = 100 * gaps(sense, shown, runs["bound"])
    runs["gap"] = runs["gap"].where(runs["status"] == "timeout")
    runs["root_ilp"] = (runs["root_class"] == "ILP").astype(float)
    runs["dd_nodes"] = runs["dd_nodes"].mask(runs["dd_nodes"].isna() & (runs["root_ilp"] > 0), 0)
    is_tightest = (runs["status"] != "wrong") & sense.is_better(runs["our_bound"], runs["bound"])
    bounds = runs["bound"].where(is_tightest, runs["our_bound"])
    runs["best_bound"] = bounds.groupby(runs["graph"]).transform(
        "min" if sense is Sense.MAX else "max"
    )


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


def _number(value: object) -> float:
    """A counter is whatever its solver chose, so it may be text, or too large to average."""
    return float(value) if isinstance(value, (int, float)) and abs(value) < VAST else math.nan


def _group(result: Result, graph: str) -> str:
    return graph if not result.group or result.group == result.instance else result.group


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


def _superseded(results: Sequence[Result], graphs: Sequence[str]) -> list[bool]:
    def limits(i: int) -> tuple[float, float]:
        return results[i].time_limit or math.inf, results[i].memory_limit or math.inf

    order = sorted(range(len(results)), key=limits)
    last = {
        (graphs[i], results[i].contender, results[i].seed, results[i].shuffled): i for i in order
    }
    kept = set(last.values())
    return [i not in kept for i in range(len(results))]


def _under_equal_limits(
    results: Sequence[Result],
    graphs: Sequence[str],
    superseded: Sequence[bool],
    kinds: Mapping[str, SolverKind],
) -> list[Result]:
    """No exact solver gets longer for a graph than another had when it left that unsolved."""
    rivals = [i for i, r in enumerate(results) if kinds[r.solver] == "exact" and not superseded[i]]
    lowest: dict[str, float] = {}
    for i in rivals:
        if results[i].status not in SOLVED and (limit := results[i].time_limit) is not None:
            lowest[graphs[i]] = min(limit, lowest.get(graphs[i], limit))
    alike = list(results)
    for i in rivals:
        if graphs[i] in lowest:
            alike[i] = _stopped_at(results[i], lowest[graphs[i]])
    return alike


def _stopped_at(result: Result, limit: float) -> Result:
    """The record that a lower time limit would have given.

    Counters are dropped, because their values at that time are unknown. A memory fallback is
    kept, because it may have come before the limit.
    """
    if result.time_limit is not None and result.time_limit <= limit:
        return result
    if result.wall_time <= limit or result.status in FAILURES:
        return dataclasses.replace(result, time_limit=limit)
    trace = tuple(point for point in result.trace if point[0] <= limit)
    _, objective, bound = trace[-1] if trace else (0.0, *result.start)
    return dataclasses.replace(
        result,
        time_limit=limit,
        status="timeout",
        objective=objective,
        bound=bound,
        size=result.size if objective == result.objective else None,
        cpu_time=result.cpu_time * limit / result.wall_time,
        wall_time=limit,
        stats={key: value for key, value in result.stats.items() if key in TEXT_STATS},
        trace=trace,
        message=None,
    )
