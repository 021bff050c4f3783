"""The harness assumes nothing of a problem: here is one with no graph, and perhaps no solution."""

import json
import math

import pytest
from routing import Stops, Tour, Walker

import ddbench
from ddbench.problems import PROBLEMS
from ddbench.problems.problem import Instance

STOPS = Stops((0, 9, 4, 7), deadline=30)


@pytest.fixture(autouse=True)
def _known(monkeypatch):
    monkeypatch.setitem(PROBLEMS, Tour.name, "routing:Tour")


def test_a_tour_keeps_its_order_and_a_late_one_is_wrong():
    result = ddbench.solve(Instance("four", Tour(), STOPS), Walker())
    assert (result.status, result.objective, result.solution) == ("optimal", 9, (0, 2, 3, 1))
    late = ddbench.solve(Instance("four", Tour(), Stops(STOPS.places, 8)), Walker("careless"))
    assert (late.status, late.message) == ("wrong", "the tour misses the deadline")


def test_runs_with_no_solution_are_stored_and_audited(tmp_path):
    instances = [Instance("loose", Tour(), STOPS), Instance("tight", Tour(), Stops((0, 5), 4))]
    solvers = [Walker(), Walker("idle"), Walker("gloomy")]
    ddbench.run(instances, solvers, out=tmp_path)
    runs = ddbench.load_results(tmp_path)
    assert list(zip(runs.status, runs.objective, runs.bound, strict=True)) == [
        ("optimal", 9, 9),
        ("timeout", math.inf, 0),
        ("wrong", math.inf, math.inf),
        ("infeasible", math.inf, math.inf),
        ("timeout", math.inf, 0),
        ("infeasible", math.inf, math.inf),
    ]
    assert json.loads((tmp_path / "runs.jsonl").read_text().splitlines()[1])["objective"] == "inf"
    assert ddbench.run(instances, solvers, out=tmp_path, dry_run=True).empty


def test_a_solver_of_another_problem_is_refused():
    with pytest.raises(ddbench.InputError, match="cannot solve tour"):
        ddbench.solve(Instance("four", Tour(), STOPS), "ilp")
