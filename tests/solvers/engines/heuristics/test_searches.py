import itertools

import networkx as nx
import pytest
from hypothesis import given
from oracles import graphs, optimum, planted, random_graph, union, weighted

import ddbench
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.solvers.engines.heuristics.annealing import Annealing
from ddbench.solvers.engines.heuristics.tabu import TabuSearch
from ddbench.solvers.engines.heuristics.transversal import TransversalSearch
from ddbench.solvers.engines.heuristics.walk import new_walk
from ddbench.solvers.engines.partition import Partition


def partition_of(graph, work=10**7):
    partition = Partition(graph, 0)
    list(itertools.islice(partition.slices(work), 5))
    return partition


@given(graphs())
def test_annealing_finds_the_optimum_of_a_small_graph(graph):
    search = Annealing(graph, 0)
    search.run(50_000)
    assert graph.is_independent(search.best)
    assert len(search.best) == search.size == optimum(graph)


def test_annealing_keeps_the_best_of_each_region():
    parts = [random_graph(20, 0.25, seed) for seed in range(100)]
    search = Annealing(union(parts), 0)
    search.adopt([0])
    search.run(3_000_000)
    assert len(search.best) == search.size == sum(map(optimum, parts))


@given(graphs().filter(lambda graph: graph.n))
def test_the_transversal_search_gives_an_independent_set_of_the_size_that_it_claims(graph):
    search = TransversalSearch(graph, partition_of(graph, work=200).clique_of, 0)
    search.run(500)
    assert graph.is_independent(search.best)
    assert search.size <= len(search.best)


def test_the_transversal_search_finds_a_planted_set():
    graph = planted(30, 15, 0.15, seed=1)
    search = TransversalSearch(graph, partition_of(graph).clique_of, 0)
    search.run(5_000_000)
    assert graph.is_independent(search.best)
    assert len(search.best) == 30


@given(graphs(24))
def test_the_solver_finds_small_optima_and_a_valid_bound(graph):
    result = ddbench.solve(graph, "local-search:patience=2")
    assert graph.is_independent(result.solution)
    assert result.objective == optimum(graph) <= result.bound


def test_the_solver_proves_a_set_that_meets_a_partition():
    result = ddbench.solve(planted(30, 15, 0.15, seed=1), "local-search")
    assert (result.status, result.objective, result.bound) == ("optimal", 30, 30)


def test_the_solver_is_repeatable_and_takes_a_large_graph():
    graph = nx.random_regular_graph(3, 3000, seed=1)
    first, second = (ddbench.solve(graph, "local-search:patience=3", seed=5) for _ in range(2))
    assert first.solution == second.solution
    assert first.objective > 0.44 * 3000


def test_patience_must_be_positive():
    with pytest.raises(ddbench.InputError, match="patience"):
        ddbench.solve(ddbench.Graph(1), "local-search:patience=0")


@given(weighted(graphs()))
def test_under_weights_annealing_and_tabu_search_claim_what_their_sets_weigh(graph):
    annealing, tabu = Annealing(graph, 0), TabuSearch(graph, 0)
    annealing.run(50_000)
    tabu.run(50_000)
    for search in (annealing, tabu):
        assert graph.is_independent(search.best)
        assert graph.weight_of(search.best) == search.size >= 0.9 * optimum(graph)
    assert tabu.size == optimum(graph)


def test_tabu_search_completes_its_start_and_refuses_a_wrong_one():
    path = Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4)], weights=[9, 1, 9, 1, 9])
    assert TabuSearch(path, start=[1]).best.tolist() == [1, 4]
    with pytest.raises(InputError, match="independent"):
        new_walk(path, 0, start=[1, 2])
