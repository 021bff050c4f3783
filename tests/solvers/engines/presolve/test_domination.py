import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracles import graphs, neighbour_sets, shuffled, weighted
from reductions import check_exact

import ddbench
from ddbench.solvers.engines.presolve import domination
from ddbench.solvers.engines.presolve.domination import without_dominating


def intervals(n, seed):
    """An interval graph of high degree, and its optimum by the earliest end."""
    rng = np.random.default_rng(seed)
    starts = 4 * rng.random(n)
    spans = list(zip(starts, starts + 0.5 + rng.random(n), strict=True))
    best, free_from = 0, -1
    for start, end in sorted(spans, key=lambda span: span[1]):
        if start > free_from:
            best, free_from = best + 1, end
    return shuffled(nx.interval_graph(spans), seed), best


@given(graph=graphs(14) | weighted(graphs(14)))
def test_it_keeps_the_optimum_and_leaves_no_needless_vertex(graph):
    reduction = without_dominating(graph, lambda: False)
    check_exact(graph, reduction, 0)
    kernel, near = reduction.graph, neighbour_sets(reduction.graph)
    for v in range(kernel.n):
        lighter = [u for u in near[v] if kernel.weight_of([u]) <= kernel.weight_of([v])]
        assert not any(near[v] <= near[u] | {u} for u in lighter)


@pytest.mark.parametrize("n", [63, 64, 65, 128, 129, 700])
def test_it_leaves_a_best_set_of_an_interval_graph(n, monkeypatch):
    monkeypatch.setattr(domination, "_SLICE", 50)
    graph, best = intervals(n, seed=n)
    kernel = without_dominating(graph, lambda: False).graph
    assert (kernel.n, kernel.m) == (best, 0)


def test_presolve_closes_a_geometric_graph_whose_degrees_are_all_high():
    [graph] = ddbench.generate(families="HYP", sizes=1200, densities=30, count=1)
    result = ddbench.solve(shuffled(graph))
    assert graph.degrees.min() > 128
    assert (result.status, result.stats["kernel_n"]) == ("optimal", 0)
