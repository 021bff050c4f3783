"""GML and GraphML."""

import pytest
from graph_files import SAMPLES, edges, read, refusal

from ddbench.formats.reading import GraphFile


def test_gml_needs_no_labels_and_may_repeat_edges(tmp_path):
    reading = read(
        tmp_path,
        """Creator "someone [x]"
        graph
        [ directed 1 # a comment
          edge [ source 10 target 20 ] edge [ source 20 target 10 value 2.5 ]
          node [ id 10 graphics [ id 99 x 1.0 ] ] node [ id 20 ] node [ id 30 ]
          edge [ target 10 source 20 label "a ] b" ] edge [ source 10 target 20 weight 3 ]
        ]""",
    )
    assert (list(reading.graph.labels), edges(reading)) == ([10, 20, 30], "10-20")
    assert (reading.repeated_edges, reading.directed_edges, reading.weights) == (3, 4, 2)


@pytest.mark.parametrize(("second", "labels"), [("Bo", ["Zoë", "Bo"]), ("Zo&#235;", [0, 1])])
def test_gml_labels_are_used_if_they_tell_the_nodes_apart(tmp_path, second, labels):
    text = f'graph [ node [ id 0 label "Zo&euml;" ] node [ id 1 label "{second}" ] ]'
    assert list(read(tmp_path, text).graph.labels) == labels


@pytest.mark.parametrize(
    ("root", "prefix"),
    [("graphml", ""), ('graphml xmlns="http://graphml.graphdrawing.org/xmlns"', ""), ("", "g:")],
)
def test_graphml_with_any_namespace_or_none(tmp_path, root, prefix):
    text = f"""<?xml version="1.0" encoding="ISO-8859-2"?>
        <{root or "g:graphml"}><~key id="d0" attr.name="weight"/><~graph edgedefault="directed">
        <~edge source="Łódź" target="b"><~data key="d0">2</~data></~edge>
        <!-- <edge source="b" target="c"/> -->
        <~node id="Łódź"><~data key="d1"><y:Node/></~data></~node>
        <~node id="b"><~graph><~node id="c"/></~graph></~node></~graph></~graphml>"""
    reading = read(tmp_path, text.replace("~", prefix).encode("iso-8859-2"))
    assert (list(reading.graph.labels), edges(reading)) == (["Łódź", "b", "c"], "b-Łódź")
    assert reading.warnings == ["directions ignored: 1", "weights ignored: 1"]


def test_several_graphs_stay_apart(tmp_path):
    (tmp_path / "two").write_text(SAMPLES["gml"] + "graph [ node [ id 1 ] ]")
    file = GraphFile(tmp_path / "two")
    assert [file.read(index).graph.n for index in range(len(file))] == [5, 1]


@pytest.mark.parametrize(
    ("format", "old", "new", "cause"),
    [
        ("gml", "source 3 target 5", "source 3 target 6", "undeclared node '6'"),
        ("gml", "source 3 target 5", "source 3", "line 12: an edge lacks"),
        ("gml", "id 2", "id 1", "line 3: two nodes"),
        ("gml", "]\n]\n", "]\n", "line 13: the file ends"),
        ("gml", "id 2 ]", "id 2 ] ?", "line 3: expected"),
        ("graphml", 'target="2"', 'target="6"', "undeclared node '6'"),
        ("graphml", "</graph></graphml>\n", "", "truncated"),
        ("graphml", "</graph>", "<hyperedge/></graph>", "hyperedges"),
        ("graphml", "<graphml>", '<!DOCTYPE graphml [<!ENTITY a "b">]><graphml>', "entity"),
    ],
)
def test_damage_is_refused(tmp_path, format, old, new, cause):
    assert cause in refusal(tmp_path, SAMPLES[format].replace(old, new))
