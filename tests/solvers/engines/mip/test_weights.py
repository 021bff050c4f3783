"""A back end proves a weighted optimum soundly, or gives a valid bound and claims no more."""

import typing

import numpy as np
import pytest
from backends import PLANTED, hard_graph, ready, solved
from hypothesis import given
from oracles import WEIGHT_KINDS, graphs, optimum, random_graph, weigh, weighted

from ddbench.core.graph import Graph
from ddbench.solvers.cpsat import CpSat
from ddbench.solvers.engines.mip.costs import CP_SAT, MIP, Precision, costs_of
from ddbench.solvers.paper.ilp import Backend, Ilp

BACKENDS = typing.get_args(Backend)
GRAPH = random_graph(20, 0.3, seed=1)


@pytest.fixture(params=[*BACKENDS, "cpsat"])
def solver(request):
    return ready(CpSat() if request.param == "cpsat" else Ilp(request.param))


@pytest.mark.parametrize("precision", [MIP, CP_SAT, Precision(100, 300)])
@given(graph=weighted(graphs(30).filter(lambda graph: graph.n)))
def test_costs_are_small_and_never_understate_a_weight(precision, graph):
    costs = costs_of(graph, precision)
    surplus = costs.values.astype(object) * costs.unit - graph.weights
    assert 0 <= surplus.min() <= surplus.max() < costs.unit
    assert not (costs.exact and surplus.any())
    assert costs.values.max() <= precision.largest
    assert costs.values.sum() <= precision.total + graph.n


@pytest.mark.parametrize("kind", WEIGHT_KINDS)
def test_the_optimum_lies_between_the_set_and_the_bound(solver, kind):
    graph = weigh(GRAPH, kind)
    run = solved(solver, graph)
    assert graph.is_independent(run.solution)
    assert graph.weight_of(run.solution) == run.objective <= optimum(graph) <= run.bound
    assert run.objective == run.bound or kind in ("skewed", "nearly-equal", "huge")
    assert (run.objective < run.bound) == ("ilp_stopped" in run.stats)


def test_a_common_divisor_costs_no_precision(solver):
    graph = GRAPH.with_weights(weigh(GRAPH, "spread").weights * (10**15 + 1))
    run = solved(solver, graph)
    assert run.objective == run.bound == optimum(graph)
    assert "weight_unit" not in run.stats


def test_rounded_weights_are_proven_once_the_near_ties_are_excluded(solver):
    for heaviest in range(4):
        graph = Graph(4, weights=2**59 + (np.arange(4) == heaviest)).complement()
        run = solved(solver, graph)
        assert (run.solution, run.bound) == ([heaviest], 2**59 + 1)
        assert run.stats["weight_unit"] > 1


def test_too_many_near_ties_leave_a_close_bound_and_a_warning(solver, caplog):
    cycles = [(v, v - v % 5 + (v + 1) % 5) for v in range(15)]  # no cover by cliques closes them
    graph = weigh(Graph(15, cycles), "huge")
    run = solved(solver, graph)
    assert run.objective <= optimum(graph) < run.bound < 1.0001 * run.objective
    assert run.stats["ilp_stopped"] == "precision"
    assert "no proof" in caplog.text


def test_cpsat_tells_apart_weights_that_a_mip_solver_cannot():
    graph = weigh(GRAPH, "nearly-equal")
    run = solved(ready(CpSat()), graph)
    assert run.objective == run.bound == optimum(graph)
    assert "weight_unit" not in run.stats


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("factor", [1, 7, 2**40])
def test_the_cutoff_is_a_weight(backend, factor):
    weights = weigh(GRAPH, "spread").weights * factor
    graph = GRAPH.with_weights(weights + (factor > 7) * np.arange(GRAPH.n))
    ilp, best = ready(Ilp(backend)), optimum(graph)
    for at_least in (best - 1, best):
        outcome = ilp.optimise(graph, seed=0, at_least=at_least)
        assert graph.weight_of(outcome.solution) == outcome.bound == best
    assert ilp.optimise(graph, seed=0, at_least=best + 1).bound == best


@pytest.mark.parametrize("kind", ["spread", "huge"])
def test_a_time_out_leaves_a_valid_bound(solver, kind):
    graph = weigh(hard_graph(), kind)
    run = solved(solver, graph, time_limit=0.15)
    assert run.bound >= max(graph.weight_of(range(PLANTED)), run.objective + 1)
