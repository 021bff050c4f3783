from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import WEIGHT_KINDS, graphs, networkx_optimum, optimum, random_graph, weigh, weighted

import ddbench
from ddbench.plugins.specs import create_solver
from ddbench.solvers.engines.diagram import search
from ddbench.solvers.engines.diagram.diagram import Rules
from ddbench.solvers.engines.diagram.loop import Plan
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned.dd import DdTuned

SEARCHES = "dd", "dd-tuned:local_search=off"

common = {
    "width": st.sampled_from([1, 2, 3, 4, 8, 128]),
    "cutset": st.sampled_from(["frontier", "lel"]),
    "memory": st.sampled_from([0.0, 0.0002, 2048.0]),
}
switches = ["cover", "propagation", "local_bounds", "cache", "local_search", "restricted"]
tuned = st.builds(
    DdTuned,
    order=st.sampled_from(["degree", "min"]),
    merge=st.sampled_from(["relaxed", "shortest"]),
    **dict.fromkeys(switches, st.booleans()),
    **common,
)


@settings(max_examples=900)
@given(graphs(26) | weighted(graphs(26)), st.builds(Dd, **common) | tuned)
def test_every_combination_of_options_finds_the_optimum(graph, solver):
    result = ddbench.solve(graph, solver)
    assert (result.status, result.objective) == ("optimal", optimum(graph))


@pytest.mark.parametrize("n", [63, 64, 65, 127, 128, 129, 140])
def test_widths_and_cutsets_agree_with_networkx_around_word_boundaries(n):
    graph = random_graph(n, 0.6, seed=n)
    expected = networkx_optimum(graph)
    widths = "width=1", "width=3:cutset=lel", "width=7:cutset=frontier", "width=5000"
    for name, options in product(SEARCHES, widths):
        result = ddbench.solve(graph, f"{name}:{options}")
        assert (result.status, result.objective) == ("optimal", expected)


@pytest.mark.parametrize(
    ("n", "kind"), [*zip([63, 64, 65, 127, 128, 129], WEIGHT_KINDS, strict=True)]
)
def test_weights_agree_with_networkx_around_word_boundaries(n, kind):
    graph = weigh(random_graph(n, 0.6, seed=n), kind)
    expected = networkx_optimum(graph)
    for name, options in product(SEARCHES, ["width=1", "width=7:memory=0.001", "width=5000"]):
        result = ddbench.solve(graph, f"{name}:{options}")
        assert (result.status, result.objective) == ("optimal", expected)


@pytest.mark.parametrize("weight", [1, 2**62 // 60])
def test_equal_weights_give_the_search_without_weights(weight):
    graph = random_graph(60, 0.25, seed=3)
    plain, heavy = (ddbench.solve(g, Dd(8)) for g in (graph, graph.with_weights([weight] * 60)))
    assert heavy.stats["dd_nodes"] == plain.stats["dd_nodes"] > 100
    assert heavy.objective == weight * plain.objective


@pytest.mark.parametrize("solver", [Dd(1), DdTuned(1, local_search=False)], ids=["dd", "dd-tuned"])
def test_one_vertex_may_have_nearly_all_of_the_largest_total(solver):
    for heavy in range(12):
        graph = random_graph(12, 0.4, seed=heavy)
        graph = graph.with_weights([2**62 - 11 if v == heavy else 1 for v in range(12)])
        assert ddbench.solve(graph, solver).objective == optimum(graph)


@settings(max_examples=100)
@given(graphs(26) | weighted(graphs(26)), st.booleans(), st.integers(1, 4))
def test_the_bound_is_valid_wherever_the_search_pauses(graph, cover, width):
    run, best = set_run(graph.n, weights=graph.weights), optimum(graph)
    strategy = search.Strategy(Rules(width, cover=cover, arcs=cover), Plan(), 0.0002, cache=cover)
    searching = search.BranchAndBound(graph, run, strategy)
    while not run.finished:
        searching.advance(effort=1)
        assert run.objective <= best <= run.bound


def test_a_full_queue_turns_depth_first_and_stays_small():
    graph, longest, answers = random_graph(90, 0.25, seed=3), {}, set()
    for memory in (2048, 0.001):
        run = set_run(graph.n)
        searching = search.BranchAndBound(graph, run, search.Strategy(Rules(4), Plan(), memory))
        lengths = []
        while not run.finished:
            searching.advance(effort=10**5)
            lengths.append(searching.search.queue.status.length)
        longest[memory] = max(lengths)
        answers.add(run.objective)
    assert len(answers) == 1
    assert longest[0.001] < 1000 < longest[2048] / 5


@pytest.mark.parametrize(
    "name", ["dd", "dd-tuned:local_search=off", "hybrid:n_ilp=0:classifier=off"]
)
def test_the_record_says_when_the_search_turned_depth_first(name, caplog):
    graph = random_graph(60, 0.25, seed=3)
    assert "memory_fallback" not in ddbench.solve(graph, f"{name}:width=4").stats
    assert not caplog.text
    result = ddbench.solve(graph, f"{name}:width=4:memory=0")
    assert (result.objective, result.status) == (networkx_optimum(graph), "optimal")
    assert result.stats["memory_fallback"] == "depth-first"
    assert "another algorithm" in caplog.text


@pytest.mark.parametrize(
    "spec",
    [
        "dd:width=4",
        "dd-tuned:width=4:local_search=off",
        "hybrid:width=4:n_ilp=0:classifier=off",
        "portfolio:width=4",
        "hybrid-tuned:engine=dd:local_search=off",
    ],
)
def test_the_queue_gets_at_most_half_of_the_memory_limit(spec, caplog):
    graph = random_graph(130, 0.5, seed=3)
    run = set_run(graph.n)
    run.memory_limit = 2e-5  # MB; half of it holds no node
    create_solver(spec).solve(graph, run)
    assert run.objective == run.bound == ddbench.solve(graph, "clique").objective
    assert run.stats["memory_fallback"] == "depth-first"
    assert "its 1e-05 MB" in caplog.text


def test_the_record_says_when_a_diagram_was_too_large_for_its_width():
    graph = random_graph(110, 0.12, seed=1)
    run = set_run(graph.n)
    searching = search.BranchAndBound(graph, run, search.Strategy(Rules(10**6), Plan(), 64))
    while "memory_fallback" not in run.stats and not run.finished:
        searching.advance()
    assert run.stats["memory_fallback"] == "width-1"
