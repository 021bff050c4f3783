import pytest
from graph_files import edges, read, refusal

BANNER = "%%MatrixMarket matrix coordinate pattern symmetric\n"


@pytest.mark.parametrize("name", ["g.mtx", "g.txt"])
@pytest.mark.parametrize(
    "top",
    [
        BANNER + "% note\n5 5 3\n",
        BANNER[1:] + "5 5 3\n",
        "5 5 3\n",
        BANNER + "% 5 5 3\n",
        "%5 5 3\n",
    ],
)
@pytest.mark.parametrize("value", ["", " 0.5", " 2"])
def test_banner_and_size_line_may_be_spelled_loosely(tmp_path, top, value, name):
    reading = read(tmp_path, f"{top}2 1{value}\n3 1{value}\n4 3{value}\n", name)
    assert (reading.format, reading.graph.n, edges(reading)) == ("mtx", 5, "1-2 1-3 3-4")


def test_a_general_matrix_loses_its_diagonal_directions_and_values(tmp_path):
    banner = "%%MatrixMarket matrix coordinate real general\n"
    reading = read(tmp_path, banner + "3 3 4\n1 1 5\n1 2 -1e-3\n2 1 4\n3 2 .5\n")
    assert edges(reading) == "1-2 2-3"
    assert (reading.self_loops, reading.directed_edges, reading.weights) == (1, 3, 4)


def test_of_two_size_lines_the_one_that_adds_up_is_taken(tmp_path):
    reading = read(tmp_path, BANNER + "% 4 4 3\n3 3 1\n2 1 1\n3 2 1\n")
    assert (reading.graph.n, edges(reading)) == (4, "1-2 2-3")
    assert "uncomment line 2" in refusal(tmp_path, BANNER + "% 4 4 3\n3 3 2\n2 1 1\n3 2 1\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BANNER + "5 5 3\n2 1\n3 1\n", "line 4: the header promises 3"),
        ("5 5 3\n2 1\n3 1\n", "line 3: the header promises 3"),
        ("5 5 7\n2 1 1\n3 1 1\n", "--format edgelist"),
        (BANNER + "5 5 1\n6 1\n", "line 3: a vertex is out of range"),
        (BANNER + "5 6 1\n2 1\n", "not square"),
        (BANNER + "2 1\n3 1\n", "size line"),
        ("%%MatrixMarket matrix array real general\n3 3\n0\n1\n1\n0\n", "do not fill"),
    ],
)
def test_what_is_not_a_whole_square_matrix_is_refused(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)
