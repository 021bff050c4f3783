import math

import pytest

from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip.backend import Job
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.runs import set_run


def new_job(at_least=0, seed=0):
    graph = Graph(50, [(0, 1)])
    return Job(graph, set_run(50, seed=seed), costs_of(graph), at_least)


@pytest.mark.parametrize(
    ("claimed", "bound"),
    [(37.99999, 38), (38.99, 38), (math.inf, 50), (-1e75, 50), (math.nan, 50), (-0.0, 50)],
)
def test_bounds_are_floored_safely(claimed, bound):
    job = new_job()
    job.offer_bound(claimed)
    assert job.run.bound == bound


def test_a_bound_under_a_cutoff_says_nothing_of_smaller_sets():
    job = new_job(at_least=40)
    job.offer_bound(12.5)
    assert job.run.bound == 39


def test_values_that_are_no_solution_are_ignored():
    job = new_job()
    job.offer_values([1, 1, 1])
    job.offer_values([1e-7, 0.9999999, 1])
    assert job.run.solution == [1, 2]


def test_a_proof_that_the_set_does_not_bear_out_is_an_error():
    with pytest.raises(RuntimeError, match="no such set"):
        new_job().prove_optimal(49)
    with pytest.raises(RuntimeError, match="feasible model"):
        new_job().prove_infeasible()


@pytest.mark.parametrize("seed", [0, -1, 2**31, 2**70])
def test_every_seed_is_one_that_all_back_ends_take(seed):
    assert 1 <= new_job(seed=seed).seed < 2_000_000_000
