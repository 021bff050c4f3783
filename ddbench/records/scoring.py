"""Check a solver's answer against the graph, and give the run its status.

A solver is never trusted to judge itself: its set must be independent, and its bound must hold.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from ddbench.records.attempt import Attempt, Conditions, plain_stats
from ddbench.records.environment import environment
from ddbench.records.misreadings import is_cover, other_readings
from ddbench.records.posing import kept_vertices, posed, posed_set, trivial_bound
from ddbench.records.result import Result, Status, Value

if TYPE_CHECKING:
    from ddbench.core.graph import Graph, Instance


def score(
    attempt: Attempt, instance: Instance, conditions: Conditions, order: list[int] | None = None
) -> Result:
    """Check an attempt against the graph, and return its record.

    `order` is the permutation by which the vertices were shuffled, before the graph was posed.
    """
    graph, shown = instance.graph, attempt.solution
    order = kept_vertices(graph, order)
    if order is not None and shown is not None:
        shown = [order[v] if 0 <= v < len(order) else -1 for v in shown]
    verified = (
        shown is not None
        and graph.is_independent(shown)
        and graph.weight_of(shown) == attempt.objective
    )
    value = graph.unscaled
    if fault := _fault(attempt, shown, verified, instance):
        fault += _hint(attempt, verified, graph if order is None else graph.subgraph(order))
    status, message = ("wrong", fault) if fault else _ending(attempt, conditions)
    return Result(
        **describe(instance, sorted(shown) if verified and shown is not None else None),
        **vars(conditions),
        optimum=instance.optimum,
        solver=attempt.solver,
        status=status,
        objective=value(attempt.objective),
        bound=value(attempt.bound),
        size=len(shown) if verified and shown is not None else None,
        verified=verified,
        cpu_time=round(attempt.cpu_time, 6),
        wall_time=round(attempt.wall_time, 6),
        peak_memory_mb=attempt.peak_memory_mb,
        stats=plain_stats(attempt.stats),
        trace=tuple((time, value(low), value(high)) for time, low, high in attempt.trace),
        message=message,
        log=attempt.log if message or status not in ("optimal", "timeout") else None,
        started=attempt.started,
        environment=environment() | attempt.versions,
    )


def vertices_of(result: Result) -> list[int] | None:
    """A record's set as vertices 0 to n - 1, whatever labels the graph had."""
    positions = result.positions or result.solution
    return None if positions is None else [int(position) - 1 for position in positions]


def describe(instance: Instance, vertices: Sequence[int] | None) -> dict[str, Any]:
    """The fields of a record that name the instance, and these vertices in its labels."""
    graph: Graph = instance.graph
    solution = None if vertices is None else tuple(graph.labels[v] for v in vertices)
    positions = None if vertices is None else tuple(v + 1 for v in vertices)
    is_numbered = all(isinstance(label, Integral) for label in solution or ())  # 1.0 equals 1 too
    return {
        "instance": instance.name,
        "instance_hash": graph.hash,
        "group": instance.group,
        "family": instance.family,
        "n": graph.n,
        "m": graph.m,
        "complement": instance.complement,
        "weighted": graph.weighted,
        "total_weight": graph.unscaled(trivial_bound(graph)) if graph.weighted else None,
        "solution": solution,
        "positions": None if is_numbered and positions == solution else positions,
    }


def misses_optimum(
    objective: Value, bound: Value, verified: bool, optimum: Value | None
) -> str | None:
    """How an answer contradicts a known optimum, if it does. A verified set is never at fault."""
    if optimum is not None and bound < optimum:
        return f"its bound is {bound}, but the known optimum is {optimum}"
    if optimum is not None and objective > optimum and not verified:
        return f"it claims a set of {objective} and shows none, but the known optimum is {optimum}"
    return None


def _fault(
    attempt: Attempt, shown: list[int] | None, verified: bool, instance: Instance
) -> str | None:
    if shown is not None and not verified:
        return "the reported vertices are not an independent set of the graph"
    objective, bound = map(instance.graph.unscaled, (attempt.objective, attempt.bound))
    if attempt.bound < attempt.objective:
        return f"its bound {bound} is below its own set of {objective}"
    fault = misses_optimum(objective, bound, verified, instance.optimum)
    return fault or _greedy_fault(instance.graph, shown or [], objective, bound)


def _hint(attempt: Attempt, verified: bool, graph: Graph) -> str:
    """How else a wrong answer could be read, on the graph as the solver saw it."""
    listed, notation = attempt.solution, attempt.notation
    if not listed or (notation and notation.cover):  # a cover was explained when it was read
        return ""
    # A valid set that is too small to be optimal may have been meant as a cover.
    if verified and not (2 * len(listed) < graph.n and is_cover(graph, listed)):
        return ""
    return other_readings(graph, listed, notation)


def _greedy_fault(graph: Graph, shown: Sequence[int], objective: Value, bound: Value) -> str | None:
    """How a set that is quickly made from the independent set `shown` disproves the bound."""
    from ddbench.core.greedy import extend_greedily  # imports NumPy, which reading records spares

    if bound >= graph.unscaled(total := trivial_bound(graph)):
        return None
    claim = f"its {'claimed optimum' if bound == objective else 'bound'} is {bound}"
    graph, shown = posed(graph), posed_set(graph, shown)
    if (value := graph.unscaled(graph.weight_of(extend_greedily(graph, shown)))) > bound:
        return f"{claim}, but adding vertices greedily gives a set of {value}"
    # In a bipartite graph a cover can pass for a set that no vertex extends.
    if (value := graph.unscaled(total - graph.weight_of(shown))) > bound and is_cover(graph, shown):
        outside = f"the {graph.n - len(shown)} vertices outside its set are independent"
        return f"{claim}, but {outside}" + f" and weigh {value}" * graph.weighted
    return None


def _ending(attempt: Attempt, conditions: Conditions) -> tuple[Status, str | None]:
    if attempt.failure:
        return attempt.failure
    limit = conditions.time_limit or math.inf
    if attempt.bound == attempt.objective:
        late = attempt.wall_time > limit
        return ("timeout", "finished after the time limit") if late else ("optimal", None)
    return "timeout", "stopped early with no proof" if attempt.wall_time < 0.9 * limit else None
