import itertools

import networkx as nx
import numpy as np
import pytest
from oracles import WEIGHT_KINDS, random_graph, weigh
from reductions import check_exact, small_graph

from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.engines.presolve.reduce import RULES, presolve


def kind_for(seed):
    return WEIGHT_KINDS[seed // 3 % len(WEIGHT_KINDS)]


@pytest.mark.parametrize("rule", ["folding", "twins", "unconfined", "lp"])
def test_each_rule_keeps_the_optimum_and_can_be_undone(rule):
    shrunk = 0
    for seed in range(400):
        graph = weigh(small_graph(seed), kind_for(seed), seed)
        reduction = presolve(graph, rules=[rule])
        check_exact(graph, reduction, seed)
        shrunk += reduction.graph.n < presolve(graph, rules=["low-degree"]).graph.n
    assert shrunk > 20


def test_rules_are_exact_together_on_graphs_that_leave_a_kernel():
    partly = 0
    for seed in range(150):
        graph = weigh(random_graph(30, 0.22 + seed % 4 * 0.04, seed), kind_for(seed), seed)
        reduction = presolve(graph, rules=RULES)
        check_exact(graph, reduction, seed)
        partly += 0 < reduction.graph.n < graph.n
    assert partly > 10


@pytest.mark.parametrize("seed", range(5))
def test_the_lp_rule_solves_a_bipartite_graph_as_a_minimum_cut_does(seed):
    sides = nx.bipartite.random_graph(150, 150, 0.04, seed)
    weights = np.random.default_rng(seed).integers(10**15, 2 * 10**15, 300).tolist()
    network = nx.DiGraph(sorted(edge) for edge in sides.edges)
    network.add_edges_from(("s", v, {"capacity": weights[v]}) for v in range(150))
    network.add_edges_from((v, "t", {"capacity": weights[v]}) for v in range(150, 300))
    reduction = presolve(Graph(300, list(sides.edges), weights=weights), rules=["lp"])
    assert reduction.graph.n == 0
    assert reduction.offset == sum(weights) - nx.maximum_flow_value(network, "s", "t")


@pytest.mark.parametrize("rules", [RULES, ["lp"]])
def test_a_reduction_that_is_cut_short_at_any_point_is_exact(rules, monkeypatch):
    graphs = [weigh(small_graph(seed), kind_for(seed), seed) for seed in range(2, 20, 3)]
    whole = [presolve(graph, rules=rules).graph.hash for graph in graphs]
    monkeypatch.setattr(reduce, "_SLICE", 1)
    for graph, kernel in zip(graphs, whole, strict=True):
        for slices in itertools.count():
            calls = itertools.count()
            reduction = presolve(graph, lambda c=calls, s=slices: next(c) >= s, rules)
            check_exact(graph, reduction, slices)
            if next(calls) <= slices:
                break
        assert reduction.graph.hash == kernel


def test_a_long_path_folds_away():
    weights = np.random.default_rng(0).integers(1, 201, 50_000).tolist()
    without = best = 0
    for weight in weights:
        without, best = best, max(best, without + weight)
    path = Graph(len(weights), [(v, v + 1) for v in range(len(weights) - 1)], weights=weights)
    reduction = presolve(path)
    assert (reduction.graph.n, reduction.offset) == (0, best)
    assert path.weight_of(reduction.lift([])) == best
