import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, networkx_optimum, optimum, random_graph, weigh, weighted

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.paper import portfolio
from ddbench.solvers.paper.hybrid import Hybrid
from ddbench.solvers.paper.ilp import Ilp, Outcome

# The root has more vertices than n_ilp, so every sub-ILP is below it.
GRAPH = random_graph(30, 0.25, seed=2)
BELOW_THE_ROOT = "hybrid:width=2:n_ilp=29:p_ilp=100:classifier=off:settle=off"


@pytest.fixture
def ilp_calls(monkeypatch):
    """What the real ILP is asked."""
    calls, optimise = [], Ilp.optimise

    def spy(self, graph, **options):
        calls.append((graph, options))
        return optimise(self, graph, **options)

    Hybrid(classifier=False).warm_up(GRAPH)
    monkeypatch.setattr(Ilp, "optimise", spy)
    return calls


@settings(max_examples=70)
@given(
    graphs(16) | weighted(graphs(12)),
    st.builds(
        Hybrid,
        width=st.integers(1, 3),
        cutset=st.sampled_from(["frontier", "lel"]),
        n_ilp=st.integers(0, 15),
        p_ilp=st.sampled_from([20.0, 40.0, 100.0]),
        cutoff=st.sampled_from(["on", "strict", "off"]),
        classifier=st.just(False),
        settle=st.booleans(),
        min_n_ilp=st.sampled_from([0, 6]),
    ),
)
def test_every_combination_of_options_finds_the_optimum(graph, solver):
    result = ddbench.solve(graph, solver)
    assert (result.status, result.objective) == ("optimal", optimum(graph))


@pytest.mark.parametrize(
    ("backend", "module"),
    [("highs", "highspy"), ("cbc", "cbcbox"), ("gurobi", "gurobipy"), ("cplex", "cplex")],
)
def test_each_back_end_solves_subproblems_below_the_root(backend, module):
    pytest.importorskip(module)
    result = ddbench.solve(GRAPH, f"{BELOW_THE_ROOT}:backend={backend}")
    assert (result.status, result.objective) == ("optimal", optimum(GRAPH))
    assert result.stats["dd_nodes"] == result.stats["sub_ilps"] + 1 > 1
    assert 0 < result.stats["ilp_time"] <= result.cpu_time


def test_subproblems_of_more_than_one_word_reach_the_ilp_intact():
    graph = random_graph(66, 0.7, seed=5)
    result = ddbench.solve(graph, "hybrid:width=16:n_ilp=12:p_ilp=55:classifier=off:settle=off")
    assert (result.status, result.objective) == ("optimal", networkx_optimum(graph))
    assert result.stats["sub_ilps"] > 0


def test_only_small_sparse_nodes_go_to_the_ilp(ilp_calls):
    result = ddbench.solve(GRAPH, "hybrid:width=2:n_ilp=17:p_ilp=22:classifier=off:settle=off")
    assert 0 < len(ilp_calls) == result.stats["sub_ilps"] < result.stats["dd_nodes"] - 1
    assert all(graph.n <= 17 and graph.density <= 0.22 for graph, _ in ilp_calls)


@pytest.mark.parametrize(
    ("thresholds", "calls"),
    [("n_ilp=5:p_ilp=20", 1), ("n_ilp=4:p_ilp=20", 0), ("n_ilp=5:p_ilp=19.9", 0)],
)
def test_both_thresholds_are_inclusive(thresholds, calls):
    result = ddbench.solve(Graph(5, [(0, 1), (2, 3)]), f"hybrid:{thresholds}:classifier=off")
    assert result.stats["sub_ilps"] == calls


def test_a_clique_cover_settles_most_sub_ilps_and_leaves_the_search_the_same(ilp_calls):
    spec = "hybrid:width=2:n_ilp=17:p_ilp=30:classifier=off"
    settled = ddbench.solve(GRAPH, spec).stats
    assert len(ilp_calls) == settled["sub_ilps"] < settled["settled_ilps"]
    literal = ddbench.solve(GRAPH, f"{spec}:settle=off").stats
    assert (literal["dd_nodes"], literal["settled_ilps"]) == (settled["dd_nodes"], 0)
    assert literal["sub_ilps"] == settled["sub_ilps"] + settled["settled_ilps"]


def test_subproblems_below_the_least_size_stay_with_the_diagram(ilp_calls):
    sizes = {}
    for least in (0, 15):
        ilp_calls.clear()
        ddbench.solve(GRAPH, f"{BELOW_THE_ROOT}:min_n_ilp={least}")
        sizes[least] = min(graph.n for graph, _ in ilp_calls)
    assert sizes[0] < 15 <= sizes[15]


def test_the_lower_cutoff_is_the_incumbent_less_the_path(ilp_calls):
    first = {}
    for cutoff in ("on", "strict", "off"):
        ilp_calls.clear()
        ddbench.solve(GRAPH, f"{BELOW_THE_ROOT}:cutoff={cutoff}")
        first[cutoff] = ilp_calls[0][1]["at_least"]
    assert 0 < first["on"] < optimum(GRAPH)
    assert (first["strict"], first["off"]) == (first["on"] + 1, None)


def test_with_weights_the_cutoff_is_a_weight(ilp_calls):
    first = []
    for weight in (1, 7):
        ilp_calls.clear()
        ddbench.solve(GRAPH.with_weights([weight] * GRAPH.n), BELOW_THE_ROOT)
        first.append(ilp_calls[0][1]["at_least"])
    assert first[1] == 7 * first[0] > 0


@pytest.mark.parametrize("spec", ["hybrid:n_ilp=0", "hybrid:p_ilp=100:classifier=off", "portfolio"])
def test_the_diagram_finishes_what_the_ilp_cannot_prove(monkeypatch, caplog, spec):
    monkeypatch.setattr(portfolio, "root_class", lambda *arguments: "ILP")
    graph = weigh(Graph(20, [(v, v + 10) for v in range(10)]), "huge")
    assert ddbench.solve(graph, "ilp").objective < optimum(graph)
    caplog.clear()
    result = ddbench.solve(graph, spec)
    assert (result.status, result.objective) == ("optimal", optimum(graph))
    assert not caplog.text


@pytest.mark.parametrize("spec", ["hybrid", "portfolio"])
def test_a_weighted_root_gets_the_class_of_its_edges_and_says_so(spec):
    plain, heavy = (ddbench.solve(graph, spec).stats for graph in (GRAPH, weigh(GRAPH, "spread")))
    assert (heavy["root_class"], heavy["root_weights"]) == (plain["root_class"], "ignored")
    assert "root_weights" not in plain


def test_with_no_ilp_calls_it_is_dd():
    hybrid = ddbench.solve(GRAPH, "hybrid:width=2:n_ilp=0:classifier=off")
    assert hybrid.stats["dd_nodes"] == ddbench.solve(GRAPH, "dd:width=2").stats["dd_nodes"]


def test_after_a_sub_ilp_is_cut_off_the_diagram_goes_on(ilp_calls):
    graph = random_graph(45, 0.4, seed=1)
    spec = "hybrid:width=16:n_ilp=45:p_ilp=100:sub_time_limit=0.001:classifier=off"
    result = ddbench.solve(graph, spec)
    assert (result.status, result.objective) == ("optimal", optimum(graph))
    assert result.stats["dd_nodes"] > 1
    assert {options["time_limit"] for _, options in ilp_calls} == {0.001}


def test_both_bounds_of_a_cut_off_ilp_are_used(monkeypatch):
    best = list(ddbench.solve(GRAPH, "dd").solution)

    def cut_off(self, graph, **options):
        return Outcome(best, len(best) + 1) if graph.n == GRAPH.n else Outcome([], graph.n)

    monkeypatch.setattr(Ilp, "optimise", cut_off)
    result = ddbench.solve(GRAPH, "hybrid:width=1:n_ilp=30:p_ilp=100:classifier=off")
    assert [point[1:] for point in result.trace[-2:]] == [
        (len(best), len(best) + 1),
        (len(best), len(best)),
    ]


def test_a_sub_ilp_passes_on_its_sets_before_it_ends():
    graph = random_graph(45, 0.19, seed=4)
    alone, inside = (ddbench.solve(graph, s) for s in ("ilp", "hybrid:classifier=off"))
    assert {point[1] for point in inside.trace} - {0} == {point[1] for point in alone.trace} - {0}
    assert len({point[1] for point in inside.trace} - {0}) > 1


@pytest.mark.parametrize(("predicted", "sub_ilps"), [("ILP", 1), ("NO-ILP", 0)])
def test_the_root_goes_where_the_classifier_says(monkeypatch, predicted, sub_ilps):
    monkeypatch.setattr(portfolio, "root_class", lambda *arguments: predicted)
    result = ddbench.solve(GRAPH, "hybrid:n_ilp=0")
    assert (result.objective, result.stats["sub_ilps"]) == (optimum(GRAPH), sub_ilps)


def test_the_root_class_is_recorded_unless_the_classifier_is_off():
    assert ddbench.solve(GRAPH, "hybrid").stats["root_class"] in ("ILP", "NO-ILP")
    assert "root_class" not in ddbench.solve(GRAPH, "hybrid:classifier=off").stats
