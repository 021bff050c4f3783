from itertools import islice, takewhile

import numpy as np
from hypothesis import given
from oracles import graphs, planted

from ddbench.solvers.engines.partition import Partition


@given(graphs(30))
def test_every_partition_is_one_of_cliques_and_none_is_larger_than_the_last(graph):
    partition, sizes = Partition(graph, 0), []
    for _ in islice(partition.slices(200), 12):
        cliques = [np.flatnonzero(partition.clique_of == c) for c in range(partition.size)]
        assert sum(map(len, cliques)) == graph.n
        assert all(len(c) and graph.subgraph(c).m == len(c) * (len(c) - 1) // 2 for c in cliques)
        sizes.append(partition.size)
    assert sizes == sorted(sizes, reverse=True)


def test_a_hidden_partition_is_uncovered():
    partition = Partition(planted(30, 15, 0.15, seed=1), 0)
    list(islice(takewhile(lambda _: partition.size > 30, partition.slices(10**7)), 10))
    assert partition.size == 30
    assert sorted(partition.order()) == list(range(450))
