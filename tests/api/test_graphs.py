import logging
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from by_keywords import as_instance, as_sources
from graph_files import SAMPLES

import ddbench

PETERSEN = nx.petersen_graph()
MATRIX = nx.to_numpy_array(PETERSEN)
HASH = ddbench.Graph.from_networkx(PETERSEN).hash


@pytest.fixture
def log(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("ddbench"), "propagate", True)
    return caplog


@pytest.mark.parametrize(
    "graph",
    [
        PETERSEN,
        igraph.Graph(list(PETERSEN.edges)),
        MATRIX,
        MATRIX.astype(bool),
        scipy.sparse.csr_array(MATRIX),
        scipy.sparse.lil_matrix(MATRIX),
        nx.to_pandas_adjacency(PETERSEN),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_every_kind_of_object_gives_the_same_graph_without_warnings(graph, log):
    instance = as_instance(graph)
    assert (instance.data.hash, list(instance.data.labels)) == (HASH, list(range(10)))
    assert as_instance(graph, complement=True).data.m == 30
    assert log.messages == []


def test_a_stored_zero_is_no_edge_and_the_matrix_is_left_alone():
    matrix = scipy.sparse.coo_array(([1, 1, 0, 0], ([0, 1, 1, 2], [1, 0, 2, 1])))
    assert (as_instance(matrix).data.m, matrix.nnz) == (1, 4)


@pytest.mark.parametrize(
    "graph",
    [
        nx.DiGraph([(0, 0, {"weight": 2}), (0, 1, {"weight": 2}), (1, 2, {"weight": 2})]),
        igraph.Graph([(0, 0), (0, 1), (1, 2)], directed=True, edge_attrs={"weight": [2, 2, 2]}),
        np.array([[2, 2, 0], [0, 0, 2], [0, 0, 0]]),
    ],
    ids=["networkx", "igraph", "matrix"],
)
def test_what_is_dropped_from_an_object_is_warned_of(graph, log):
    as_instance(graph)
    dropped = ["self-loops dropped: 1", "directions ignored: 2", "weights ignored: 3"]
    assert log.messages == [f"graph: {what}" for what in dropped]


@pytest.mark.parametrize("convert", [as_instance, as_sources])
@pytest.mark.parametrize(
    ("nonsense", "cause"),
    [
        (np.ones((3, 4)), "square"),
        (np.ones(3), "square"),
        (np.array(PETERSEN.edges), "from_edgelist"),
        (np.array([[0, 1], [1, 2]]), "from_edgelist"),
        (pd.DataFrame(PETERSEN.edges), "from_edgelist"),
        (np.array([["a", "b"], ["b", "a"]]), "real numbers"),
        ([(0, 1), (1, 2)], "from_edgelist"),
        ([("a", "b"), ("b", "c")], "from_edgelist"),
        ({0: [1], 1: [0]}, "not a graph"),
        (None, "not a graph"),
    ],
)
def test_nonsense_is_refused(convert, nonsense, cause):
    with pytest.raises(ddbench.InputError, match=cause):
        convert(nonsense)


def test_a_mixture_gets_distinct_names_that_do_not_depend_on_the_order(tmp_path):
    (tmp_path / "house.clq").write_text(SAMPLES["dimacs"])
    grid = nx.grid_2d_graph(2, 2)
    graphs = [tmp_path, PETERSEN, MATRIX, grid, {"mine": nx.path_graph(3)}, tmp_path / "house.clq"]
    sources = as_sources(iter(graphs))
    unnamed = [f"graph-{HASH[:8]}", f"graph-{as_instance(grid).data.hash[:8]}"]
    assert [source.name for source in sources] == ["house", "Petersen Graph", *unnamed, "mine"]
    assert {source.name for source in as_sources(graphs[::-1])} == {s.name for s in sources}
    assert pickle.loads(pickle.dumps(sources[3])).load().data.labels == list(grid)
    assert len({source.name for source in as_sources([MATRIX, MATRIX, PETERSEN, PETERSEN])}) == 4


@pytest.mark.parametrize("complement", [False, True])
def test_generated_graphs_are_the_instances_that_their_files_are(tmp_path, complement):
    def facts(graphs):
        loaded = (source.load() for source in as_sources(graphs, complement=complement))
        return {
            x.name: (x.group, x.family, x.optimum, x.complement, x.data.hash, x.data.labels)
            for x in loaded
        }

    graphs = ddbench.generate("smoke", out=tmp_path)
    assert facts(graphs) == facts(list(graphs)) == facts(tmp_path)
    assert len(facts(graphs + graphs)) == 10
