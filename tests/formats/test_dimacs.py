import pytest
from graph_files import edges, read, refusal


@pytest.mark.parametrize(
    "text",
    [
        *(f"p {word} 4 2\ne 1 2\ne 3 2\n" for word in ("edge", "edges", "col", "band")),
        "p edge 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        "p edge 4 2\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n",
        "c one\ncomment two\np edge 4 2\ne 1 2\nc three\ne 2 3\nf 1 3 5\nx SEED 7\n",
        "p td 4 2\nc between\n1 2\n2 3\n",
        "p col 4 2\np 1 2\np 2 3\n",
        "p,edge,4,2\ne,1,2,\ne,2,3,\n",
    ],
)
def test_dialects_give_the_same_graph_without_warnings(tmp_path, text):
    reading = read(tmp_path, text, "text.b")
    assert (list(reading.graph.labels), edges(reading)) == ([1, 2, 3, 4], "1-2 2-3")
    assert reading.warnings == []


def test_loops_weights_and_directions_are_counted_and_warned_of_once(tmp_path):
    reading = read(tmp_path, "p band 3 3\ne 1 1 10\ne 1 2 6\ne 2 2 1.5\nn 1 4\nn 2 4\n")
    assert reading.warnings == ["self-loops dropped: 2", "weights ignored: 3"]
    arcs = read(tmp_path, "p sp 3 2\na 1 2 7\na 2 1 7\n")
    assert (edges(arcs), arcs.directed_edges, arcs.repeated_edges) == ("1-2", 2, 1)


@pytest.mark.parametrize(("promised", "word"), [(4, "both directions"), (1, "all were read")])
def test_half_the_edges_or_a_surplus_only_warns(tmp_path, promised, word):
    (warning,) = read(tmp_path, f"p edge 4 {promised}\ne 1 2\ne 2 3\n").warnings
    assert word in warning


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("p edge 4 3\ne 1 2\ne 2 3\n", 3, "truncated"),
        ("p edge 4 3\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", 5, "truncated"),
        ("p edge 4 2\ne 1 2\ne 2", 3, "expected 'e U V'"),
        ("p edge 4 2\ne 0 2\ne 2 4\n", 2, "out of range"),
        ("p edge 4 2\ne 1 2\n\ne 2 5\n", 4, "out of range"),
        ("p edge 4 2\ne 1 2\ne 2 -3\n", 3, "from 1 to 4"),
        ("p edge 4 2\ne 1 2\ne 2 18446744073709551619\n", 3, "from 1 to 4"),
        ("p edge 4 2\ne 1 2\nhello there you\ne 2 3\n", 3, "hello there"),
        ("p edge 4 3\ne 1 2\nx 2 3\ne 3 4\n", 4, "truncated"),
        ("p edge 4 2\ne 1 2\n2 3\n", 3, "'2 3'"),
        ("p edge 4 2\ne 1 2 e 2 3\n", 2, "expected"),
        ("p edge 400 1\ne 1,200 3\n", 2, "1,200"),
        ("p edge 4 1\ne 1 2\np edge 4 1\n", 3, "'p edge 4 1'"),
        ("p edge four 1\ne 1 2\n", 1, "p edge N M"),
        ("c no header\ne 1 2\ne 2 3\n", 2, "p edge N M"),
        ("p edge 1000000000000 1\ne 1 2\n", 1, "limit"),
        ("p edge 4 1000000000000\ne 1 2\n", 1, "limit"),
        ("p cnf 3 1\n1 2 0\n", 1, "formula"),
    ],
)
def test_a_damaged_file_is_refused_at_its_line(tmp_path, text, line, cause):
    message = refusal(tmp_path, text)
    assert f"line {line}:" in message
    assert cause in message


def test_line_numbers_hold_across_blocks(tmp_path):
    text = "p edge 9 100001\n" + "e 1 2\n" * 100_000 + "e 1 10\n"
    assert "line 100002:" in refusal(tmp_path, text)


def binary(promised=2, slack=0):
    preamble = b"c nine\np edge 9 %d\n" % promised
    return b"%d\n%b\x00\x80\0\0\0\0\0\0\x01\0" % (len(preamble) + slack, preamble)


@pytest.mark.parametrize("data", [binary(), binary(promised=4), binary(slack=1)])
def test_binary_rows_fill_whole_bytes_from_the_top_bit(tmp_path, data):
    reading = read(tmp_path, data)
    assert (reading.format, edges(reading), reading.warnings) == ("dimacs-binary", "1-2 8-9", [])


def test_a_binary_file_is_judged_by_its_length(tmp_path):
    assert "truncated" in refusal(tmp_path, binary()[:-1])
    assert "diagonal" in refusal(tmp_path, binary()[:-1] + b"\x40")
    assert "promises 3" in read(tmp_path, binary(promised=3)).warnings[0]


@pytest.mark.parametrize(
    "text",
    ["p edge 3 2\ne 1 2\ne 2 3\n", "p td 3 2\n1 2\n2 3\n", "3 3 2\n2 1\n3 2\n", "3 2\n2\n1 3\n2\n"],
)
def test_a_remark_after_all_the_promised_edges_only_warns(tmp_path, text):
    remark = "\nmax indep set = { 1, 3 }\n"
    reading = read(tmp_path, text + remark)
    assert (reading.graph.n, edges(reading)) == (3, "1-2 2-3")
    assert "was ignored: 'max indep set" in reading.warnings[0]
    refusal(tmp_path, text + remark + text.splitlines()[-1])


def test_a_remark_in_place_of_an_edge_is_refused(tmp_path):
    assert "line 3:" in refusal(tmp_path, "p edge 3 2\ne 1 2\nand so on\n")


@pytest.mark.parametrize("top", ["p td 4 2", "4 4 2", "%%MatrixMarket matrix coordinate\n4 4 2"])
def test_numbers_from_zero_are_read_with_a_warning(tmp_path, top):
    reading = read(tmp_path, f"{top}\n0 1\n1 2\n")
    assert (list(reading.graph.labels), edges(reading)) == ([0, 1, 2, 3], "0-1 1-2")
    assert "numbered from 0" in reading.warnings[0]


def test_below_an_unknown_header_only_pairs_are_edges(tmp_path):
    assert edges(read(tmp_path, "p fvs 3 2\n1 2\n2 3\n")) == "1-2 2-3"
    assert "expected 'U V'" in refusal(tmp_path, "p new 3 2\n1 2 3\n2 3 1\n")
    assert "hypergraph" in refusal(tmp_path, "p hs 3 2\n1 2\n2 3\n")
