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
    assert (
        ddbench.info(tmp_path / "g").items() >= {"format": "dimacs", "m": 2, "weights": 1}.items()
    )
    facts = ddbench.info(nx.DiGraph([(0, 1), (1, 1)]), complement=True)
    assert facts.items() >= {"file": None, "m": 0, "self_loops": 1, "directed_edges": 1}.items()


def test_solve_warns_of_dropped_weights(tmp_path, log):
    (tmp_path / "g").write_text(WEIGHTED)
    graph = nx.path_graph(3)
    graph.nodes[1]["weight"] = 5
    for given in (tmp_path / "g", graph):
        log.clear()
        assert ddbench.solve(given, "ilp").objective == 2
        assert any("weights ignored: 1; --weighted" in message for message in log.messages)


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
