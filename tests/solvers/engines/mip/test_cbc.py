"""CBC's claims that cannot be provoked at will, replayed in the words it uses for them."""

import pytest
from backends import hard_graph, ready

from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip import cbc
from ddbench.solvers.engines.mip.backend import Job
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.paper.ilp import Ilp, Outcome
from ddbench.solvers.runs import set_run

STOPPED = "Stopped on time - objective value 2\n"
TWO_VERTICES = "      0 x0   1   -0\n      7 x7   1   -0\n"


def after_time_out(answer, log, at_least=0, weights=None):
    graph = Graph(10, [(0, 1)], weights=weights)
    job = Job(graph, set_run(10, time_limit=0, weights=graph.weights), costs_of(graph), at_least)
    cbc.collect(answer, log, job)
    return job.run.solution, job.run.bound


@pytest.mark.parametrize(
    ("log", "bound"),
    [
        ("Upper bound:    5.4", 5),
        ("Lower bound:    -5.4", 5),
        ("Upper bound:    2\nGap:    0", 10),
        ("Upper bound:    2.5", 10),
        ("Continuous objective value is 8.5 - 0.02 seconds\nUpper bound:    2", 8),
    ],
)
def test_a_bound_counts_only_above_the_incumbent_and_with_either_sign(log, bound):
    assert after_time_out(STOPPED + TWO_VERTICES, log) == ([0, 7], bound)


def test_a_bound_that_the_log_has_rounded_down_stays_valid():
    log = "Continuous objective value is 100000 - 0.02 seconds"
    assert after_time_out(STOPPED, log, weights=[50_000] * 9 + [1])[1] == 100_001


def test_fractional_values_are_no_set():
    assert after_time_out(STOPPED + "      0 x0   0.6   -0\n", "Upper bound: 3") == ([], 10)


def test_no_proof_is_believed_after_the_time_limit():
    assert after_time_out("Optimal - objective value 2\n" + TWO_VERTICES, "") == ([0, 7], 10)
    assert after_time_out("Integer infeasible - objective value 8\n", "", at_least=3) == ([], 10)


def test_a_cbc_that_overruns_is_killed(monkeypatch):
    ilp = ready(Ilp("cbc"))
    arguments = cbc._arguments
    monkeypatch.setattr(cbc, "_arguments", lambda seed, _, threads: arguments(seed, 600, threads))
    monkeypatch.setattr(cbc, "GRACE_SECONDS", 0)
    assert ilp.optimise(hard_graph(), seed=0, time_limit=0.5) == Outcome([], 150)
