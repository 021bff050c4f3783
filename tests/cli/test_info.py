import json

import pytest
from commands import assert_refused, ddbench, in_process


def test_info_shows_what_was_dropped(tmp_path):
    (tmp_path / "g.col").write_text("p edge 5 4\ne 1 2 9\ne 2 1 9\ne 3 3 9\ne 2 3 9\n")
    finished = in_process("info", "g.col", "--json", cwd=tmp_path)
    expected = {"format": "dimacs", "n": 5, "m": 2, "density": 0.2, "self_loops": 1, "weights": 4}
    assert json.loads(finished.stdout).items() >= expected.items()
    assert finished.stderr.splitlines() == [
        "warning: g.col: self-loops dropped: 1",
        "warning: g.col: weights ignored: 4",
    ]
    table = " ".join(in_process("info", "g.col", "--complement", cwd=tmp_path).stdout.split())
    assert "edges (m) 8 density 80%" in table
    assert "repeated edges merged 1" in table


def test_info_reads_a_pipe():
    finished = ddbench("info", "/dev/stdin", "--json", input="1 2\n2 3\n")
    assert json.loads(finished.stdout)["m"] == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.clq"], "no such file"),
        (["."], "is a folder"),
        (["g.clq", "--format", "dot"], "choose from dimacs"),
        (["g.clq", "--complement"], "over the limit"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, arguments, cause):
    (tmp_path / "g.clq").write_text("p edge 1000000 1\ne 1 2\n")
    assert_refused(in_process("info", *arguments, cwd=tmp_path), cause)
