"""A solver class in a file, named as `mine.py:Greedy`."""

import json
import sys
from pathlib import Path

import networkx as nx
import pytest
from commands import in_process as command
from misbehaving import write_cycles

import ddbench
from ddbench import InputError
from ddbench.plugins.specs import create_solver

PATH = nx.path_graph(9)
MINE = """
import threading
from dataclasses import dataclass

import ddbench
import helpers

LOCK = threading.Lock()  # no pickle could carry this to a worker


@dataclass(frozen=True)
class Greedy(ddbench.Solver):
    restarts: int = 1

    def solve(self, graph, run):
        from moves.pick import first

        run.report_set(first(self.restarts, helpers.STEP))
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])


def write_project(folder=".", step=2, code=MINE, name="mine.py"):
    files = {
        name: code,
        "helpers.py": f"STEP = {step}",
        "moves/pick.py": "from . import zero\nfirst = lambda k, d: range(zero.AT, k * d, d)",
        "moves/zero.py": "AT = 0",
    }
    for file, text in files.items():
        Path(folder, file).parent.mkdir(parents=True, exist_ok=True)
        Path(folder, file).write_text(text)


@pytest.mark.parametrize("name", ["mine.py", "my solver-v1.2.py", "random.py", "ddbench.py"])
@pytest.mark.parametrize("rest", [":Greedy:restarts=3", ":restarts=3"])
def test_a_class_is_found_with_its_options_and_its_neighbours(name, rest):
    write_project(name=name)
    result = ddbench.solve(PATH, name + rest)
    assert (result.solver, result.solution) == ("greedy:restarts=3", (0, 2, 4))


def test_it_works_in_the_solve_command_and_in_an_experiment_file(tmp_path):
    write_project("study")
    write_cycles(tmp_path / "study", [9])
    spec = "mine.py:Greedy:restarts=2"
    solved = command("solve", "study/c9.dimacs", "--solver", f"study/{spec}", "--json")
    assert json.loads(solved.stdout)["solution"] == [1, 3], solved.stderr
    Path("study/study.toml").write_text(f'graphs = "c9.dimacs"\nsolvers = ["{spec}"]')
    assert list(ddbench.run("study/study.toml").solution) == [(1, 3)]


def test_two_solvers_each_get_their_own_helpers():
    write_project("a", step=2)
    write_project("b", step=3, code=MINE.replace("Greedy", "Other"))
    runs = ddbench.run(PATH, ["a/mine.py:restarts=2", "b/mine.py:restarts=2"])
    assert list(runs.solution) == [(0, 2), (0, 3)]


def test_a_worker_runs_the_code_that_was_read_though_the_files_have_gone(tmp_path):
    write_project("a", code=MINE + "        raise KeyError('a line of mine')\n")
    solver = create_solver("a/mine.py")
    (tmp_path / "a").rename(tmp_path / "gone")
    [run] = ddbench.run(PATH, solver).itertuples()
    assert (run.status, run.solution) == ("error", (0,))
    assert "raise KeyError('a line of mine')" in run.log


def test_an_edit_is_seen_by_the_process_that_loaded_the_old_code():
    for step in (2, 3):
        write_project(step=step)
        assert ddbench.solve(PATH, "mine.py:restarts=2").solution == (0, step)


def test_a_subclass_does_not_inherit_a_name():
    write_project(code=MINE + "\nGreedy.name = 'first'\nclass Better(Greedy): pass")
    assert [create_solver(f"mine.py:{c}").spec for c in ("Greedy", "Better")] == ["first", "better"]


@pytest.mark.parametrize(
    ("code", "spec", "words"),
    [
        (MINE, "absent.py:Greedy", "absent.py: No such file"),
        (MINE, "mine.py:Gredy", "did you mean 'Greedy'"),
        (MINE, "mine.py:LOCK", "must be a subclass"),
        (MINE, "mine.py:Greedy:restart=2", "did you mean 'restarts'"),
        (MINE.replace("@dataclass(frozen=True)", ""), "mine.py:restarts=2", "put @dataclass"),
        (MINE.replace(" = 1", ""), "mine.py", "a default"),
        (MINE.replace("def solve", "def run"), "mine.py", "has no subclass"),
        (MINE + "class Two(Greedy): pass", "mine.py", "Greedy, Two; name one"),
        (MINE + "Greedy.name = 'dd'", "mine.py", "built-in"),
        ("x = 1\nimport absent", "mine.py", r"No module named 'absent' \(mine.py, line 2\)"),
        ("def (", "mine.py", "SyntaxError.*line 1"),
        ("raise SystemExit(2)", "mine.py", "SystemExit"),
        (MINE + "ddbench.run(ddbench.Graph(1), 'mine.py')", "mine.py", "if __name__"),
    ],
)
def test_a_bad_file_or_spec_is_refused_with_its_cause(code, spec, words):
    write_project(code=code)
    with pytest.raises(InputError, match=words):
        create_solver(spec)
