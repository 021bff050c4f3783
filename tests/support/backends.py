"""What the tests of the ILP back ends and of CP-SAT share."""

import os
import signal

import numpy as np
import pytest
from oracles import random_graph

from ddbench.core.errors import UnavailableError
from ddbench.core.graph import Graph
from ddbench.solvers.runs import set_run

PLANTED = 21


def ready(solver):
    """The solver, warmed up. Skips the test if it is not installed."""
    try:
        solver.check_available()
    except UnavailableError as error:
        pytest.skip(str(error))
    solver.warm_up(Graph(0))
    return solver


def hard_graph():
    """It fits the free licences, takes seconds at least, and has a set of PLANTED vertices."""
    edges = random_graph(150, 0.2, seed=1).edges
    return Graph(150, edges[np.max(edges, axis=1) >= PLANTED])


def solved(solver, graph, **options):
    run = set_run(graph.n, weights=graph.weights, **options)
    solver.solve(graph, run)
    return run


def assert_ctrl_c_stops(solver):
    """Press Ctrl-C at the first report, which must come while the search is running."""
    run = set_run(150, 60, on_change=lambda run: len(run.trace) == 1 and _press_ctrl_c())
    with pytest.raises(KeyboardInterrupt):
        solver.solve(hard_graph(), run)
    assert run.trace
    assert not run.finished


def _press_ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)
