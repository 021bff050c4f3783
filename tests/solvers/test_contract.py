"""What every exact solver promises."""

import functools

import networkx as nx
import pytest
from hypothesis import given, settings
from oracles import WEIGHT_KINDS, graphs, networkx_optimum, optimum, random_graph, weigh, weighted

import ddbench
from ddbench.core.errors import UnavailableError
from ddbench.core.graph import Graph
from ddbench.plugins.specs import create_solver
from ddbench.solvers.registry import BUILT_IN

EXACT = [name for name in BUILT_IN if name != "local-search"]
VARIANTS = ["ilp:backend=cbc", "ilp:backend=gurobi", "ilp:backend=cplex", "ilp:model=edge"]
VARIANTS += ["hybrid-tuned:small=off"]  # or small graphs would reach no other engine

# For what has nothing to do with the back end, or is tested for each in engines/mip/.
without_variants = pytest.mark.parametrize("spec", EXACT, indirect=True)


@pytest.fixture(scope="module", params=[*EXACT, *VARIANTS])
def spec(request):
    try:
        create_solver(request.param).check_available()
    except UnavailableError as error:
        pytest.skip(str(error))
    return request.param


def assert_proves(graph, spec, expected):
    result = ddbench.solve(graph, spec)
    assert (result.status, result.objective, result.bound) == ("optimal", expected, expected)
    assert graph.weight_of(result.solution) == expected
    assert graph.is_independent(result.solution)


@settings(max_examples=25)
@given(graph=graphs(22))
def test_it_agrees_with_brute_force(spec, graph):
    assert_proves(graph, spec, optimum(graph))


def assert_proves_or_admits_a_limit(graph, spec, expected):
    """Only a solver that rests on an ILP may fall short, and only past its back end's precision."""
    precision = {"ilp": 1000, "portfolio": 1000, "cpsat": 2**40}.get(spec.partition(":")[0], 2**62)
    if graph.weights.max(initial=0) <= precision:
        return assert_proves(graph, spec, expected)
    result = ddbench.solve(graph, spec)
    assert graph.weight_of(result.solution) == result.objective <= expected <= result.bound
    assert (result.status == "optimal") == (result.objective == result.bound)


@settings(max_examples=25)
@given(graph=weighted(graphs(20)))
def test_under_weights_it_agrees_with_brute_force(spec, graph):
    assert_proves_or_admits_a_limit(graph, spec, optimum(graph))


@functools.cache
def weighed(kind):
    graph = weigh(random_graph(30, 0.35, seed=3), kind)
    return graph, networkx_optimum(graph)


@without_variants
@pytest.mark.parametrize("kind", WEIGHT_KINDS)
def test_under_weights_it_agrees_with_networkx(spec, kind):
    graph, best = weighed(kind)
    assert_proves_or_admits_a_limit(graph, spec, best)


def test_it_leaves_out_vertices_that_add_nothing(spec):
    path = Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4)], weights=[0.5, -2, 0, 1.25, 1])
    result = ddbench.solve(path, spec)
    assert (result.status, result.objective, result.solution) == ("optimal", 1.75, (0, 3))


@pytest.mark.parametrize("n", [0, 1, 2, 9])
def test_it_solves_graphs_with_no_edges_and_with_all(spec, n):
    assert_proves(Graph(n), spec, n)
    assert_proves(Graph(n).complement(), spec, min(n, 1))


@functools.cache
def across_a_word(n):
    core = random_graph(24, 0.3, seed=n)
    # Joining two graphs completely keeps the larger optimum, and the ILP's model small.
    graph = Graph(n, core.complement().edges + (n - core.n)).complement()
    return graph, networkx_optimum(graph)


@without_variants
@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129])
def test_it_is_right_on_both_sides_of_a_word(spec, n):
    graph, best = across_a_word(n)
    assert_proves(graph, spec, best)


@without_variants
def test_a_time_out_gives_a_valid_set_and_bound(spec):
    graph, planted = random_graph(250, 0.1, 1), 50
    graph = Graph(graph.n, graph.edges[graph.edges[:, 1] >= planted])
    result = ddbench.solve(graph, spec, time_limit=0.2)
    assert result.status in ("timeout", "optimal")
    assert graph.is_independent(result.solution)
    known = max(planted, ddbench.solve(graph, "dd-tuned", time_limit=0.05).objective)
    assert graph.n >= result.bound >= max(known, result.objective)


def test_the_same_seed_gives_the_same_answer_in_the_callers_labels(spec):
    graph = nx.relabel_nodes(nx.petersen_graph(), lambda v: f"v{v}")
    first, second = (ddbench.solve(graph, spec, seed=7) for _ in range(2))
    assert first.solution == second.solution
    assert len(first.solution) == 4
    assert graph.subgraph(first.solution).number_of_nodes() == 4
    assert graph.subgraph(first.solution).number_of_edges() == 0


def test_the_trace_closes_in_on_the_result(spec):
    result = ddbench.solve(random_graph(30, 0.3, seed=4), spec)
    times, sizes, bounds = map(list, zip(*result.trace, strict=True))
    assert (times, sizes, bounds) == (sorted(times), sorted(sizes), sorted(bounds, reverse=True))
    assert (sizes[-1], bounds[-1]) == (result.objective, result.bound)


def test_its_spec_is_canonical(spec):
    assert create_solver(spec).spec == spec
