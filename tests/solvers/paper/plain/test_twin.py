"""The kernels of `dd` and `hybrid` make the same search as Algorithm 1 in plain Python."""

from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, maximum_set, neighbour_sets, optimum, random_graph, weigh, weighted

import ddbench
from ddbench.solvers.engines.diagram import loop
from ddbench.solvers.engines.diagram.search import BranchAndBound
from ddbench.solvers.models import IndependentSet
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.paper.hybrid import Hybrid
from ddbench.solvers.paper.plain.diagram import Node
from ddbench.solvers.paper.plain.search import IlpRules, branch_and_bound
from ddbench.solvers.runs import set_run

widths = st.sampled_from([1, 2, 3, 4, 8, 16])
cutsets = st.sampled_from(["frontier", "lel"])


def clique_cover(graph, vertices):
    """The total share of greedy cliques, where a vertex's cliques have shares for its weight."""
    rows = neighbour_sets(graph)
    order = sorted(vertices, key=lambda v: len(rows[v] & {*vertices}))
    owed, shares = {v: graph.weight_of([v]) for v in order}, []
    while owed:
        clique = set()
        for v in owed:
            if clique <= rows[v]:
                clique.add(v)
        shares.append(min(owed[v] for v in clique))
        owed = {v: rest for v, w in owed.items() if (rest := w - shares[-1] * (v in clique))}
    return sum(shares)


def plain(graph, solver, classifier=False):
    """The result of the plain search, with its best set and its counts of ILPs."""
    model, counts = IndependentSet(graph), {"sub_ilps": 0, "settled_ilps": 0}

    def solve(node, incumbent):
        vertices = list(node.state[0])
        if solver.settle and node.value + clique_cover(graph, vertices) <= incumbent:
            counts["settled_ilps"] += 1
            return node
        counts["sub_ilps"] += 1
        found = maximum_set(graph, vertices)
        path = (*node.path, *((v, 1) for v in found))
        return Node(None, path=path, value=node.value + graph.weight_of(found))

    def decision_tree(node):
        return solver.min_n_ilp <= len(node.state[0]) <= solver.n_ilp and model.use_ilp(
            node.state, 0
        )

    ilp = None
    if isinstance(solver, Hybrid):
        vars(model)["p_ilp"] = solver.p_ilp
        ilp = IlpRules(solve, decision_tree, lambda model: classifier)
    result = branch_and_bound(model, solver.width, solver.cutset == "frontier", ilp)
    best = [vertex for vertex, choice in result.best.path if choice]
    return SimpleNamespace(best=best, value=result.best.value, bounds=result.bounds, **counts)


def bounds_of_explored_nodes(graph, solver):
    """With an effort of 1, the kernel pauses as soon as it has selected a node."""
    run = set_run(graph.n, weights=graph.weights)
    search = BranchAndBound(graph, run, solver._strategy(run))
    status, bounds = search.search.status, []
    while not run.finished:
        search.advance(effort=1)
        if status.explored > len(bounds):
            assert status.step == loop.START
            bounds.append(status.bound)
    return bounds


@settings(max_examples=250)
@given(graphs(24) | weighted(graphs(24)), widths, cutsets)
def test_dd_explores_nodes_with_the_same_bounds_in_the_same_order(graph, width, cutset):
    solver = Dd(width, cutset)
    twin = plain(graph, solver)
    assert graph.is_independent(twin.best)
    assert graph.weight_of(twin.best) == optimum(graph)
    assert bounds_of_explored_nodes(graph, solver) == twin.bounds


@pytest.mark.parametrize(("n", "density", "width"), [(45, 0.25, 16), (70, 0.5, 8), (70, 0.4, 128)])
def test_dd_has_the_same_node_count_in_a_longer_search(n, density, width):
    graph = random_graph(n, density, seed=n)
    twin, result = plain(graph, Dd(width)), ddbench.solve(graph, Dd(width))
    assert result.stats["dd_nodes"] == len(twin.bounds) > 100
    assert result.objective == len(twin.best)


@pytest.mark.parametrize("kind", ["ties", "huge"])
def test_dd_has_the_same_node_count_in_a_longer_weighted_search(kind):
    graph = weigh(random_graph(70, 0.5, seed=1), kind)
    twin, result = plain(graph, Dd(8)), ddbench.solve(graph, Dd(8))
    assert result.stats["dd_nodes"] == len(twin.bounds) > 100
    assert result.objective == twin.value


def assert_same_counts(graph, solver):
    twin, result = plain(graph, solver), ddbench.solve(graph, solver)
    counts = [result.stats[name] for name in ("dd_nodes", "sub_ilps", "settled_ilps")]
    assert counts == [len(twin.bounds), twin.sub_ilps, twin.settled_ilps]
    assert result.objective == twin.value == optimum(graph)
    return counts


@settings(max_examples=250)
@given(
    graphs(24) | weighted(graphs(24)),
    st.builds(
        Hybrid,
        width=widths,
        cutset=cutsets,
        n_ilp=st.integers(0, 20),
        min_n_ilp=st.sampled_from([0, 0, 5, 10]),
        p_ilp=st.sampled_from([20.0, 35.0, 100.0]),
        settle=st.booleans(),
        sub_solver=st.just("clique"),
        classifier=st.just(False),
    ),
)
def test_hybrid_has_the_same_counts(graph, solver):
    assert_same_counts(graph, solver)


@pytest.mark.parametrize("cutoff", ["on", "strict", "off"])
@pytest.mark.parametrize("kind", [None, "ties"])
def test_the_counts_are_the_same_with_a_real_ilp(cutoff, kind):
    graph = random_graph(34, 0.27, seed=3)
    solver = Hybrid(width=3, n_ilp=24, p_ilp=27, cutoff=cutoff, classifier=False)
    nodes, calls, settled = assert_same_counts(weigh(graph, kind) if kind else graph, solver)
    assert nodes > calls + settled > calls > 0


def test_the_classifier_can_send_the_root_to_the_ilp():
    graph = random_graph(20, 0.3, seed=1)
    twin = plain(graph, Hybrid(width=1, n_ilp=0), classifier=True)
    assert (len(twin.best), len(twin.bounds), twin.sub_ilps) == (optimum(graph), 1, 1)
