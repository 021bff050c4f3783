"""What becomes of a solver's stored runs after it is edited."""

import gzip
import sys
from pathlib import Path

import networkx as nx
import pytest
from commands import ddbench as command
from misbehaving import Actor, stored, write_cycles, write_solver_file

import ddbench
from ddbench import InputError

GRAPH, OTHER = nx.path_graph(5), nx.path_graph(6)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])


def write_solver(vertices):
    Path("mine.py").write_text(f"""import ddbench, dataclasses
@dataclasses.dataclass(frozen=True)
class Mine(ddbench.Solver):
    k: int = 0
    def solve(self, graph, run): run.report_set({vertices})""")


def test_redo_replaces_one_solvers_runs_wrong_ones_included_and_keeps_the_old_lines(tmp_path):
    write_cycles(tmp_path / "graphs", [5, 6])
    write_solver([0, 1])
    other = write_solver_file(tmp_path / "other.toml", "sh", "-c", "echo set 1")
    line = ["run", "graphs", "--solvers", f"mine.py:Mine,{other}"]
    assert "valid as a clique" in command(*line).stderr
    before = Path("results/runs.jsonl").read_text().splitlines()
    write_solver([0, 2])
    finished = command(*line, "--redo", "mine")
    assert finished.returncode == 0, finished.stderr
    assert "has changed" not in finished.stderr
    assert Path("results/replaced/1.jsonl").read_text().splitlines() == before[::2]
    assert Path("results/runs.jsonl").read_text().splitlines()[:2] == before[1::2]
    assert [run["solution"] for run in stored("results")[2:]] == [[1, 3]] * 2
    assert list(ddbench.load_results("results/replaced/1.jsonl").status) == ["wrong"] * 2


def test_old_runs_are_named_every_time_and_in_the_report_until_they_are_replaced(caplog):
    write_solver([0])
    ddbench.run({"a": GRAPH, "b": OTHER}, "mine.py")
    write_solver([0, 2])
    for dry_run in (False, False, True):
        caplog.clear()
        ddbench.run({"a": GRAPH}, "mine.py:k=1", dry_run=dry_run)
        assert caplog.text.count("mine has changed since 2 of its stored runs") == 1
    ddbench.make_report("results", out="report", format="md")
    assert "Mixed versions of mine" in Path("report/report.md").read_text()

    assert len(ddbench.run({"a": GRAPH}, "mine.py:k=1", redo="mine", dry_run=True)) == 1
    assert not Path("results/replaced").exists()
    caplog.clear()
    ddbench.run({"a": GRAPH}, ["mine.py", "mine.py:k=1"], redo="mine.py:Mine")
    assert [(r["solver"], r["objective"]) for r in stored("results")] == [
        ("mine:k=1", 2),
        ("mine", 2),
    ]
    ddbench.make_report("results", out="report", format="md")
    assert "mine has changed" not in caplog.text
    assert "Mixed versions" not in Path("report/report.md").read_text()


def test_an_edit_to_a_script_that_an_interpreter_runs_is_noticed(tmp_path, caplog):
    file = write_solver_file(tmp_path / "mine.toml", "sh", "{folder}/find.sh")
    for vertices in ("1", "1 3"):
        assert "has changed" not in caplog.text
        Path("find.sh").write_text(f"echo set {vertices}")
        assert list(ddbench.run(GRAPH, file).objective) == [1]
    assert "mine has changed" in caplog.text
    assert list(ddbench.run(GRAPH, file, redo=file).objective) == [2]


def test_runs_that_were_stored_without_a_digest_are_not_reused_in_silence(caplog):
    ddbench.run(GRAPH, Actor())
    file = Path("results/runs.jsonl")
    file.write_text(file.read_text().replace('"code":', '"other":'))
    ddbench.run(GRAPH, Actor())
    assert "do not say which version" in caplog.text


def test_redo_leaves_other_graphs_and_damaged_lines_and_reaches_compressed_files():
    ddbench.run({"a": GRAPH, "b": OTHER}, Actor())
    file = Path("results/runs.jsonl")
    first, second = file.read_bytes().splitlines(keepends=True)
    Path(f"{file}.gz").write_bytes(gzip.compress(first + b"damaged\n" + second))
    file.unlink()
    for _ in range(2):
        ddbench.run({"a": GRAPH}, Actor(), redo=Actor())
    assert gzip.decompress(Path(f"{file}.gz").read_bytes()) == b"damaged\n" + second
    assert Path("results/replaced/1.jsonl").read_bytes() == first
    assert Path("results/replaced/2.jsonl").exists()
    assert len(stored("results")) == 1


def test_nothing_is_removed_if_the_old_runs_cannot_be_kept(monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    ddbench.run(GRAPH, Actor())
    before = stored("results")
    with pytest.raises(InputError, match="did you mean 'actor'"):
        ddbench.run(GRAPH, Actor(), redo="actro")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="no record is lost"):
        ddbench.run(GRAPH, Actor(), redo="actor")
    assert stored("results") == before
