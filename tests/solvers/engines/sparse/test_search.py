import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import WEIGHT_KINDS, graphs, optimum, sparse_graphs, union, weigh, weighted

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve import rules
from ddbench.solvers.engines.sparse import bound, shares
from ddbench.solvers.engines.sparse import weighted as weighted_steps
from ddbench.solvers.engines.sparse.search import SparseSearch
from ddbench.solvers.engines.sparse.unweighted import RULES
from ddbench.solvers.kernels.jit import kernel
from ddbench.solvers.kernels.lists import lists_of

# With few rules, the branching and the bound are left to do the work.
rule_sets = st.sampled_from([RULES, RULES | rules.UNCONFINED, rules.FUNNELS, 0])


def finish(search, work=10**6):
    while not search.done:
        search.advance(work)
    return search.found


@settings(max_examples=500)
@given(graphs(20) | sparse_graphs(), rule_sets, st.integers(-1, 12), st.sampled_from([1, 10**6]))
def test_it_agrees_with_brute_force_from_any_floor(graph, flags, floor, work):
    search, best = SparseSearch(graph, flags), optimum(graph)
    search.raise_floor(floor)
    found = finish(search, work)
    assert (search.size, len(found)) == (max(best, floor), best if best > floor else 0)
    assert graph.is_independent(found)


@settings(max_examples=200)
@given(st.lists(sparse_graphs(18), min_size=2, max_size=4), rule_sets, st.integers(0, 30))
def test_components_are_summed_even_if_the_floor_rises_midway(parts, flags, pause):
    graph, best = union(parts), sum(map(optimum, parts))
    search = SparseSearch(graph, flags)
    for _ in range(pause):
        search.advance(1)
    search.raise_floor(best - 1)
    assert len(finish(search)) == search.size == best
    assert graph.is_independent(search.found)


@pytest.mark.parametrize(("degree", "n"), [(3, 130), (4, 100), (6, 80)])
def test_a_deep_search_agrees_with_the_clique_search(degree, n):
    for seed in range(5):
        graph = Graph.from_networkx(nx.random_regular_graph(degree, n, seed))
        found = finish(SparseSearch(graph))
        assert graph.is_independent(found)
        assert len(found) == ddbench.solve(graph, "clique").objective


def test_a_graph_past_the_limit_of_bitsets():
    graph = Graph.from_networkx(nx.circular_ladder_graph(9001))
    assert len(finish(SparseSearch(graph))) == 9000


@kernel
def can_beat(lists, bounding, floor):
    return bound.can_beat(lists, bounding, floor)


@settings(max_examples=500)
@given(graphs(20) | sparse_graphs())
def test_the_bound_never_rules_out_the_optimum(graph):
    assert can_beat(lists_of(graph), bound.new_bounding(graph.n), optimum(graph) - 1)


def test_the_bound_finds_a_conflict_in_each_odd_cycle():
    graph = union([Graph.from_networkx(nx.cycle_graph(11))] * 4)
    assert not can_beat(lists_of(graph), bound.new_bounding(graph.n), 20)


@settings(max_examples=400)
@given(weighted(graphs(20) | sparse_graphs()), st.sampled_from([None, 0]), st.integers(-1, 0))
def test_under_weights_it_agrees_with_brute_force(graph, flags, lead):
    search, best = SparseSearch(graph, flags), optimum(graph)
    search.raise_floor(best + lead)
    found = finish(search, work=1)
    assert (search.size, graph.weight_of(found)) == (best, best if lead else 0)
    assert graph.is_independent(found)
    assert list(shares.total_in_slices(graph))[-1] >= best


@pytest.mark.parametrize("kind", WEIGHT_KINDS)
@pytest.mark.parametrize(("degree", "n"), [(3, 110), (6, 70)])
def test_under_weights_a_deep_search_agrees_with_the_clique_search(degree, n, kind):
    graph = weigh(Graph.from_networkx(nx.random_regular_graph(degree, n, 1)), kind)
    found = finish(SparseSearch(graph))
    assert graph.is_independent(found)
    assert graph.weight_of(found) == ddbench.solve(graph, "clique").objective


def test_a_child_that_fills_its_log_is_still_right(monkeypatch):
    monkeypatch.setattr(weighted_steps, "_LOG_CELLS", -80)  # leaves room for a few rules
    graph = weigh(Graph.from_networkx(nx.random_regular_graph(3, 100, 1)), "spread")
    assert graph.weight_of(finish(SparseSearch(graph))) == ddbench.solve(graph, "clique").objective
