"""`count` and `solutions`, by each of their methods, against brute force and published figures."""

import itertools
import json
import math
import signal
import subprocess
import sys
import tracemalloc
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from commands import DDBENCH, assert_refused, in_process
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, random_graph, shuffled, union, weigh

import ddbench
from ddbench import Graph
from ddbench.solvers.counting import optima, probing, product, search, tracing

PROBLEMS = "independent-set", "clique", "cover"
TRIANGLE = Graph(3, [(0, 1), (1, 2), (0, 2)])
NO_SEARCH = [(optima, "_TINY", 0), (optima, "_MOST_SEARCHED", 0), (optima, "_DENSE", 1)]
NO_DIAGRAM = [*NO_SEARCH, (optima, "_FIRST_BYTES", 0), (optima, "_MOST_BYTES", 0)]
METHODS = {
    "usual": [],
    "components": [(optima, "_TINY", 0)],
    "small-batches": [
        (search, "_FIRST_ROOM", 1),
        (product, "CELLS", 32),
        (optima, "_MOST_KEPT", 1),
    ],
    "search-from-optimum": [
        (optima, "_TINY", 0),
        (optima, "_SEARCH_TURNS", 0),
        (optima, "_DENSE", 0),
    ],
    "diagram": NO_SEARCH,
    "sweep": [*NO_SEARCH, (tracing, "_EASY_ORDER", 0)],
    "solver": NO_DIAGRAM,
    "bonus": [*NO_DIAGRAM, (probing, "_MOST_PROBED", 0)],
}


@pytest.fixture(autouse=True)
def usual_digits():
    """The command lifts Python's limit on the digits that it prints."""
    usual = sys.get_int_max_str_digits()
    yield
    sys.set_int_max_str_digits(usual)


def any_weights(graph, kind, seed):
    if kind in ("signed", "zeros", "decimals"):
        whole = np.random.default_rng(seed).integers(-2 * (kind != "zeros"), 3, graph.n)
        return graph.with_weights(whole / 10 if kind == "decimals" else whole)
    return graph if kind == "none" else weigh(graph, kind, seed)


KINDS = "none", "none", "ties", "signed", "zeros", "decimals", "huge"
SMALL = st.builds(any_weights, graphs(10), st.sampled_from(KINDS), st.integers(0, 10**6))


def every_solution(graph, problem):
    """Each with its value, for which more is better, and those of them that are maximal."""
    edges, vertices = set(map(tuple, graph.edges.tolist())), range(graph.n)
    subsets = (s for k in range(graph.n + 1) for s in itertools.combinations(vertices, k))
    is_clique = problem == "clique"
    sets = {
        s for s in subsets if all((e in edges) == is_clique for e in itertools.combinations(s, 2))
    }
    maximal = sets - {s[:i] + s[i + 1 :] for s in sets for i in range(len(s))}
    if problem != "cover":
        return {s: graph.weight_of(s) for s in sets}, maximal
    covers = {s: tuple(v for v in vertices if v not in s) for s in sets}
    return {c: -graph.weight_of(c) for c in covers.values()}, {covers[s] for s in maximal}


def kings(side, filling=1.0, seed=0):
    board = shuffled(nx.strong_product(nx.path_graph(side), nx.path_graph(side)), seed)
    return board.subgraph(np.arange(round(filling * board.n)))


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=35)
@given(graph=SMALL, problem=st.sampled_from(PROBLEMS), best=st.sampled_from([1, 3, 8, 100]))
def test_every_method_agrees_with_brute_force(method, graph, problem, best):
    values, maximal = every_solution(graph, problem)
    optimum = max(values.values())
    optimal = sorted(s for s in values if values[s] == optimum)
    with pytest.MonkeyPatch.context() as patch:
        for setting in METHODS[method]:
            patch.setattr(*setting)
        counted = ddbench.count(graph, problem=problem)
        assert sorted(ddbench.solutions(graph, problem=problem)) == optimal
        ranked = list(ddbench.solutions(graph, problem=problem, best=best))
    assert counted.optimum == graph.unscaled(graph.weight_of(optimal[0]))
    assert counted.count == len(optimal)
    assert counted.holding == {v: sum(v in s for s in optimal) for v in range(graph.n)}
    assert len(set(ranked) & maximal) == len(ranked)
    assert [values[s] for s in ranked] == sorted(map(values.get, maximal), reverse=True)[:best]


@given(graph=SMALL.filter(lambda graph: graph.n > 1), problem=st.sampled_from(PROBLEMS))
def test_forced_vertices_leave_the_solutions_that_obey(graph, problem):
    values = {s: x for s, x in every_solution(graph, problem)[0].items() if 0 in s and 1 not in s}
    optimal = sorted(s for s in values if values[s] == max(values.values()))
    asked = {"problem": problem, "include": [0], "exclude": [1]}
    counted = ddbench.count(graph, **asked)
    assert sorted(ddbench.solutions(graph, **asked)) == optimal
    assert counted.optimum == graph.unscaled(graph.weight_of(optimal[0]))
    assert counted.holding == {v: sum(v in s for s in optimal) for v in range(graph.n)}
    assert set(ddbench.solutions(graph, best=5, **asked)) <= values.keys()


@given(graphs(12), st.sampled_from(PROBLEMS), st.sampled_from([1 / 3, 1 / 7, 0.1, 1 / 3 / 2**600]))
def test_floats_tie_as_the_fractions_that_they_stand_for(graph, problem, unit):
    whole = np.random.default_rng(graph.m).integers(-1, 6, graph.n)
    exact, floats = (
        ddbench.count(graph, weights=w, problem=problem) for w in (whole, whole * unit)
    )
    assert (floats.count, floats.holding) == (exact.count, exact.holding)
    assert floats.optimum / unit == pytest.approx(exact.optimum)


def test_a_huge_float_that_no_optimum_holds_blurs_no_other():
    path, weights = nx.path_graph(4), [1e300, 1 / 3, 1 / 7, 1 / 9]
    assert list(ddbench.solutions(path, weights=weights, problem="cover")) == [(1, 3)]
    assert list(ddbench.solutions(path, weights=[-1e300, *weights[1:]])) == [(1, 3)]


@pytest.mark.parametrize(("problem", "huge"), [("independent-set", -1e30), ("cover", 1e30)])
def test_best_refuses_a_float_that_would_blur_its_order(problem, huge):
    graph = Graph(4, [(0, 1), (0, 2), (0, 3), (1, 3)])
    asked = {"weights": [10 + 1 / 3, 1 / 3, 1 / 3, huge], "problem": problem}
    with pytest.raises(ddbench.InputError, match="vertex 3 dwarfs"):
        list(ddbench.solutions(graph, best=2, **asked))
    first = next(ddbench.solutions(graph, best=2, exclude=[3], **asked))
    assert first == ddbench.solve(graph, **asked).solution


@pytest.mark.parametrize(("n", "density"), [(40, 0.8), (150, 0.5), (400, 0.2), (3000, 0.003)])
def test_cliques_are_those_of_igraph(n, density):
    graph = random_graph(n, density, seed=n)
    network = graph.to_igraph()
    expected = sorted(tuple(sorted(clique)) for clique in network.largest_cliques())
    assert sorted(ddbench.solutions(graph, problem="clique")) == expected
    holding = ddbench.count(graph, problem="clique").holding
    assert Counter(holding) == Counter(itertools.chain(*expected))
    maximal = set(map(frozenset, network.maximal_cliques(min=len(expected[0]) - 1)))
    best = list(map(frozenset, ddbench.solutions(graph, problem="clique", best=len(expected) + 9)))
    assert len(maximal.intersection(best)) == len(expected) + 9
    assert list(map(len, best)) == sorted(map(len, maximal), reverse=True)[: len(best)]


def test_cliques_of_a_large_network_need_no_complement():
    ring = Graph(50_000, [(v, (v + step) % 50_000) for v in range(50_000) for step in (1, 2)])
    assert ddbench.count(ring, problem="clique").count == 50_000
    assert len(set(ddbench.solutions(ring, problem="clique"))) == 50_000


@pytest.mark.parametrize(
    ("graph", "optimum", "count"),
    [
        (kings(8), 16, 281_571),  # OEIS A018807
        (kings(14), 49, 1_027_533_353_168),
        (shuffled(nx.grid_2d_graph(20, 20)), 200, 2),
        (shuffled(nx.cycle_graph(1001)), 500, 1001),
        (shuffled(nx.path_graph(1000)), 500, 501),
    ],
)
def test_known_counts(graph, optimum, count):
    counted = ddbench.count(graph)
    assert (counted.optimum, counted.count) == (optimum, count)
    assert sum(counted.holding.values()) == optimum * count


def test_a_diluted_kings_graph_is_counted_as_the_sum_of_its_branches():
    graph = kings(20, 0.8)
    counted = ddbench.count(graph)
    v = next(v for v in range(graph.n) if 0 < counted.holding[graph.labels[v]] < counted.count)
    without = ddbench.count(graph.subgraph(np.delete(np.arange(graph.n), v)))
    assert counted.optimum == without.optimum == ddbench.solve(graph).objective
    assert without.count == counted.count - counted.holding[graph.labels[v]]
    numbered = Graph(graph.n, graph.edges)
    first = set(ddbench.solutions(numbered, limit=300))
    assert len(first) == 300
    assert all(len(s) == counted.optimum and graph.is_independent(s) for s in first)


def test_the_optima_of_a_graph_with_no_diagram_come_from_one_solve(monkeypatch):
    for name, value in {"_FIRST_BYTES": 0, "in_play": None, "ranked_sets": None}.items():
        monkeypatch.setattr(optima, name, value)
    graph = Graph(400, kings(20, 1.0).edges)
    first = set(ddbench.solutions(graph, limit=500))
    assert len(first) == 500
    assert all(len(s) == 100 and graph.is_independent(s) for s in first)


def test_the_first_of_very_many_come_in_little_memory():
    triangles = union([TRIANGLE] * 1000)
    triangles = Graph(triangles.n, triangles.edges)
    counted = ddbench.count(triangles)
    assert (counted.count, set(counted.holding.values())) == (3**1000, {3**999})
    tracemalloc.start()
    try:
        first = ddbench.solutions(triangles, limit=200)
        assert len({hash(s) for s in first if len(s) == 1000}) == 200
        assert tracemalloc.get_traced_memory()[1] < 2**26
    finally:
        tracemalloc.stop()


def test_an_unfinished_count_has_no_numbers(monkeypatch):
    hard = random_graph(900, 0.3, seed=1)
    assert vars(ddbench.count(hard, time_limit=0.05)) == {"status": "timeout"} | dict.fromkeys(
        ("optimum", "count", "holding")
    )
    for setting in [*METHODS["solver"], (optima, "_LARGE_COMPLEMENT", 0)]:
        monkeypatch.setattr(*setting)
    assert ddbench.count(nx.cycle_graph(5)).status == "memout"


def test_the_commands(tmp_path):
    (file := tmp_path / "g.csv").write_text("source,target\nAda King,b\nb,c\nc,d\n")
    lines = in_process("solutions", file).stdout.splitlines()
    assert sorted(lines) == ['"Ada King" c', '"Ada King" d', "b d"]
    assert len(in_process("solutions", file, "--best", 9, "--limit", 2).stdout.splitlines()) == 2
    assert in_process("count", file).stdout.split()[1::2] == ["counted", "2", "3"]
    counted = json.loads(in_process("count", file, "--problem", "cover", "--json").stdout)
    assert counted["holding"] == {"Ada King": 1, "b": 2, "c": 2, "d": 1}
    assert_refused(in_process("solutions", file, "--best", 0), "best")
    assert_refused(in_process("count", file, "--time-limit", 0), "time limit")
    assert_refused(in_process("count", file, "--problem", "max-cut"), "cuts")


def test_a_count_of_any_length_is_printed(tmp_path):
    ddbench.write_graph(
        pairs := Graph(30_000, np.arange(30_000).reshape(-1, 2)), tmp_path / "g.mis"
    )
    shown = repr(ddbench.count(pairs))
    digits = in_process("count", tmp_path / "g.mis").stdout.split()[-1]
    assert len(digits) == math.ceil(15_000 * math.log10(2))
    assert int(digits[-50:]) == pow(2, 15_000, 10**50)
    assert digits in shown


@pytest.mark.slow
def test_the_count_of_a_full_board_of_20_by_20():
    assert ddbench.count(kings(20)).count == 26_568_150_968_269_086_211  # OEIS A018807


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["pipe", "interrupt"])
def test_an_endless_listing_ends_quietly(tmp_path, ending):
    ddbench.write_graph(union([TRIANGLE] * 100), tmp_path / "g.mis")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([*DDBENCH, "solutions", tmp_path / "g.mis"], **pipes) as child:
        assert len(child.stdout.readline().split()) == 100
        child.stdout.close() if ending == "pipe" else child.send_signal(signal.SIGINT)
        assert child.communicate(timeout=60)[1] == b""
    assert child.returncode == (0 if ending == "pipe" else 130)


@pytest.mark.parametrize("kind", ["ties", "signed"])
def test_the_best_sets_by_the_solver_are_those_of_the_search(kind, monkeypatch):
    graph = any_weights(Graph(36, kings(7, 0.74).edges), kind, seed=1)
    searched = list(ddbench.solutions(graph, best=40))
    for setting in NO_SEARCH:
        monkeypatch.setattr(*setting)
    solved = list(ddbench.solutions(graph, best=40))
    assert len(set(solved)) == 40
    assert list(map(graph.weight_of, solved)) == list(map(graph.weight_of, searched))
