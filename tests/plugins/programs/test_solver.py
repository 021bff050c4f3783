import json
import re
import shutil
import sys
import tomllib
from pathlib import Path

import pytest
from commands import in_process
from misbehaving import install, stored, write_cycles

from ddbench import InputError, solve
from ddbench.core.graph import Graph
from ddbench.plugins.specs import create_solver

ROOT = Path(__file__).parents[3]
PATH = Graph(5, [(v, v + 1) for v in range(4)], "abcde")
PATTERNS = "solution = 'set(.*)'\nsize = 'size (.*)'\nbound = 'bound (.*)'\noptimal = 'proven'"

needs_cliquer = pytest.mark.skipif(not shutil.which("cliquer"), reason="cliquer is not installed")


def manual_examples(language):
    manual = (ROOT / "docs" / "adding-a-solver.md").read_text()
    return re.findall(rf"```{language}\n(.*?)```", manual, re.DOTALL)


def program(folder, script, *arguments):
    command = json.dumps([sys.executable, "-S", "-c", script, "{graph}", *arguments])
    (folder / "mine.toml").write_text(f"command = {command}\n[patterns]\n{PATTERNS}\n")
    return str(folder / "mine.toml")


def test_the_manuals_python_class_runs_from_its_file_and_from_a_package(tmp_path):
    package = tomllib.loads(manual_examples("toml")[0])["project"]
    [(name, target)] = package["entry-points"]["ddbench.solvers"].items()
    env = install(tmp_path, target, name)
    (tmp_path / "site" / "mine.py").write_text(manual_examples("python")[0])
    write_cycles(tmp_path / "graphs", [7])
    specs = f"site/mine.py:Greedy:restarts=5,{name}"
    finished = in_process("run", "graphs", "--solvers", specs, cwd=tmp_path, env=env)
    assert finished.returncode == 0, finished.stderr
    found = {r["solver"]: r["objective"] for r in stored(tmp_path / "results")}
    assert found == {"greedy:restarts=5": 3, "greedy": 3}


def test_the_manuals_file_with_options_and_counters_opens(tmp_path):
    (tmp_path / "anneal.toml").write_text(manual_examples("toml")[2])
    assert create_solver(f"{tmp_path}/anneal.toml:sweeps=5000").spec == "anneal:sweeps=5000"


@needs_cliquer
def test_the_manuals_solver_file_runs_and_a_file_name_stays_a_file_name(tmp_path):
    (tmp_path / "cliquer.toml").write_text(manual_examples("toml")[1])
    graphs = write_cycles(tmp_path / "graphs", [9])
    (graphs / "c9.dimacs").rename(graphs / "a b; $(touch oops).dimacs")
    finished = in_process("run", "graphs", "--solvers", "cliquer.toml", cwd=tmp_path)
    [record] = stored(tmp_path / "results")
    assert finished.returncode == 0, finished.stderr
    assert (record["status"], record["objective"], record["verified"]) == ("optimal", 4, True)
    assert not (tmp_path / "oops").exists()


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        ("size 3|set 1, 3, 5|proven", ("optimal", 3, 3, tuple("ace"))),
        ("size 3|proven", ("optimal", 3, 3, None)),
        ("set 1 3|bound 3.9999999", ("timeout", 2, 4, tuple("ac"))),
        ("set 1 2|proven", ("wrong", 2, 2, None)),
        ("set 0 2", ("wrong", 2, 5, None)),
        ("set 1 3|size 3|proven", ("wrong", 3, 5, None)),
        ("hello|proven", ("error", 0, 5, ())),
        ("size many", ("error", 0, 5, ())),
    ],
)
def test_output_is_read_by_the_patterns_and_then_checked(tmp_path, output, expected):
    result = solve(PATH, program(tmp_path, f"print({output!r}.replace('|', '\\n'), end='')"))
    assert (result.status, result.objective, result.bound, result.solution) == expected
    assert result.verified == (result.solution is not None)


def test_placeholders_are_filled_and_other_text_is_left_alone(tmp_path):
    script = "import sys; assert sys.argv[2:] == ['-t=60', '4', '$HOME *']; print('set 1')"
    spec = program(tmp_path, script, "-t={time_limit}", "{seed}", "$HOME *")
    assert solve(PATH, spec, time_limit=60.0, seed=4).objective == 1


def test_a_failing_program_proves_nothing(tmp_path):
    result = solve(PATH, program(tmp_path, "print('set 1 proven'); raise SystemExit(3)"))
    assert (result.status, result.objective, result.bound) == ("error", 1, 5)
    assert "exited with code 3" in result.message


def test_a_program_that_never_flushes_or_stops_keeps_its_set(tmp_path):
    result = solve(PATH, program(tmp_path, "import time; print('set 1 5'); time.sleep(600)"), 1)
    assert (result.status, result.solution) == ("timeout", tuple("ae"))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("command =", "comand =", "did you mean 'command'"),
        ("{graph}", "{grahp}", "did you mean 'graph'"),
        ("{graph}", "graph", "with the graph"),
        ("true", '"yes"', "true or false"),
        ("(.*)", ".*", "exactly one group"),
        ("(.*)", "(.*", "not a regular expression"),
        ("complement = true", 'problem = "clicque"', "did you mean 'clique'"),
        ("complement = true", 'complement = true\nproblem = "cover"', "leave out"),
        ('"dimacs"', '"jpeg"', "unknown format"),
        ("version = 1", "version = 2", "upgrade"),
        ('name = "cliquer"', 'name = "dd"', "built-in"),
        ('["cliquer"', '["no-such-program"', "no executable"),
        ("[patterns]", "[patterns", "not valid TOML"),
    ],
)
def test_a_bad_solver_file_is_refused(tmp_path, old, new, words):
    text = (ROOT / "tests" / "samples" / "solver-v1.toml").read_text()
    (tmp_path / "bad.toml").write_text(text.replace(old, new))
    with pytest.raises(InputError, match=words):
        create_solver(str(tmp_path / "bad.toml")).check_available()
