import threading

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs, optimum, random_graph, shuffled, sparse_graphs, weigh, weighted
from scipy.optimize import linprog

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip.pausing import PausingSearch
from ddbench.solvers.engines.relaxation import Relaxation
from ddbench.solvers.tuned import relaxing

ONLY_THE_ILP = "hybrid-tuned:small=off:presolve=off:partition=off:sparse=off:sweep=off:diagram=off"


@given(graphs() | weighted(graphs() | sparse_graphs(24)), st.sampled_from([0, 0.6]), st.booleans())
def test_the_bound_of_the_relaxation_is_valid_at_every_step(graph, push, cycles):
    if graph.n:
        search, best = Relaxation(graph), optimum(graph)
        search.seeks_cycles = cycles
        for work in 4 ** np.arange(10):
            search.advance(work, push)
            assert search.bound >= best


@pytest.mark.parametrize("seed", range(3))
def test_it_comes_near_the_linear_programme_over_all_maximal_cliques(seed):
    graph = weigh(random_graph(80, 0.1, seed), "spread", seed)
    reference = nx.empty_graph(graph.n)
    reference.add_edges_from(graph.edges.tolist())
    rows = [np.isin(range(graph.n), clique) for clique in nx.find_cliques(reference)]
    exact = -linprog(-graph.weights, np.array(rows, float), np.ones(len(rows))).fun
    search = Relaxation(graph)
    search.advance(10**7)
    assert int(exact) <= search.bound <= 1.01 * exact


@pytest.mark.parametrize("seed", range(3))
def test_odd_cycles_bring_it_near_the_linear_programme_over_all_of_them(seed):
    reference = nx.random_regular_graph(3, 30, seed)
    graph = weigh(Graph(30, list(reference.edges)), "spread", seed)
    cycles = [cycle for cycle in nx.chordless_cycles(reference) if len(cycle) % 2]
    rows = [*reference.edges, *cycles]
    matrix = np.array([np.isin(range(30), row) for row in rows], float)
    exact = -linprog(-graph.weights, matrix, [len(row) // 2 for row in rows]).fun
    search = Relaxation(graph)
    search.seeks_cycles = True
    search.advance(10**7)
    assert int(exact) <= search.bound <= 1.01 * exact


def test_odd_cycles_close_what_cliques_cannot():
    ring = nx.disjoint_union_all(nx.cycle_graph(5 + 2 * (i % 3)) for i in range(60))
    ring.add_edges_from((7 * i, 7 * i + 30) for i in range(50))
    best = ddbench.solve(ring, "ilp").objective
    spec = f"{ONLY_THE_ILP}:ilp=off:sat=off:communities=off:components=off:symmetry=off"
    result = ddbench.solve(ring, spec, time_limit=60)
    assert (result.status, result.objective) == ("optimal", best)
    by_cliques = Relaxation(Graph.from_networkx(ring))
    by_cliques.advance(10**7)
    assert by_cliques.bound > best + 20


def test_it_closes_a_dense_line_graph_without_the_ilp():
    graph = shuffled(nx.line_graph(nx.complete_graph(21)))
    result = ddbench.solve(graph, "hybrid-tuned:small=off:symmetry=off:ilp=off", time_limit=60)
    assert (result.status, result.objective) == ("optimal", 10)


def odd_clumps():
    """A line graph whose relaxation is too high by a half for each clump, and its optimum."""
    clumps = nx.disjoint_union_all(nx.gnm_random_graph(61, 200, seed) for seed in range(4))
    clumps.add_edges_from((-1, 61 * i) for i in range(4))
    return shuffled(nx.line_graph(clumps)), len(nx.max_weight_matching(clumps))


@pytest.fixture
def at_once(monkeypatch):
    monkeypatch.setattr(relaxing, "_FIRST_SECONDS", 0.01)


@pytest.mark.parametrize("backend", ["highs", "cbc", "gurobi", "cplex"])
def test_the_ilp_closes_a_gap_that_cuts_can(backend, at_once):
    pytest.importorskip(
        {"highs": "highspy", "cbc": "cbcbox", "gurobi": "gurobipy"}.get(backend, backend)
    )
    graph, best = odd_clumps()
    spec = f"{ONLY_THE_ILP}:communities=off:backend={backend}"
    result = ddbench.solve(graph, spec, time_limit=60)
    assert (result.status, result.objective) == ("optimal", best)
    assert result.stats["sub_ilps"] >= 1


def test_a_paused_ilp_ends_with_the_solve(at_once, monkeypatch):
    monkeypatch.setattr(relaxing, "_NEAR", 10)
    monkeypatch.setattr(relaxing, "_FEW_VERTICES", 1000)
    turns, advance = [], PausingSearch.advance

    def interrupted(search, seconds):
        advance(search, 0)
        turns.append(search)
        if len(turns) == 3:
            raise LookupError("enough")

    monkeypatch.setattr(PausingSearch, "advance", interrupted)
    before = set(threading.enumerate())
    with pytest.raises(LookupError, match="enough"):
        ddbench.solve(random_graph(400, 0.03, 0), ONLY_THE_ILP, time_limit=60)
    assert len(set(turns)) == 1
    assert turns[0].done
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()


def test_work_goes_on_only_in_its_turns():
    steps = []

    def work(pause):
        for step in range(3):
            steps.append(step)
            pause()
        raise ValueError("its own failure")

    search = PausingSearch(work)
    for turn in range(3):
        assert len(steps) == turn
        search.advance(0)
    with pytest.raises(ValueError, match="its own failure"):
        search.advance(0)


def test_a_graph_of_one_vertex_has_its_weight_as_the_bound():
    search = Relaxation(Graph(1, weights=[7]))
    search.advance(10**4)
    assert search.bound == 7
