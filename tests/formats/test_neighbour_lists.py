import pytest
from graph_files import edges, read, refusal


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ann Lee: Bo, Zoë\nBo: Ann Lee\nZoe\u0308: Ann Lee\n", "Ann Lee-Bo Ann Lee-Zoë"),
        ("1: 2 3\n2: 3\n", "1-2 1-3 2-3"),
        ("1 2 3\n0 2\n0 1\n0\n", "0-1 0-2 0-3 1-2"),
        ("2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "1-2 1-3 1-4 2-3 2-4 3-4"),
        ('source,target\nA,"B, C"\nB,A\nC,A\n', "A-B A-C"),
        ("1,2,3\n2,1,NA\n3,1,NA\n", "1-2 1-3"),
    ],
    ids=["names", "listed once", "by position", "regular", "in a cell", "filled up by R"],
)
def test_layouts(tmp_path, text, expected):
    reading = read(tmp_path, text)
    assert (reading.format, edges(reading), reading.directed_edges) == ("adjlist", expected, 0)


def test_the_lists_of_several_graphs_are_not_merged(tmp_path):
    assert "each vertex one row" in refusal(tmp_path, "1: 2 3\n2: 1\n3: 1\n\n1: 2\n2: 1 3\n3: 2\n")
