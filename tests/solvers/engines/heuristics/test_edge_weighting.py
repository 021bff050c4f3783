import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracles import graphs, optimum, random_graph

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.solvers.engines.heuristics.edge_weighting import LocalSearch
from ddbench.solvers.engines.heuristics.walk import new_walk


def local_search(graph, seed, steps, start=None):
    search = new_walk(graph, seed, start)
    search.run(steps)
    return search.best.tolist()


@given(graphs(max_n=24))
def test_small_graphs_are_solved(graph):
    best = local_search(graph, 0, 2000)
    assert graph.is_independent(best)
    assert len(best) == optimum(graph)


@pytest.mark.parametrize(("n", "density"), [(120, 0.2), (900, 0.01), (700, 0.4)])
def test_slices_do_not_change_the_search(n, density):
    graph = random_graph(n, density, 0)
    search, sizes = LocalSearch(graph, seed=5), []
    for _ in range(100):
        sizes.append(search.run(37))
        assert graph.is_independent(search.best)
        assert len(search.best) == sizes[-1]
    assert sizes == sorted(sizes)
    assert search.best.tolist() == local_search(graph, 5, 3700) != local_search(graph, 6, 3700)


def test_a_hidden_optimum_is_found():
    """Twenty cliques with random edges between them, which spare one vertex of each."""
    clique = np.arange(220) // 11
    hidden = np.arange(220) % 11 == 0
    noise = np.random.default_rng(0).random((220, 220)) < 0.13
    edges = np.argwhere((clique[:, None] == clique) | noise & ~np.outer(hidden, hidden))
    graph = Graph(220, edges).subgraph(np.random.default_rng(1).permutation(220))
    search = LocalSearch(graph)
    assert search.size < 20
    assert search.run(10**6, target=20) == 20
    assert graph.is_independent(search.best)


def test_a_large_sparse_graph_gets_near_its_optimum():
    bipartite = nx.bipartite.gnmk_random_graph(2500, 2500, 8000, seed=0)
    best = 5000 - len(nx.bipartite.maximum_matching(bipartite, range(2500))) // 2
    search = LocalSearch(Graph.from_networkx(bipartite))
    assert search.size < 0.98 * best <= search.run(200_000) <= best


def test_the_start_is_kept_and_checked():
    path = Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4)])
    assert local_search(path, 0, 0, start=[1]) == [1, 4]
    assert local_search(path, 0, 50, start=[1, 3]) == [0, 2, 4]
    with pytest.raises(InputError, match="independent"):
        local_search(path, 0, 0, start=[1, 2])
