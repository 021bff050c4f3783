"""The training data: each graph's features, and the measured times of ILP and DD on it."""

from __future__ import annotations

import logging
import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

from ddbench.core.clock import cpu_seconds
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.options import suggest
from ddbench.core.progress import progress
from ddbench.ml.features import compute_features, warm_up
from ddbench.problems import COVER, GRAPH_PROBLEMS, INDEPENDENT_SET, problem_named
from ddbench.records.result import Result

logger = logging.getLogger(__name__)

T = TypeVar("T")
Pair = tuple[list[Result], list[Result]]  # the runs of ILP and of DD on one graph

MIN_GRAPHS = 20
STATUSES = ("optimal", "timeout", "memout")
FELL_BACK = "graphs on which a solver ran short of memory and changed its algorithm"


@dataclass(frozen=True)
class Timing:
    """One solver on one graph, as means over its seeds."""

    solver: str
    status: str  # "optimal" only if every seed was
    time: float  # CPU seconds; an unfinished run counts as its time limit
    gap: float  # (bound - objective) / objective, for the independent set
    runs: int
    limit: float | None

    @property
    def solved(self) -> bool:
        return self.status == "optimal"


@dataclass(frozen=True)
class Measurement:
    """One graph's row of the training data."""

    instance: str
    hash: str
    family: str
    features: tuple[float, ...]
    feature_time: float
    ilp: Timing
    dd: Timing
    environment: str


def without(items: Sequence[T], is_unfit: Callable[[T], object], what: str) -> list[T]:
    """The items that are fit to learn from. The user is told how many were not."""
    kept = [item for item in items if not is_unfit(item)]
    if len(kept) < len(items):
        logger.warning("left out %d %s", len(items) - len(kept), what)
    return kept


def require_enough(graphs: int) -> None:
    if graphs < MIN_GRAPHS:
        raise InputError(
            f"only {graphs} graphs have times of both ilp and dd, and training needs at least "
            f"{MIN_GRAPHS} (hundreds to be useful); generate and run more"
        )


def distinct(rows: Sequence[Measurement]) -> list[Measurement]:
    """Keep one row for each graph, since a copy among the test graphs would raise every score."""
    kept = list({row.hash: row for row in rows}.values())
    if len(kept) < len(rows):
        logger.warning("left out %d rows whose graph a later row repeats", len(rows) - len(kept))
    return kept


def pairs_among(runs: list[Result], ilp: str | None, dd: str | None) -> list[Pair]:
    """The runs to learn from, given any specs that were asked for."""
    if runs and all(run.weighted for run in runs):
        raise InputError("the classifiers know no weights; train on runs made with --unweighted")
    runs = without(runs, lambda run: run.problem not in GRAPH_PROBLEMS, "runs of other problems")
    runs = without(runs, lambda run: run.weighted, "weighted runs, as no feature describes weights")
    # The labels compare CPU times, which mean little across numbers of threads.
    runs = without(runs, lambda run: run.threads > 1, "runs that had several threads")
    pairs = pair_runs(runs, choose_spec(runs, "ilp", ilp), choose_spec(runs, "dd", dd))
    require_enough(len(pairs))
    return pairs


def choose_spec(results: Sequence[Result], name: str, wanted: str | None) -> str:
    """The spec that stands for `name`: the one asked for, the plain name, or its only variant."""
    specs = sorted({result.solver for result in results})
    if (wanted or name) in specs:
        return wanted or name
    if wanted:
        raise InputError(f"the results hold no runs of {wanted}; {suggest(wanted, specs)}")
    variants = [spec for spec in specs if spec.startswith(f"{name}:")]
    if not variants:
        raise InputError(f"the results hold no runs of {name}; use `ddbench run --solvers ilp,dd`")
    if len(variants) > 1:
        raise InputError(f"the results hold {' and '.join(variants)}; pick one with --{name} SPEC")
    return variants[0]


def pair_runs(results: Iterable[Result], ilp: str, dd: str) -> list[Pair]:
    """A pair for each graph on which the usual algorithms of both solvers were timed."""
    by_graph: dict[str, list[Result]] = defaultdict(list)
    for result in sorted(results, key=lambda result: (result.instance, result.seed)):
        if result.solver in (ilp, dd):
            by_graph[result.instance_id].append(result)
    pairs = [(_longest_runs(runs, ilp), _longest_runs(runs, dd)) for runs in by_graph.values()]
    pairs = without(
        pairs, lambda pair: not all(pair), f"graphs that only one of {ilp} and {dd} ran"
    )
    pairs = without(pairs, _has_failure, "graphs on which a run failed or was wrong")
    pairs = without(pairs, _has_fallback, FELL_BACK)
    if len({run.environment.get("cpu") for pair in pairs for run in chain(*pair)}) > 1:
        logger.warning("the runs come from different CPUs, so their times may not be comparable")
    return pairs


def measure(pairs: list[Pair], loaders: Mapping[str, Callable[[], Graph]]) -> list[Measurement]:
    """`loaders` gives each graph by its hash. Features are of the graph that the solvers got."""
    if missing := [ilp[0].instance for ilp, _ in pairs if ilp[0].instance_hash not in loaders]:
        raise InputError(
            f"training needs the graphs to compute their features, and {len(missing)} of the "
            f"{len(pairs)} that were run were not found (such as {', '.join(missing[:3])}); "
            "give them with graphs (--graphs)"
        )
    warm_up()
    rows = []
    with progress("features", len(pairs)) as advance:
        for ilp, dd in pairs:
            run = ilp[0]
            asked = loaders[run.instance_hash]()
            graph = problem_named(run.problem).formulate(asked, INDEPENDENT_SET).data
            started = cpu_seconds()
            features = tuple(compute_features(graph).values())
            seconds = round(cpu_seconds() - started, 6)
            names = run.instance, graph.hash, run.family or ""
            timings = _timing(ilp), _timing(dd)
            environment = "; ".join(f"{key} {value}" for key, value in run.environment.items())
            rows.append(Measurement(*names, features, seconds, *timings, environment))
            advance()
    return rows


def _longest_runs(runs: list[Result], spec: str) -> list[Result]:
    """One run for each seed, under the longest limit that the graph was given."""
    own = [run for run in runs if run.solver == spec]
    longest = max((run.time_limit for run in own), key=lambda x: x or math.inf, default=None)
    chosen = {(run.seed, run.shuffled): run for run in reversed(own) if run.time_limit == longest}
    return list(reversed(chosen.values()))


def _has_failure(pair: Pair) -> bool:
    unsolved = (run for run in chain(*pair) if run.status != "optimal")
    return any(run.status not in STATUSES or run.time_limit is None for run in unsolved)


def _has_fallback(pair: Pair) -> bool:
    return any(run.stats.get("memory_fallback") for run in chain(*pair))


def _timing(runs: list[Result]) -> Timing:
    times = [run.cpu_time if run.status == "optimal" else run.time_limit or 0.0 for run in runs]
    return Timing(
        solver=runs[0].solver,
        status=max((run.status for run in runs), key=STATUSES.index),
        time=round(statistics.fmean(times), 6),
        gap=round(statistics.fmean(map(_gap, runs)), 6),
        runs=len(runs),
        limit=runs[0].time_limit,
    )


def _gap(run: Result) -> float:
    size = run.n - run.objective if run.problem == COVER else run.objective
    return abs(run.bound - run.objective) / max(size, 1)
