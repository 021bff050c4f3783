"""Time limits: no run gains by having had longer than its rivals, or by ignoring its own limit."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from ddbench.problems import noun_of
from ddbench.records.result import Result
from ddbench.report.analysis.heuristics import has_solution

SOLVED = ("optimal", "infeasible")
FAILURES = {"wrong": "wrong answer", "error": "error", "memout": "memory-out"}
TEXT_STATS = ("root_class", "memory_fallback")
_SLACK = 0.1  # seconds, in which a solver finishes the step that it is in


def superseded(results: Sequence[Result], graphs: Sequence[str]) -> list[bool]:
    """Whether each run was made again with higher limits."""
    limits = [(r.time_limit or math.inf, r.memory_limit or math.inf) for r in results]
    keys = [(g, r.contender, r.seed, r.shuffled) for g, r in zip(graphs, results, strict=True)]
    last = {keys[i]: i for i in sorted(range(len(results)), key=limits.__getitem__)}
    return [last[key] != i for i, key in enumerate(keys)]


def under_equal_limits(results: Sequence[Result], races: Sequence[Hashable]) -> list[Result]:
    """No run of a race gets longer than another had when it ended unsolved. None is no race."""
    lowest: dict[Hashable, float] = defaultdict(lambda: math.inf)
    for result, race in zip(results, races, strict=True):
        if race is not None and result.status not in SOLVED:
            lowest[race] = min(lowest[race], result.time_limit or math.inf)
    return [stopped_at(result, lowest[race]) for result, race in zip(results, races, strict=True)]


def stopped_at(result: Result, limit: float) -> Result:
    """The record that a lower time limit would have given.

    Counters are dropped, because their values at that time are unknown. A memory fallback is
    kept, because it may have come before the limit.
    """
    if (result.time_limit or math.inf) <= limit:
        return result
    if result.wall_time <= limit or result.status in FAILURES:
        return replace(result, time_limit=limit)
    trace = tuple(point for point in result.trace if point[0] <= limit)
    _, objective, bound = trace[-1] if trace else (0.0, *result.start)
    return replace(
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


def without_overtime(result: Result) -> Result:
    """The same record, or a copy without what it found by searching past its limit.

    A run is killed only a little after its limit, so that it can hand in its answer. A late
    solution stays if it is the run's first, or if the run ended on it, as many programs print
    theirs only when they are told to stop.
    """
    if not lateness(result) or result.wall_time - time_to(result, result.objective) <= _SLACK:
        return result
    better = (at for at, found, _ in result.trace if result.sense.is_better(found, result.start[0]))
    deadline = max(result.time_limit or 0.0, next(better, result.wall_time)) + _SLACK
    trace = tuple(point for point in result.trace if point[0] <= deadline)
    if not trace or (objective := trace[-1][1]) == result.objective:
        return result
    message = f"its {noun_of(result.problem)} of {result.objective} came after the time limit"
    message += ", and does not count"
    return replace(result, objective=objective, size=None, trace=trace, message=message)


def lateness(result: Result) -> float:
    """How many seconds after the limit a run reported its best solution, or 0 within the slack."""
    if result.status != "timeout" or result.time_limit is None or not has_solution(result):
        return 0.0
    late = time_to(result, result.objective) - result.time_limit
    return late if late > _SLACK else 0.0


def time_to(result: Result, goal: float) -> float:
    """When the run first had a solution this good. With no trace of it, that is when it ended."""
    times = (at for at, found, _ in result.trace if not result.sense.is_better(goal, found))
    return next(times, result.wall_time)
