import networkx as nx
import pytest
from backends import PLANTED, assert_ctrl_c_stops, hard_graph, ready, solved
from hypothesis import given
from oracles import graphs, optimum, random_graph, shuffled

from ddbench.solvers.cpsat import CpSat


@pytest.mark.parametrize("model", ["clique", "edge"])
@given(graph=graphs())
def test_it_proves_the_optimum(model, graph):
    run = solved(ready(CpSat(model)), graph)
    assert run.objective == run.bound == optimum(graph)
    assert graph.is_independent(run.solution)


@pytest.mark.parametrize("limit", [1e-6, 0.03, 0.5])
def test_a_time_out_leaves_a_set_and_a_valid_bound(limit):
    run = solved(ready(CpSat()), hard_graph(), time_limit=limit)
    assert hard_graph().is_independent(run.solution)
    assert run.bound >= max(PLANTED, run.objective + 1)


def test_the_seed_decides_the_search():
    solver, graph = ready(CpSat()), random_graph(45, 0.25, seed=0)
    runs = [solved(solver, graph, seed=seed) for seed in (0, 0, 1, 2, 3)]
    searches = [(tuple(run.solution), run.stats["nodes"]) for run in runs]
    assert searches[0] == searches[1]
    assert len(set(searches)) > 1


def test_it_reports_as_it_goes_and_stops_at_ctrl_c():
    assert_ctrl_c_stops(ready(CpSat()))


def test_one_worker_proves_what_a_tight_relaxation_shows():
    graph = nx.gnm_random_graph(120, 360, 1)
    run = solved(ready(CpSat()), shuffled(nx.line_graph(graph)), time_limit=60)
    assert run.objective == run.bound == len(nx.max_weight_matching(graph))
