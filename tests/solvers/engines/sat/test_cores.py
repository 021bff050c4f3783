import itertools

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import graphs, optimum, sparse_graphs

from ddbench.core.graph import Graph
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.engines.sat.cores import Cores
from ddbench.solvers.runs import set_run


@settings(max_examples=300)
@given((graphs(20) | sparse_graphs()).filter(lambda graph: graph.n), st.integers(0, 2))
def test_cores_lead_from_any_partition_to_the_optimum(graph, slices):
    partition, run = Partition(graph, 0), set_run(graph.n)
    list(itertools.islice(partition.slices(300), slices))  # with none, each vertex is a clique
    cores, best = Cores(graph, partition.clique_of, run), optimum(graph)
    while not run.finished:
        list(cores.search())
        assert cores.bound >= best
    assert graph.is_independent(run.solution)
    assert run.objective == best == partition.size - run.stats.get("cores", 0)


def test_a_set_that_meets_every_clique_needs_no_core():
    path = Graph(4, [(0, 1), (1, 2), (2, 3)])
    list(Cores(path, np.array([0, 0, 1, 1], np.int32), run := set_run(4)).search())
    assert (run.objective, run.bound, run.stats.get("cores")) == (2, 2, None)
