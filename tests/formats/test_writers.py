import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import assume, given, settings
from oracles import graphs, random_graph

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.reading import GraphFile
from ddbench.formats.registry import WRITERS, Hints
from ddbench.formats.writers import write_graph_file

pytestmark = pytest.mark.usefixtures("intact_files")


@pytest.mark.parametrize("format", sorted(set(WRITERS) - {"edgelist"}))
@settings(max_examples=25)
@given(graph=graphs(70))
def test_round_trip(tmp_path_factory, format, graph):
    assume(graph.n > 1 or format not in ("matrix", "npy", "npz", "mat"))  # a matrix, not a number
    path = tmp_path_factory.getbasetemp() / f"round-trip-{format}"
    write_graph_file(graph, path, format)
    reading = GraphFile(path, Hints(format)).read()
    assert (reading.graph.hash, reading.warnings) == (graph.hash, [])


@pytest.mark.parametrize("suffix", ["", ".gz", ".bz2", ".xz"])
@pytest.mark.parametrize("format", WRITERS)
def test_what_is_written_is_detected(tmp_path, format, suffix):
    graph = random_graph(30, 0.4, 1)
    write_graph_file(graph, tmp_path / f"g{suffix}", format)
    reading = GraphFile(tmp_path / f"g{suffix}").read()
    assert (reading.format, reading.graph.hash) == (format, graph.hash)


@pytest.mark.parametrize(
    ("format", "reader"),
    [
        ("graph6", nx.read_graph6),
        ("gml", nx.read_gml),
        ("graphml", nx.read_graphml),
        ("gexf", nx.read_gexf),
        ("pajek", nx.read_pajek),
        ("npy", lambda path: nx.Graph(np.load(path))),
        ("mtx", lambda path: nx.Graph(scipy.io.mmread(path, spmatrix=False))),
    ],
)
def test_other_programs_read_what_is_written(tmp_path, format, reader):
    graph = random_graph(70, 0.1, 2)
    write_graph_file(graph, tmp_path / "g.mtx", format)
    assert Graph.from_networkx(reader(tmp_path / "g.mtx")).hash == graph.hash


@pytest.mark.parametrize("format", ["gml", "graphml"])
def test_names_stay_text(tmp_path, format):
    names = ['a "b" <c> &amp;', "Zoë ]\n'"]
    write_graph_file(Graph(2, [(0, 1)], names), tmp_path / "g", format)
    assert GraphFile(tmp_path / "g").read().graph.labels == names


@pytest.mark.parametrize(("format", "cause"), [("edgelist", "isolated"), ("graph6", "sparse6")])
def test_a_refusal_leaves_the_old_file_alone(tmp_path, format, cause):
    (tmp_path / "g").write_text("old")
    with pytest.raises(InputError, match=cause):
        write_graph_file(Graph(10**6, [(0, 1)]), tmp_path / "g", format)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
