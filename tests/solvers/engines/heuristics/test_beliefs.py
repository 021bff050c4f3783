import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs, weigh, weighted

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.heuristics.annealing import Annealing
from ddbench.solvers.engines.heuristics.beliefs import Beliefs


def rounded(graph, sweeps, most_feedback):
    beliefs, merger = Beliefs(graph, 0), Annealing(graph, 0)
    for sweep in range(sweeps):
        beliefs.sweep(most_feedback * sweep / sweeps)
    merger.merge(beliefs.levels)
    return merger


@pytest.mark.parametrize("seed", range(3))
def test_beliefs_are_exact_on_a_tree(seed):
    tree = Graph.from_networkx(nx.barabasi_albert_graph(300, 1, seed))
    graph = tree.with_weights(np.random.default_rng(seed).integers(1, 20, tree.n))
    assert rounded(graph, 100, 0).size == ddbench.solve(graph).objective


def test_they_beat_a_short_annealing_on_a_random_graph():
    graph = weigh(Graph(5000, np.random.default_rng(0).integers(5000, size=(15_000, 2))), "spread")
    annealing = Annealing(graph, 0)
    annealing.run(200 * graph.n)
    assert rounded(graph, 100, 0.1).size > annealing.size


@given(graphs() | weighted(graphs()), st.integers(0, 10**6))
def test_merging_any_levels_keeps_a_set_that_is_no_worse(graph, seed):
    merger, rng = Annealing(graph, seed), np.random.default_rng(seed)
    for _ in range(3):
        before = merger.size
        merger.merge(rng.integers(-5, 5, graph.n))
        assert graph.is_independent(merger.best)
        assert before <= merger.size == graph.weight_of(merger.best)
