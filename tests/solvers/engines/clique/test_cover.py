import pytest
from oracles import optimum, random_graph

from ddbench.core.graph import Graph
from ddbench.solvers.engines.clique.cover import (
    COLOURING,
    PROPAGATION,
    RECOLOURING,
    branching_set,
    new_cover,
)
from ddbench.solvers.kernels.bitsets import Sets, adjacency
from ddbench.solvers.kernels.jit import kernel


@kernel
def branch_into(sets, cover, rows, size, strength):
    sets[1] = branching_set(cover, rows, sets[0], size, strength)


def spared(graph, size, strength, words=2):
    """The vertices that are said to hold no independent set of more than `size`."""
    rows, sets = Sets(64 * words + 1, words), Sets(2, words)
    rows[: graph.n], rows[-1] = adjacency(graph, words).array, 2**64 - 1
    sets.assign(0, range(graph.n))
    branch_into(sets, new_cover(words), rows, size, strength)
    return sorted(set(range(graph.n)) - set(sets.members(1)))


def cycles(count, length=5):
    ring = [(v, (v + 1) % length) for v in range(length)]
    return Graph(
        count * length, [(u + i * length, v + i * length) for i in range(count) for u, v in ring]
    )


@pytest.mark.parametrize("strength", [COLOURING, RECOLOURING, PROPAGATION])
def test_spared_vertices_hold_no_larger_set(strength):
    for seed in range(150):
        graph = random_graph(10 + seed % 17, 0.1 + seed % 7 / 10, seed)
        for size in range(optimum(graph) + 1):
            assert optimum(graph, spared(graph, size, strength)) <= size


def test_each_step_spares_more_vertices():
    graphs = [random_graph(90, 0.2, seed) for seed in range(20)]
    totals = [sum(len(spared(graph, 20, strength)) for graph in graphs) for strength in range(3)]
    assert totals[0] < totals[1] < totals[2]


def test_propagation_closes_an_odd_cycle_that_no_cover_can():
    assert len(spared(cycles(1), 2, RECOLOURING)) == 4
    assert len(spared(cycles(1), 2, PROPAGATION)) == 5


def test_more_cliques_than_the_table_keeps():
    lone = 70
    graph = Graph(lone + 5, cycles(1).edges + lone)
    assert len(spared(graph, lone + 2, PROPAGATION)) == graph.n
    assert optimum(graph, spared(graph, lone + 1, PROPAGATION)) <= lone + 1
