"""Pajek, GEXF and JSON, whose library readers accept damaged files unless they are checked."""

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
        ("*Vertices 3\n*Edges\n1 2\n2 4\n", "'4', and the vertices are 1 to 3"),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n", "3 rows"),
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
