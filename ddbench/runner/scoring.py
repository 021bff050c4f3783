"""Check a solver's answer against the instance, and give the run its status.

A solver is never trusted to judge itself. Its answer is put into the terms of the problem that was
asked, and checked there, so a fault in that translation cannot pass either.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from ddbench.core.conditions import Conditions
from ddbench.core.interface import TracePoint
from ddbench.core.sense import Value
from ddbench.problems import INDEPENDENT_SET
from ddbench.problems.problem import NO_SOLUTION, Formulation, Instance, Problem
from ddbench.records.audit import marked_wrong, with_optimum_checked
from ddbench.records.result import Point, Result, Status
from ddbench.records.versions import this_machine
from ddbench.runner.attempt import Attempt, plain_stats


@dataclasses.dataclass(frozen=True)
class Progress:
    """The state of a solve, as `on_progress` receives it."""

    time: float  # wall-clock seconds since the solve began
    objective: Value  # the size of the best solution, or its weight in a weighted graph
    bound: Value  # no solution is better
    solution: tuple[Hashable, ...] | None  # None if the solver claimed a value without it


Watch = Callable[[Progress], object]


def score(
    attempt: Attempt, instance: Instance, conditions: Conditions, formulation: Formulation
) -> Result:
    """Check an attempt at this formulation of the instance, and return its record."""
    problem, data, goal = instance.problem, instance.data, formulation.goal()
    claimed = attempt.trace[-1][1:] if attempt.trace else (goal.objective, goal.bound)
    listed = attempt.solution
    if not attempt.has_reported and goal.solution is not None:
        listed = list(goal.solution)
    bound = formulation.at_best(claimed[1])
    shown, objective, fault = _checked(listed, claimed[0], instance, formulation)
    trace = [
        # Of an earlier solution, rounded weights tell only the least that it was worth.
        (
            seconds,
            objective if value == claimed[0] else formulation.at_worst(value),
            bound if limit == claimed[1] else formulation.at_best(limit),
        )
        for seconds, value, limit in attempt.trace
    ]
    is_pooled = problem.request.pool and problem.meets(bound)
    pool = formulation.pool(shown) if is_pooled and shown is not None else []
    if pool and pool[0] != shown:  # which a heuristic, or a stop at the target, leaves room for
        shown, objective = pool[0], problem.worth(data, pool[0])
        trace.append((round(attempt.wall_time, 6), objective, bound))
    is_closed = bound == objective or claimed[0] == claimed[1]
    status, message = _ending(attempt, conditions, problem, (objective, bound), is_closed=is_closed)
    result = Result(
        **describe(instance, shown),
        **vars(conditions),
        optimum=instance.optimum,
        solver=attempt.solver,
        status=status,
        objective=objective,
        bound=bound,
        verified=shown is not None or (listed is None and objective == problem.sense.nothing),
        cpu_time=round(attempt.cpu_time, 6),
        wall_time=round(attempt.wall_time, 6),
        peak_memory_mb=attempt.peak_memory_mb,
        stats=plain_stats(attempt.stats),
        trace=tuple(trace),
        target=problem.request.target,
        pool=_good_enough(pool, instance) if problem.request.pool else None,
        message=message,
        started=attempt.started,
        environment=this_machine() | attempt.versions,
    )
    if not fault and problem.sense.is_better(objective, bound):
        own = f"its own {problem.noun} of {objective}"
        fault = f"its bound {bound} is {problem.sense.short_of} {own}"
    result = marked_wrong(result, fault) if fault else with_optimum_checked(result, result.optimum)
    is_in_doubt = bound != result.start[1] and not problem.request.is_forced
    if result.status != "wrong" and is_in_doubt:
        result = _with_counterexample(result, problem.counterexamples(data, shown), instance)
    if result.status == "wrong" and listed:
        hint = formulation.problem.other_readings(formulation.data, listed, attempt.notation)
        result = dataclasses.replace(result, message=f"{result.message}{hint}")
    return dataclasses.replace(result, log=attempt.log) if result.message else result


def progress_of(
    point: TracePoint, instance: Instance, given: Formulation, listed: list[int] | None = None
) -> Progress:
    """A point of a solver's trace and its solution, in the terms of the problem that was asked."""
    solution = None if listed is None else given.from_solver(listed)
    objective, shown = given.at_worst(point[1]), None
    if solution is not None and solution != NO_SOLUTION:  # which is left for `score` to call wrong
        shown = instance.problem.describe(instance.data, solution)["solution"]
        objective = instance.problem.worth(instance.data, solution)
    return Progress(point[0], objective, given.at_best(point[2]), shown)


def describe(instance: Instance, solution: Sequence[int] | None) -> dict[str, Any]:
    """The fields of a record that name the instance, and show this solution in the user's terms."""
    problem, data = instance.problem, instance.data
    fields = {
        "problem": problem.name,
        "sense": problem.sense,
        "instance": instance.name,
        "instance_hash": data.hash,
        "group": instance.group,
        "family": instance.family,
        "n": data.n,
        "m": data.m,
        "complement": instance.complement,
        "weighted": data.weighted,
    }
    if problem.name != INDEPENDENT_SET or problem.request.is_forced:
        fields["trivial"] = problem.trivial(data)
    return fields | problem.describe(data, solution)


def described_as(result: Result, instance: Instance) -> Result:
    """The same run under this name of its instance, with the solution in this one's labels."""
    solution = None
    if result.solution is not None:
        solution = instance.problem.solution_in(result.solution, result.positions)
    return dataclasses.replace(result, **describe(instance, solution))


def _checked(
    listed: list[int] | None, claimed: Value, instance: Instance, formulation: Formulation
) -> tuple[list[int] | None, Value, str | None]:
    """The solution and its value if that is as claimed, or else the claim and the fault."""
    problem, data, least = instance.problem, instance.data, formulation.at_worst(claimed)
    if listed is None:
        return None, least, None
    solution = formulation.from_solver(listed)
    if fault := problem.fault(data, solution):
        return None, least, fault
    value, sign = problem.worth(data, solution), problem.sense.sign
    if value != least and not sign * least < sign * value <= sign * formulation.at_best(claimed):
        return None, least, f"its {problem.noun} is worth {value}, and not {least}"
    return solution, value, None


def _good_enough(pool: list[list[int]], instance: Instance) -> tuple[tuple[Any, ...], ...]:
    problem, data = instance.problem, instance.data
    wanted = (each for each in pool if problem.meets(problem.worth(data, each)))
    return tuple(problem.describe(data, each)["solution"] for each in wanted)


def _with_counterexample(
    result: Result, examples: Iterable[tuple[int, str]], instance: Instance
) -> Result:
    for scaled, how in examples:
        if result.sense.is_better(value := instance.data.unscaled(scaled), result.bound):
            claim = "claimed optimum" if result.bound == result.objective else "bound"
            better = f"{how} gives a {instance.problem.noun} of {value}"
            return marked_wrong(result, f"its {claim} is {result.bound}, but {better}")
    return result


def _ending(
    attempt: Attempt,
    conditions: Conditions,
    problem: Problem[Any],
    point: Point,
    *,
    is_closed: bool,
) -> tuple[Status, str | None]:
    """`is_closed` says that the bound has met the objective, as far as the solver can tell."""
    if attempt.failure:
        return attempt.failure
    (objective, bound), limit = point, conditions.time_limit or math.inf
    has_target = problem.request.target is not None
    if has_target and problem.meets(objective):
        return "reached", None
    if not is_closed and problem.meets(bound):
        return "timeout", "stopped early with no proof" if attempt.wall_time < 0.9 * limit else None
    if attempt.wall_time > limit:
        return "timeout", "finished after the time limit"
    if has_target:
        return "unreachable", None
    return "infeasible" if abs(bound) == math.inf else "optimal", None
