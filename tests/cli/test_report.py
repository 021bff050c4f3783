import csv

import pytest
from commands import assert_refused, in_process
from made_up import run, timeout, write_runs

RUNS = [run("A-1", "ilp", 2), timeout("A-2", "ilp"), run("A-1", "dd", 4), run("A-2", "dd", 6)]


def table6(folder):
    with (folder / "tables/table6.csv").open() as file:
        return list(csv.DictReader(file))


def test_with_no_arguments_it_prints_table6_and_writes_every_format(tmp_path):
    write_runs(tmp_path / "results", RUNS[:2])
    finished = in_process("report", cwd=tmp_path)
    assert finished.returncode == 0, finished.stderr
    assert ["A", "2", "1", "51.00"] in [line.split() for line in finished.stdout.splitlines()]
    assert "warning" not in finished.stderr.lower()
    written = {path.suffix for path in (tmp_path / "reports/latest").rglob("[!.]*.*")}
    assert written == {".md", ".tex", ".csv", ".html", ".svg", ".pdf"}


def test_overlapping_folders_and_a_running_experiment(tmp_path):
    write_runs(tmp_path / "one", RUNS[:3])
    write_runs(tmp_path / "two", [*RUNS[1:], run("A-3", "dd")])
    with (tmp_path / "two/runs.jsonl").open("a") as file:
        file.write('{"schema":1,"instance":"A-')
    finished = in_process(
        "report", "one", "two", "--format", "csv,aslib", "--out", "o", cwd=tmp_path
    )
    assert finished.returncode == 0, finished.stderr
    assert "warning: Left out: 1 of 3 graphs" in finished.stderr
    assert list(table6(tmp_path / "o")[0].values()) == ["A", "2", "1", "51", "2", "5"]
    assert sorted(path.name for path in (tmp_path / "o").glob("[!.]*")) == ["aslib", "tables"]


def test_a_refuted_optimum_is_a_wrong_answer_even_if_its_rival_is_not_reported(tmp_path):
    write_runs(tmp_path / "results", [run("A-1", "liar", objective=9, bound=9), run("A-1", "dd")])
    finished = in_process("report", "--solvers", "liar", "--format", "csv", cwd=tmp_path)
    assert finished.stdout.startswith("MAXIMUM INDEPENDENT SET\n\nFailed runs")
    assert list(table6(tmp_path / "reports/latest")[0].values()) == ["A", "1", "0", "100"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nowhere"], "nowhere"),
        (["--format", "tex"], "'latex'"),
        (["--shift", "0"], "--shift"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--solvers", "dd,ipl"], "no solver 'ipl'"),
        (["--features", "f.csv"], "cannot be read"),
        (["--out", "results/runs.jsonl/x"], "--out"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, arguments, words):
    write_runs(tmp_path / "results", RUNS)
    assert_refused(in_process("report", *arguments, cwd=tmp_path), words)
    assert not (tmp_path / "reports").exists()
