from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, optimum, shuffled, sparse_graphs, weighted

import ddbench
from ddbench.core.graph import Graph
from ddbench.generators.geometric import diluted_kings
from ddbench.solvers.engines.thin import sweep as module
from ddbench.solvers.engines.thin.layout import Layout, frontier_sizes, lay_out
from ddbench.solvers.engines.thin.sweep import Sweep


def finished(graph, layout, work=10**6):
    sweep = Sweep(graph, layout)
    while not sweep.done and not sweep.is_out_of_room:
        sweep.advance(work)
    return sweep


def maximum_size(graph, layout=None, work=10**6):
    sweep = finished(graph, layout or lay_out(graph, 0), work)
    assert graph.is_independent(sweep.solution())
    assert graph.weight_of(sweep.solution()) == sweep.optimum
    return sweep.optimum


def any_layout(graph, seed):
    draw = np.random.default_rng(seed)
    return Layout(draw.permutation(graph.n), draw.permutation(graph.n))


small_graphs = (graphs(22) | sparse_graphs()).filter(lambda graph: graph.n)
small_graphs |= weighted(small_graphs)


@settings(max_examples=200)
@given(small_graphs, st.sampled_from([1, 10**6]))
def test_it_agrees_with_brute_force_wherever_it_pauses(graph, work):
    assert maximum_size(graph, work=work) == optimum(graph)


@settings(max_examples=200)
@given(small_graphs, st.integers(0, 99), st.sampled_from([0, 200, 10**6]))
def test_it_agrees_with_brute_force_in_any_order_and_with_little_memory(graph, seed, saved):
    with patch.multiple(module, LEAST_ROOM=4, _ROOM_FOR_A_LIVE_NODE=2, MOST_SAVED=saved):
        assert maximum_size(graph, any_layout(graph, seed)) == optimum(graph)


def test_it_claims_nothing_when_a_step_does_not_fit(monkeypatch):
    monkeypatch.setattr(module, "MOST_ROOM", 2**12)
    graph = Graph.from_networkx(nx.random_regular_graph(4, 200, seed=1))
    sweep = finished(graph, lay_out(graph, 0))
    assert (sweep.is_out_of_room, sweep.done, sweep.optimum) == (True, False, None)


def test_a_kings_graph_agrees_with_the_ilp():
    graph = shuffled(diluted_kings(500, 0.8, np.random.RandomState(1)))
    assert maximum_size(graph) == ddbench.solve(graph, "ilp").objective


def test_a_frontier_wider_than_a_word():
    board = nx.strong_product(nx.path_graph(3), nx.complete_graph(70))
    assert maximum_size(Graph.from_networkx(board)) == 2


@pytest.mark.parametrize("columns", [20, 200])
def test_a_shuffled_grid_is_swept_along_its_length(columns):
    graph = shuffled(Graph.from_networkx(nx.grid_2d_graph(20, columns)))
    assert frontier_sizes(graph, lay_out(graph, 0).along).max() <= 21


def test_a_large_random_graph_is_not_laid_out():
    assert lay_out(Graph.from_networkx(nx.random_regular_graph(4, 5000, seed=1)), 0) is None


def test_hybrid_tuned_closes_a_large_kings_graph_by_sweeping():
    graph = shuffled(diluted_kings(2880, 0.8, np.random.RandomState(1)))
    result = ddbench.solve(graph, "hybrid-tuned:diagram=off:sat=off:sparse=off")
    assert (result.status, result.objective) == ("optimal", maximum_size(graph))
    assert result.stats["sweep_nodes"] > 0
