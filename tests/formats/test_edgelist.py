import random
from itertools import combinations

import networkx as nx
import pandas as pd
import pytest
from graph_files import advised, edges, read, refusal

from ddbench.core.errors import InputError
from ddbench.formats.problems import NotAGraphError

PETERSEN = list(nx.petersen_graph().edges)


def rows(row, pairs=PETERSEN):
    return "".join(row(i, u, v) + "\n" for i, (u, v) in enumerate(pairs))


PLAIN = rows(lambda _, u, v: f"{u} {v}")


@pytest.mark.parametrize(
    "text",
    [
        "1 5\n5 900\n900 7\n",
        "# Nodes: 4 Edges: 3\n1\t5\n5 900\n900\t7 # last\n",
        "1 5 0.5\n5 900 2\n900 7 1e3\n",
        "1 5 2 1600000000\n5 900 7 1600000000\n900 7 1 1600000009\n",
        "1 5 {}\n5 900 {'weight': 2, 'colour': 'red'}\n900 7 {}\n",
        "1,5\n5, 900\n900,7,\n",
        "1;5;0,5\n5;900;1,5\n900;7;2\n",
        '"1","5"\n"5","900"\n"900","7"\n',
        "1.0e+00 5.0e+00\n5 900.0\n900 7\n",
        "source,target\n1,5\n5,900\n900,7\n",
        "u v\n1 5\n5 900\n900 7\n",
        "My graph\n1 5 3\n5 900 3\n900 7 4\n",
        "von,nach\n1,5\n5,900\n900,7\n",
        "time,von,nach\n8,1,5\n8,5,900\n9,900,7\n",
        ",weight,Target,Source\n0,3,5,1\n1,3,900,5\n2,,7,900\n",
        '"","","","w"\n"1",1,5,38\n"2",5,900,3\n"3",900,7,3\n',
        "target,source,\n5,1,0\n900,5,1\n7,900,2\n",
        "```csv\nEnds,,Value\nsource,target,weight\n1,5,3\n5,900,2\n900,7,2\n```\n",
        "sep=;\nFrom node;To node\n1;5\n5;900\n;\n900;7\n",
        "source,target\n1,5\n5,900\n900,7\n7,7\n",
        '{"id_a": 1, "id_b": 5}\n{"id_a": 5, "id_b": 900}\n{"id_a": 900, "id_b": 7}\n',
        "1 5 900 5 1\n5 900 7 1 5\n",
    ],
)
def test_numbers_are_labels_so_gaps_add_no_vertices(tmp_path, text):
    reading = read(tmp_path, text)
    assert (list(reading.graph.labels), edges(reading)) == ([1, 5, 7, 900], "1-5 5-900 7-900")
    assert reading.remarks == ()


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
        ("0,1\na,b\nb,c\n", "a-b b-c"),
        ("x,y,\na,b,1\nb,a,2\nx,a,3\n", "a-b a-x x-y"),
        ("a,b,0.5\nb,c,\nc,d,1\n", "a-b b-c c-d"),
        ("n,m\n4,2\n1,2\n2,3\n", "1-2 2-3"),
        ("007 008\n008 010\n", "007-008 008-010"),
        ("source,target\nZo\u00eb,a\nZoe\u0308,b\n", "Zoë-a Zoë-b"),
        ('"from","to"\n"a","b"\n"b","NA"\n', "NA-b a-b"),
        ("0,2\n1,3\n0,1\n", "0-1 0-2 1-3"),
        ("0,1\n0,2\n1,2\n", "0-1 0-2 1-2"),
        ("0,1\n1,2\n2,3\n", "0-1 1-2 2-3"),
        ("1 2 5\n2 3 7\n3 4 1\n", "1-2 2-3 3-4"),
        ("1 9 5\n2 9 5\n", "1-9 2-9"),
        ("0 1 0\n0 2 5\n0 3 9\n", "0-1 0-2 0-3"),
        ("1 4 0.5\n2 4 2\n3 1 2\n", "1-3 1-4 2-4"),
        ("source target weight\n1 4 5\n2 4 2\n3 1 2\n", "1-3 1-4 2-4"),
        ("1 2\n2 3\n3 4\n4 1\n# chords\n1 3\n", "1-2 1-3 1-4 2-3 3-4"),
        ("ann,film,2020-01-05\nbob,film,2020-02-01\n", "ann-film bob-film"),
        ("# a \nb \nc \n\n# b \nc \n", "a-b a-c b-c"),
        ("# path\n1 2\n2 3\n", "1-2 2-3"),
        ("GO:1 GO:2\nGO:2 GO:3\n", "GO:1-GO:2 GO:2-GO:3"),
        ("(R)-x\tb\nb\tf(y)\n", "(R)-x-b b-f(y)"),
        ("[(4, 3), (1, 2), (1, 3), (1, 4)]", "1-2 1-3 1-4 3-4"),
    ],
)
def test_edge_lists_that_resemble_other_layouts_need_no_flag(tmp_path, text, expected):
    assert edges(read(tmp_path, text)) == expected


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("4 5\n1 2\n1 3\n2 3\n1 4\n2 4\n", [1, 2, 3, 4]),
        ("6 4\n1 2\n1 3\n2 3\n1 4\n2 4\n3 4\n", [1, 2, 3, 4]),
        ("4 3\n1 2\n2 3\n3 4\n", [1, 2, 3, 4]),
        ("4 3,\n1 2,\n2 3,\n3 4,\n", [1, 2, 3, 4]),
        ("5 2\n0 1\n1 2\n", [0, 1, 2, 3, 4]),
        ("4 2\n1 2 7\n2 4 7\n", [1, 2, 3, 4]),
        ("3 2\na b\nb c\n", ["a", "b", "c"]),
        ("6\n1 2\n1 3\n3 4\n", [1, 2, 3, 4, 5, 6]),
        ("# Nodes: 4 Edges: 2\n0 1\n1 3\n", [0, 1, 2, 3]),
        ("n = 3\n{'a': ['b'], 'b': ['a'], 'c': []}\n", ["a", "b", "c"]),
        ("n = 4\nedges = [(0, 1)]\n", [0, 1, 2, 3]),
    ],
)
def test_counts_are_no_edge_and_give_the_isolated_vertices(tmp_path, text, labels):
    graph = read(tmp_path, text).graph
    assert (list(graph.labels), graph.m) == (labels, text.count("\n") - 1)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("4 3\n1 2\n1 3\n1 4\n", {"nm-edgelist": "1-2 1-3 1-4", "edgelist": "1-2 1-3 1-4 3-4"}),
        ("3 2\n4 5\n4 2\n", {"nm-edgelist": "2-4 4-5", "edgelist": "2-3 2-4 4-5"}),
        ("1 2 5\n2 3 7\n5 7 1\n", {"matrix": "0-1 0-2 1-2", "edgelist": "1-2 2-3 5-7"}),
        ("x,y\na,b\nb,c\n", {"header-edgelist": "a-b b-c", "edgelist": "a-b b-c x-y"}),
        ("0;1\n1;2\n1;3\n", {"header-edgelist": "1-2 1-3", "edgelist": "0-1 1-2 1-3"}),
        ("1 0 9\n2 0 6\n3 0 3\n", {"edgelist": "0-1 0-2 0-3", "indexed-edgelist": "0-3 0-6 0-9"}),
        ("a,b\nb,c\n#d,a\n", {"edgelist": "#d-a a-b b-c"}),
        ("1 2\n2 3 4\n3 4\n", {"edgelist": "1-2 2-3 3-4", "adjlist": "1-2 2-3 2-4 3-4"}),
        ("Name,Name\na,b\n", {"header-edgelist": "a-b", "edgelist": "a-b"}),
        ("1 1 2 3\n2 3 3 4\n", {"transposed-edgelist": "1-2 1-3 2-3 3-4", "edgelist": "2-3"}),
        ("u;v\n1;2,3\n2;3\n", {"adjlist": "1-2 1-3 2-3", "edgelist": "1-2,3 2-3"}),
        ("# 0\n1 5\n2 7\n", {"lgl": "0-1 0-2", "edgelist": "1-5 2-7"}),
        ('source,target\nA,"B, C, D"\n', {"adjlist": "A-B A-C A-D", "edgelist": "A-B, C, D"}),
    ],
)
def test_two_honest_readings_are_refused_and_the_flag_decides(tmp_path, text, readings):
    assert advised(refusal(tmp_path, text)) == list(readings)
    for format, expected in readings.items():
        assert edges(read(tmp_path, text, format=format)) == expected


def test_counts_below_a_title_of_two_words_are_no_edge(tmp_path):
    assert edges(read(tmp_path, "My graph\n10 15\n" + PLAIN)) == edges(read(tmp_path, PLAIN))


def test_a_space_far_down_a_list_with_tabs_separates_too(tmp_path):
    assert read(tmp_path, "".join(f"{v}\t{v + 1}\n" for v in range(999)) + "5 9\n").graph.m == 1000


def test_a_small_list_in_any_order_is_read_as_it_is_or_refused(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(400):
        first, extras = rng.choice([0, 1]), rng.choice([0, 0, 1, 2])
        pairs = list(combinations(range(first, first + rng.randint(4, 6)), 2))
        pairs = rng.sample(pairs, rng.randint(3, 6))
        if pairs[0][1] == len(pairs) - 1:
            continue  # these may be counts that add up
        text = "".join(
            " ".join(map(str, [*pair, *rng.choices(range(1, 9), k=extras)])) + "\n"
            for pair in pairs
        )
        try:
            found = edges(read(tmp_path, text))
        except InputError as error:
            refused += 1
            found = edges(read(tmp_path, text, format="edgelist"))
            assert "edgelist" in advised(str(error)), text  # noqa: PT017
        assert found == " ".join(f"{u}-{v}" for u, v in sorted(pairs)), text
    assert refused < 40


def test_the_extension_settles_a_tie(tmp_path):
    assert edges(read(tmp_path, "# 0\n1 5\n2 7\n3 2\n", "star.lgl")) == "0-1 0-2 0-3"


@pytest.mark.parametrize("first", [lambda i: 1600000000 + 20 * i, lambda i: (i * 7 + 13) % 15])
def test_times_or_shuffled_ids_in_the_first_column_are_not_vertices(tmp_path, first):
    text = rows(lambda i, u, v: f"{first(i)} {u} {v}")
    assert "indexed-edgelist" in advised(refusal(tmp_path, text))
    assert edges(read(tmp_path, text, format="indexed-edgelist")) == edges(read(tmp_path, PLAIN))


@pytest.mark.parametrize("missing", ["NA", "nan", "#N/A", "None"])
@pytest.mark.parametrize("text", ["from,to\na,b\n~,b\n", "a: b ~\nb: a\n~: a\n"])
def test_a_missing_value_is_a_vertex_only_with_the_flag(tmp_path, text, missing):
    assert "--keep-na" in refusal(tmp_path, text.replace("~", missing))
    assert missing in read(tmp_path, text.replace("~", missing), keep_na=True).graph.labels


@pytest.mark.parametrize("top", ["", "source,target,adjacent\n"])
def test_pairs_with_the_value_0_need_a_flag_unless_they_make_a_whole_matrix(tmp_path, top):
    text = top + "a,b,1\na,c,0\nb,c,1\na,d,0\n"
    assert "--no-edge 0" in refusal(tmp_path, text)
    assert edges(reading := read(tmp_path, text, no_edge=0)) == "a-b b-c"
    assert reading.graph.n == 4
    assert edges(read(tmp_path, text, format="edgelist")) == "a-b a-c a-d b-c"
    whole = "".join(f"{u},{v},{int(u + v in 'abc')}\n" for u in "abcd" for v in "abcd")
    assert edges(read(tmp_path, top + whole)) == "a-b b-c"


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("1 2\n2 3\nhello world\n3 4\n", 3),
        ("1 2\n2 3\n3\n4 5\n", 3),
        ("1,2,1\n2,,1\n3,4,1\n", 2),
        (",9\n2,3\n3,4\n", 1),
        ("n/a,2\n2,3\n3,4\n", 1),
        ('source,target\na,b\n"b,c\nc,d\n', 3),
        ("source,target\na,b\nSmith, Al,c\nc,d\n", 3),
        ("source,target\na,b\nsource,target\n", 3),
        ("source,target\n1,2\n2,3\nTotal,2\n", 4),
        ("source,target\n", 1),
        ("4 7\n1 2\n1 3\n2 3\n1 4\n2 4\n", 6),
        ("4 5\n1 2\n1 3\n2 3\n1 4\n2 4x\n", 6),
        ("4 6\n1 2\n1 3\n2 3\n1 4\n2 4\n3 5\n", 7),
        ("# Nodes: 4 Edges: 5\n1 2\n2 3\n3 4\n", 4),
        ("% bip unweighted\n1 1\n1 2\n", 1),
        ("4 3\n1 1\n2 2\n3 2\n4 1\n1 2\n2 3\n3 4\n", 6),
        ("1000000000000 1\n1 2\n", 1),
        ("4\n0 1\n1 3\n2 1\n3 1\n0 1\n1 2\n1 3\n", 6),
    ],
)
def test_a_stray_or_missing_line_is_refused_with_its_number(tmp_path, text, line):
    assert f"line {line}:" in refusal(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "1 - 2\n2 - 3\n",
        "1 to 2\n2 to 3\n1 to 3\n",
        "edge 1 2\nedge 2 3\n",
        "(0, 1)\n(0, 4\n(1, 2)\n(4, 2)\n",
        "0, 1)\n0, 4)\n1, 2)\n",
        "<0,1>\n<1,2>\n<0,2>\n",
        "source=0 target=1\nsource=0 target=2\nsource=1 target=2\n",
        "[1] 1--2 1--5 1--6\n[4] 2--3 2--7 3--4\n",
        "0: 1 5 2 7\n1: 0 5 2 9\n2: 0 7 1 9\n",
        "0: 0 1\n1: 0 4\n2: 1 2\n3: 2 4\n4: 3 4\n",
        "Ann Lee E1\nAnn Lee E2\nBo Li E1\n",
        "Ann Lee: E1 E2\nBo Li: E1\nE1: Ann Lee Bo Li\nE2: Ann Lee\n",
        "4 3 7\n1 2\n2 3\n3 4\n1 4\n",
        "3\n1 2\n1 3\n3 4\n",
        "0 1 1 0\n1 0 0 1\n1 0 0 1\n",
        rows(lambda _, u, v: f"g{u}\tpp\tg{v}"),
        pd.DataFrame(PETERSEN).T.to_csv(),
        "   source    target\n0  San Ao  Port Coss\n1  San Ao   New Boss\n2  San Ao  Old Doss\n",
        "San Ao: New Bo Port Co\nNew Bo: San Ao Port Co\nPort Co: San Ao New Bo\n",
        "(0, 0): (0, 1)\n(0, 0): (0, 2)\n(0, 0): (1, 0)\n",
        '// saved today\n{"nodes": [1, 2], "edges": [[1, 2]]}',
    ],
)
def test_a_graph_that_no_layout_fits_stops_a_folder_and_gets_no_flag(tmp_path, text):
    with pytest.raises(InputError) as caught:
        read(tmp_path, text)
    assert not isinstance(caught.value, NotAGraphError)
    assert advised(str(caught.value)) == []


def test_a_wrong_count_is_no_warning(tmp_path):
    assert advised(refusal(tmp_path, "10 30\n" + PLAIN)) == ["edgelist", "nm-edgelist"]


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
        "node,weight\n1,5\n2,3\n3,1\n",
        ",vertex,profit\n0,1,5\n1,2,3\n2,3,1\n",
        "Id,Weight,Age\n1,5,4\n2,3,4\n3,1,4\n",
        "ann 0.5\nbob 2\ncy 1.25\n",
        "1;0,5\n2;1,5\n3;2\n",
        ",file,n\n0,a.clq,5\n1,b.clq,6\n2,c.clq,9\n",
        '{"solver": "dd", "set": [1, 3], "edges": 15}\n',
        '{"ann": 5, "bob": 1}',
        "[1, 3, 5]\n",
        "name: a test\nsize: 3 by 4\n",
        "3\n17 40\n81 55\n9 23\n",
        "3\n17\n21\n",
        "1\n9\n2\n",
        "4\n1 3 6 9\n",
        "5,12,3,8,20\n",
        "graph g {\na -- b\nb -- c\n}\n",
    ],
)
def test_other_tables_and_prose_are_not_graphs(tmp_path, text):
    with pytest.raises(NotAGraphError):
        read(tmp_path, text)
