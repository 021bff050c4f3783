"""What becomes of a solver's stored runs after it is edited."""

import gzip
import sys
from pathlib import Path

import networkx as nx
import pytest
from commands import in_process as command
from learning import density_stump, write_model
from misbehaving import Actor, stored, write_cycles, write_solver_file
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench import InputError
from ddbench.api.arguments import result_sources
from ddbench.records.versions import is_other_version, named_by_version
from ddbench.report.analysis.sources import read_sources

pytestmark = pytest.mark.usefixtures("warm_workers")

GUESSER = Actor("guess")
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


def test_an_edit_replaces_one_solvers_runs_wrong_ones_included_and_keeps_the_old_lines(tmp_path):
    write_cycles(tmp_path / "graphs", [5, 6])
    write_solver([0, 1])
    other = write_solver_file(tmp_path / "other.toml", "sh", "-c", "echo set 1")
    line = ["run", "graphs", "--solvers", f"mine.py:Mine,{other}"]
    assert "valid as a clique" in command(*line).stderr
    before = Path("results/runs.jsonl").read_text().splitlines()
    write_solver([0, 2])
    finished = command(*line)
    assert finished.returncode == 0, finished.stderr
    assert "changed: mine; before and after: ddbench report results" in finished.stderr
    assert Path("results/replaced/1.jsonl").read_text().splitlines() == before[::2]
    assert Path("results/runs.jsonl").read_text().splitlines()[:2] == before[1::2]
    assert [run["solution"] for run in stored("results")[2:]] == [[1, 3]] * 2
    assert list(ddbench.load_results("results/replaced/1.jsonl").status) == ["wrong"] * 2


def test_no_run_of_an_earlier_version_stays_and_a_report_sets_the_versions_side_by_side():
    write_solver([0])
    ddbench.run({"a": GRAPH, "b": OTHER}, "mine.py")
    write_solver([0, 2])
    assert len(ddbench.run({"a": GRAPH}, "mine.py", dry_run=True)) == 1
    assert not Path("results/replaced").exists()
    ddbench.run({"a": GRAPH}, "mine.py:k=1")
    assert [(r["solver"], r["objective"]) for r in stored("results")] == [("mine:k=1", 2)]

    ddbench.run({"a": GRAPH, "b": OTHER}, "mine.py")
    both = ["results", "results/replaced"]
    for results in (both, ddbench.load_results(both)):
        runs = named_by_version(read_sources(result_sources(results)))
        assert {(run.solver, run.objective) for run in runs} == {
            ("mine@v1", 1),
            ("mine@v2", 2),
            ("mine@v2:k=1", 2),
        }
    assert "mine@v1" in str(ddbench.make_report(both))


def test_an_edit_to_a_script_that_an_interpreter_runs_is_noticed(tmp_path):
    file = write_solver_file(tmp_path / "mine.toml", "sh", "{folder}/find.sh")
    for vertices in ("1", "1 3"):
        Path("find.sh").write_text(f"echo set {vertices}")
        assert len(ddbench.run(GRAPH, file, dry_run=True)) == 1
        assert list(ddbench.run(GRAPH, file).objective) == [len(vertices.split())]
    assert ddbench.run(GRAPH, file, dry_run=True).empty


def test_a_program_that_is_rebuilt_during_an_experiment_has_its_earlier_runs_redone(tmp_path):
    file = write_solver_file(tmp_path / "mine.toml", "sh", "{folder}/find.sh")
    Path("next").write_text("echo set 1 3")
    Path("find.sh").write_text('echo set 1; mv "$(dirname "$0")/next" "$0"')
    runs = ddbench.run([GRAPH, OTHER], file)
    assert list(runs.objective) == [2, 2]
    assert list(ddbench.load_results("results/replaced").objective) == [1]


def test_a_new_version_of_a_solvers_own_model_is_noticed(tmp_path):
    model = tmp_path / "model"

    class Trained(ddbench.Solver):
        def versions(self):
            return {"model": model.read_text()}

        def solve(self, graph, run):
            run.report_set(map(int, model.read_text().split()))

    for vertices in ("0", "0 2"):
        model.write_text(vertices)
        assert list(ddbench.run(GRAPH, Trained()).objective) == [len(vertices.split())]


def test_the_runs_of_a_retrained_model_are_redone(tmp_path):
    spec = f"portfolio:model={write_model(tmp_path, density_stump(1.0))}"
    first = ddbench.run(GRAPH, spec)
    assert ddbench.run(GRAPH, spec, dry_run=True).empty
    write_model(tmp_path, density_stump(0.0))
    assert ddbench.run(GRAPH, spec).stats[0]["root_class"] != first.stats[0]["root_class"]
    assert len(ddbench.load_results("results/replaced")) == 1


def test_a_built_in_solver_is_redone_for_a_new_classifier_and_for_nothing_else():
    before = {"ddbench": "1", "highs": "1", "classifier_ilp_dd": "a"}
    changes = [{"portfolio": before | {key: "2"}} for key in before]
    assert [is_other_version("portfolio", before, now) for now in changes] == [False, False, True]


def test_runs_that_do_not_say_which_code_made_them_are_redone():
    ddbench.run(GRAPH, GUESSER)
    file = Path("results/runs.jsonl")
    file.write_text(old := file.read_text().replace('"code":', '"other":'))
    ddbench.run(GRAPH, GUESSER)
    assert Path("results/replaced/1.jsonl").read_text() == old
    assert len(stored("results")) == 1


def test_redo_leaves_other_graphs_and_damaged_lines_and_reaches_compressed_files():
    ddbench.run({"a": GRAPH, "b": OTHER}, GUESSER)
    file = Path("results/runs.jsonl")
    first, second = file.read_bytes().splitlines(keepends=True)
    Path(f"{file}.gz").write_bytes(gzip.compress(first + b"damaged\n" + second))
    file.unlink()
    for _ in range(2):
        ddbench.run({"a": GRAPH}, GUESSER, redo=GUESSER)
    assert gzip.decompress(Path(f"{file}.gz").read_bytes()) == b"damaged\n" + second
    assert Path("results/replaced/1.jsonl").read_bytes() == first
    assert Path("results/replaced/2.jsonl").exists()
    assert len(stored("results")) == 1


def test_nothing_is_removed_if_the_old_runs_cannot_be_kept(monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    ddbench.run(GRAPH, GUESSER)
    before = stored("results")
    with pytest.raises(InputError, match="choose from actor:act=guess"):
        ddbench.run(GRAPH, GUESSER, redo="actro")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="no record is lost"):
        ddbench.run(GRAPH, GUESSER, redo="actor")
    assert stored("results") == before
