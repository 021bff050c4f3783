import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import WEIGHT_KINDS, graphs, networkx_optimum, optimum, random_graph, weigh, weighted

from ddbench.solvers.engines.clique.cover import COLOURING, PROPAGATION, RECOLOURING
from ddbench.solvers.engines.clique.masks import cover_bound, mask_of, row_masks, weight_list
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.kernels.bitsets import adjacency


def search_of(graph, strength=PROPAGATION, reorder=True):
    return CliqueSearch(adjacency(graph), strength, reorder, graph.weights)


def finish(search, graph, work=500):
    while not search.done:
        search.advance(work)
    assert graph.is_independent(search.found)
    return graph.weight_of(search.found)


@given(weighted(graphs(22)), st.data())
def test_floor_and_subset_agree_with_brute_force(graph, data):
    search = search_of(graph, data.draw(st.sampled_from([COLOURING, RECOLOURING, PROPAGATION])))
    vertices = [v for v in range(graph.n) if data.draw(st.integers(0, 5))]
    best = optimum(graph, vertices)
    for floor in (0, max(best - 1, 0), best):
        search.start(floor, mask_of(vertices))
        assert finish(search, graph, work=1) == (best if best > floor else 0)
        assert set(search.found) <= set(vertices)
    assert cover_bound(row_masks(adjacency(graph)), weight_list(graph), mask_of(vertices)) >= best


@pytest.mark.parametrize("kind", WEIGHT_KINDS)
@pytest.mark.parametrize(("n", "density"), [(64, 0.4), (129, 0.7), (193, 0.85), (321, 0.93)])
def test_every_tier_agrees_with_networkx(n, density, kind):
    graph = weigh(random_graph(n, density, seed=n), kind)
    assert finish(search_of(graph, reorder=kind != "ties"), graph) == networkx_optimum(graph)


@pytest.mark.parametrize("kind", WEIGHT_KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_propagation_keeps_a_set_that_is_one_above_the_floor(kind, seed):
    graph = weigh(random_graph(80, 0.12, seed), kind, seed)
    plain, strong = search_of(graph, COLOURING), search_of(graph)
    best = finish(plain, graph, 10**6)
    strong.start(best - 1)
    assert finish(strong, graph) == best
    assert strong.nodes < plain.nodes


def test_a_cover_with_more_cliques_than_are_kept():
    graph = weigh(random_graph(900, 0.97, seed=1), "nearly-equal")
    graph = graph.with_weights(graph.weights + weigh(graph, "spread").weights * 2**28)
    assert finish(search_of(graph), graph) == networkx_optimum(graph)
