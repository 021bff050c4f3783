import logging

import networkx as nx
import pytest

import ddbench

WEIGHTED = "p edge 3 2\ne 1 2\ne 2 3\nn 1 5\n"


@pytest.fixture
def log(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("ddbench"), "propagate", True)
    return caplog


@pytest.mark.parametrize("name", ["g.graphml", "g.gml", "g.gexf", "g.json.gz"])
def test_a_graph_comes_back_with_its_names(tmp_path, name):
    families = nx.florentine_families_graph()
    ddbench.write_graph(families, tmp_path / "new" / name)
    graph = ddbench.read_graph(tmp_path / "new" / name)
    assert (graph.name, list(graph.labels)) == ("g", list(families))
    assert graph.hash == ddbench.Graph.from_networkx(families).hash


def test_the_flags_are_keywords(tmp_path):
    out, names = tmp_path / "g.txt", tmp_path / "names"
    ddbench.write_graph(nx.path_graph("abc"), out, to="pace", complement=True, labels=names)
    assert (out.read_text(), names.read_text()) == ("p td 3 1\n1 3\n", "a\nb\nc\n")
    with pytest.raises(ddbench.InputError, match="force=True"):
        ddbench.write_graph(nx.path_graph(3), out, to="pace")
    ddbench.write_graph(nx.path_graph(3), out, format="metis", force=True)
    assert ddbench.read_graph(out, format="metis", complement=True).edges.tolist() == [[0, 2]]


def test_info_describes_files_and_objects(tmp_path):
    (tmp_path / "g").write_text(WEIGHTED)
    assert ddbench.info(tmp_path / "g").items() >= {"format": "dimacs", "m": 2}.items()
    facts = ddbench.info(nx.DiGraph([(0, 1), (1, 1)]), complement=True)
    assert facts.items() >= {"file": None, "m": 0, "self_loops": 1, "directed_edges": 1}.items()


def test_stated_weights_are_used_unless_they_are_declined(tmp_path, log):
    (tmp_path / "g").write_text("p edge 3 2\nn 2 5\ne 1 2\ne 2 3\n")
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 1, 1: 5, 2: 1}, "weight")
    for given in (tmp_path / "g", graph, ddbench.read_graph(tmp_path / "g")):
        assert ddbench.solve(given, "ilp").objective == 5
        assert ddbench.solve(given, "ilp", weighted=False).objective == 2
    with pytest.raises(ddbench.InputError, match="contradicts --unweighted"):
        ddbench.solve(graph, weighted=False, weights="mod:200")


def test_a_file_of_several_graphs_is_not_taken_for_its_first(tmp_path):
    file = tmp_path / "many.g6"
    file.write_text("A_\nBw\nC~\n")
    for call in (
        ddbench.solve,
        ddbench.read_graph,
        ddbench.diagram,
        lambda g: ddbench.check(g, []),
    ):
        with pytest.raises(ddbench.InputError, match=r"3 graphs.*many\.g6#1.*ddbench run"):
            call(file)
    assert ddbench.info(file)["graphs"] == 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"to": "csv"}, "choose from"),
        ({"force": "yes"}, "force must"),
        ({"labels": 3}, "labels must"),
    ],
)
def test_bad_arguments_write_nothing(tmp_path, options, cause):
    with pytest.raises(ddbench.InputError, match=cause):
        ddbench.write_graph(nx.path_graph(3), tmp_path / "g.clq", **options)
    assert not any(tmp_path.iterdir())
