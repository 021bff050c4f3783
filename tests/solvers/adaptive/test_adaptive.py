"""`hybrid-adaptive`. Its choices depend on the clock, so each test forces its own."""

import threading

import networkx as nx
import numpy as np
import pytest
from backends import ready
from hypothesis import given, settings
from oracles import graphs, optimum, random_graph, shuffled, weighted
from small_models import KINDS, variant

import ddbench
from ddbench.solvers import models
from ddbench.solvers.adaptive import graphs as on_graphs
from ddbench.solvers.adaptive import policy, shallow, trials
from ddbench.solvers.adaptive.calls import Call
from ddbench.solvers.engines.diagram.search import BranchAndBound
from ddbench.solvers.paper.ilp import Ilp

SPEC = "hybrid-adaptive:width=2"
WAYS = ["trials", "nodes", "shallow"]


def force(way, patch):
    """Review from the first node on. The root's ILP, which would end the solve, waits for ever."""
    advance, search = Call.advance, BranchAndBound.advance
    patch.setattr(Call, "advance", lambda call, _: 0 if call.node.is_root else advance(call, 9))
    patch.setattr(BranchAndBound, "advance", lambda self, _=0: search(self, 300))
    patch.setattr(policy, "_HEAD_START", 0)
    patch.setattr(policy, "_FOR_ILP_TRIALS", 100 * (way == "trials"))
    patch.setattr(trials, "TELLING", 0)
    patch.setattr(trials, "_FOR_DIAGRAMS", 10)
    if way == "nodes":
        patch.setattr(policy.Costs, "by_ilp", lambda _, features, cost: np.atleast_1d(cost) / 2)
        patch.setattr(policy, "_FOR_FAILURES", 100)
    if way == "shallow":
        patch.setattr(policy, "_ROUT", 0)
        patch.setattr(policy, "_FAR", 0)


@pytest.mark.parametrize("way", WAYS)
@settings(max_examples=8)
@given(graph=graphs(18) | weighted(graphs(18)))
def test_each_way_agrees_with_brute_force(way, graph):
    with pytest.MonkeyPatch.context() as patch:
        force(way, patch)
        result = ddbench.solve(graph, SPEC)
    assert result.objective == result.bound == optimum(graph)


@pytest.mark.parametrize("way", WAYS)
def test_each_way_is_reached_on_a_graph(way, monkeypatch):
    graph = random_graph(26, 0.2, seed=1)
    force(way, monkeypatch)
    result = ddbench.solve(graph, SPEC)
    assert result.objective == result.bound == optimum(graph)
    assert result.stats["sub_ilps"] > 1
    assert result.stats["closed_by_ilp"] > 0 or way == "trials"


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind in models.SHIPPED])
def test_each_way_proves_the_optimum_of_a_model(kind, way, monkeypatch):
    make, cls, size = KINDS[kind]
    model, best = make(size, 3, variant(cls, compiled=False, prunes=False))
    force(way, monkeypatch)
    result = ddbench.solve(model, "hybrid-adaptive:width=1")
    assert (result.status, result.objective, result.verified) == ("optimal", best, True)


@pytest.mark.parametrize("backend", ["highs", "cbc", "gurobi", "cplex"])
def test_the_root_goes_to_the_ilp_where_diagrams_are_hopeless(backend):
    ready(Ilp(backend))
    graph, threads = nx.bipartite.gnmk_random_graph(150, 150, 900, 0), threading.active_count()
    matched = len(nx.bipartite.maximum_matching(graph, range(150))) // 2
    result = ddbench.solve(shuffled(graph), f"{SPEC}:backend={backend}")
    assert (result.status, result.objective) == ("optimal", 300 - matched)
    assert result.stats["root_ilp_time"] > 0
    for thread in threading.enumerate()[threads:]:
        thread.join(5)
    assert threading.active_count() <= threads


def test_a_node_that_the_ilp_leaves_open_keeps_its_bound(monkeypatch):
    def only_a_bound(node, seconds, pause):
        node.bound = min(node.bound, best)

    best = optimum(graph := random_graph(26, 0.2, seed=2))
    force("nodes", monkeypatch)
    monkeypatch.setattr(on_graphs._GraphNode, "by_ilp", only_a_bound)
    helped, alone = ddbench.solve(graph, SPEC), ddbench.solve(graph, f"{SPEC}:ilp=off")
    assert helped.objective == helped.bound == best
    assert helped.stats["dd_nodes"] < alone.stats["dd_nodes"]


def test_the_largest_size_that_is_tried_lies_between_a_success_and_a_failure(monkeypatch):
    class Node:
        def __init__(self, size):
            self.size, self.is_closed, self.node, self.seconds = size, False, self, 0

    def once(node, run, seconds):
        tried.append(node.size)
        node.is_closed = node.size <= 300

    tried = []
    monkeypatch.setattr(Call, "once", once)
    first = shallow.ShallowFirst(None, Node(1000), largest_closed=100)
    for size in (900, 500, 400, 290, 310, 305, 300):
        first.offer(Node(size))
    assert tried == [500, 290, 310, 300]
