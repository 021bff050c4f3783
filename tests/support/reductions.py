"""What the tests of presolve share, with weights and without."""

import itertools

import numpy as np
from oracles import optimum, random_graph, shuffled

from ddbench.core.graph import Graph


def small_graph(seed):
    """A random graph, some with twins or a nearly bipartite shape, which chance rarely gives."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(5, 14))
    edges = random_graph(n, rng.choice([0.15, 0.25, 0.35, 0.5, 0.7]), seed).edges
    if seed % 3 == 1:
        shared = rng.choice(n, 3, replace=False)
        edges = np.array([*edges, *itertools.product([n, n + 1], shared)])
        n += 2
    elif seed % 3 == 2:
        edges = edges[(edges.sum(axis=1) % 2 == 1) | (rng.random(len(edges)) < 0.1)]
    return shuffled(Graph(n, edges), seed)


def random_independent_set(graph, rng):
    chosen = set()
    for v in rng.permutation(graph.n)[: rng.integers(graph.n + 1)].tolist():
        if chosen.isdisjoint(graph.neighbours(v).tolist()):
            chosen.add(v)
    return chosen


def check_exact(graph, reduction, seed):
    assert optimum(reduction.graph) + reduction.offset == optimum(graph)
    rng = np.random.default_rng(seed)
    for _ in range(4):
        solution = random_independent_set(reduction.graph, rng)
        lifted = reduction.lift(solution)
        assert graph.is_independent(lifted)
        assert graph.weight_of(lifted) == reduction.graph.weight_of(solution) + reduction.offset
