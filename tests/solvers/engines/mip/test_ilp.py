"""Every test here runs the real back end."""

import math
import sys
import typing
from contextlib import suppress

import pytest
from backends import PLANTED, assert_ctrl_c_stops, hard_graph, ready, solved
from oracles import optimum, random_graph

from ddbench.core.errors import UnavailableError
from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip import cbc
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.engines.mip.model import build_model, compile_model
from ddbench.solvers.engines.mip.rows import model_rows
from ddbench.solvers.paper.ilp import Backend, Ilp, Outcome, require_full_licence

# Its relaxation allows 7.5 vertices, but only 6 fit.
THREE_PENTAGONS = Graph(15, [(v, v - v % 5 + (v + 1) % 5) for v in range(15)])


@pytest.fixture(params=typing.get_args(Backend))
def ilp(request):
    return ready(Ilp(request.param))


@pytest.mark.parametrize("model", ["clique", "edge"])
def test_it_proves_the_optimum(ilp, model):
    for seed, density in enumerate([0.03, 0.1, 0.2, 0.3, 0.5, 0.8, 1]):
        graph = random_graph(24, density, seed)
        run = solved(Ilp(ilp.backend, model), graph, seed=seed)
        assert run.objective == run.bound == optimum(graph)
        assert graph.is_independent(run.solution)


@pytest.mark.parametrize("graph", [Graph(0), Graph(1), Graph(4), Graph(4, [(1, 2)])], ids=repr)
def test_vertices_in_no_row_are_chosen(ilp, graph):
    outcome = ilp.optimise(graph, seed=0)
    assert len(outcome.solution) == outcome.bound == optimum(graph)


@pytest.mark.parametrize("graph", [THREE_PENTAGONS, random_graph(28, 0.3, seed=2)], ids=repr)
def test_the_cutoff_keeps_ties_and_proves_that_nothing_is_larger(ilp, graph):
    best = optimum(graph)
    for at_least in (-3, best - 1, best):
        outcome = ilp.optimise(graph, seed=0, at_least=at_least)
        assert len(outcome.solution) == outcome.bound == best
    for at_least in (best + 1, best + 4, graph.n + 5):
        outcome = ilp.optimise(graph, seed=0, at_least=at_least)
        assert outcome.bound == min(at_least - 1, graph.n)
        assert graph.is_independent(outcome.solution)


def test_the_gap_is_closed_even_when_it_is_relatively_tiny():
    core = random_graph(30, 0.3, seed=4)
    outcome = Ilp().optimise(Graph(30_030, core.edges), seed=0)
    assert len(outcome.solution) == outcome.bound == 30_000 + optimum(core)


@pytest.mark.parametrize("at_least", [None, PLANTED])
@pytest.mark.parametrize("limit", [0, 0.05, 0.15, 0.4])
def test_a_time_out_gives_a_valid_set_and_bound(ilp, limit, at_least):
    outcome = ilp.optimise(hard_graph(), seed=0, time_limit=limit, at_least=at_least)
    assert hard_graph().is_independent(outcome.solution)
    assert outcome.bound >= max(PLANTED, len(outcome.solution) + 1)


def test_a_time_out_with_no_incumbent_is_no_error_and_no_proof(ilp):
    outcome = ilp.optimise(hard_graph(), seed=0, time_limit=0.3, at_least=29)
    assert outcome.solution == []
    assert outcome.bound >= 29


def test_a_limit_does_not_outlive_its_call(ilp):
    ilp.optimise(hard_graph(), seed=0, time_limit=0.1)
    for limit in (None, math.inf, 1e12):
        assert ilp.optimise(THREE_PENTAGONS, seed=0, time_limit=limit).bound == 6


def test_a_time_out_keeps_the_bound_of_the_relaxation(ilp):
    limits = (0.3, 1, 3, 10)  # the later ones are for a busy machine
    assert any(solved(ilp, hard_graph(), time_limit=limit).bound < 75 for limit in limits)


def test_the_seed_decides_the_search(ilp):
    graph = random_graph(45, 0.3, seed=3)

    def search(seed):
        run = solved(ilp, graph, seed=seed)
        return run.solution, run.stats["nodes"]

    first = search(0)
    assert search(0) == first
    assert any(search(seed) != first for seed in range(1, 12))


def test_it_prints_nothing(ilp, capfd):
    solved(ilp, THREE_PENTAGONS)
    assert capfd.readouterr() == ("", "")
    assert ilp.versions()[ilp.backend] != "unknown"


@pytest.mark.parametrize("backend", ["highs", "gurobi", "cplex"])
def test_it_reports_as_it_goes_and_stops_at_ctrl_c(backend):
    assert_ctrl_c_stops(ready(Ilp(backend)))


@pytest.mark.parametrize(("backend", "limit"), [("gurobi", 2000), ("cplex", 1000)])
def test_a_model_over_the_free_licence_is_refused_with_advice(backend, limit):
    ilp = ready(Ilp(backend, "edge"))
    with suppress(UnavailableError):
        require_full_licence(backend, limit)
        pytest.skip("this licence has no size limit")
    pairs = [(u, v) for u in range(50) for v in range(50, 100)]
    fits, too_large = Graph(100, pairs[:limit]), Graph(100, pairs[: limit + 1])
    ilp.check_graph(fits)
    assert solved(ilp, fits).bound == 50 + (50 - limit // 50)
    for attempt in (ilp.check_graph, lambda graph: ilp.optimise(graph, seed=0)):
        for graph in (too_large, Graph(limit + 1, [(0, 1)])):
            with pytest.raises(UnavailableError, match=f"{limit:,}.*backend=highs"):
                attempt(graph)


@pytest.mark.parametrize(
    ("backend", "module"), [("cbc", "cbcbox"), ("gurobi", "gurobipy"), ("cplex", "cplex")]
)
def test_a_missing_back_end_names_its_extra(backend, module, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.setenv("PATH", "")
    cbc._program.cache_clear()
    with pytest.raises(UnavailableError) as refusal:
        Ilp(backend).check_available()
    assert f'pip install ".[{backend}]"' in str(refusal.value)


def test_highs_runs_beside_a_callers_own_highs_with_more_threads():
    import highspy

    other = highspy.Highs()
    other.setOptionValue("output_flag", False)
    other.setOptionValue("threads", 2)
    other.addVar(0, 1)
    assert other.run() == highspy.HighsStatus.kOk
    assert Ilp().optimise(THREE_PENTAGONS, seed=0).bound == 6
    assert other.run() == highspy.HighsStatus.kOk


def test_highs_cannot_ignore_an_option():
    import highspy

    from ddbench.solvers.engines.mip.highs import set_options

    with pytest.raises(RuntimeError, match="no_such_option"):
        set_options(highspy.Highs(), no_such_option=1)


def test_model_building_gives_up_when_time_runs_out():
    assert Ilp().optimise(random_graph(900, 0.3, 0), seed=0, time_limit=1e-4) == Outcome([], 900)


def test_the_back_ends_get_the_model_as_pyomo_itself_reads_it():
    import pyomo.kernel  # noqa: F401
    from pyomo.repn import generate_standard_repn

    graph = random_graph(20, 0.4, seed=1)
    model = build_model(costs_of(graph).values, model_rows(graph, "clique"), at_least=5)
    matrix = compile_model(model)

    def coefficients(expression):
        terms = generate_standard_repn(expression)
        row = dict(zip((x.storage_key for x in terms.linear_vars), terms.linear_coefs, strict=True))
        return [row.get(v, 0) for v in range(graph.n)]

    assert all(x.is_binary() for x in model.x)
    assert (model.x[7].name, model.rows[3].name) == ("x[7]", "rows[3]")
    assert coefficients(model.size.expr) == matrix.costs.tolist() == [1] * graph.n
    assert [coefficients(row.body) for row in model.rows] == matrix.rows.toarray().tolist()
    assert [row.ub for row in model.rows] == matrix.limits.tolist()
    assert (matrix.limits[-1], set(matrix.limits[:-1])) == (-5, {1})
