"""Whenever the time runs out, a built-in solver has a set and a valid bound, and stops."""

import math
import os
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from oracles import graphs, optimum, random_graph, sparse_graphs, union, weigh, weighted
from ticking import use_ticking_clock

import ddbench
from ddbench.core import deadline
from ddbench.core.errors import UnavailableError
from ddbench.core.graph import Graph
from ddbench.plugins.specs import create_solver
from ddbench.solvers.engines.diagram import loop
from ddbench.solvers.engines.greedy import first_answer
from ddbench.solvers.engines.mip import backend
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.engines.presolve import reduce
from ddbench.solvers.engines.presolve.components import components
from ddbench.solvers.opening import with_opening
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.registry import BUILT_IN
from ddbench.solvers.runs import set_run


@settings(max_examples=200)
@given(graphs(22) | sparse_graphs() | weighted(graphs(20) | sparse_graphs()))
def test_the_first_set_is_maximal_and_each_component_is_bounded(graph):
    solution, shares = first_answer(graph)
    assert graph.is_independent(solution)
    assert not any(graph.is_independent([*solution, v]) for v in range(graph.n))
    for part in components(graph):
        assert shares[part].sum() >= optimum(graph.subgraph(part))


@pytest.mark.parametrize("kind", [None, "spread"])
def test_the_first_bound_holds_where_a_vertex_has_more_neighbours_than_are_looked_at(kind):
    graph = random_graph(150, 0.9, seed=1)
    graph = weigh(graph, kind) if kind else graph
    best = ddbench.solve(graph, "clique").objective
    assert best <= first_answer(graph).shares.sum() < graph.weight_of(range(graph.n)) / 5


@pytest.mark.parametrize("kind", [None, "spread"])
@pytest.mark.parametrize("name", BUILT_IN)
def test_with_no_time_at_all_there_is_a_set_and_a_bound(name, kind):
    graph = weigh(random_graph(60, 0.2, seed=1), kind) if kind else random_graph(60, 0.2, seed=1)
    try:
        result = ddbench.solve(graph, name, time_limit=1e-9)
    except UnavailableError as error:
        pytest.skip(str(error))
    best = ddbench.solve(graph, "clique").objective
    assert result.verified
    assert 0.7 * best < result.objective <= best <= result.bound < 2 * best


def test_the_search_does_not_learn_of_the_opening_but_keeps_the_callers_start():
    seen = []
    search = with_opening(lambda _, graph, run: seen.append((run.solution, run.bound)))
    run = set_run(4)
    run.report_set([1])
    search(None, Graph(4, [(0, 1), (1, 2), (2, 3)]), run)
    assert (seen, run.objective, run.bound) == ([([1], 4)], 2, 2)


@pytest.mark.parametrize("kind", [None, "spread"])
@pytest.mark.parametrize(
    "spec",
    ["hybrid-tuned", "hybrid-tuned:small=off", "local-search:patience=2", "clique", "dd-tuned"],
)
def test_a_solve_that_is_cut_at_any_point_brackets_the_optimum_and_stops(spec, kind, monkeypatch):
    bipartite = Graph(16, [(u, v) for u, v in random_graph(16, 0.8, 2).edges if (u + v) % 2])
    parts = [random_graph(20, 0.15, 1), random_graph(16, 0.4, 2), bipartite]
    parts = [weigh(part, kind) if kind else part for part in parts]
    ends = np.cumsum([0] + [part.n for part in parts])
    edges = np.vstack([part.edges + end for part, end in zip(parts, ends, strict=False)])
    graph = Graph(ends[-1], edges, weights=kind and np.hstack([part.weights for part in parts]))
    best, solver, kernels = sum(map(optimum, parts)), create_solver(spec), set()
    solver.warm_up(graph)
    use_ticking_clock(monkeypatch)
    monkeypatch.setattr(deadline, "ELEMENTS_IN_A_SLICE", 60)
    monkeypatch.setattr(reduce, "_SLICE", 150 if kind else 20)
    for limit in [*range(1, 60), *range(60, 1500, 24), math.inf]:
        solver.solve(graph.uncached(), run := set_run(graph.n, limit, weights=graph.weights))
        assert graph.is_independent(run.solution)
        assert 0 < graph.weight_of(run.solution) == run.objective <= best <= run.bound
        assert run.elapsed < limit + 60
        kernels.add(run.stats.get("kernel_n"))
    assert run.objective == best
    assert len(kernels) > 5 or spec != "hybrid-tuned:small=off"


def test_many_small_pieces_get_a_good_set_before_each_has_had_a_turn():
    piece, copies = Graph.from_networkx(nx.petersen_graph()), 600
    graph = union([piece] * copies)
    assert len(first_answer(graph).solution) < 0.95 * copies * optimum(piece)

    def stop_when_good(run):
        if run.objective > 0.98 * copies * optimum(piece):
            raise LookupError(run.stats["nodes"])

    with pytest.raises(LookupError, match=r"^0$"):
        create_solver("hybrid-tuned:presolve=off:small=off").solve(
            graph, set_run(graph.n, 60, 0, stop_when_good)
        )


def test_a_cutset_that_is_opened_in_several_steps_gives_the_optimum():
    graph, solver = random_graph(90, 0.2, seed=1), Dd(width=2000)
    cuts = []
    with pytest.MonkeyPatch.context() as patch:
        explore = loop.explore
        patch.setattr(
            loop, "explore", lambda s, *rest: (explore(s, *rest), cuts.append(s.status.opened))
        )
        result = ddbench.solve(graph, solver)
    assert loop.OPENED_AT_ONCE in cuts
    assert result.objective == result.bound == ddbench.solve(graph, "clique").objective


def test_a_back_end_that_ignores_the_limit_is_left_behind_and_no_longer_heard(monkeypatch):
    monkeypatch.setattr(backend, "_SECONDS_LATE", 0)
    released, stops = threading.Event(), []

    def solve(_, graph, own):
        job = backend.Job(graph, own, costs_of(graph))

        def deaf_search():
            released.wait(60)
            job.offer_bound(0.5)

        backend.run_interruptibly(job, deaf_search, lambda: stops.append(True))

    with_opening(solve)(None, Graph(2, [(0, 1)]), run := set_run(2, 0.01))
    released.set()
    deadline.wait_for_those_left_behind()
    assert (run.objective, run.bound, stops) == (1, 1, [True])


def test_kernels_compile_with_numbas_jit_disabled_and_the_users_functions_do_not(tmp_path):
    script = """
import numba
from ddbench.solvers import opening
opening.warm_up()
assert numba.njit(opening.warm_up) is opening.warm_up
"""
    settings = {"NUMBA_DISABLE_JIT": "1", "DDBENCH_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", script], env=os.environ | settings, check=True)
    assert list(tmp_path.rglob("_choose-*.kernel"))
