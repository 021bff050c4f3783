import igraph
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs, optimum, planted, random_graph

import ddbench
from ddbench.solvers.engines.clique.masks import cover_bound, mask_of, row_masks, weight_list
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.kernels.bitsets import adjacency
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.piece import Piece, Settings
from ddbench.solvers.tuned.provers import clique_search


def finish(search, work=10**6):
    while not search.done:
        search.advance(work)
    return search.found


@given(graphs(22), st.data())
def test_floor_goal_and_subset_agree_with_brute_force(graph, data):
    search = CliqueSearch(adjacency(graph))
    for _ in range(3):
        vertices = [v for v in range(graph.n) if data.draw(st.integers(0, 3))]
        best, floor = optimum(graph, vertices), data.draw(st.integers(0, 6))
        goal = data.draw(st.integers(floor + 1, 12))
        search.start(floor, mask_of(vertices), goal)
        found = finish(search, work=1)
        assert len(found) == (min(best, goal) if best > floor else 0)
        assert graph.is_independent(found)
        assert set(found) <= set(vertices)


@pytest.mark.parametrize("reorder", [True, False])
@pytest.mark.parametrize(
    ("n", "density"),
    [(64, 0.4), (128, 0.6), (129, 0.6), (193, 0.7), (320, 0.8), (400, 0.85), (520, 0.9)],
)
def test_every_tier_agrees_with_igraph(n, density, reorder):
    graph = random_graph(n, density, seed=n)
    found = finish(CliqueSearch(adjacency(graph), reorder=reorder), work=500)
    assert graph.is_independent(found)
    assert len(found) == igraph.Graph(n, graph.complement().edges.tolist()).clique_number()


@pytest.mark.parametrize("n", [150, 300, 450])
def test_a_deep_search_finds_a_planted_set(n):
    graph = planted(n // 30, 30, 0.3, seed=n)
    search = CliqueSearch(adjacency(graph))
    search.start(n // 30 - 1, goal=n // 30)
    found = finish(search)
    assert len(found) == n // 30
    assert graph.is_independent(found)


@pytest.mark.parametrize(
    "options", ["", ":bound=colouring", ":bound=recolouring", ":reorder=off", ":local_search=off"]
)
def test_options_keep_the_optimum(options):
    for seed in range(6):
        graph = random_graph(40, 0.15 + seed / 20, seed)
        result = ddbench.solve(graph, "clique" + options)
        assert (result.status, result.objective) == ("optimal", optimum(graph))


@given(graphs())
def test_a_greedy_cover_bounds_the_optimum(graph):
    assert cover_bound(row_masks(adjacency(graph)), weight_list(graph)) >= optimum(graph)


def test_a_hidden_partition_gives_the_bound():
    result = ddbench.solve(planted(30, 15, 0.15, seed=1), "clique", time_limit=60)
    assert (result.status, result.objective) == ("optimal", 30)


def test_an_unfinished_proof_has_a_valid_and_useful_bound():
    graph = random_graph(300, 0.2, seed=1)
    run = set_run(graph.n)
    turns = clique_search(Piece(graph, run, Settings(frozenset({"reorder", "local_search"}))))
    for _ in range(12):
        next(turns)
    assert graph.is_independent(run.solution)
    assert 26 <= run.objective < run.bound <= 60
