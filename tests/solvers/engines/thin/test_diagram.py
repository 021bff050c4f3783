import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, optimum, random_graph, sparse_graphs, weigh, weighted

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.thin.diagram import TreeDiagram
from ddbench.solvers.engines.thin.order import MOST_WIDTH, OrderSearch


def ordered(graph, work=10**6):
    order = OrderSearch(graph, 0)
    while not order.done:
        order.advance(work)
    return order


def maximum_set(graph, work=10**6):
    diagram = TreeDiagram(graph, ordered(graph, work).elimination)
    while not diagram.done:
        diagram.advance(work)
    assert graph.is_independent(diagram.solution())
    return diagram.solution()


@settings(max_examples=300)
@given(graphs(22) | sparse_graphs(), st.sampled_from([1, 10**6]))
def test_it_agrees_with_brute_force_wherever_it_pauses(graph, work):
    assert len(maximum_set(graph, work)) == optimum(graph)


@given(sparse_graphs(40))
def test_the_separators_are_those_of_a_plain_elimination(graph):
    e, left = ordered(graph).elimination, nx.empty_graph(graph.n)
    left.add_edges_from(graph.edges.tolist())
    for v in e.order.array.tolist():
        assert sorted(e.cells[e.start[v] : e.start[v] + e.size[v]]) == sorted(left[v])
        left.add_edges_from(nx.complete_graph(list(left[v])).edges)
        left.remove_node(v)
    assert len(left) == 0


def test_layers_of_hundreds_of_nodes_agree_with_the_clique_search():
    graph = Graph.from_networkx(nx.random_regular_graph(4, 90, seed=1))
    assert len(maximum_set(graph)) == ddbench.solve(graph, "clique").objective


def test_the_last_bit_of_the_word_can_be_used():
    graph = Graph.from_networkx(nx.complete_bipartite_graph(MOST_WIDTH, 70))
    assert (ordered(graph).width, len(maximum_set(graph))) == (MOST_WIDTH, 70)


def test_a_wider_graph_is_given_up():
    assert ordered(Graph(MOST_WIDTH + 2).complement()).width > MOST_WIDTH


def test_a_graph_past_the_limit_of_bitsets():
    assert len(maximum_set(Graph.from_networkx(nx.grid_2d_graph(5, 4001)))) == 10_003


@settings(max_examples=300)
@given(weighted(graphs(22) | sparse_graphs()), st.sampled_from([1, 10**6]))
def test_under_weights_it_agrees_with_brute_force(graph, work):
    assert graph.weight_of(maximum_set(graph, work)) == optimum(graph)


@pytest.mark.parametrize("kind", ["spread", "skewed", "huge"])
def test_under_weights_every_byte_of_a_separator_is_priced(kind):
    graph = weigh(random_graph(72, 0.6, seed=1), kind)
    assert 56 < ordered(graph).width <= MOST_WIDTH
    assert graph.weight_of(maximum_set(graph)) == optimum(graph)
