import csv

import pytest
from commands import assert_refused, in_process
from learning import SMALL_GRIDS, measurements, record, write_measurements
from oracles import random_graph

import ddbench as package
from ddbench.core.outputs import Output
from ddbench.formats.writers import write_graph_file
from ddbench.ml.estimators import GRIDS
from ddbench.ml.labels import label_tasks
from ddbench.ml.measurement_file import read_measurements
from ddbench.ml.training import train_task
from ddbench.report.content.tables.training import training_tables
from ddbench.report.render.folder import TRAINING_TABLES
from ddbench.report.render.terminal import to_terminal


@pytest.fixture
def folder(tmp_path):
    """24 graphs with made-up runs, in which ILP is 1.2 times faster on the sparse half."""
    (tmp_path / "graphs").mkdir()
    (tmp_path / "results").mkdir()
    lines = []
    for i in range(24):
        graph = random_graph(20, (0.15, 0.7)[i % 2], i)
        write_graph_file(graph, tmp_path / "graphs" / f"renamed{i}.clq")
        names = {"instance": f"g{i}", "instance_hash": graph.hash, "n": graph.n, "m": graph.m}
        runs = record("ilp", 1, **names), record("dd", (1.2, 0.1)[i % 2], **names)
        lines += [run.to_json() + "\n" for run in runs]
    (tmp_path / "results" / "runs.jsonl").write_text("".join(lines))
    return tmp_path


def test_results_become_a_model_that_the_portfolio_follows(folder, monkeypatch):
    Output("a training", folder / "model", lambda *_: False).write({"tables/table3.md": "earlier"})
    (folder / "graphs").rename(folder / "results" / "instances")
    for kind, grid in SMALL_GRIDS.items():  # the full ones would take most of this file's time
        monkeypatch.setitem(GRIDS, kind, grid)
    finished = in_process("train", "results", cwd=folder)
    assert finished.returncode == 0, finished.stderr
    assert "Table 1: Performance when predicting ILP or DD" in finished.stdout
    assert "ILP/NO-ILP has 0 ILP and 24 NO-ILP" in finished.stderr
    assert not (folder / "model" / "tables" / "table3.md").exists()
    assert {file.suffix for file in folder.glob("model/tables/table1.*")} == {".md", ".tex", ".csv"}
    lines = (folder / "model" / "tables" / "table1.csv").read_text().splitlines()
    assert next(csv.DictReader(lines))["RF"] == "1"
    assert len(read_measurements(folder / "model" / "measurements.csv")) == 24
    for density, expected in (0.15, "ILP"), (0.7, "DD"):
        result = package.solve(random_graph(20, density, 99), f"portfolio:model={folder}/model")
        assert result.stats["root_class"] == expected


def test_every_table_is_made_when_every_task_can_be_learnt():
    rows = measurements(60)
    tasks = [train_task(rows, labels, grids=SMALL_GRIDS) for labels in label_tasks(rows)]
    tables = {table.name: table for table in training_tables(rows, tasks)}
    assert tuple(tables) == TRAINING_TABLES
    assert (tables["table2"].rows[0][0], tables["table5"].rows[0][0]) == ("density", "n")
    assert [row[0] for row in tables["families"].rows] == ["BA", "ER", "WS"]
    assert "100.0%" in to_terminal(tables["selection"])


def test_missing_graphs_are_counted_and_named(folder):
    assert_refused(in_process("train", "results", cwd=folder), "24 of the 24", "--graphs")
    (folder / "graphs" / "renamed7.clq").unlink()
    assert_refused(in_process("train", "results", "--graphs", "graphs", cwd=folder), "1 of", "g7")
    assert not (folder / "model").exists()


@pytest.mark.parametrize(
    ("count", "arguments", "words"),
    [
        (5, [], "only 5 graphs"),
        (30, ["-x", "0.5"], "--factor"),
        (30, ["-t", "nan"], "--threshold"),
        (30, ["--graphs", "."], "already holds features"),
        (30, ["--out", "t.csv"], "is a file"),
    ],
)
def test_bad_input_is_refused(tmp_path, count, arguments, words):
    write_measurements(measurements(count), tmp_path / "t.csv")
    assert_refused(in_process("train", "t.csv", *arguments, cwd=tmp_path), words)
