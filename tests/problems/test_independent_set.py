import numpy as np
import pytest
from oracles import random_graph

from ddbench.core.graph import Graph
from ddbench.problems.independent_set import extended


def extend_greedily(graph, start):
    return np.flatnonzero(extended(graph, np.isin(np.arange(graph.n), start)))


@pytest.mark.parametrize("density", [0, 0.05, 0.3, 1])
@pytest.mark.parametrize("n", [1, 2, 9, 70])
def test_the_extension_is_a_maximal_independent_superset(n, density):
    graph = random_graph(n, density, n)
    for start in ([], [0], [n - 1]):
        found = extend_greedily(graph, start).tolist()
        assert set(start) <= set(found)
        assert graph.is_independent(found)
        assert not any(graph.is_independent([*found, v]) for v in range(n))


def test_a_long_cycle_is_finished_within_the_rounds_and_nothing_is_cached():
    vertices = np.arange(90_000)
    graph = Graph(len(vertices), np.column_stack([vertices, np.roll(vertices, 1)]))
    assert np.diff(extend_greedily(graph, [0]), append=graph.n).max() <= 3
    assert not {"csr", "degrees"} & vars(graph).keys()
