import dataclasses
import json
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest
from commands import DDBENCH, assert_refused, ddbench, in_process
from misbehaving import install, is_running, noted, stored, wait_until, write_cycles
from sharing import warm_workers  # noqa: F401

from ddbench import read_graph
from ddbench.generators.folder import write_suite
from ddbench.generators.suites import Suite, grid
from ddbench.instances.manifest import ManifestEntry, read_manifest, write_manifest

SAMPLES = Path(__file__).parents[1] / "samples"


def cycle_entry(file):
    graph = read_graph(file)
    facts = {"file": file.name, "family": "C", "group": file.stem, "parameters": {}, "seed": 0}
    size = {"n": graph.n, "m": graph.m, "density": 100 * graph.density}
    return ManifestEntry(**facts, **size, hash=graph.hash, optimum=graph.n // 2)


class Lab:
    """A folder with three cycles in `graphs`, where `ddbench run` knows the solver `actor`."""

    def __init__(self, folder):
        self.folder, self.env = folder, install(folder)
        self.graphs = write_cycles(folder / "graphs", [5, 6, 8])
        # With known optima, no second worker is started to challenge the answers.
        write_manifest(self.graphs, [*map(cycle_entry, self.graphs.iterdir())])
        self.notes = folder / "notes"
        self.notes.mkdir()

    def run(self, line):
        return in_process("run", *line.split(), cwd=self.folder, env=self.env)

    def start(self, line):
        command = [*DDBENCH, "run", *line.split()]
        return subprocess.Popen(command, cwd=self.folder, env=self.env, stderr=subprocess.DEVNULL)

    @property
    def records(self):
        return stored(self.folder / "results")


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def test_only_missing_runs_are_done_whatever_the_files_are_called(lab):
    first = lab.run("graphs/c5.dimacs --solvers actor:notes=notes --jobs 500")
    assert first.returncode == 0, first.stderr
    assert "time limit 10 s" in first.stderr
    assert "times will be distorted" in first.stderr
    assert lab.records[0]["command"].startswith("ddbench run graphs/c5.dimacs")
    (lab.graphs / "c5.dimacs").rename(lab.graphs / "renamed.dimacs")
    shutil.copy(lab.graphs / "c6.dimacs", lab.graphs / "twin.dimacs")
    assert lab.run("graphs --solvers actor:act=solve:notes=notes,actor:notes=notes").returncode == 0
    assert len(noted(lab.notes)) == 3
    sizes = {record["instance"]: len(record["solution"]) for record in lab.records}
    assert sizes == {"c5": 2, "renamed": 2, "c6": 3, "twin": 3, "c8": 4}


def test_a_twin_gets_the_set_in_its_own_labels(lab):
    (lab.folder / "a.csv").write_text("source,target\na,b\nb,c\n")
    (lab.folder / "b.csv").write_text("source,target\nx,y\ny,z\n")
    lab.run("a.csv b.csv --solvers actor:notes=notes")
    assert [record["solution"] for record in lab.records] == [["a", "c"], ["x", "z"]]
    assert len(noted(lab.notes)) == 1


@pytest.mark.usefixtures("warm_workers")
def test_a_graph_that_a_solver_refuses_costs_only_that_run(lab):
    write_cycles(lab.folder / "big", [1001])
    assert lab.run("big graphs --solvers actor").returncode == 1
    assert {r["instance"]: r["message"] for r in lab.records if r["status"] != "optimal"} == {
        "c1001": "actor takes at most 1,000 vertices"
    }
    assert len(lab.records) == 4


def test_errors_are_kept_until_a_retry_replaces_them(lab):
    line = "graphs --solvers actor:act=flaky,actor"
    failed = lab.run(line)
    assert failed.returncode == 1
    assert "not yet" in failed.stderr
    lab.env["ACTOR_FIXED"] = "1"
    assert lab.run(line).returncode == 1
    assert lab.run(f"{line} --retry-failed").returncode == 0
    assert [record["status"] for record in lab.records] == ["optimal"] * 6


@pytest.mark.usefixtures("warm_workers")
def test_a_claimed_optimum_that_a_later_run_beats_is_flagged_loudly(lab):
    (lab.graphs / "manifest.jsonl").unlink()
    finished = lab.run("graphs/c6.dimacs --solvers actor:act=understate,actor,actor:act=boast")
    assert finished.returncode == 1
    assert "WRONG ANSWER: actor:act=understate on c6" in finished.stderr
    assert "WRONG ANSWER: actor:act=boast on c6" in finished.stderr
    assert [record["status"] for record in lab.records[:2]] == ["wrong", "optimal"]


@pytest.mark.parametrize(
    ("optimum", "status", "words"),
    [(99, "wrong", "known optimum is 99"), (1, "optimal", "WRONG OPTIMUM")],
)
@pytest.mark.usefixtures("warm_workers")
def test_answers_are_checked_against_the_manifest(lab, optimum, status, words):
    made = lab.folder / "made"
    write_suite(Suite(grid(["ER"], [12], [30]), count=1), made, lambda: None)
    [entry] = read_manifest(made).values()
    write_manifest(made, [dataclasses.replace(entry, optimum=optimum)])
    finished = lab.run("made --solvers actor")
    assert (finished.returncode, lab.records[0]["status"]) == (1, status)
    assert words in finished.stderr


@pytest.mark.slow
def test_killing_the_runner_at_many_moments_loses_nothing(lab):
    line = "graphs --solvers actor:pause=0.02 --seeds 20 --jobs 2 --shuffle"
    stops = [signal.SIGINT, signal.SIGKILL, signal.SIGTERM, signal.SIGKILL]
    for moment, stop in enumerate(stops):
        before, runner = lab.records, lab.start(line)
        wait_until(lambda: len(lab.records) > len(before))  # noqa: B023
        time.sleep(moment * 0.007)
        seen = lab.records
        runner.send_signal(stop)
        assert runner.wait() in (128 + stop, -signal.SIGKILL)
        assert lab.records[: len(seen)] == seen
    assert lab.run(line).returncode == 0
    assert len({(r["instance"], r["seed"]) for r in lab.records}) == len(lab.records) == 60
    assert {record["status"] for record in lab.records} == {"optimal"}


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_the_runner_and_the_cut_run_is_not_stored(lab, stop):
    runner = lab.start("graphs --solvers actor:act=daemonise:notes=notes --time-limit 600")
    wait_until(lambda: len(noted(lab.notes)) == 2)
    below = [child.pid for child in psutil.Process(runner.pid).children(recursive=True)]
    if stop == signal.SIGINT:
        assert_refused(lab.run("graphs --solvers actor"), "another ddbench is writing")
    runner.send_signal(stop)
    runner.wait()
    wait_until(lambda: not any(map(is_running, below)), 30)
    assert len(below) == 4
    assert lab.records == []


def test_a_file_that_cannot_grow_stops_the_run_and_loses_nothing(lab):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    line = "graphs --solvers actor --seeds 2"
    full = ddbench("run", *line.split(), cwd=lab.folder, env=lab.env, preexec_fn=limit_file_size)
    assert full.returncode == 2
    assert "make room" in full.stderr
    assert '"instance_hash"' in full.stderr
    kept = lab.records
    assert 0 < len(kept) < 6
    assert lab.run(line).returncode == 0
    assert (lab.records[: len(kept)], len(lab.records)) == (kept, 6)


@pytest.mark.usefixtures("warm_workers")
def test_resuming_on_another_cpu_or_version_warns(lab):
    old = json.loads((SAMPLES / "runs-v1.jsonl").read_text().splitlines()[0])
    old["environment"] |= {"cpu": "Z80", "ddbench": "0.0.1"}
    old["solver"] = "dd"
    (lab.folder / "results").mkdir()
    (lab.folder / "results" / "runs.jsonl").write_text(json.dumps(old) + "\n")
    warnings = lab.run("graphs --solvers actor").stderr
    assert warnings.count("cpu Z80") == warnings.count("ddbench 0.0.1") == 1


@pytest.mark.usefixtures("warm_workers")
def test_an_experiment_file_generates_its_graphs_and_a_dry_run_writes_nothing(lab):
    shutil.copy(SAMPLES / "experiment-v1.toml", lab.folder / "study.toml")
    plan = lab.run("study.toml --dry-run")
    assert plan.stdout.startswith("8 runs; worst case 16.0 hours"), plan.stderr
    assert not (lab.folder / "results").exists()
    assert lab.run("study.toml --solvers actor").returncode == 0
    settings = {(r["group"], r["time_limit"], r["shuffled"], r["seed"]) for r in lab.records}
    assert settings == {("ER-12-30", 7200, True, 0), ("ER-12-30", 7200, True, 1)}
    assert "4 runs, of which 0 still" in lab.run("study.toml --solvers actor --dry-run").stdout


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "ddbench generate"),
        ("graphs --solvers actro", "did you mean 'actor'"),
        ("graphs --solvers actor --time-limit 0", "time limit"),
        ("graphs --solvers actor --seeds 0", "seeds"),
        ("graphs --solvers actor --slurm-time 1:00:00", "need --slurm"),
    ],
)
def test_bad_input_is_refused_before_any_run(lab, line, words):
    assert_refused(lab.run(line), words)
    assert lab.records == []
