"""How large the weights may be before a back end goes wrong, when it gets them as they are.

    python benchmarks/tolerances.py highs 100 5 6 7 8

This tries 100 graphs for each power of ten, with weights up to it that differ by little. Every
other model has a cutoff at the optimum, as a sub-ILP may. networkx gives the true optimum.
"""

import sys
from collections import Counter
from unittest import mock

import networkx as nx
import numpy as np

from ddbench.core.graph import Graph
from ddbench.solvers import cpsat
from ddbench.solvers.engines.mip.costs import Costs
from ddbench.solvers.paper import ilp as ilp
from ddbench.solvers.runs import set_run

SECONDS = 20


def trap(largest: int, seed: int) -> tuple[Graph, int]:
    """A graph in which many sets weigh nearly as much as the best, and the weight of that."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(12, 41))
    other = nx.gnp_random_graph(n, rng.uniform(0.5, 0.9), seed)
    levels = int(rng.choice([1, 1, 2, 5]))
    weights = largest // levels * rng.integers(1, levels + 1, n) - rng.integers(0, 3, n)
    if seed % 3 == 0:
        light = rng.random(n) < 0.3
        weights[light] = rng.integers(1, 4, light.sum())
    nx.set_node_attributes(other, dict(enumerate(weights.tolist())), "weight")
    graph = Graph(n, list(other.edges), weights=weights).complement()
    return graph, nx.max_weight_clique(other)[1]


def verdict(backend: str, graph: Graph, best: int, seed: int) -> str:
    run = set_run(graph.n, SECONDS, seed, weights=graph.weights)
    try:
        if backend == "cpsat":
            cpsat.CpSat().solve(graph, run)
        else:
            ilp.Ilp(backend).attempt(graph, run, at_least=best * (seed % 2))
    except RuntimeError:
        return "failed"
    return "wrong" if run.bound < best else "right" if run.bound == run.objective else "open"


def main(backend: str, graphs: int, powers: list[int]) -> None:
    module = cpsat if backend == "cpsat" else ilp
    (cpsat.CpSat() if module is cpsat else ilp.Ilp(backend)).warm_up(Graph(0))
    with mock.patch.object(module, "costs_of", lambda graph, *_: Costs(graph.weights)):
        for power in powers:
            counts = Counter(verdict(backend, *trap(10**power, s), s) for s in range(graphs))
            print(f"{backend} 10^{power}: {dict(counts)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), [int(word) for word in sys.argv[3:]])
