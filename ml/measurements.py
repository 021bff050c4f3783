"""The training data: each graph's features, and the measured times of ILP and DD on it."""

from __future__ import annotations

import logging
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ddbench.core.clock import cpu_seconds
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.options import suggest
from ddbench.ml.features import compute_features
from ddbench.problems import COVER
from ddbench.records.result import Result

logger = logging.getLogger(__name__)

MIN_GRAPHS = 20
STATUSES = ("optimal", "timeout", "memout")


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
    memory_fallback: str = ""  # the solvers, if any, that changed their algorithm to save memory


@dataclass(frozen=True)
class Pair:
    """The runs of both solvers on one graph."""

    ilp: list[Result]
    dd: list[Result]

    @property
    def first(self) -> Result:
        return self.ilp[0]

    def measure(self, graph: Graph) -> Measurement:
        """`graph` is the one whose independent sets the solvers sought."""
        started = cpu_seconds()
        features = tuple(compute_features(graph).values())
        fell_back = {run.solver for run in self.ilp + self.dd if run.stats.get("memory_fallback")}
        return Measurement(
            instance=self.first.instance,
            hash=graph.hash,
            family=self.first.family or "",
            features=features,
            feature_time=round(cpu_seconds() - started, 6),
            ilp=_timing(self.ilp),
            dd=_timing(self.dd),
            environment="; ".join(f"{k} {v}" for k, v in self.first.environment.items()),
            memory_fallback=" and ".join(sorted(fell_back)),
        )


def require_enough(graphs: int) -> None:
    if graphs < MIN_GRAPHS:
        raise InputError(
            f"only {graphs} graphs have times of both ilp and dd, and training needs at least "
            f"{MIN_GRAPHS} (hundreds to be useful); generate and run more"
        )


def warn_of_fallbacks(rows: Sequence[Measurement]) -> None:
    for solver, count in Counter(row.memory_fallback for row in rows).items():
        if solver:
            logger.warning(
                "%s had a memory fallback on %d of the %d graphs, so the classifiers learn from "
                "the times of another algorithm; run it again with a higher memory option",
                *(solver, count, len(rows)),
            )


def distinct(rows: Sequence[Measurement]) -> list[Measurement]:
    """Keep one row for each graph, since a copy among the test graphs would raise every score."""
    kept = list({row.hash: row for row in rows}.values())
    if len(kept) < len(rows):
        logger.warning("left out %d rows whose graph a later row repeats", len(rows) - len(kept))
    return kept


def unweighted(results: Sequence[Result]) -> list[Result]:
    """The runs to learn from. No feature describes weights, which change both solvers' times."""
    kept = [result for result in results if not result.weighted]
    if results and not kept:
        raise InputError(
            "the runs are weighted, and the classifiers know no weights; train on runs that were "
            "made with --unweighted"
        )
    if count := len(results) - len(kept):
        logger.warning("left out %d weighted runs, as the classifiers know no weights", count)
    return kept


def sequential(results: Sequence[Result]) -> list[Result]:
    """The labels compare CPU times, which mean little across numbers of threads."""
    kept = [result for result in results if result.threads == 1]
    if count := len(results) - len(kept):
        logger.warning("left out %d runs that had several threads", count)
    return kept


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
    """A pair for each graph that both solvers ran without failing. A warning counts the rest."""
    by_graph: dict[str, list[Result]] = defaultdict(list)
    for result in sorted(results, key=lambda result: (result.instance, result.seed)):
        if result.solver in (ilp, dd):
            by_graph[result.instance_id].append(result)
    every = [Pair(_longest_runs(runs, ilp), _longest_runs(runs, dd)) for runs in by_graph.values()]
    complete = [pair for pair in every if pair.ilp and pair.dd]
    sound = [pair for pair in complete if all(map(_is_timed, pair.ilp + pair.dd))]
    if count := len(every) - len(complete):
        logger.warning("left out %d graphs that only one of %s and %s ran", count, ilp, dd)
    if count := len(complete) - len(sound):
        logger.warning("left out %d graphs on which a run failed or was wrong", count)
    if len({run.environment.get("cpu") for pair in sound for run in pair.ilp + pair.dd}) > 1:
        logger.warning("the runs come from different CPUs, so their times may not be comparable")
    return sound


def _longest_runs(runs: list[Result], spec: str) -> list[Result]:
    """One run for each seed, under the longest limit that the graph was given."""
    own = [run for run in runs if run.solver == spec]
    limits = {run.time_limit for run in own}
    longest = None if None in limits else max(filter(None, limits), default=None)
    chosen = {(run.seed, run.shuffled): run for run in reversed(own) if run.time_limit == longest}
    return list(reversed(chosen.values()))


def _is_timed(run: Result) -> bool:
    return run.status == "optimal" or (run.status in STATUSES and run.time_limit is not None)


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
