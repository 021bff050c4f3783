"""Models and the problems that have them, through the commands, the runner and the checkers."""

import json
import shutil

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from commands import assert_refused, in_process
from oracles import random_graph
from small_models import Knapsack, knapsack, max_cut, tsptw, variant

import ddbench
from ddbench.problems import problem_named
from ddbench.problems.knapsack import Items
from ddbench.problems.modelling.problem import instance_of
from ddbench.problems.tsptw import Stops
from ddbench.solvers import models

SCRIPT = """
import numpy as np
from cheapest import Cheapest
instances = {"easy": Cheapest(np.array([3, 1, 2]), 2), "hopeless": Cheapest(np.array([3]), 2)}
"""
MODULE = '''
import ddbench
class Cheapest(ddbench.Model):
    """Take so many items at the least cost."""
    sense, compiled = "min", False
    def __init__(self, cost, wanted): self.cost, self.wanted = cost, wanted
    def depth(self): return len(self.cost)
    def root(self): return (self.wanted,)
    def choices(self, state, v): return [c for c in (0, 1) if state[0] - c < self.depth() - v]
    def step(self, state, v, choice): return (state[0] - choice,), choice * self.cost[v]
    def merge(self, a, b): return min(a, b)
'''


def test_a_file_of_models_is_run_resumed_and_reported(tmp_path):
    (tmp_path / "mine.py").write_text(SCRIPT)
    (tmp_path / "cheapest.py").write_text(MODULE)
    command = "run", "mine.py", "--solvers", "dd:width=1"
    assert in_process(*command, cwd=tmp_path).returncode == 0
    runs = ddbench.load_results(tmp_path / "results").set_index("instance")
    assert runs.status.to_dict() == {"easy": "optimal", "hopeless": "infeasible"}
    assert (runs.objective["easy"], runs.solution["easy"]) == (3, (0, 1, 1))
    assert "2 of 2 runs are already" in in_process(*command, cwd=tmp_path).stderr
    assert "dd:width=1" in ddbench.make_report(tmp_path / "results").tables["summary"].to_markdown()
    assert in_process("run", "mine.py", "--out", "usual", cwd=tmp_path).returncode == 0
    assert set(ddbench.load_results(tmp_path / "usual").solver) == {"dd"}  # it has no ILP


@pytest.mark.parametrize(
    ("text", "words"),
    [("x = 1", "must set `instances`"), ("\nx = 1 / 0", "line 2: ZeroDivisionError")],
)
def test_a_bad_file_of_models_is_refused(tmp_path, text, words):
    (tmp_path / "mine.py").write_text(text)
    assert_refused(in_process("run", "mine.py", cwd=tmp_path), "mine.py", words)


def test_a_worker_still_knows_the_file_of_a_model(tmp_path):
    wrong = MODULE.replace("min(a, b)", "5") + "instances = Cheapest([3, 1, 2], 2)"
    (tmp_path / "mine.py").write_text(wrong)
    refusal = in_process("solve", "mine.py", "--solver", "dd", cwd=tmp_path)
    assert_refused(refusal, "Cheapest.merge (mine.py, line 11)")


def test_a_subclass_is_a_solver_of_its_problem():
    graph, cls = random_graph(20, 0.3, seed=1), variant(models.IndependentSet, compiled=False)
    for problem in "independent-set", "cover":
        ours, theirs = (ddbench.solve(graph, solver, problem=problem) for solver in (cls, "dd"))
        assert (ours.solver, ours.status) == ("independentset", "optimal")
        assert ours.objective == theirs.objective
    with pytest.raises(ddbench.InputError, match="give its objects as instances"):
        ddbench.solve(graph, Knapsack)


def test_instances_differ_by_any_data_but_not_by_what_is_cached():
    def hash_of(profit):
        return instance_of(Knapsack(profit, [1, 2], 2)).data.hash

    kinds = [3, 4], [3, 5], pd.Series([3, 4]), pd.Series([3, 5]), {0: 3, 1: 4}, {0: 3, 1: 5}
    assert len({hash_of(profit) for profit in kinds}) == len(kinds)
    model = models.IndependentSet(random_graph(9, 0.3, seed=1))
    before = instance_of(model).data.hash
    assert model.neighbours
    assert instance_of(model).data.hash == before


@pytest.mark.parametrize(
    ("problem", "digest"),
    [
        ("knapsack", "b6ef77779ebcf609f03a0d8e7a879f84"),
        ("tsptw", "cd0497ec0c8d61143286079e5e038f31"),
    ],
)
def test_generated_files_hold_the_same_instances_for_good(tmp_path, problem, digest):
    made = ddbench.generate(problem=problem, sizes=6, count=1, out=tmp_path)
    assert (made.written, made[-1].data.hash) == (3, digest)
    assert ddbench.generate(problem=problem, sizes=6, count=1, out=tmp_path).written == 0
    planned = ddbench.run(tmp_path, "dd", problem=problem, out=tmp_path / "runs", dry_run=True)
    assert set(planned.instance_hash) == {each.data.hash for each in made}
    assert set(planned.group) == {each.group for each in made}
    assert ddbench.solve(made[-1], "ilp").status == "optimal"


def test_a_cut_is_in_the_callers_labels():
    result = ddbench.solve(nx.cycle_graph("abcde"), "ilp", problem="max-cut", start=["a"])
    assert result.objective == nx.cut_size(nx.cycle_graph("abcde"), result.solution) == 4


def test_the_command_solves_a_file_with_decimals(tmp_path):
    (tmp_path / "stops.txt").write_text("3\n0 4 6\n4 0 3\n6.25 3 0\n0 100\n10 20\n2 9\n")
    command = "solve", "stops.txt", "--problem", "tsptw", "--solver", "ilp", "--json"
    record = json.loads(in_process(*command, cwd=tmp_path).stdout)
    assert (record["objective"], record["solution"], record["sense"]) == (14, [2, 1, 0], "min")


def test_the_checkers_know_nothing_of_the_models():
    items = Items(np.array([5, 4]), np.array([3, 2]), 4)
    stops = Stops(np.full((3, 3), 4), np.zeros(3, int), np.array([99, 9, 5]))
    cases = [
        ("knapsack", items, [[0, 1]], [[1, 1], [2, 0], [1]]),
        ("tsptw", stops, [[2, 1, 0]], [[1, 2, 0], [0, 2, 1], [2, 2, 0], []]),
    ]
    for name, data, right, wrong in cases:
        faults = [problem_named(name).fault(data, solution) for solution in right + wrong]
        assert [fault is None for fault in faults] == [True] * len(right) + [False] * len(wrong)


def test_a_solver_with_threads_for_graphs_is_planned_with_one(tmp_path):
    options = {"threads": 2, "out": tmp_path, "dry_run": True}
    planned = ddbench.run(knapsack(5, 1)[0], ["hybrid-tuned", "ilp"], **options)
    assert planned.threads.tolist() == [1, 2]


@pytest.mark.parametrize("make", [knapsack, max_cut, tsptw])
def test_a_diagram_of_any_model_encloses_its_optimum(make):
    model, best = make(6, 3)
    restricted, exact, relaxed = (
        ddbench.diagram(model, kind, 2) for kind in ("restricted", "exact", "relaxed")
    )
    sign = model._sign
    assert sign * restricted.bound <= sign * exact.bound == sign * best <= sign * relaxed.bound
    assert ddbench.solve(model, "ilp", start=exact.solution).trace[0][1] == best
    assert relaxed.to_dot().count("peripheries=2") == len(relaxed.cutset) > 0
    assert restricted.to_dot().count("fillcolor=gray95") > 0


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_the_command_draws_a_knapsack(tmp_path):
    (tmp_path / "items.txt").write_text("3 10\n6 5\n7 4\n2.5 6\n")
    in_process("draw", "items.txt", "--problem", "knapsack", "--kind", "exact", cwd=tmp_path)
    assert "of length 13.0" in (tmp_path / "items-exact.svg").read_text()


@pytest.mark.parametrize("command", [["features"], ["solve", "--checkpoint", "saved"]])
def test_what_is_only_for_vertex_sets_says_so(tmp_path, command):
    (tmp_path / "items.txt").write_text("1 10\n6 5\n")
    words = command[0], "items.txt", *command[1:], "--problem", "knapsack"
    assert_refused(in_process(*words, cwd=tmp_path), "only")


@pytest.mark.parametrize("weights", [[1.5, 2, 1, 0.25], [1 / 3, 2, -1e-9, 1 / 7]])
def test_the_model_of_a_graph_answers_in_the_units_of_its_weights(weights):
    graph = ddbench.Graph(4, [(0, 1), (1, 2), (2, 3)], weights=weights)
    result = ddbench.solve(variant(models.IndependentSet, compiled=False)(graph), "dd")
    assert result.status == "optimal"
    assert result.objective == pytest.approx(ddbench.solve(graph).objective, rel=1e-15)
