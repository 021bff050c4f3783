import signal
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import optimum, random_graph, shuffled, symmetric_graph

import ddbench
from ddbench.core.deadline import at_most
from ddbench.core.graph import Graph
from ddbench.solvers.engines.symmetry import orbits
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned import orbital
from ddbench.solvers.tuned.piece import Piece, Settings


def paley(prime):
    squares = np.arange(1, prime) ** 2 % prime
    differences = (np.arange(prime)[:, None] - np.arange(prime)) % prime
    return shuffled(Graph(prime, np.argwhere(np.isin(differences, squares))))


@pytest.mark.parametrize("engine", [orbital.orbital_cliques, orbital.orbital_reductions])
@settings(max_examples=60)
@given(n=st.integers(8, 32), seed=st.integers(0, 10**6), most=st.sampled_from([1, 3, 1000]))
def test_branching_on_orbits_at_every_node_keeps_the_optimum(engine, n, seed, most):
    graph = symmetric_graph(n, seed)
    run = set_run(graph.n, weights=graph.weights)
    with pytest.MonkeyPatch.context() as patch:
        for name in ("_LEAST_FOR_ORBITS", "_FOR_AN_EDGE", "_FOR_THE_REST"):
            patch.setattr(orbital, name, 1e-9)
        patch.setattr(orbital, "_MOST_NODES", most)
        list(engine(Piece(graph, run, Settings())))
    assert graph.is_independent(run.solution)
    if "orbital_nodes" in run.stats:
        assert run.objective == run.bound == optimum(graph)
    else:
        assert orbits(graph) == []


def test_orbits_are_those_of_all_automorphisms_that_keep_the_weights():
    cycle = Graph.from_networkx(nx.cycle_graph(8))
    assert [len(orbit) for orbit in orbits(cycle)] == [8]
    weighted = cycle.with_weights([5, 1, 1, 1, 5, 1, 1, 1])
    assert [orbit.tolist() for orbit in orbits(weighted)] == [[0, 4], [1, 3, 5, 7], [2, 6]]
    assert orbits(random_graph(60, 0.3, 0)) == []
    assert orbits(Graph.from_networkx(nx.frucht_graph())) == []  # regular, and yet rigid


def test_igraph_is_stopped_when_its_budget_is_spent_and_leaves_no_handler():
    rigid = Graph.from_networkx(nx.random_regular_graph(3, 20_000, 0))
    twice = Graph(2 * rigid.n, np.concatenate([rigid.edges, rigid.edges + rigid.n]))
    usual = signal.getsignal(signal.SIGVTALRM)
    with at_most(1e-3):
        assert orbits(twice) is None
    assert signal.getsignal(signal.SIGVTALRM) == usual
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0)


def test_a_look_that_runs_out_of_time_is_tried_again_for_longer(monkeypatch):
    def slow(graph, budgets):
        return orbits(graph) if budgets > 1 else None

    monkeypatch.setattr(orbital, "orbits", slow)
    graph, run = paley(29), set_run(29)
    strides = list(orbital.orbital_cliques(Piece(graph, run, Settings())))
    assert strides[0] > 10
    assert run.objective == run.bound == 4


def test_on_another_thread_the_search_goes_without_symmetry():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(orbits, paley(13)).result() == []


@pytest.mark.parametrize("threads", [1, 2])
def test_symmetry_spares_nearly_all_of_a_paley_graph(threads):
    result = ddbench.solve(paley(509), threads=threads, time_limit=60)
    assert (result.status, result.objective) == ("optimal", 9)  # Shearer's table
    assert result.stats["orbital_nodes"] >= 2
