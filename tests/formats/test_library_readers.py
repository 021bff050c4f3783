"""Pajek, GEXF and JSON."""

import igraph
import networkx as nx
import pytest
from graph_files import edges, read, refusal

GEXF = """<?xml version="1.0"?><gexf xmlns="http://gexf.net/{}" version="1.3"><graph>
<nodes><node id="a"/><node id="b"/><node id="c"/></nodes>
<edges><edge id="0" source="a" target="{}" weight="2"/></edges></graph></gexf>"""


@pytest.mark.parametrize(
    "sections",
    [
        "*Edges\n1 2\n\n% more\n2 3 1 c Red\n",
        '\n*Arcs :1 "likes"\n*edgeslist\n2 1 3\n',
        "*Matrix\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n",
        "*Edges\n1 2\n2 3\n\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
    ],
)
def test_every_pajek_section_is_read_to_its_end(tmp_path, sections):
    reading = read(tmp_path, f"*Network n\n*Vertices 4\n{sections}")
    assert (reading.graph.n, edges(reading)) == (4, "1-2 2-3")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("*Vertices 5 2\n*Matrix\n1 0 1\n0 1 1\n", "1-3 1-5 2-4 2-5"),
        ("*Vertices 3\n*Matrix\n0 2 NaN\n2 0 inf\nNA 1 0\n", "1-2 2-3"),
        ('*Vertices 3\n1 a\n2 "b b"\n3 c\n*Edges\na "b b"\n"b b" c 2\n', "a-b b b b-c"),
        ("*Vertices 3\n1 0\n2 1\n3 2\n*Edges\n0 1\n1 2\n", "0-1 1-2"),
        ('*Vertices 2\n1 "5\\" disk"\n2 b\n*Edges\n1 2\n', '5" disk-b'),
        ("*Vertices 3\n1 3\n2 1\n3 2\n*Edges\n1 2\n", "1-3"),
    ],
)
def test_pajek_matrices_and_edges_by_name(tmp_path, text, expected):
    assert edges(read(tmp_path, text)) == expected


def test_pajek_as_igraph_and_networkx_write_it(tmp_path):
    for seed in range(5):
        graph = nx.bipartite.random_graph(4, 6, 0.4, seed, directed=seed % 2 == 1)
        graph = nx.relabel_nodes(graph, lambda v: f"Zoë {v}")
        nx.set_edge_attributes(graph, seed, "weight")
        other = igraph.Graph.from_networkx(graph, "name")
        other.vs["type"] = [side == 1 for side in other.vs["bipartite"]]
        other.vs["id"] = other.vs["name"]  # older releases of igraph take the names from there
        other.write_pajek(str(tmp_path / "i.net"))
        for _, attributes in graph.nodes(data=True):
            attributes.clear()
        expected = " ".join(sorted({"-".join(sorted(edge)) for edge in graph.edges}))
        for text in ((tmp_path / "i.net").read_bytes(), "\n".join(nx.generate_pajek(graph))):
            reading = read(tmp_path, text)
            assert (reading.graph.n, edges(reading)) == (10, expected)


@pytest.mark.parametrize("orient", ["split", "table", "index"])
def test_a_table_of_edges_as_pandas_saves_it_in_json(tmp_path, orient):
    frame = nx.to_pandas_edgelist(nx.path_graph("abc")).assign(weight=0.5)
    assert edges(read(tmp_path, frame.to_json(orient=orient))) == "a-b b-c"
    pairs = nx.to_pandas_adjacency(nx.path_graph("abcd")).rename_axis("source").reset_index()
    pairs = pairs.melt("source", var_name="target")
    assert edges(read(tmp_path, pairs.to_json(orient=orient))) == "a-b b-c c-d"


def test_gexf_with_new_types_and_mixed_edges(tmp_path):
    text = """<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
    <graph defaultedgetype="directed" mode="dynamic">
    <attributes class="edge"><attribute id="0" title="kind" type="liststring"/></attributes>
    <attributes class="node"><attribute id="0" title="weight" type="short"/></attributes>
    <nodes><node id="a"><attvalues><attvalue for="0" value="7"/></attvalues><viz:size value="2"/>
    <nodes><node id="b"/></nodes></node><node id="c"/></nodes>
    <edges><edge source="a" target="b" type="undirected"/>
    <edge source="a" target="b" type="mutual"/>
    <edge source="b" target="c"><attvalues><attvalue for="0" value="[x]"/></attvalues></edge>
    </edges></graph></gexf>"""
    reading = read(tmp_path, text)
    assert (reading.format, edges(reading), reading.directed_edges) == ("gexf", "a-b b-c", 1)
    assert reading.columns("weight") == ["7", None, None]


def test_pajek_names_are_labels(tmp_path):
    reading = read(tmp_path, '*Vertices 2\n1 "Zoë B" 0.1 0.2 club x\n2 Al\n*Arcs\n1 2 5\n')
    assert edges(reading) == "Al-Zoë B"
    assert reading.warnings == ["directions ignored: 1", "weights ignored: 1"]


@pytest.mark.parametrize("version", ["1.1draft", "1.3", "1.4"])
def test_gexf_of_any_version(tmp_path, version):
    reading = read(tmp_path, GEXF.format(version, "b"))
    assert (reading.graph.n, edges(reading), reading.weights) == (3, "a-b", 1)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}', "0-1"),
        (
            '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b"}]}',
            "a-b",
        ),
        ('{"graph": {"nodes": [{"id": 4}, {"id": 7}], "edges": [{"from": 4, "to": 7}]}}', "4-7"),
        ('{"vertices": ["a", "b"], "edges": [["a", "b", 2]]}', "a-b"),
    ],
)
def test_json_dialects(tmp_path, text, expected):
    reading = read(tmp_path, text)
    assert (reading.graph.n, edges(reading)) == (2, expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("*Vertices 3\n*Edges\n1 2\nhello\n2 3\n", "found 'hello'"),
        ("*Vertices 3\n*Edges\n1 2\n2 4\n", "which are 1 to 3, found '2 4'"),
        ('*Vertices 3\n*Edgeslist\n1 2\n2 3"\n', "line 4: an edge names"),
        ("*Vertices 1 2\n*Matrix\n1 0 1\n", "'*Matrix' needs"),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n", "3 rows"),
        ("*Vertices 2\n1 a\n2 b\n*Edges\na z\n", "an edge names"),
        ('{"edges": [[0, 1], [1, null]]}', "missing value null"),
        ('{"links": [{"source": NaN, "target": 1}]}', "missing value NaN"),
        ("*Vertices 1000000000000\n*Edges\n", "limit"),
        (GEXF.format("1.3", "z"), "undeclared node 'z'"),
        (GEXF.format("1.3", "&e;").replace("?>", '?><!DOCTYPE g [<!ENTITY e "b">]>'), "entity"),
        (
            '{"nodes": [{"id": "0"}, {"id": "1"}], "links": [{"source": 0, "target": 1}]}',
            "undeclared",
        ),
        ('{"nodes": [{"id": 0}, {"id": 0}], "links": [{"source": 0, "target": 1}]}', "same id"),
    ],
)
def test_damage_is_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)
