import networkx as nx
import numpy as np
import pytest
from oracles import WEIGHT_KINDS, optimum, planted, random_graph, union, weigh

import ddbench
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.generators.families import generate_graph
from ddbench.solvers.kernels.bitsets import MAX_VERTICES
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.solver import HybridTuned

SWITCHES = ["presolve", "components", "communities", "local_search", "reorder", "partition"]
SWITCHES += ["sparse", "diagram", "sweep", "sat", "symmetry", "relaxation", "ilp"]
ENGINES = ("auto", "clique", "dd", "ilp")
OPTIONS = [f"{name}=off" for name in SWITCHES] + [f"engine={e}" for e in ENGINES]


@pytest.mark.parametrize("option", OPTIONS)
def test_every_option_keeps_the_optimum(option):
    for seed in range(4):
        pieces = [random_graph(18 + seed, density, seed) for density in (0.1, 0.35, 0.5)]
        result = ddbench.solve(union(pieces, seed), f"hybrid-tuned:small=off:{option}")
        assert (result.status, result.objective) == ("optimal", sum(map(optimum, pieces)))


@pytest.mark.parametrize("option", OPTIONS)
def test_every_option_keeps_the_optimum_under_weights(option):
    for seed, kind in enumerate(WEIGHT_KINDS[:3] if option == "engine=ilp" else WEIGHT_KINDS):
        graph = weigh(union([random_graph(14, 0.2, seed), random_graph(26, 0.45, seed)]), kind)
        result = ddbench.solve(graph, f"hybrid-tuned:small=off:{option}")
        assert (result.status, result.objective) == ("optimal", optimum(graph))


def test_equal_weights_get_the_search_of_a_graph_without_any():
    graph = generate_graph("WSHK", 220, 14, 1)
    plain, scaled = (ddbench.solve(g) for g in (graph, graph.with_weights([7] * graph.n)))
    assert (scaled.objective, scaled.bound) == (7 * plain.objective, 7 * plain.objective)
    assert scaled.stats == plain.stats


def test_a_weighted_kernel_past_the_limit_of_bitsets_gets_a_set_and_a_bound():
    n = MAX_VERTICES + 2000
    graph = weigh(Graph(n, np.random.default_rng(0).integers(n, size=(5 * n, 2))), "spread")
    total = graph.weight_of(range(n))

    def stop_when_good(progress):
        if progress.objective > 0.365 * total and progress.bound < 0.55 * total:
            assert graph.is_independent(progress.solution)
            raise LookupError("good enough")

    with pytest.raises(LookupError, match="good enough"):
        ddbench.solve(graph, time_limit=60, on_progress=stop_when_good)


@pytest.mark.parametrize(
    ("engine", "counter"), [("clique", "nodes"), ("dd", "dd_nodes"), ("ilp", "sub_ilps")]
)
def test_a_forced_engine_works_alone(engine, counter):
    stats = ddbench.solve(random_graph(45, 0.3, 1), f"hybrid-tuned:engine={engine}").stats
    assert {key for key in ("nodes", "dd_nodes", "sub_ilps") if stats.get(key)} == {counter}


def test_communities_spare_most_of_the_search():
    graph = generate_graph("WSHK", 220, 14, 1)
    split, plain = (
        ddbench.solve(graph, f"hybrid-tuned:small=off:communities={x}") for x in ("on", "off")
    )
    assert split.status == plain.status == "optimal"
    assert split.objective == plain.objective
    assert 3 * split.stats["nodes"] < plain.stats["nodes"]


def test_many_components_past_the_search_limit_are_solved():
    piece = random_graph(30, 0.4, 1)
    copies = MAX_VERTICES // piece.n + 1
    graph = union([piece] * copies)
    run, solver = set_run(graph.n), HybridTuned(engine="clique")
    solver.check_graph(graph)
    solver.solve(graph, run)
    assert run.objective == run.bound == copies * optimum(piece)
    assert graph.is_independent(run.solution)


def test_a_kernel_past_the_limit_of_bitsets_gets_a_good_set_and_a_bound():
    n = MAX_VERTICES + 2000
    graph = Graph(n, np.random.default_rng(0).integers(n, size=(4 * n, 2)))
    with pytest.raises(InputError, match="presolve leaves a piece of"):
        HybridTuned(engine="clique").check_graph(graph)

    def stop_when_good(progress):
        if progress.objective > 0.345 * n and progress.bound < 0.55 * n:
            assert graph.is_independent(progress.solution)
            raise LookupError("good enough")

    with pytest.raises(LookupError, match="good enough"):
        ddbench.solve(graph, time_limit=60, on_progress=stop_when_good)


def strip(length):
    """Seven rows of kings, with holes."""
    kings = nx.strong_product(nx.path_graph(7), nx.path_graph(length))
    kept = [
        v
        for v, draw in zip(kings, np.random.default_rng(1).random(7 * length), strict=True)
        if draw < 0.95
    ]
    return Graph.from_networkx(kings.subgraph(kept))


def test_a_diagram_closes_a_long_strip():
    graph = strip(200)
    result = ddbench.solve(
        graph, "hybrid-tuned:presolve=off:sat=off:sparse=off:sweep=off", time_limit=60
    )
    assert (result.status, result.objective) == ("optimal", ddbench.solve(graph, "ilp").objective)
    assert result.stats["diagram_nodes"] > graph.n


def test_branch_and_reduce_closes_a_cubic_graph():
    graph = nx.random_regular_graph(3, 140, seed=1)
    result = ddbench.solve(graph, "hybrid-tuned:diagram=off:local_search=off", time_limit=60)
    assert (result.status, result.objective) == (
        "optimal",
        ddbench.solve(graph, "clique").objective,
    )
    assert result.stats["sparse_nodes"] > 1


def test_a_hidden_partition_is_met():
    result = ddbench.solve(planted(35, 17, 0.13, seed=2), time_limit=60)
    assert (result.status, result.objective) == ("optimal", 35)


@pytest.mark.parametrize("engine", ["auto", "dd", "ilp"])
@pytest.mark.parametrize("seconds", [1e-9, 0.2])
def test_a_time_out_keeps_a_set_and_a_valid_bound(engine, seconds):
    graph = union([random_graph(128, 0.1, seed) for seed in range(2)])
    result = ddbench.solve(graph, f"hybrid-tuned:engine={engine}", time_limit=seconds)
    assert 0 < result.objective <= ddbench.solve(graph).objective <= result.bound
    assert result.status in ("timeout", "optimal")
