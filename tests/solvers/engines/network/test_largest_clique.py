import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs, optimum, planted, random_graph, shuffled, union, weigh, weighted

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.network import search
from ddbench.solvers.engines.network.search import largest_clique, suits
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.clique import Clique

THREADS = st.sampled_from([1, 2])
SEEDS = st.integers(0, 10**6)


class CutShort(Run):
    """A run whose time is up once it has been asked so many times."""

    looks = np.inf

    @property
    def remaining(self):
        self.looks -= 1
        return np.inf if self.looks >= 0 else 0


def solved(graph, best, threads=1, start=(), looks=np.inf, solve=Clique().solve):  # noqa: B008
    """The run, with all that it was ever told checked against the optimum."""
    edges = set(map(tuple, graph.edges.tolist()))
    run = CutShort(set_run(graph.n, weights=graph.weights).goal, threads=threads)
    run.report_set(start)
    run.looks = looks
    largest_clique(graph, run, solve)
    assert edges.issuperset(itertools.combinations(sorted(run.solution), 2))
    assert graph.weight_of(run.solution) == run.objective <= best <= run.bound
    assert run.looks < 0 or run.objective == run.bound
    return run


def by_networkx(graph):
    other = nx.empty_graph(graph.n)
    other.add_edges_from(graph.edges.tolist())
    return max(map(graph.weight_of, nx.find_cliques(other)))


def by_complement(graph):
    run = set_run(graph.n, weights=graph.weights)
    Clique().solve(graph.complement(), run)
    return run.objective


def network(seed):
    """Hubs, triangles and a denser part, which may or may not hold the best clique."""
    rng = np.random.default_rng(seed)
    social = nx.powerlaw_cluster_graph(
        int(rng.integers(20, 600)), int(rng.integers(1, 6)), 0.6, seed
    )
    core = random_graph(int(rng.integers(2, 50)), rng.uniform(0.2, 0.7), seed)
    graph = union([shuffled(social), core], seed)
    return Graph(graph.n, np.concatenate([graph.edges, rng.integers(graph.n, size=(100, 2))]))


def cone(graph):
    """The graph with two vertices that are joined to each other and to all of it.

    A complete bipartite graph raises the other degrees, so that those two are ordered first. Its
    smaller side is ordered last, which keeps all other neighbourhoods cheap.
    """
    n, side = graph.n, graph.n + graph.degrees.max() + 10
    inner, tips, left, right = np.split(np.arange(n + 2 * side + 4), [n, n + 2, n + 2 + side])
    joins = [(tips, tips), (inner, tips), (inner, left[: n + 2]), (left, right)]
    edges = [np.stack(np.meshgrid(a, b), axis=-1).reshape(-1, 2) for a, b in joins]
    weights = [*graph.weights, *[1] * (2 * side + 4)] if graph.weighted else None
    return Graph(right[-1] + 1, np.concatenate([graph.edges, *edges]), weights=weights)


@pytest.fixture
def short_slices(monkeypatch):
    monkeypatch.setattr(search, "_SLICE", 2000)


@given(graphs(20) | weighted(graphs(20)), THREADS)
def test_small_graphs_agree_with_brute_force(graph, threads):
    solved(graph, optimum(graph.complement()), threads)


@given(st.builds(network, SEEDS) | weighted(st.builds(network, SEEDS)), THREADS, st.booleans())
def test_networks_agree_with_networkx(graph, threads, has_start):
    solved(graph, by_networkx(graph), threads, start=graph.edges[0] if has_start else ())


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kind", [None, "spread"])
@pytest.mark.usefixtures("short_slices")
def test_the_bound_holds_wherever_the_run_is_cut_short(kind, threads):
    graph = union([network(1), random_graph(130, 0.7, seed=1), random_graph(100, 0.8, seed=2)])
    graph = weigh(graph, kind) if kind else graph
    best = by_complement(graph)
    runs = [solved(graph, best, threads, looks=looks) for looks in (*range(30), 60, 200, np.inf)]
    assert len({(run.objective, run.bound) for run in runs}) > 3
    assert runs[-1].stats["cores"] > 0


DENSE = st.builds(random_graph, st.integers(60, 120), st.sampled_from([0.7, 0.8, 0.9, 0.98]), SEEDS)


@given(DENSE | weighted(DENSE), THREADS)
def test_dense_graphs_agree_with_the_search_of_the_complement(graph, threads):
    solved(graph, by_complement(graph), threads)


@pytest.mark.parametrize("weights", [False, True])
@pytest.mark.parametrize(
    ("n", "density"),
    [
        *[(n, 0.3) for n in (62, 63, 64, 127, 128)],
        (320, 0.25),
        *[pytest.param(n, 80 / n, marks=pytest.mark.large) for n in (400, 600, 1200)],
        pytest.param(4400, 0.02, marks=[pytest.mark.large, pytest.mark.exhaustive]),
    ],
)
def test_neighbourhoods_of_every_width(n, density, weights, monkeypatch):
    monkeypatch.setattr(search, "_PATIENCE", 10**9)
    inner = random_graph(n, density, seed=n)
    inner = weigh(inner, "spread") if weights else inner
    graph = cone(inner)
    run = set_run(graph.n, weights=graph.weights)
    largest_clique(graph, run, Clique().solve)
    assert run.objective == run.bound == by_networkx(inner) + 2
    assert graph.subgraph(run.solution).density == 1
    assert run.stats["nodes"] > 0 or n < 320


def test_a_hard_core_is_solved_whole():
    core, sizes = planted(30, 15, 0.15, seed=1).complement(), []

    def solve(graph, run):
        sizes.append(graph.n)
        Clique().solve(graph, run)

    solved(union([core, network(2), random_graph(3000, 0.002, seed=1)]), 30, solve=solve)
    assert sizes == [core.n]


@pytest.mark.usefixtures("short_slices")
def test_a_core_that_is_left_open_keeps_its_bound():
    graph = union([random_graph(150, 0.6, seed=1), network(3)])
    run = set_run(graph.n)
    largest_clique(graph, run, lambda graph, run: None)
    assert run.objective <= graph.to_igraph().clique_number() < run.bound < 100


def test_a_large_network_agrees_with_igraph():
    graph = shuffled(nx.powerlaw_cluster_graph(20_000, 4, 0.5, seed=1))
    assert suits(graph)
    solved(graph, graph.to_igraph().clique_number())


def test_a_small_dense_graph_is_left_to_its_complement():
    assert not suits(random_graph(200, 0.9, seed=1))
