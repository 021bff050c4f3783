import json

import networkx as nx
from commands import ddbench
from hypothesis import given, settings
from oracles import graphs, optimum, random_graph, sparse_graphs, weighted

from ddbench import write_graph
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned import interpreted


@settings(max_examples=200)
@given(graphs(22) | sparse_graphs() | weighted(graphs(22)))
def test_it_agrees_with_brute_force(graph):
    interpreted.search(graph, run := set_run(graph.n, weights=graph.weights))
    assert graph.is_independent(run.solution)
    assert run.objective == run.bound == optimum(graph)


def test_it_claims_no_proof_of_a_graph_that_is_too_hard(monkeypatch):
    monkeypatch.setattr(interpreted, "_MOST_WORK", 50_000)
    interpreted.search(random_graph(150, 0.1, seed=1), run := set_run(150))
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
