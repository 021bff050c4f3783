import json

import networkx as nx
import numpy as np
import pytest
from commands import assert_refused
from commands import in_process as command
from hypothesis import given
from hypothesis import strategies as st
from oracles import graphs
from public_graphs import hamming

import ddbench

PATH = ddbench.Graph(5, [(0, 1), (1, 2), (2, 3), (3, 4)], range(1, 6))


def checked_text(folder, text, graph=PATH, **options):
    (folder / "s.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
    return ddbench.check(graph, folder / "s.txt", **options)


def test_a_weighted_set_is_compared_by_its_weight():
    options = {"weights": [0.1, 0.7, 0.2, 0.4, -1], "known": {"graph": 1.1}}
    verdict = ddbench.check(PATH, [1, 3], **options)
    assert (verdict.size, verdict.weight, verdict.optimum) == (2, 0.3, 1.1)
    assert "weight 0.3 and size 2 in graph; that is 0.8 below the known optimum" in verdict.message
    cover = ddbench.check(PATH, [1, 3, 5], cover=True, **options).message
    assert "cover of weight -0.7 and size 3" in cover
    assert "that is the known optimum" in cover
    assert ddbench.check(PATH, [1, 2], **options).weight is None


def test_a_clique_instance_is_still_recognised_with_weights(caplog):
    assert ddbench.check(hamming(6, 4), [1], weights="mod:200").optimum is None
    assert "is the clique instance hamming6-4" in caplog.text


@given(graphs(8), st.data())
def test_every_notation_agrees_with_the_definition(graph, data):
    vector = np.array([data.draw(st.booleans()) for _ in range(graph.n)], dtype=bool)
    chosen = set(np.flatnonzero(vector).tolist())
    edges = [(u, v) for u, v in graph.edges.tolist() if u in chosen and v in chosen]
    for verdict in (
        ddbench.check(graph, chosen),
        ddbench.check(graph, vector),
        ddbench.check(graph, dict(enumerate(vector))),
        ddbench.check(graph, ~vector, cover=True),
        ddbench.check(graph, set(range(graph.n)) - chosen, cover=True),
    ):
        assert (bool(verdict), verdict.edge) == (not edges, edges[0] if edges else None)
        assert verdict.solution == (None if edges else tuple(sorted(chosen)))


@pytest.mark.parametrize(
    "text",
    [
        "1 3 5",
        "# mine\r\n5\r\n3 % the middle\r\n\r\n1\r\n".encode("utf-16"),
        "[1, 3, 5]",
        "{1, 3, 5}",
        '"1";"3.0";"5"',
        '{"solution": [1, 3, 5]}',
        "c a clique file\ns cqu 3\nv 1\nv 3\nv 5\n",
        "c a cover\ns vc 5 2\n2\n4\n",
        "1\n0\n1\n0\n1\n",
        "10101\n",
        "[0.9999999 -0. 1. 1e-09 1.]",
        "[true, false, true, false, true]",
    ],
)
def test_files_are_read_as_programs_write_them(tmp_path, text):
    assert checked_text(tmp_path, text).solution == (1, 3, 5)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3 4", "3 and 4 are adjacent"),
        ("1 1 3", "1 is listed twice"),
        ("1 9", "9 is not a vertex"),
        ("1 0 1 0", "needs 5 entries, and this has 4"),
        ("0 2 4", "valid numbered from 0 (--first-vertex 0)"),
        ("2 3 4", "valid as a vertex cover (--problem cover)"),
        ("s vc 5 1\n2", "the edge between 3 and 4 is not covered"),
        ("s vc 5 3\n2\n4", "announces 3 vertices and lists 2"),
    ],
)
def test_the_fault_is_named(tmp_path, text, words):
    verdict = checked_text(tmp_path, text)
    assert (verdict.valid, verdict.size) == (False, None)
    assert words in verdict.message


@pytest.mark.parametrize("text", ["found 1 3\n5", "0.5 0.5 0.5 0.5 0.5", '{"solution": null}'])
def test_what_is_not_understood_is_refused(tmp_path, text):
    with pytest.raises(ddbench.InputError):
        checked_text(tmp_path, text)


def test_an_empty_file_is_the_empty_set_with_a_warning(tmp_path, caplog):
    assert checked_text(tmp_path, "\n").size == 0
    assert "is empty" in caplog.text


def test_vertices_are_in_the_graphs_own_labels(tmp_path):
    named = nx.path_graph(["c", "Ann Lee", "v", "#1"])
    assert checked_text(tmp_path, "c\nv\n", named).solution == ("c", "v")
    assert checked_text(tmp_path, '"Ann Lee", #1', named).solution == ("Ann Lee", "#1")
    assert checked_text(tmp_path, "1 3", named, first_vertex=1).solution == ("c", "v")
    assert ddbench.check(nx.grid_2d_graph(2, 2), [(0, 0), (0, 1)]).edge == ((0, 0), (0, 1))
    assert ddbench.check(nx.path_graph([10, 1, 11, 100]), [10, 11]).solution == (10, 11)


def test_a_set_is_compared_with_the_catalogue():
    cliques, best = hamming(6, 4), [1, 16, 52, 61]
    assert "valid as a clique (--problem clique)" in ddbench.check(cliques, best).message
    assert "that is the known optimum" in ddbench.check(cliques, best, complement=True).message
    verdict = ddbench.check(cliques, best[:3], complement=True)
    assert (verdict.size, verdict.optimum, "1 below" in verdict.message) == (3, 4, True)


@pytest.mark.parametrize(
    ("solution", "known", "code", "words"),
    [
        ("1 3 5", ",2", 0, "NEW RECORD"),
        ("1 3 5", "2,", 1, "WRONG OPTIMUM: k.csv gives 2"),
        ("1 2", "3,", 1, "1 and 2 are adjacent"),
    ],
)
def test_the_commands_exit_code(tmp_path, solution, known, code, words):
    (tmp_path / "g.col").write_text("p edge 5 4\ne 1 2\ne 2 3\ne 3 4\ne 4 5\n")
    (tmp_path / "k.csv").write_text(f"instance,optimum,best\ng,{known}\n")
    arguments = "g.col", "-", "--known", "k.csv", "--json"
    finished = command("check", *arguments, cwd=tmp_path, input=solution)
    assert (finished.returncode, words in finished.stdout) == (code, True)
    assert json.loads(finished.stdout)["valid"] == (solution == "1 3 5")


def test_a_missing_solution_is_bad_input(tmp_path):
    (tmp_path / "g.col").write_text("p edge 2 0\n")
    assert_refused(command("check", "g.col", "none.txt", cwd=tmp_path), "none.txt")
