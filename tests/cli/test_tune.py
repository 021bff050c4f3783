import pytest
from commands import assert_refused, in_process
from oracles import random_graph
from sharing import warm_workers  # noqa: F401

from ddbench.formats.writers import write_graph_file
from ddbench.plugins.specs import create_solver
from ddbench.records.store import read_results

pytestmark = pytest.mark.usefixtures("warm_workers")


def write_graphs(folder, n, density):
    for seed in range(3):
        write_graph_file(random_graph(n, density, seed), folder / f"g{seed}.clq")
    return [f"g{seed}.clq" for seed in range(3)]


def test_tuning_prints_a_spec_and_resumes_from_its_records(tmp_path):
    graphs = write_graphs(tmp_path, 30, 0.15)
    command = [
        "tune",
        *graphs,
        "--solver",
        "hybrid:width=4:settle=off",
        "--n-ilp",
        "15",
        "--p-ilp",
        "30",
    ]
    command += ["--min-n-ilp", "9", "--problem", "cover"]
    first = in_process(*command, cwd=tmp_path)
    assert first.returncode == 0, first.stderr
    advised = create_solver(first.stdout.splitlines()[-1].removeprefix("Use: "))
    assert (advised.name, advised.width, advised.classifier) == ("hybrid", 4, True)

    runs = read_results([tmp_path / "tuning"])
    assert {run.problem for run in runs} == {"cover"}
    assert all("classifier=off" in run.solver for run in runs)
    assert {run.stats["sub_ilps"] for run in runs if ":n_ilp=0" in run.solver} == {0}
    assert any("min_n_ilp=9" in run.solver for run in runs)
    stored = (tmp_path / "tuning" / "runs.jsonl").read_bytes()
    assert in_process(*command, cwd=tmp_path).stdout == first.stdout
    assert (tmp_path / "tuning" / "runs.jsonl").read_bytes() == stored


def test_the_budget_stops_a_run_and_does_not_record_it_as_a_time_out(tmp_path):
    graphs = write_graphs(tmp_path, 250, 0.05)
    finished = in_process("tune", *graphs, "--budget", 2, "--time-limit", 3600, cwd=tmp_path)
    assert_refused(finished, "the budget ran out")
    assert not any(file.read_bytes() for file in (tmp_path / "tuning").glob("runs*.jsonl"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--solver", "dd"], "only hybrid"),
        (["--budget", "0"], "--budget"),
        (["--p-ilp", "120"], "p_ilp"),
        (["--min-n-ilp", "-1"], "min_n_ilp"),
    ],
)
def test_bad_input_is_refused(tmp_path, arguments, words):
    graphs = write_graphs(tmp_path, 10, 0.3)
    assert_refused(in_process("tune", *graphs, *arguments, cwd=tmp_path), words)
    assert not (tmp_path / "tuning").exists()
