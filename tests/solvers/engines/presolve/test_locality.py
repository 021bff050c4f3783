from unittest import mock

import networkx as nx
import numpy as np
from hypothesis import given
from oracles import graphs, shuffled, weighted
from reductions import check_exact

import ddbench
from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve import locality
from ddbench.solvers.engines.presolve.locality import renumbered
from ddbench.solvers.engines.presolve.reduce import presolve

SIDE = 320


def grid():
    cells = np.arange(SIDE**2).reshape(SIDE, SIDE)
    pairs = [(cells[1:], cells[:-1]), (cells[:, 1:], cells[:, :-1])]
    return Graph(SIDE**2, np.concatenate([np.stack(pair, -1).reshape(-1, 2) for pair in pairs]))


@given(graph=graphs(14) | weighted(graphs(14)))
def test_it_keeps_the_optimum(graph):
    with mock.patch.multiple(locality, _FITS_THE_CACHE=0, _CLOSER=0):
        check_exact(graph, renumbered(graph), 0)
        check_exact(graph, presolve(graph), 0)


def test_a_shuffled_grid_gets_its_neighbours_back_together():
    graph = shuffled(grid())
    assert np.ptp(renumbered(graph).graph.edges, axis=1).max() <= 4 * SIDE
    result = ddbench.solve(graph)
    assert (result.status, result.objective) == ("optimal", SIDE**2 // 2)


def test_a_graph_keeps_a_numbering_that_is_as_good():
    ends = np.random.default_rng(0).integers(SIDE**2, size=(3 * SIDE**2, 2))
    small = shuffled(nx.path_graph(1000))
    for graph in (grid(), Graph(SIDE**2, ends), small):
        assert renumbered(graph).graph is graph
