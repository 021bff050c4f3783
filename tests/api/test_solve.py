import dataclasses
import json
import time

import igraph
import networkx as nx
import numpy as np
import pytest
from misbehaving import Actor, write_cycles

import ddbench
from ddbench.plugins.specs import create_solver


def test_each_kind_of_graph_is_answered_in_its_own_labels(tmp_path):
    named = igraph.Graph.TupleList([("a", "b"), ("b", "c")])
    file = write_cycles(tmp_path, [4]) / "c4.dimacs"
    graphs = [nx.grid_2d_graph(1, 3), named, ddbench.Graph(3, [(0, 1), (1, 2)]), file, str(file)]
    results = [ddbench.solve(graph, Actor()) for graph in graphs]
    expected = [((0, 0), (0, 2)), ("a", "c"), (0, 2), (1, 3), (1, 3)]
    assert [result.solution for result in results] == expected
    assert json.loads(results[0].to_json())["solution"] == ["(0, 0)", "(0, 2)"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        results[0].objective = 9


def test_a_time_out_keeps_the_best_set_and_a_bound():
    result = ddbench.solve(nx.path_graph(5), Actor("wait"), time_limit=0.01)
    assert (result.status, result.solution, result.bound) == ("timeout", (0,), 5)


@pytest.mark.parametrize(
    "arguments", [{"graph": [(0, 1)]}, {"time_limit": -1}, {"seed": -1}, {"solver": "nobody"}]
)
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(ddbench.InputError):
        ddbench.solve(**{"graph": nx.path_graph(2), "solver": Actor()} | arguments)


def test_a_folder_with_no_runs_yet_still_has_the_columns(tmp_path):
    (tmp_path / "runs.jsonl").touch()
    assert list(ddbench.load_results(tmp_path).status) == []


@pytest.mark.parametrize("argument", [{"seed": 1.5}, {"time_limit": "3"}, {"solver": None}])
def test_an_argument_of_the_wrong_type_is_named(argument):
    with pytest.raises(ddbench.InputError, match=f"{next(iter(argument))} must be"):
        ddbench.solve(ddbench.Graph(2), **{"solver": "dd"} | argument)


def test_numpy_arguments_are_recorded_as_numbers():
    result = ddbench.solve(ddbench.Graph(2), "dd", np.float32(60.5), np.int64(2))
    assert '"seed":2,"shuffled":false,"time_limit":60.5,' in result.to_json()


@pytest.mark.parametrize("solver", ["ilp", "dd", "hybrid", "dd-tuned", "clique", "hybrid-tuned"])
def test_a_start_is_kept_and_progress_closes_in_on_the_result(solver):
    graph, seen = nx.relabel_nodes(nx.gnp_random_graph(40, 0.2, seed=1), "v{}".format), []
    start = nx.maximal_independent_set(graph, seed=2)
    result = ddbench.solve(graph, solver, start=start, on_progress=seen.append)
    assert set(seen[0].solution) == set(start)
    assert [(p.time, p.objective, p.bound) for p in seen] == list(result.trace)
    assert all(graph.subgraph(p.solution).size() == 0 for p in seen)
    assert result.objective == nx.max_weight_clique(nx.complement(graph), None)[1] > len(start)
    assert (result.status, result.stats["start_size"]) == ("optimal", len(start))


@pytest.mark.parametrize(
    "solver", ["ilp", "ilp:backend=gurobi", "ilp:backend=cplex", "cpsat", "dd"]
)
def test_an_error_in_the_callback_ends_the_solve(solver):
    try:
        create_solver(solver).check_available()
    except ddbench.InputError as error:
        pytest.skip(str(error))

    def stop(progress):
        raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        ddbench.solve(nx.gnp_random_graph(40, 0.2, seed=1), solver, on_progress=stop)


@pytest.mark.parametrize(
    ("start", "cause"),
    [("ab", "collection"), (["a", "b"], "'a' and 'b'"), (["z"], "'z'"), (["a", "a"], "twice")],
)
def test_a_bad_start_is_refused_with_its_cause(start, cause):
    with pytest.raises(ddbench.InputError, match=cause):
        ddbench.solve(nx.path_graph("abc"), Actor(), start=start)


def test_a_warm_up_is_by_size_and_caches_nothing_for_the_solve():
    warmed, cached = [], []

    class Eager(ddbench.Solver):
        name = "eager"

        def warm_up(self, graph):
            warmed.append(graph.csr)

        def solve(self, graph, run):
            cached.append("csr" in vars(graph))

    solver, graphs = Eager(), [ddbench.Graph(3, [edge]) for edge in [(0, 1), (1, 2)]]
    for graph in [*graphs, ddbench.Graph(4)]:
        graph.neighbours(0)
        ddbench.solve(graph, solver)
    assert (len(warmed), cached) == (2, [False] * 3)


def test_the_complement_gives_a_clique():
    assert set(ddbench.solve(nx.lollipop_graph(4, 3), "ilp", complement=True).solution) == {
        *range(4)
    }


def test_a_memory_limit_is_enforced_in_another_process():
    class Hungry(ddbench.Solver):
        name = "hungry"

        def solve(self, graph, run):
            run.report_set([0, 2])
            held = []
            while len(held) < 200:
                held.append(np.ones(10**6))
                time.sleep(0.005)

    result = ddbench.solve(nx.path_graph("abc"), Hungry(), memory_limit=200)
    assert (result.status, result.solution) == ("memout", ("a", "c"))
