from itertools import combinations

import pytest
from hypothesis import given
from oracles import graphs, random_graph

from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip.rows import model_rows


def slow_cover(graph):
    edges = {frozenset(edge) for edge in graph.edges.tolist()}
    left, cover = set(edges), []
    while left:
        order = sorted(range(graph.n), key=lambda v: -sum(v in edge for edge in left))
        clique = []
        for allowed in (left, edges):
            for v in order:
                if all(frozenset((u, v)) in allowed for u in clique):
                    clique.append(v)
        left -= set(map(frozenset, combinations(clique, 2)))
        cover.append(clique)
    return cover


@pytest.mark.parametrize("model", ["clique", "edge"])
@given(graph=graphs())
def test_the_rows_forbid_exactly_the_edges(model, graph):
    pairs = [pair for row in model_rows(graph, model) for pair in combinations(row, 2)]
    assert Graph(graph.n, pairs).hash == graph.hash


@given(graph=graphs())
def test_the_cover_is_the_greedy_one(graph):
    assert list(model_rows(graph, "clique")) == slow_cover(graph)


def test_it_stops_when_told():
    assert model_rows(random_graph(30, 0.3, seed=0), "clique", stop=lambda: True) is None


def test_cliques_that_overlap_much_still_fit():
    # Each of the 60 outer vertices needs a clique of its own with the whole core.
    core = 12
    graph = Graph(72, [(u, v) for u in range(core) for v in range(u + 1, 72)])
    rows = model_rows(graph, "clique")
    assert sorted(map(sorted, rows)) == [[*range(core), v] for v in range(core, 72)]
