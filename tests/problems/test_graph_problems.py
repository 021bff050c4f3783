"""Independent set, clique and cover, for a solver of any of the three, against brute force."""

import itertools
import json

import networkx as nx
import pytest
from commands import ddbench as command
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs

import ddbench

PROBLEMS = ["independent-set", "clique", "cover"]


def is_solution(problem, graph, members):
    edges = set(map(tuple, graph.edges.tolist()))
    if problem == "cover":
        return all(u in members or v in members for u, v in edges)
    pairs = itertools.combinations(sorted(members), 2)
    return all((pair in edges) == (problem == "clique") for pair in pairs)


def best(problem, graph):
    subsets = (c for k in range(graph.n + 1) for c in itertools.combinations(range(graph.n), k))
    solutions = [members for members in subsets if is_solution(problem, graph, members)]
    return (min if problem == "cover" else max)(solutions, key=graph.weight_of)


def brute_force(own):
    class BruteForce(ddbench.Solver):
        problem, takes_weights = own, True

        def solve(self, graph, run):
            run.report_set(best(own, graph))
            run.report_bound(run.objective)

    return BruteForce()


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("own", [*PROBLEMS, None])
@settings(max_examples=8)
@given(graphs(max_n=8), st.none() | st.lists(st.integers(-8, 30), min_size=8, max_size=8))
def test_any_solver_answers_any_of_the_three(problem, own, graph, tenths):
    if tenths:
        graph = graph.with_weights([weight / 10 for weight in tenths[: graph.n]])
    result = ddbench.solve(graph, brute_force(own) if own else "hybrid-tuned", problem=problem)
    optimum = graph.unscaled(graph.weight_of(best(problem, graph)))
    assert (result.status, result.objective, result.bound) == ("optimal", optimum, optimum)
    assert is_solution(problem, graph, result.solution)
    assert (result.problem, result.instance_hash) == (problem, graph.hash)
    assert ddbench.Result.from_dict(json.loads(result.to_json())) == result
    assert ddbench.check(graph, result).size == len(result.solution)


def test_a_cover_goes_down_and_its_bound_up_from_a_starting_cover():
    graph, seen = nx.gnp_random_graph(40, 0.2, seed=1), []
    start = set(graph) - set(nx.maximal_independent_set(graph, seed=1))
    result = ddbench.solve(graph, "dd", problem="cover", start=start, on_progress=seen.append)
    assert result.objective == 40 - nx.max_weight_clique(nx.complement(graph), None)[1]
    assert set(seen[0].solution) == start
    objectives, bounds = [p.objective for p in seen], [p.bound for p in seen]
    assert (objectives, bounds) == (sorted(objectives, reverse=True), sorted(bounds))
    with pytest.raises(ddbench.InputError, match="start is not a vertex cover"):
        ddbench.solve(graph, "dd", problem="cover", start=[0])


class Overcovers(ddbench.Solver):
    problem = "cover"

    def solve(self, graph, run):
        run.report_set(range(1, graph.n))
        run.report_bound(run.objective)


def test_the_problems_share_a_folder_and_neither_resumes_nor_refutes_another(tmp_path):
    graph, expected = nx.petersen_graph(), {"independent-set": 4, "clique": 2, "cover": 6}
    for problem, optimum in expected.items():
        solvers = ["clique", Overcovers()]
        runs = ddbench.run(graph, solvers, problem=problem, shuffle=True, out=tmp_path)
        assert (list(runs.status), runs.objective[0]) == (["optimal", "wrong"], optimum)
    stored = ddbench.load_results(tmp_path).query("solver == 'clique'")
    assert dict(zip(stored.problem, stored.objective, strict=True)) == expected
    assert set(stored.status) == {"optimal"}


@pytest.mark.parametrize("flags", [["--problem", "clique"], ["--complement"]])
def test_the_cliques_of_a_graph_whose_complement_is_too_large_to_build(tmp_path, flags):
    graph = nx.path_graph(30_000)
    graph.add_edges_from(itertools.combinations(range(0, 7000, 1000), 2))
    nx.write_edgelist(graph, tmp_path / "g.edges", data=False)
    record = json.loads(command("solve", tmp_path / "g.edges", "--json", *flags).stdout)
    assert (record["status"], sorted(record["solution"])) == ("optimal", [*range(0, 7000, 1000)])


def test_check_names_the_pair_at_fault_and_the_problem_that_the_set_would_solve():
    graph = nx.path_graph("abcde")
    assert ddbench.check(graph, ["b", "d"], problem="cover").size == 2
    verdict = ddbench.check(graph, ["a", "c", "e"], problem="clique")
    assert (verdict.valid, verdict.edge) == (False, ("a", "c"))
    assert "a and c are not adjacent; it would be valid as an independent set" in verdict.message
