import numpy as np
import pytest
from oracles import optimum, random_graph

from ddbench.core.graph import Graph
from ddbench.generators.families import Settings, generate_graph
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.kernels.bitsets import adjacency
from ddbench.solvers.paper.ilp import Ilp
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.communities import communities
from ddbench.solvers.tuned.dd import DdTuned
from ddbench.solvers.tuned.links import LinkSearch, clique_oracle
from ddbench.solvers.tuned.subsolvers import solver_oracle


def search_links(graph, parts, solver=None, rival_gap=99):
    run = set_run(graph.n)
    oracle = (
        solver_oracle(solver, graph, run)
        if solver
        else clique_oracle(CliqueSearch(adjacency(graph)), run)
    )
    list(LinkSearch(graph, parts, oracle, run).turns(rival_gap))
    return run


@pytest.mark.parametrize(("solver", "trials"), [(None, 200), (DdTuned(), 15), (Ilp(), 4)])
def test_any_partition_gives_the_optimum(solver, trials):
    for seed in range(trials):
        graph = random_graph(12 + seed % 12, 0.1 + seed % 5 / 10, seed)
        labels = np.random.default_rng(seed).integers(2 + seed % 3, size=graph.n)
        parts = [np.flatnonzero(labels == label).tolist() for label in set(labels)]
        run = search_links(graph, parts, solver)
        assert run.objective == run.bound == optimum(graph)
        assert graph.is_independent(run.solution)
        assert run.trace[0][2] <= sum(optimum(graph, part) for part in parts)


def test_a_weak_sum_is_reported_and_not_searched():
    graph = random_graph(24, 0.3, seed=1)
    parts = [list(range(start, 24, 4)) for start in range(4)]
    run = search_links(graph, parts, rival_gap=4)
    assert run.bound == sum(optimum(graph, part) for part in parts)
    assert "link_nodes" not in run.stats


def test_a_sum_that_is_only_a_little_ahead_is_searched_as_unpromising():
    graph, run = random_graph(24, 0.3, seed=1), set_run(24)
    parts = [list(range(start, 24, 4)) for start in range(4)]
    links = LinkSearch(graph, parts, clique_oracle(CliqueSearch(adjacency(graph)), run), run)
    list(links.turns(rival_gap=sum(optimum(graph, part) for part in parts) + 1))
    assert (links.is_promising, run.objective, run.bound) == (False, *[optimum(graph)] * 2)


@pytest.mark.parametrize("links", [0.01, 0.05])
@pytest.mark.parametrize("family", ["ERWS", "ERBA", "WSHK", "BAHK"])
def test_shuffled_halves_are_found(family, links):
    order = np.random.default_rng(0).permutation(250)
    graph = generate_graph(family, 250, 20, 1, Settings(link_fraction=links)).subgraph(order)
    parts = communities(graph, seed=0)
    assert len(parts) == 2
    in_first_half = np.mean(order[parts[0]] < 125)
    assert min(in_first_half, 1 - in_first_half) < 0.05


@pytest.mark.parametrize("graph", [random_graph(200, 0.2, 1), Graph(200), Graph(0)])
def test_a_graph_without_communities_stays_whole(graph):
    assert communities(graph, seed=0) == [list(range(graph.n))]
