import itertools
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from oracles import graphs, random_graph, shuffled
from reductions import check_exact, small_graph

from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.engines.presolve.components import components
from ddbench.solvers.engines.presolve.reduce import RULES, presolve


@pytest.mark.parametrize("rules", [*([rule] for rule in RULES), RULES], ids="+".join)
def test_each_rule_keeps_the_optimum_and_can_be_undone(rules):
    shrunk = 0
    for seed in range(400):
        graph = small_graph(seed)
        reduction = presolve(graph, rules=rules)
        check_exact(graph, reduction, seed)
        shrunk += reduction.graph.n < graph.n
    assert shrunk > 80


def test_rules_are_exact_together_on_graphs_that_leave_a_kernel():
    partly = 0
    for seed in range(150):
        graph = random_graph(28, 0.17 + seed % 4 * 0.04, seed)
        reduction = presolve(graph)
        check_exact(graph, reduction, seed)
        partly += 0 < reduction.graph.n < graph.n
    assert partly > 10


@pytest.mark.parametrize("slices", [0, 1, 3, 10])
def test_a_reduction_cut_short_is_valid(monkeypatch, slices):
    monkeypatch.setattr(reduce, "_SLICE", 1)
    for seed in range(40):
        graph, calls = random_graph(22, 0.12, seed), itertools.count()
        reduction = presolve(graph, stop=lambda calls=calls: next(calls) >= slices)
        assert reduction.graph.n >= graph.n - 3 * slices
        check_exact(graph, reduction, seed)


def test_slices_do_not_change_the_kernel(monkeypatch):
    graph = random_graph(400, 0.012, 1)
    whole = presolve(graph)
    monkeypatch.setattr(reduce, "_SLICE", 7)
    assert presolve(graph).graph.hash == whole.graph.hash
    assert 0 < whole.graph.n < graph.n


def test_simplicial_vertices_solve_chordal_graphs():
    rng = np.random.default_rng(0)
    starts = rng.random(300) * 20
    intervals = list(zip(starts, starts + 0.2 + rng.random(300), strict=True))
    best, free_from = 0, -1
    for start, end in sorted(intervals, key=lambda interval: interval[1]):
        if start > free_from:
            best, free_from = best + 1, end
    graph = shuffled(nx.interval_graph(intervals))
    reduction = presolve(graph, rules=["low-degree", "domination"])
    assert (reduction.graph.n, reduction.offset) == (0, best)


@pytest.mark.parametrize("sides", [(60, 60), (50, 70)])
def test_the_lp_rule_solves_bipartite_graphs(sides):
    for seed in range(10):
        bipartite = nx.bipartite.random_graph(*sides, 0.03 + 0.01 * seed, seed)
        matched = len(nx.bipartite.maximum_matching(bipartite, range(sides[0]))) // 2
        graph = shuffled(bipartite, seed)
        reduction = presolve(graph, rules=["lp"])
        assert (reduction.graph.n, reduction.offset) == (0, graph.n - matched)
        assert graph.is_independent(reduction.lift([]))


N = 60_000
RING = np.column_stack([np.arange(N), (np.arange(N) + 1) % N])
SPOKES = np.column_stack([np.arange(N), np.full(N, N)])


@pytest.mark.parametrize(
    ("n", "edges", "best"),
    [
        pytest.param(0, [], 0, id="empty"),
        pytest.param(N, [], N, id="isolated"),
        pytest.param(N, RING, N // 2, id="cycle"),
        pytest.param(N + 1, SPOKES, N, id="star"),
        pytest.param(N + 1, np.vstack([RING, SPOKES]), N // 2, id="wheel"),
        pytest.param(
            N + 4, np.vstack([np.add(SPOKES, (0, i)) for i in range(4)]), N, id="four hubs"
        ),
        pytest.param(
            N + 1,
            np.vstack([SPOKES, *(np.add(RING, (0, i))[: N - 1 - i] for i in range(3))]),
            N // 4,
            id="thick path under a hub",
        ),
    ],
)
def test_hubs_and_long_paths_vanish_within_the_work_bound(n, edges, best):
    graph = shuffled(Graph(n, edges))
    reduction = presolve(graph)
    assert (reduction.graph.n, reduction.offset) == (0, best)
    assert graph.is_independent(reduction.lift([]))


@given(graphs(max_n=40))
def test_components_match_networkx(graph):
    reference = nx.empty_graph(graph.n)
    reference.add_edges_from(graph.edges.tolist())
    expected = sorted(map(sorted, nx.connected_components(reference)))
    assert [part.tolist() for part in components(graph)] == expected


def test_warm_up_leaves_nothing_to_load():
    script = """
import numpy as np
from ddbench.core.graph import Graph
from ddbench.solvers.engines.heuristics import walk
from ddbench.solvers.kernels import jit
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.engines.presolve.components import components
reduce.warm_up()
walk.warm_up(weighted=False)
jit._Kernel.compile = None
for m in (0, 300, 900):
    graph = Graph(200, np.random.default_rng(0).integers(200, size=(m, 2)))
    reduction = reduce.presolve(graph)
    search = walk.new_walk(reduction.graph, 1)
    search.run(100)
    reduction.lift(search.best)
    components(graph)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
