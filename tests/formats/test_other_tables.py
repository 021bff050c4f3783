"""Tables that have the shape of an edge list or a matrix, but mean another graph."""

import igraph
import networkx as nx
import pandas as pd
import pytest
from graph_files import advised, edges, read, refusal

from ddbench.core.errors import InputError
from ddbench.formats.building.objects import from_object

PETERSEN = list(nx.petersen_graph().edges)
FRAME = pd.DataFrame(PETERSEN)


def rows(row, pairs=PETERSEN):
    return "".join(row(i, u, v) + "\n" for i, (u, v) in enumerate(pairs))


PLAIN = rows(lambda _, u, v: f"{u} {v}")


@pytest.mark.parametrize(
    "first", [lambda i: 1600000000 + 20 * i, lambda i: 3 * i + 2, lambda i: (i * 7 % 15 + 1) / 16]
)
def test_times_ids_or_weights_in_the_first_column_are_not_vertices(tmp_path, first):
    text = rows(lambda i, u, v: f"{first(i)} {u} {v}")
    assert "indexed-edgelist" in advised(refusal(tmp_path, text))
    assert edges(read(tmp_path, text, format="indexed-edgelist")) == edges(read(tmp_path, PLAIN))


def test_ids_before_the_edges_of_a_bipartite_graph_are_warned_of(tmp_path):
    text = rows(lambda i, u, v: f"{100 + i} {u} {v}", nx.complete_bipartite_graph(3, 4).edges)
    assert "indexed-edgelist" in read(tmp_path, text).warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (rows(lambda _, u, v: f"g{u}\tpp\tg{v}"), "kind of an edge"),
        (rows(lambda i, u, v: f"{u}\t{('likes', 'knows')[i % 2]}\t{v}"), "kind of an edge"),
        ("".join(f"{v} {v % 3 + 5}\n" for v in range(10)) + "# edges\n" + PLAIN, "list the vert"),
        ("1 a\n2 b\n3 c\n4 d\n#\n1 2\n2 3\n3 4\n", "list the vertices"),
        ("a | b c\nb | a\nc | a\n", "several vertices"),
        ("0 = 1,2\n1 = 0,2\n2 = 0,1\n", "stray"),
        ("15 10\n" + PLAIN, "swap the two"),
        ("10 15\n" + PLAIN + "0 0\n", "seems to close"),
        (FRAME.T.to_csv(), "transpose"),
        ("a,b,c,d,e\nb,c,d,e,f\n", "2 by 5"),
        (FRAME.to_json(orient="index"), "neither pairs"),
        (str(pd.DataFrame(nx.path_graph(6).edges).to_dict("list")), "neither pairs"),
    ],
)
def test_other_layouts_are_refused_with_their_cause(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "m"),
    [
        ("1 2\n2 3\n3 4\n4 1\n# chords\n1 3\n", 5),
        ("ann,film,3\nbob,film,5\nann,book,1\ncy,book,2\nbob,play,4\n", 5),
        ("ann,film,2020-01-05\nbob,film,2020-02-01\nann,book,2021-03-09\n", 3),
        ("1 0 9\n2 1 6\n3 0 4\n4 2 7\n5 1 8\n", 5),
        ("1 3 9\n2 5 6\n3 6 4\n4 3 7\n5 6 8\n", 5),
        ("# path\n1 2\n2 3\n", 2),
        ("0 1\n0 2\n1 2\n", 3),
    ],
)
def test_edge_lists_that_resemble_them_are_read_without_a_remark(tmp_path, text, m):
    reading = read(tmp_path, text)
    assert (reading.graph.m, reading.remarks) == (m, ())


def test_a_weighted_star_in_lgl_needs_its_extension_or_the_flag(tmp_path):
    text = "# 0\n1 5\n2 7\n3 2\n"
    assert advised(refusal(tmp_path, text)) == ["lgl", "edgelist"]
    assert edges(read(tmp_path, text, "star.lgl")) == "0-1 0-2 0-3"


@pytest.mark.parametrize(
    "save",
    [
        lambda frame: frame.to_csv(sep="\t", index=False),
        lambda frame: frame[::-1].to_csv(sep=" ", index=False),
        lambda frame: frame.to_string(index=False),
    ],
)
def test_pandas_column_names_are_warned_of_with_tabs_and_spaces(tmp_path, save):
    assert "pandas" in read(tmp_path, save(FRAME[1:])).warnings[0]


def test_a_square_table_of_edges_is_no_matrix():
    with pytest.raises(InputError, match="from_pandas_edgelist"):
        from_object(pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 3], "weight": 1}))


def test_igraph_names_that_repeat_give_way_to_indices():
    graph = igraph.Graph.Ring(4)
    graph.vs["name"] = ["a", "b", None, None]
    reading = from_object(graph)
    assert list(reading.graph.labels) == [0, 1, 2, 3]
    assert "indices" in reading.warnings[0]
