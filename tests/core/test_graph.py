import tracemalloc

import networkx as nx
import pytest

from ddbench.core.graph import Graph


@pytest.mark.parametrize("pairs_at_once", [1, 100, 1 << 18])
@pytest.mark.parametrize(("n", "density"), [(0, 0), (1, 0), (9, 0), (9, 1), (23, 0.4), (40, 0.9)])
def test_the_complement_is_that_of_networkx(monkeypatch, pairs_at_once, n, density):
    monkeypatch.setattr("ddbench.core.graph._PAIRS_AT_ONCE", pairs_at_once)
    other = nx.relabel_nodes(nx.gnp_random_graph(n, density, seed=n), "v{}".format)
    found = Graph.from_networkx(other).complement()
    expected = Graph.from_networkx(nx.complement(other))
    assert found.edges.tolist() == expected.edges.tolist()
    assert (found.hash, found.labels) == (expected.hash, expected.labels)
    assert not found.edges.flags.writeable


def test_a_complement_and_its_hash_take_little_more_memory_than_its_edges():
    tracemalloc.start()
    try:
        complement = Graph(3000, [(0, 1)]).complement()
        assert complement.hash
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.5 * complement.edges.nbytes


@pytest.mark.parametrize(
    "vertices", [[], [7], [0, 1, 2], [2, 3, 5, 8, 11], [8, 2, 11, 5, 3], [-2, -1, 0, 1, 2]]
)
def test_a_subgraph_is_that_of_networkx_in_any_order_of_its_vertices(vertices):
    other = nx.gnp_random_graph(12, 0.7, seed=1)
    places = {v % 12: place for place, v in enumerate(vertices)}
    expected = sorted(sorted((places[u], places[v])) for u, v in other.subgraph(places).edges)
    found = Graph.from_networkx(other).subgraph(vertices)
    assert (found.edges.tolist(), list(found.labels)) == (expected, list(places))
    assert found.hash == Graph(len(vertices), expected).hash
    assert not found.edges.flags.writeable
