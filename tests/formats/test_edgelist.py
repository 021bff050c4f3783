import pytest
from graph_files import edges, read, refusal

from ddbench.formats.problems import NotAGraphError


@pytest.mark.parametrize(
    "text",
    [
        "1 5\n5 900\n900 7\n",
        "# Nodes: 4 Edges: 3\n1\t5\n5 900\n900\t7 # last\n",
        "1 5 0.5\n5 900 2\n900 7 1e3\n",
        "1 5 {}\n5 900 {'weight': 2, 'colour': 'red'}\n900 7 {}\n",
        "1,5\n5, 900\n900,7,\n",
        "1;5;0,5\n5;900;1,5\n900;7;2\n",
        '"1","5"\n"5","900"\n"900","7"\n',
        "1.0e+00 5.0e+00\n5 900.0\n900 7\n",
        "source,target\n1,5\n5,900\n900,7\n",
        "u v\n1 5\n5 900\n900 7\n",
        "left,right\n1,5\n5,900\n900,7\n",
        ",weight,Target,Source\n0,3,5,1\n1,3,900,5\n2,,7,900\n",
        "sep=;\nFrom node;To node\n1;5\n5;900\n;\n900;7\n",
    ],
)
def test_numbers_are_labels_so_gaps_add_no_vertices(tmp_path, text):
    reading = read(tmp_path, text)
    assert (list(reading.graph.labels), edges(reading)) == ([1, 5, 7, 900], "1-5 5-900 7-900")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t", "|"])
def test_names_keep_their_spaces_quotes_and_accents(tmp_path, delimiter, encoding):
    text = 'Source~Target\nJosé Díaz~"Smith, ""Al"""\n O\'Neil ~José Díaz\n'
    reading = read(tmp_path, text.replace("~", delimiter).encode(encoding))
    assert list(reading.graph.labels) == ["José Díaz", 'Smith, "Al"', "O'Neil"]
    assert reading.graph.m == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b\nb,c\n", "a-b b-c"),
        ("u v\nv w\n", "u-v v-w"),
        ("v1,v2\nv2,v3\n", "v1-v2 v2-v3"),
        ("start a\na end\nend start\n", "a-end a-start end-start"),
        ('"New York" Boston 3\nBoston Albany 4\n', "Albany-Boston Boston-New York"),
        ("who,whom,times\na,b,1\nb,c,2\n", "a-b b-c"),
        ("007 008\n008 010\n", "007-008 008-010"),
        ("source,target\nZo\u00eb,a\nZoe\u0308,b\n", "Zoë-a Zoë-b"),
    ],
)
def test_the_first_row_is_told_by_the_rest(tmp_path, text, expected):
    assert edges(read(tmp_path, text)) == expected


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("4 5\n1 2\n1 3\n2 3\n1 4\n2 4\n", [1, 2, 3, 4]),
        ("4 3\n1 2\n2 3\n3 4\n", [1, 2, 3, 4]),
        ("5 2\n0 1\n1 2\n", [0, 1, 2, 3, 4]),
        ("4 2\n1 2 7\n2 4 7\n", [1, 2, 3, 4]),
        ("3 2\na b\nb c\n", ["a", "b", "c"]),
    ],
)
def test_a_line_of_counts_is_not_an_edge(tmp_path, text, labels):
    reading = read(tmp_path, text)
    assert (reading.format, list(reading.graph.labels)) == ("nm-edgelist", labels)
    assert reading.graph.m == text.count("\n") - 1


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("4 3\n1 2\n1 3\n1 4\n", {"nm-edgelist": "1-2 1-3 1-4", "edgelist": "1-2 1-3 1-4 3-4"}),
        ("x,y\na,b\nb,c\n", {"header-edgelist": "a-b b-c", "edgelist": "a-b b-c x-y"}),
        ("a,b\nb,c\n#d,a\n", {"edgelist": "#d-a a-b b-c"}),
        ("1 2\n2 3 4\n3 4\n", {"edgelist": "1-2 2-3 3-4"}),
    ],
)
def test_two_honest_readings_are_refused_and_the_flag_decides(tmp_path, text, readings):
    message = refusal(tmp_path, text)
    for format, expected in readings.items():
        assert f" {format}" in message
        assert edges(read(tmp_path, text, format=format)) == expected


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("1 2\n2 3\nhello world\n3 4\n", 3),
        ("1 2\n2 3\n3\n4 5\n", 3),
        ("1,2,1\n2,,1\n3,4,1\n", 2),
        ("n/a,2\n2,3\n3,4\n", 1),
        ("1,2\n#N/A,3\n3,4\n", 2),
        ('source,target\na,b\n"b,c\nc,d\n', 3),
        ("source,target\na,b\nSmith, Al,c\nc,d\n", 3),
        ("source,target\na,b\nsource,target\n", 3),
        ("source,target\n", 1),
        ("4 7\n1 2\n1 3\n2 3\n1 4\n2 4\n", 6),
        ("4 5\n1 2\n1 3\n2 3\n1 4\n2 4x\n", 6),
        ("# Nodes: 4 Edges: 5\n1 2\n2 3\n3 4\n", 4),
        ("% bip unweighted\n1 1\n1 2\n", 1),
        ("1000000000000 1\n1 2\n", 1),
    ],
)
def test_a_stray_or_missing_line_is_refused_with_its_number(tmp_path, text, line):
    assert f"line {line}:" in refusal(tmp_path, text)


def test_a_vertex_beyond_the_counts_is_refused(tmp_path):
    text = "4 6\n1 2\n1 3\n2 3\n1 4\n2 4\n3 5\n"
    assert "line 7: a vertex is out of range" in refusal(tmp_path, text)


def test_what_is_dropped_is_counted(tmp_path):
    reading = read(tmp_path, "1 2 5\n2 1 5\n9 9 5\n2 3 5\n")
    assert list(reading.graph.labels) == [1, 2, 3, 9]
    assert (reading.self_loops, reading.directed_edges, reading.weights) == (1, 3, 4)
    assert "'Ann' and 'ANN'" in read(tmp_path, "Ann,Bo\nBo,ANN\n").warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Hello world\n",
        "These graphs came from the lab.\nAsk the lab for more of them.\n",
        "file,n,m\na.clq,5,7\nb.clq,6,9\n",
        "Id,Label\nann,ann\nbo,bo\n",
        "0 1 1 0\n1 0 0 1\n1 0 0 1\n",
        ",file,n\n0,a.clq,5\n1,b.clq,6\n2,c.clq,9\n",
        '{"solver": "dd", "set": [1, 3], "edges": 15}\n',
        "[1, 3, 5]\n",
        "name: a test\nsize: 3 by 4\n",
        "3\n17 40\n81 55\n9 23\n",
        "3\n17\n21\n",
        "graph g {\na -- b\nb -- c\n}\n",
    ],
)
def test_other_tables_and_prose_are_not_graphs(tmp_path, text):
    with pytest.raises(NotAGraphError):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 - 2\n2 - 3\n", "'-' stands between"),
        ("1 to 2\n2 to 3\n", "'to' stands between"),
        ("a,--,b\nb,--,c\n", "'--' stands between"),
        ("1] 2\n2] 3\n3] 4\n", "stray brackets"),
        ("edge 1 2\nedge 2 3\n", "starts with 'edge'"),
    ],
)
def test_a_second_field_that_may_not_be_the_other_end_is_refused(tmp_path, text, words):
    message = refusal(tmp_path, text)
    assert words in message
    assert "--format" not in message
    assert words in read(tmp_path, text, format="edgelist").warnings[0]


@pytest.mark.parametrize("text", ["1 9 5\n2 9 5\n", "1 2 5\n2 1 5\n3 4 7\n4 3 7\n"])
def test_weighted_stars_and_matchings_are_still_read(tmp_path, text):
    assert read(tmp_path, text).graph.m == 2


@pytest.mark.parametrize("delimiter", ",;")
def test_pandas_column_names_above_ids_from_one_are_ambiguous(tmp_path, delimiter):
    text = "0,1\n1,2\n1,3\n2,3\n".replace(",", delimiter)
    assert "ambiguous" in refusal(tmp_path, text)
    assert edges(read(tmp_path, text, format="header-edgelist")) == "1-2 1-3 2-3"
    assert edges(read(tmp_path, text, format="edgelist")) == "0-1 1-2 1-3 2-3"


@pytest.mark.parametrize("text", ["0,1\n0,2\n1,2\n", "0,1\n1,2\n2,3\n", "0\t1\n1\t2\n1\t3\n"])
def test_a_first_edge_that_might_be_pandas_column_names_is_warned_of(tmp_path, text):
    reading = read(tmp_path, text)
    assert reading.graph.m == 3
    assert "ambiguous" in reading.warnings[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 5\n2 3 7\n3 4 1\n", "1-2 2-3 3-4"),
        ("1 0 5\n2 0 5\n3 1 2\n", "0-1 0-2 1-3"),
        ("1 4 0.5\n2 4 2\n3 1 2\n", "1-3 1-4 2-4"),
        ("source target weight\n1 4 5\n2 4 2\n3 1 2\n", "1-3 1-4 2-4"),
        ("GO:1 GO:2\nGO:2 GO:3\n", "GO:1-GO:2 GO:2-GO:3"),
        ("(R)-x\tb\nb\tf(y)\n", "(R)-x-b b-f(y)"),
    ],
)
def test_weighted_trees_and_names_with_punctuation_are_still_edge_lists(tmp_path, text, expected):
    assert edges(read(tmp_path, text)) == expected


@pytest.mark.parametrize(("count", "n", "words"), [(3, 4, "of edges"), (6, 6, "of vertices")])
def test_a_lone_count_that_the_edges_do_not_confirm_is_warned_of(tmp_path, count, n, words):
    reading = read(tmp_path, f"{count}\n1 2\n1 3\n3 4\n")
    assert reading.graph.n == n
    assert words in reading.warnings[0]


def test_a_matrix_in_long_form_is_warned_of(tmp_path):
    assert "value 0" in read(tmp_path, "a,b,1\na,c,0\nb,c,1\n").warnings[0]
