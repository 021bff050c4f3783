import json
from itertools import count

import networkx as nx
import pytest
from commands import ddbench
from hypothesis import given, settings
from oracles import graphs, optimum, random_graph, sparse_graphs, weigh, weighted

from ddbench import write_graph
from ddbench.solvers.engines.clique.cover import PROPAGATION
from ddbench.solvers.kernels.cache import NotCompiledError
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned import at_once, solver


@settings(max_examples=200)
@given(graphs(22) | sparse_graphs() | weighted(graphs(22)))
def test_it_agrees_with_brute_force(graph):
    at_once.interpreted_search(graph, run := set_run(graph.n, weights=graph.weights))
    assert graph.is_independent(run.solution)
    assert run.objective == run.bound == optimum(graph)


@given(graphs(16) | weighted(graphs(9)))
def test_the_compiled_search_agrees_with_brute_force(graph):
    at_once.compiled_search(graph, run := set_run(graph.n, weights=graph.weights), PROPAGATION)
    assert graph.is_independent(run.solution)
    assert run.objective == run.bound == optimum(graph)


@pytest.mark.parametrize("kind", [None, "spread"])
def test_a_search_does_not_depend_on_those_before_it(kind):
    def searched(n):
        graph = weigh(random_graph(n, 0.5, n), kind) if kind else random_graph(n, 0.5, n)
        at_once.compiled_search(graph, run := set_run(n, weights=graph.weights), PROPAGATION)
        return run.solution, run.bound, run.stats

    def afresh(n):
        at_once._idle.clear()
        return searched(n)

    sizes = 320, 30, 200, 100, 129, 1, 64
    assert list(map(searched, sizes)) == list(map(afresh, sizes))


def test_the_compiled_search_soon_gives_way_on_a_hard_graph():
    at_once.compiled_search(random_graph(300, 0.1, seed=1), run := set_run(300), PROPAGATION)
    assert 0 < run.objective < run.bound


@pytest.mark.skipif(solver.CHECKED, reason="checked mode never interprets")
def test_a_loop_of_calls_does_not_stay_in_plain_python(monkeypatch):
    def not_compiled():
        raise NotCompiledError

    monkeypatch.setattr(solver, "cached_only", not_compiled)
    monkeypatch.setattr(at_once, "_MOST_INTERPRETED", 200)
    monkeypatch.setattr(at_once, "_calls", count())
    graph, runs = random_graph(20, 0.5, seed=1), [set_run(20) for _ in range(12)]
    for run in runs:
        solver.HybridTuned().solve(graph, run)
    assert ["compiled" in run.stats for run in runs] == [True] * 10 + [False] * 2


def test_it_claims_no_proof_of_a_graph_that_is_too_hard(monkeypatch):
    monkeypatch.setattr(at_once, "_MOST_WORK", 50_000)
    at_once.interpreted_search(random_graph(150, 0.1, seed=1), run := set_run(150))
    assert 0 < run.objective < run.bound < 150


def test_with_an_empty_cache_a_small_graph_compiles_nothing_and_says_so(tmp_path, monkeypatch):
    write_graph(nx.Graph(nx.karate_club_graph().edges), tmp_path / "karate.dimacs")
    monkeypatch.setenv("DDBENCH_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("DDBENCH_CHECKED", raising=False)
    finished = ddbench("solve", "karate.dimacs", "--json", cwd=tmp_path)
    record = json.loads(finished.stdout)
    assert (record["status"], record["objective"]) == ("optimal", 20)
    assert record["stats"]["compiled"] == "no"
    assert "plain Python" in finished.stderr
    assert not list(tmp_path.rglob("*.kernel"))
