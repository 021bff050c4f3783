"""`check` of a cut, a packing, a tour or a model's choices."""

import json
from pathlib import Path

import networkx as nx
import pytest
from commands import assert_refused, in_process
from small_models import Knapsack

import ddbench
from ddbench.records.store import read_results

SAMPLE = Path(__file__).parents[1] / "samples" / "other-problems-1"
FILES = {
    "knapsack": "3 10\n6 5\n7 4\n2.5 6\n",
    "tsptw": "3\n0 4 6\n4 0 3\n6.25 3 0\n0 100\n10 20\n2 9\n",
    "max-cut": "4 3\n1 2 3\n3 2 -1\n1 3 0.5\n",
}


@pytest.fixture
def verdict(tmp_path):
    def check(problem, text, **options):
        (tmp_path / "instance.txt").write_text(FILES[problem])
        (tmp_path / "answer.txt").write_text(text)
        files = tmp_path / "instance.txt", tmp_path / "answer.txt"
        return ddbench.check(*files, problem=problem, **options)

    return check


@pytest.mark.parametrize(
    ("problem", "texts", "value"),
    [
        ("knapsack", ["1 1 0", "# mine\n1\n0.9999999\n0\n", "[True, True, False]"], 13),
        ("tsptw", ["2 1 0", "0 2 1", "0,2,1,0", "2\n1\n"], 14),
        ("max-cut", ["1", "2 3 4", "1 0 0 0", "-1 +1 1 1"], 3.5),
    ],
)
def test_a_solution_is_valued_in_each_usual_form(verdict, problem, texts, value):
    assert [verdict(problem, text).weight for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    ("problem", "text", "words"),
    [
        ("knapsack", "1 0 1", "weigh more than the capacity"),
        ("knapsack", "1 2", "a 0 or a 1 for each of the 3 items"),
        ("tsptw", "1 2", "reaches stop 2 too late"),
        ("tsptw", "", "each of the stops"),
        ("max-cut", "1 5", "5 is not a vertex"),
    ],
)
def test_a_fault_is_named(verdict, problem, text, words):
    assert not (found := verdict(problem, text))
    assert words in found.message


def test_what_solve_prints_is_checked(verdict, tmp_path):
    verdict("max-cut", "1")
    solve = "solve", "instance.txt", "--problem", "max-cut", "--solver", "ilp"
    assert verdict("max-cut", in_process(*solve, cwd=tmp_path).stdout).weight == 3.5


def test_stored_instances_and_records_still_belong_together(tmp_path):
    lines, runs = (SAMPLE / "runs.jsonl").read_text().splitlines(), read_results([SAMPLE])
    assert [json.loads(run.to_json()) for run in runs] == list(map(json.loads, lines))
    assert [run.status for run in runs] == ["optimal"] * 4 + ["infeasible"]
    for run, line in zip(runs[:3], lines, strict=False):
        folder, options = SAMPLE / run.problem, {"problem": run.problem}
        planned = ddbench.run(folder, "ilp", out=tmp_path, dry_run=True, **options)
        assert [*planned.instance_hash, *planned.group] == [run.instance_hash, run.group]
        (record := tmp_path / "record.json").write_text(line)
        [file] = folder.glob(f"{run.instance}.*")
        assert ddbench.check(file, record, **options).weight == run.objective


def test_the_command_compares_with_a_known_optimum(verdict, tmp_path):
    verdict("knapsack", "1 1 0")
    (tmp_path / "known.csv").write_text("instance,optimum\ninstance,12\n")
    command = "check", "instance.txt", "answer.txt", "--problem", "knapsack"
    assert "a packing of value 13" in in_process(*command, cwd=tmp_path).stdout
    refuted = in_process(*command, "--known", "known.csv", cwd=tmp_path)
    assert (refuted.returncode, "WRONG OPTIMUM" in refuted.stderr) == (1, True)
    (tmp_path / "answer.txt").write_text("take 1 1 0")
    assert_refused(in_process(*command, cwd=tmp_path), "'take'")


def test_objects_and_results_are_checked():
    model, graph = Knapsack([5, 4, 3], [4, 3, 2], 6), nx.cycle_graph("abcde")
    assert (ddbench.check(model, [1, 0, 1]).weight, ddbench.check(model, [1, 1, 0]).valid) == (8, 0)
    result = ddbench.solve(graph, "ilp", problem="max-cut")
    assert ddbench.check(graph, result).weight == 4
    assert ddbench.check(graph, {"a"}, problem="max-cut").weight == 2
