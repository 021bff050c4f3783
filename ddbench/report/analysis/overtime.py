"""Solutions that were reported after the time limit.

A run is killed only a little after its limit, so that it can hand in its answer. A solver that
spends that time searching must gain nothing over one that stops when it is told to.
"""

from __future__ import annotations

import dataclasses

from ddbench.problems import noun_of
from ddbench.records.result import Result
from ddbench.report.analysis.heuristics import has_solution

SLACK = 0.1  # seconds, in which a solver finishes the step that it is in


def without_overtime(result: Result) -> Result:
    """The same record, or a copy without what it found by searching past its limit.

    A late set stays if it is the run's first, or if the run ended on it. Many programs print their
    set only when they are told to stop.
    """
    if not lateness(result) or result.wall_time - _time_to_best(result) <= SLACK:
        return result
    better = (at for at, found, _ in result.trace if result.sense.is_better(found, result.start[0]))
    first = next(better, result.wall_time)
    deadline = max(result.time_limit or 0.0, first) + SLACK
    trace = tuple(point for point in result.trace if point[0] <= deadline)
    if not trace or (objective := trace[-1][1]) == result.objective:
        return result
    message = f"its {noun_of(result.problem)} of {result.objective} came after the time limit"
    message += ", and does not count"
    return dataclasses.replace(result, objective=objective, size=None, trace=trace, message=message)


def lateness(result: Result) -> float:
    """How many seconds after the limit a run reported its best set, or 0 if within the slack."""
    if result.status != "timeout" or result.time_limit is None or not has_solution(result):
        return 0.0
    late = _time_to_best(result) - result.time_limit
    return late if late > SLACK else 0.0


def _time_to_best(result: Result) -> float:
    times = (
        at for at, found, _ in result.trace if not result.sense.is_better(result.objective, found)
    )
    return next(times, result.wall_time)
