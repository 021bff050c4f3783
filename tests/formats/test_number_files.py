"""The files of knapsacks, time windows and cuts, read as the commands read them."""

import gzip
import json
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

import ddbench
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options

KNAPSACK = "3 10\n6 5\n7 4\n2.5 6\n"
WINDOWS = "3\n0 4 6\n4 0 3\n6.25 3 0\n0 100\n10 20\n2 9\n# a comment\n"
RUDY = "c a comment\n4 3\n1 2 3\n3 2 -1\n1 3 0.5\n"
WEIGHTED = nx.les_miserables_graph()
WEIGHTED.add_weighted_edges_from([("Napoleon", "Myriel", -2), ("Valjean", "Napoleon", 0.5)])
MATRIX = nx.to_numpy_array(WEIGHTED)


def read(given, problem, **options):
    asked = replace(reading_options({"problem": problem, **options}), only_graphs=False)
    return as_instance(given, asked).data


@pytest.fixture
def written(tmp_path):
    def write(content):
        (file := tmp_path / "instance.txt").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return file

    return write


@pytest.mark.parametrize(
    "content",
    [
        KNAPSACK,
        KNAPSACK + "1 1 0\n",
        "3\n0 6 5\n1 7 4\n2 2.5 6\n10\n",
        KNAPSACK.replace(" ", ",").replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(KNAPSACK.encode()),
    ],
    ids=["plain", "with a solution", "numbered", "from a spreadsheet", "compressed"],
)
def test_a_knapsack(written, content):
    items = read(written(content), "knapsack")
    assert (items.profit.tolist(), items.weight.tolist()) == ([60, 70, 25], [5, 4, 6])
    assert (items.capacity, items.decimals) == (10, 1)
    assert items.hash == "888b2be0b040473e6c8ac94d76b52f13"


def test_time_windows(written):
    stops = read(written(WINDOWS), "tsptw")
    assert stops.travel.tolist() == [[0, 400, 600], [400, 0, 300], [625, 300, 0]]
    assert (stops.opens.tolist(), stops.closes.tolist()) == ([0, 1000, 200], [10000, 2000, 900])
    assert stops.hash == "9a47c9b8b60e77db94fa2db19f1d49ac"


@pytest.mark.parametrize(
    "content",
    [
        RUDY,
        "p edge 4 3\ne 1 2 3\ne 2 3 -1\ne 1 3 0.5\n",
        "%%MatrixMarket matrix coordinate real symmetric\n4 4 3\n2 1 3\n3 2 -1\n3 1 0.5\n",
    ],
)
def test_a_cut_keeps_the_weights_of_edges(written, content):
    cut = read(written(content), "max-cut")
    assert (cut.n, cut.edges.tolist()) == (4, [[0, 1], [0, 2], [1, 2]])
    assert (cut.weights.tolist(), cut.decimals) == ([30, 5, -10], 1)
    assert cut.hash == "469150696ffe193f1cd932b3d7142c84"
    assert read(written(content), "max-cut", weighted=False).weights.tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("cut.gml", lambda file: nx.write_gml(WEIGHTED, file)),
        ("cut.graphml", lambda file: nx.write_graphml(WEIGHTED, file)),
        ("cut.gexf", lambda file: nx.write_gexf(WEIGHTED, file)),
        ("cut.net", lambda file: nx.write_pajek(WEIGHTED, file)),
        ("cut.edges", lambda file: nx.write_weighted_edgelist(WEIGHTED, file)),
        ("cut.mtx", lambda file: io.mmwrite(file, sparse.coo_array(MATRIX))),
        ("cut.npy", lambda file: np.save(file, MATRIX)),
        ("cut.npz", lambda file: sparse.save_npz(file, sparse.csr_array(MATRIX))),
        ("cut.csv", lambda file: np.savetxt(file, MATRIX, delimiter=",")),
    ],
)
def test_a_cut_keeps_the_weights_that_libraries_write(tmp_path, name, write):
    write(tmp_path / name)
    cut = read(tmp_path / name, "max-cut")
    order = cut.labels if isinstance(cut.labels[0], str) else None
    assert np.array_equal(cut.matrix(), 10 * nx.to_numpy_array(WEIGHTED, order))


@pytest.mark.parametrize(
    "content",
    [
        "% edge weights\n4 3 1\n2 3 4 5\n1 3 4 1\n\n1 5 2 1\n",
        "4 3 11\n7 2 3 4 5\n7 1 3 4 1\n7\n7 1 5 2 1\n",
        "Weight,Source,Target,Year\n3,1,2,99\n2,1,3,99\n5,1,4,\n1,2,4,99\n",
    ],
)
def test_weights_in_metis_and_under_titles(written, content):
    assert read(written(content), "max-cut").matrix()[[0, 0, 1], [1, 3, 3]].tolist() == [3, 5, 1]


def test_a_graph_in_memory_keeps_them_too(written):
    graph = nx.Graph([("a b", "c", {"weight": 2}), ("c", "d", {"weight": -3})])
    table = written("source,target,weight\na b,c,2\nc,d,-3\n")
    for given in graph, nx.to_numpy_array(graph), nx.to_scipy_sparse_array(graph), table:
        assert np.array_equal(read(given, "max-cut").matrix(), nx.to_numpy_array(graph))


@pytest.mark.parametrize(
    ("problem", "content", "words"),
    [
        ("knapsack", "", "holds no numbers"),
        ("knapsack", "4 10\n6 5\n", "promises 4 items, but 1"),
        ("knapsack", KNAPSACK.replace("2.5", "2,5"), "line 4: an item is a profit and a weight"),
        ("knapsack", KNAPSACK.replace("7", "-7"), "line 3: '-7' is not a number of 0 or more"),
        ("knapsack", "1\n0 6 5\n", "capacity is missing"),
        ("knapsack", "1 1\n1e30 1\n", "add up exactly"),
        ("tsptw", WINDOWS.replace("4 0 3", "4 0"), "line 3: has 2 numbers in place of 3"),
        ("tsptw", WINDOWS.replace("2 9\n", ""), "promises 3 lines"),
        ("tsptw", WINDOWS.replace("2 9", "9 2"), "line 7: the window closes before"),
        ("tsptw", WINDOWS.replace("0 100", "5 100"), "depot must open at 0"),
        ("max-cut", RUDY.replace("4 3", "4 5"), "promises 5 edges"),
        (
            "max-cut",
            RUDY.replace("3 2 -1", "9 2 -1"),
            "line 4: an edge is two vertices from 1 to 4",
        ),
        ("max-cut", RUDY.replace("3 2 -1", "2 1 -1"), "between 1 and 2 has several weights"),
        ("max-cut", "source,target,weight\na,b,3\nb,c,(1)\n", "between b and c has no number"),
        ("max-cut", "source,target,weight\na,b,3\nb,c,NaN\n", "b and c has no number"),
        ("max-cut", json.dumps(nx.node_link_data(WEIGHTED, edges="links")), "--unweighted"),
        ("max-cut", "\n".join([*nx.generate_gml(WEIGHTED)] * 2), "--unweighted"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named(written, problem, content, words):
    with pytest.raises(ddbench.InputError, match=f"instance.txt.*{words}"):
        read(written(content), problem)
