"""Weighted graphs through the harness: what the solver sees, and what the record says."""

import json

import numpy as np
import pytest
from oracles import WEIGHT_KINDS, optimum, random_graph, weigh
from weighted_solvers import Heaviest

import ddbench
from ddbench import Graph, InputError, Result, Solver
from ddbench.core.conditions import Conditions
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Instance
from ddbench.runner.local.worker import Worker
from ddbench.runner.packing import pack_solvers

PATH = Graph(5, [(0, 1), (1, 2), (2, 3)], "abcde", weights=[-1, 0.1, 0.15, 0.2, 0])


def saying(vertices, bound):
    class Saying(Solver):
        takes_weights = True

        def solve(self, graph, run):
            run.report_set(vertices)
            run.report_bound(bound)

    return Saying()


def test_shuffled_runs_with_any_weights_find_the_optimum():
    graphs = [weigh(random_graph(12, 0.3, 1), kind) for kind in WEIGHT_KINDS]
    graphs += [graphs[0].with_weights(np.arange(12) % 5 - shift) for shift in (1, 2, 9)]
    packed = pack_solvers({"heaviest": Heaviest()})["heaviest"]
    with Worker() as worker:
        for seed, graph in enumerate(graphs):
            conditions = Conditions(seed, shuffled=True)
            forked = worker.run(
                packed, Instance("g", IndependentSet(), graph), conditions, lambda: False
            )
            for result in (forked, ddbench.solve(graph, Heaviest())):
                assert (result.status, result.objective) == ("optimal", optimum(graph))
                assert graph.weight_of(result.solution) == result.bound
                assert result.size == len(result.solution)
                assert Result.from_dict(json.loads(result.to_json())).bound == result.bound


def test_everything_comes_back_in_the_given_units_and_labels():
    seen = []
    result = ddbench.solve(PATH, Heaviest(), start=["a", "c"], on_progress=seen.append)
    assert (result.objective, result.size, result.solution) == (0.3, 2, ("b", "d"))
    assert (result.n, result.schema, result.stats) == (5, 2, {"start_size": 2})
    steps = [(0.15, 0.45, ("c",)), (0.3, 0.45, ("b", "d")), (0.3, 0.3, ("b", "d"))]
    assert [(step.objective, step.bound, step.solution) for step in seen] == steps
    assert [point[1:] for point in result.trace] == [step[:2] for step in steps]
    assert "Weight    0.3\nBound     0.3\nSize      2" in str(result)


@pytest.mark.parametrize(
    ("vertices", "bound", "fault"),
    [
        ([0, 3], 45, "not an independent set"),  # the graph has a vertex 3, but the solver's not
        ([0, 2], 29, "its bound 0.29 is below its own set of 0.3"),
        ([0], 10, "greedily gives a set of 0.3"),
        ([1], 15, "all the other vertices gives a set of 0.3"),
    ],
)
def test_wrong_answers_are_found_by_weight(vertices, bound, fault):
    result = ddbench.solve(PATH, saying(vertices, bound))
    assert result.status == "wrong"
    assert fault in result.message


def test_one_heavy_vertex_may_be_optimal():
    result = ddbench.solve(Graph(3, [(0, 1), (1, 2)], weights=[1, 3, 1]), saying([1], 3))
    assert (result.status, result.objective, result.size) == ("optimal", 3, 1)


def test_a_solver_that_knows_no_weights_is_refused():
    class Counting(Heaviest):
        takes_weights = False

    with pytest.raises(InputError, match="counting does not take vertex weights"):
        ddbench.solve(PATH, Counting())
