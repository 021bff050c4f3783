"""Migrate the record of an independent set to the clique or the cover that it stands for."""

from __future__ import annotations

import dataclasses

import numpy as np

from ddbench.core.sense import Value
from ddbench.problems.problem import Instance
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.records.result import Point, Result
from ddbench.runner.scoring import describe


def restated(result: Result, instance: Instance) -> Result:
    """The solver got the same graph either way, so its times and its counters stand."""
    problem, graph = instance.problem, instance.data
    assert isinstance(problem, VertexSetProblem)
    solution = None
    if result.solution is not None:
        members = np.zeros(graph.n, bool)
        members[problem.solution_in(result.solution, result.positions)] = True
        solution = np.flatnonzero(problem.swap_with_set(members)).tolist()

    def values(objective: Value, bound: Value) -> Point:
        return problem.from_set_value(graph, objective), problem.from_set_value(graph, bound)

    objective, bound = values(result.objective, result.bound)
    return dataclasses.replace(
        result,
        **describe(instance, solution),
        objective=objective,
        bound=bound,
        trace=tuple((point[0], *values(point[1], point[2])) for point in result.trace),
        challenge=result.challenge and values(*result.challenge),
        optimum=instance.optimum,
    )
