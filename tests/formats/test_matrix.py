import networkx as nx
import numpy as np
import pytest
from graph_files import advised, edges, read, refusal


@pytest.mark.parametrize(
    "text",
    [
        ",Zoë,b,c\nZoe\u0308,0,1,0\nb,1,0,1\nc,0,1,0\n",
        "Friends,,,\n,,,\nname,ZOË,B,C\nZoë,,1,\nb,1,,1\nc,,1,\n",
        ";c;b;Zoë\nZoë;0;1;0\nb;1;0;1\nc;0;1;0\n",
    ],
)
def test_columns_are_matched_to_rows_by_name(tmp_path, text):
    assert edges(read(tmp_path, text)) == "Zoë-b b-c"


def test_names_that_end_in_a_and_b_do_not_name_the_ends_of_edges(tmp_path):
    text = "city a,city b,city c\n0,1,0\n1,0,1\n0,1,0\n"
    assert edges(read(tmp_path, text)) == "city a-city b city b-city c"


def test_loops_directions_and_weights_are_counted(tmp_path):
    reading = read(tmp_path, "1 2 0\n0 0 3\n0 0 0\n", format="matrix")
    assert (edges(reading), reading.self_loops, reading.directed_edges) == ("0-1 1-2", 1, 2)
    assert reading.weights == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,1\n", "different names"),
        ("0 1 0 1\n1 0 1 0\n0 1 0\n1 0 1 0\n", "no square matrix"),
        ("1\n0 1\n1 0 1\n", "line 1"),
        ("row_0,1,2,3,4\n0,1,0,0,1\n1,0,1,0,0\n2,0,0,1,0\n3,0,0,0,1\n", "different names"),
        (
            "0  1    1.0\n   2    1.0\n1  0    1.0\n   3    1.0\n2  0    1.0\n1  4    1.0\n",
            "indented",
        ),
        ('source,target\n0,"[1, 4]"\n1,[2]\n2,"[3, 4]"\n', "brackets"),
        ("A =\n\n   1.0e+06 *\n\n 0 0.0000 1.2\n 0.0000 0 0\n 1.2 0 0\n", "MATLAB printout"),
        (",a,b,c,d,e\n" + "".join(f"{v},0,1,?,0,0\n" for v in "abcde"), "line 2: expected numbers"),
        ("0 -1 3 -1\n-1 0 -1 -1\n3 -1 0 5\n-1 -1 5 0\n", "--no-edge -1"),
    ],
)
def test_a_table_that_is_no_whole_adjacency_matrix_is_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "NA,38,NA,NA\n38,NA,3,NA\nNA,3,NA,NA\nNA,NA,NA,NA\n",
        "0 38 Inf Inf\n38 0 3 Inf\nInf 3 0 Inf\nInf Inf Inf 0\n",
        "NA,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n",
        ",1,,\n,,1,\n,,,\n,,,\n",
        '"","1","",""\n"1","","1",""\n"","1","",""\n"","","",""\n',
        ";0,5;;\n0,5;;2,5;\n;2,5;;\n;;;\n",
        "0,,,\n1,0,,\n0,1,0,\n0,0,0,0\n",
        ",,,,\n,0,1,0,0\n,1,0,1,0\n,0,1,0,0\n,0,0,0,0\n",
        "4\n0100\n1010\n0100\n0000\n",
    ],
)
def test_blanks_are_no_edges_and_a_blank_row_is_a_vertex(tmp_path, text):
    reading = read(tmp_path, text)
    assert (reading.graph.n, edges(reading)) == (4, "0-1 1-2")


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("0\n1 0\n0 1 0\n", {"matrix": "0-1 1-2"}),
        (
            "0 1 2 3\n1 0 1 0\n2 1 0 0\n3 0 0 0\n",
            {"named-matrix": "1-2", "matrix": "0-1 0-2 0-3 1-2"},
        ),
    ],
)
def test_a_doubtful_diagonal_or_first_row_needs_a_flag(tmp_path, text, readings):
    assert advised(refusal(tmp_path, text)) == list(readings)
    for format, expected in readings.items():
        assert edges(read(tmp_path, text, format=format)) == expected


@pytest.mark.parametrize("transposed", [False, True])
def test_a_square_incidence_matrix_is_not_taken_for_adjacency(tmp_path, transposed):
    graph = nx.lollipop_graph(3, 4)
    matrix = nx.incidence_matrix(graph).toarray()
    np.savetxt(tmp_path / "g", matrix.T if transposed else matrix, fmt="%d")
    message = refusal(tmp_path, (tmp_path / "g").read_text())
    assert "incidence matrix" in message
    assert "matrix" in advised(message)
