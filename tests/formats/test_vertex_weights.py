import json
import os
import pickle

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from by_keywords import as_instance, as_sources
from hypothesis import given, settings
from oracles import graphs, weighted

import ddbench
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.formats.registry import WEIGHT_WRITERS, WRITERS

HUGE = 2**60 + 1  # a float cannot hold it
PATH = "p edge 3 2\ne 1 2\ne 2 3\n"
_EDGES = '<edge source="a" target="b"/><edge source="b" target="c"/>'

# The path on three vertices, with places for their weights.
TEXTS = {
    "n lines": "p edge 3 2\nn 3 {2}\nn 1 {0}\ne 1 2\ne 2 3\nN 2 {1}\n",
    "v lines": "p edge 3 2\nv 1 {0}\nv 2 {1}\nv 3 {2}\ne 1 2\ne 2 3\n",
    "coordinates": PATH + "d 2 L2\nv 1 9\nv 2 9\nv 3 9\nn 1 {0}\nn 2 {1}\nn 3 {2}\n",
    "metis": "3 2 10\n{0} 2\n% a remark\n{1} 1 3\n{2} 2\n",
    "metis with sizes": "3 2 111\n9 {0} 2 8\n9 {1} 1 8 3 8\n9 {2} 2 8\n",
    "gml": "graph [ node [ id 1 weight {0} graphics [ weight 9 ] ] node [ Weight {1} id 2 ]"
    ' node [ id 3 weight "{2}" ] edge [ source 1 target 2 weight 9 ] edge [ source 2 target 3 ] ]',
    "graphml": '<graphml><key id="e" for="edge" attr.name="weight"><default>9</default></key>'
    '<key id="w" for="node" attr.name="Weight"><default>{1}</default></key><graph>'
    '<node id="a"><graph><node id="b"/></graph><data key="w"> {0} </data></node>'
    '<node id="c"><port name="p"><data key="w">9</data></port><data key="w">{2}</data></node>'
    '<edge source="a" target="b"><data key="e">9</data></edge><edge source="b" target="c"/>'
    "</graph></graphml>",
    "gexf": '<gexf><graph><attributes class="node"><attribute id="0" title="weight" type="double">'
    '<default>{1}</default></attribute></attributes><nodes><node id="a"><attvalues>'
    '<attvalue for="0" value="{0}"/></attvalues></node><node id="b"/><node id="c"><attvalues>'
    f'<attvalue for="0" value="{{2}}"/></attvalues></node></nodes><edges>{_EDGES}</edges>'
    "</graph></gexf>",
    "json": '{{"nodes": [{{"id": 1, "weight": {0}}}, {{"id": 2, "weight": {1}}},'
    ' {{"id": 3, "weight": {2}}}], "links": [[1, 2, 9], [2, 3]]}}',
}


def path_with(*weights):
    return Graph(3, [(0, 1), (1, 2)], weights=weights or None)


@pytest.fixture
def file(tmp_path):
    def write(text, name="g"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize("kind", TEXTS)
def test_weights_are_read_digit_for_digit_unless_they_are_declined(file, kind):
    path = file(TEXTS[kind].format(f"{HUGE}.0", -2, 0))
    stated, ignored = ddbench.info(path), ddbench.info(path, weighted=False)
    assert (stated["hash"], ignored["hash"]) == (path_with(HUGE, -2, 0).hash, path_with().hash)
    graph = ddbench.read_graph(file(TEXTS[kind].format(0.1, "2.50", "1e-3")), weighted=True)
    assert (graph.weights.tolist(), graph.decimals) == ([100, 2500, 1], 3)


@pytest.mark.parametrize("kind", TEXTS)
@pytest.mark.parametrize(
    ("bad", "cause"),
    [("NaN", "not a number"), ("1e999", "more than a float holds"), (str(2**63), "over the limit")],
)
def test_a_bad_weight_is_refused_unless_weights_are_declined(file, kind, bad, cause):
    path = file(TEXTS[kind].format(1, bad, 3), "bad")
    with pytest.raises(InputError, match=f"bad.*({cause}.*--unweighted|line of numbers)"):
        ddbench.read_graph(path)
    if (kind, bad) != ("metis", "NaN"):
        assert ddbench.read_graph(path, weighted=False).hash == path_with().hash


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PATH, "has no vertex weights"),
        ("1 2 5\n2 3 7\n", "has no vertex weights"),
        ("3 2 100\n9 2\n9 1 3\n9 2\n", "has no vertex weights"),
        (PATH + "d 2 L2\nv 1 9\nv 2 9\nv 3 9\n", "has no vertex weights"),
        (PATH + "n 1 5\nn 1 5\n", "line 5: vertex '1' is given a weight twice"),
        (PATH + "n 9 5\n", "line 4: '9' has a weight, but is not a vertex"),
        (PATH + "n 1 5 6\n", "line 4: expected 'n V WEIGHT'"),
        (PATH + "n 1 2,5\n", "'2,5', which is not a number"),
        (PATH + "v 1 5\n", "vertex '2' has no weight, nor have 1 more"),
        (PATH + "n 1 5\nv 2 5\nv 3 5\n", "vertex '2' has no weight"),
        (PATH + "v 0 5\n", "line 4: .* not a vertex: they run from 1 to 3"),
        ("3 2 10 2\n1 1 2\n1 1 1 3\n1 1 2\n", "each vertex has 2 weights"),
        ("3 1 10\n5 2\n6 1\n\n", "vertex '3' has no weight"),
        ("graph [ node [ id 1 weight 2\nweight 3 ] ]", "'2 and 3', which is not a number"),
        ("graph [ node [ id 1 weight 2 ] node [ id 2 ] ]", "vertex '2' has no weight"),
    ],
)
def test_faulty_weights_are_refused_with_the_cause(file, text, cause):
    with pytest.raises(InputError, match=cause):
        ddbench.read_graph(file(text), weighted=True)
    assert not ddbench.read_graph(file(text), weighted=False).weighted


def test_dimacs_gives_a_vertex_without_an_n_line_the_weight_1(file):
    facts = ddbench.info(file(PATH + "n 2 7\n"), weighted=True)
    assert (facts["hash"], facts["total_weight"]) == (path_with(1, 7, 1).hash, 9)


def test_weights_from_python(tmp_path):
    graph = nx.path_graph("abc")
    profits = {"c": HUGE, "a": 5, "b": 6}
    nx.set_node_attributes(graph, profits, "profit")
    nx.write_graphml(graph, tmp_path / "g.graphml")
    values = [5, 6, HUGE]
    for given_graph in (graph, igraph.Graph.from_networkx(graph, "name"), tmp_path / "g.graphml"):
        for weights in ("profit", values, np.array(values), profits, pd.Series(profits)):
            assert as_instance(given_graph, weights=weights).data.hash == path_with(*values).hash
        with pytest.raises(InputError, match="has no vertex weights"):
            as_instance(given_graph, weighted=True)
    assert as_instance(path_with(1, 2, 3)).data.weighted


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ("proft", "'proft' are not a file, an attribute"),
        ("", "not a file, an attribute"),
        ("mod:0", "not a rule"),
        ("uniform:9:1", "not a rule"),
        (True, "weights must be"),
        ({1, 2, 3}, "weights must be"),
        (np.ones((3, 1)), "weights must be"),
        ([1, None, 3], "vertex '1' has no weight"),
        ([1, float("nan"), 3], "not a number"),
        ([2**61] * 3, "add up to"),
        ({0: 1, 1: 1, 2: 1, 3: 1}, "'3' has a weight, but is not a vertex"),
    ],
)
def test_faulty_arguments_are_refused_with_the_cause(weights, cause):
    with pytest.raises(InputError, match=cause):
        as_instance(nx.path_graph(3), weights=weights)


def test_arrays_beside_a_matrix_are_weights(tmp_path):
    arrays = {"A": nx.to_numpy_array(nx.path_graph(3)), "w": [5, 6, HUGE], "cost": [0.1, 2, 3]}
    np.savez(tmp_path / "g.npz", **arrays)
    scipy.io.savemat(tmp_path / "g.mat", arrays)
    for path in (tmp_path / "g.npz", tmp_path / "g.mat"):
        assert ddbench.read_graph(path, weighted=True).hash == path_with(5, 6, HUGE).hash
        assert ddbench.read_graph(path, weights="cost").hash == path_with(0.1, 2, 3).hash
    np.savez(tmp_path / "g.npz", edges=[[0, 1], [1, 2], [0, 2]], n=3, weights=[1, 2, 3])
    with pytest.raises(InputError, match="has no vertex weights"):  # they may be the edges'
        ddbench.read_graph(tmp_path / "g.npz", weighted=True)


def test_a_graph_that_is_read_again_gets_the_same_weights(file, monkeypatch):
    path, side, values = file(TEXTS["metis"].format(5, 6, 7)), file("5\n6\n7\n", "w"), [5, 6, 7]
    monkeypatch.chdir(path.parent)
    asked = [{"weighted": True}, {"weights": "w"}, {"weights": values}]
    sources = [as_sources(path, complement=True, **options)[0] for options in asked]
    side.unlink()
    values[0] = 9
    os.chdir(path.parent.parent)
    for source in sources:
        assert source.weighted
        again = pickle.loads(pickle.dumps(source)).load()
        assert again.data.hash == path_with(5, 6, 7).complement().hash
    file(TEXTS["metis"].format(5, 6, 8))
    with pytest.raises(InputError, match="has changed"):
        sources[0].load()


@pytest.mark.parametrize("format", WEIGHT_WRITERS)
@settings(max_examples=15)
@given(graph=weighted(graphs(12)))
def test_what_is_written_is_read_again(tmp_path_factory, format, graph):
    path = tmp_path_factory.getbasetemp() / f"weighted-{format}"
    if format == "metis" and (graph.decimals or graph.weights.min(initial=0) < 0):
        with pytest.raises(InputError, match="only whole weights from 0 up"):
            ddbench.write_graph(graph, path, to=format, force=True)
        return
    ddbench.write_graph(graph, path, to=format, force=True)
    facts = ddbench.info(path, format=format, weighted=True)
    assert (facts["hash"], facts["warnings"]) == (graph.hash, [])


@pytest.mark.parametrize("weights", [(HUGE, -3, 0), (0.0000001, 2.0, -30.25)])
@pytest.mark.parametrize(
    ("format", "reader"),
    [
        ("gml", nx.read_gml),
        ("graphml", nx.read_graphml),
        ("gexf", nx.read_gexf),
        ("json", lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges")),
    ],
)
def test_networkx_reads_the_weights_that_are_written(tmp_path, format, reader, weights):
    ddbench.write_graph(path_with(*weights), tmp_path / "g", to=format)
    assert tuple(weight for _, weight in reader(tmp_path / "g").nodes("weight")) == weights


def test_a_format_that_would_drop_the_weights_is_refused(tmp_path):
    for format in set(WRITERS) - set(WEIGHT_WRITERS):
        with pytest.raises(InputError, match="cannot hold vertex weights; choose from dimacs"):
            ddbench.write_graph(path_with(1, 2, 3), tmp_path / "new/g", to=format)
    with pytest.raises(InputError, match="only whole weights"):
        ddbench.write_graph(path_with(1, 2, 0.5), tmp_path / "g.graph")
    assert not list(tmp_path.iterdir())
