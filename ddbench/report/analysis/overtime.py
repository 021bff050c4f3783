"""Sets that were reported after the time limit.

A run is killed only a little after its limit, so that it can hand in its answer. A solver that
spends that time searching must gain nothing over one that stops when it is told to.
"""

from __future__ import annotations

import dataclasses
import math

from ddbench.core.sense import Value
from ddbench.records.result import Result

SLACK = 0.1  # seconds, in which a solver finishes the step that it is in


def without_overtime(result: Result) -> Result:
    """The same record, or a copy without the sets that it found by searching past its limit.

    A late set stays if it is the run's first, or if the run ended on it. Many programs print their
    set only when they are told to stop.
    """
    if not lateness(result) or result.wall_time - _reported(result, result.objective) <= SLACK:
        return result
    first = _reported(result, math.ulp(0))  # a weight may be below 1
    deadline = max(result.time_limit or 0.0, first) + SLACK
    trace = tuple(point for point in result.trace if point[0] <= deadline)
    if not trace or (objective := trace[-1][1]) == result.objective:
        return result
    message = f"its set of {result.objective} came after the time limit, and does not count"
    return dataclasses.replace(result, objective=objective, size=None, trace=trace, message=message)


def lateness(result: Result) -> float:
    """How many seconds after the limit a run reported its best set, or 0 if within the slack."""
    if result.status != "timeout" or result.time_limit is None or not result.objective:
        return 0.0
    late = _reported(result, result.objective) - result.time_limit
    return late if late > SLACK else 0.0


def _reported(result: Result, size: Value) -> float:
    return next((time for time, found, _ in result.trace if found >= size), result.wall_time)
