"""`--weighted` and `--weights` on the commands that run solvers, and in experiment files."""

import shutil
from pathlib import Path

import pytest
import weighted_solvers
from commands import assert_refused
from commands import in_process as command
from misbehaving import stored
from sharing import warm_workers  # noqa: F401

import ddbench

pytestmark = pytest.mark.usefixtures("warm_workers")

SAMPLES = Path(__file__).parents[1] / "samples"
HEAVIEST = weighted_solvers.__file__


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "g.dimacs").write_text("p edge 3 2\nn 1 1\nn 2 2.5\nn 3 1\ne 1 2\ne 2 3\n")
    return tmp_path


def test_solve_shows_weight_and_size_apart(folder):
    finished = command("solve", "g.dimacs", "--solver", HEAVIEST, cwd=folder)
    assert "weight 2.5\nbound  2.5\nsize   1\n" in finished.stdout
    assert "--unweighted ignores them" in finished.stderr


def test_both_problems_share_a_folder_and_resume_apart(folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert ddbench.run("g.dimacs", HEAVIEST, weighted=False).objective.tolist() == [2]
    finished = command("run", "g.dimacs", "--solvers", HEAVIEST)
    assert finished.returncode == 0, finished.stderr
    assert ddbench.run("g.dimacs", HEAVIEST, weighted=True, dry_run=True).empty
    assert len(ddbench.run("g.dimacs", HEAVIEST, weights="mod:200", dry_run=True)) == 1
    runs = ddbench.load_results("results")
    assert runs[["status", "objective", "size"]].to_numpy().tolist() == [
        ["optimal", 2, 2],
        ["optimal", 2.5, 1],
    ]
    assert ddbench.make_report(runs).weighted_part is not None
    with pytest.raises(ddbench.InputError, match="classifiers know no weights"):
        ddbench.train(runs[runs.weighted])


def test_a_solver_that_takes_no_weights_stops_the_experiment_before_it_starts(folder):
    finished = command("run", "g.dimacs", "--solvers", "momc", cwd=folder)
    assert_refused(finished, "momc does not take vertex weights")
    with pytest.raises(ddbench.InputError, match="momc does not take"):
        ddbench.run(ddbench.Graph(1, weights=[1]), "momc", out=folder / "results")
    assert not (folder / "results").exists()
    assert [s["takes_weights"] for s in ddbench.list_solvers(["momc", "cliquer"])] == [False, True]


def test_the_frozen_experiment_resumes_from_the_frozen_records(tmp_path):
    study = SAMPLES / "experiment-v1-weighted" / "study.toml"
    shutil.copy(SAMPLES / "runs-v2.jsonl", tmp_path / "runs.jsonl")
    assert ddbench.run(study, seeds=3, out=tmp_path, dry_run=True).seed.tolist() == [2]
    assert len(ddbench.run(study, weighted=False, out=tmp_path, dry_run=True)) == 2


def test_an_experiment_file_generates_weighted_graphs(tmp_path):
    table = 'families = ["ER"]\nsizes = [9]\ndensities = [30]\ncount = 1\nweights = "mod:200"'
    (tmp_path / "study.toml").write_text(f"weighted = true\n[generate]\n{table}\n")
    ddbench.run(tmp_path / "study.toml", HEAVIEST, out=tmp_path / "out")
    [record] = stored(tmp_path / "out")
    assert (record["status"], record["total_weight"]) == ("optimal", sum(range(2, 11)))
