import pytest
from graph_files import advised, edges, read, refusal

NEIGHBOURS = [[2, 3, 4], [1, 3], [1, 2], [1], []]
EDGES = "1-2 1-3 1-4 2-3"


@pytest.mark.parametrize("name", ["g.graph", "g.txt"])
@pytest.mark.parametrize("ncon", [1, 3])
@pytest.mark.parametrize("fmt", ["0", "1", "10", "11", "001", "010", "100", "101", "110", "111"])
def test_every_fmt_skips_its_sizes_and_weights(tmp_path, fmt, ncon, name):
    size, vertex, edge = map(int, fmt.zfill(3))
    rows = [
        ["5"] * (size + vertex * ncon) + [f"{v} 2" if edge else f"{v}" for v in row]
        for row in NEIGHBOURS
    ]
    header = f"5 4 {fmt}" + (f" {ncon}" if vertex and ncon > 1 else "")
    reading = read(tmp_path, "\n".join([header, *map("\t".join, rows)]) + "\n", name)
    assert (reading.format, reading.graph.n, edges(reading)) == ("metis", 5, EDGES)
    assert (reading.weights > 0, reading.repeated_edges) == (size + edge > 0, 0)
    assert (reading.columns is None) == (not vertex)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("% top\n5 4 % counts\n% rows\n2 3 4\n1 3\n  % more\n1 2\n1\n\n", EDGES),
        ("5 4\n2 3 4\n1 3\n1 2\n1\n\n\n\n", EDGES),
        ("5 4\n2 3 4\n1 3\n1 2\n1", EDGES),
        ("5 4\n\n3 4 5\n2 4\n2 3\n2\n\n", "2-3 2-4 2-5 3-4"),
        ("5 3\n\n2\n\n1\n\n4 5\n\n3\n\n3\n", "1-2 3-4 3-5"),
    ],
)
def test_blank_lines_are_vertices_only_where_the_counts_say_so(tmp_path, text, expected):
    reading = read(tmp_path, text)
    assert (reading.graph.n, edges(reading), reading.warnings) == (5, expected, [])


@pytest.mark.parametrize("name", ["g.graph", "g.txt"])
@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("4 4\n2 3 4\n1 3 \n1 2 4\n", 4, "truncated"),
        ("4 5\n2 3 4\n1 3\n1 2\n1\n", 5, "truncated"),
        ("4 4\n2 3 4\n1 3\n1 2\n5\n", 5, "out of range"),
        ("4 4\n2 3 4\n1 3\n1 x\n1\n", 4, "'1 x'"),
        ("4 4\n2 3 4\n1 3\n1 2\n1\n1\n", 6, "expected the end"),
        ("4 4\n2 3 4\n1 3\n1 2 4\n1\n", 4, "3 lists 4"),
        ("4 2 1\n2 1\n1 1 3\n2 1\n\n", 3, "weights"),
    ],
)
def test_a_damaged_file_is_refused_at_its_line(tmp_path, text, line, cause, name):
    message = refusal(tmp_path, text, name)
    assert f"line {line}:" in message
    assert cause in message


def test_a_cycle_also_reads_as_an_edge_list_so_the_extension_or_flag_decides(tmp_path):
    text = "4 4\n2 4\n1 3\n2 4\n1 3\n"
    assert advised(refusal(tmp_path, text)) == ["metis", "nm-edgelist"]
    assert edges(read(tmp_path, text, "g.graph")) == "1-2 1-4 2-3 3-4"
    assert edges(read(tmp_path, text, format="nm-edgelist")) == "1-3 2-4"


def test_a_damaged_regular_graph_does_not_pass_for_a_weighted_edge_list(tmp_path):
    text = "5 10\n2 3 4 5\n1 3 4 5\n1 2 4 5\n1 2 3 5\n1 2 3 3\n"
    assert "does not count the edges" in refusal(tmp_path, text)
    assert "does not list" in refusal(tmp_path, text, "g.graph")


def test_content_outranks_the_extension(tmp_path):
    assert read(tmp_path, "3 3\n1 2\n1 3\n2 3\n", "g.txt").format == "nm-edgelist"
    assert read(tmp_path, "4 5\n1 2\n1 3\n2 3\n1 4\n2 4\n", "g.graph").format == "nm-edgelist"
    assert read(tmp_path, "0 1\n1 2\n2 3\n", "g.graph").format == "edgelist"
