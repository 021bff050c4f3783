"""Commands on Windows, which is simulated, and under locales that cannot spell an accent."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import assert_refused, ddbench
from learning import SMALL_GRIDS, measurements, write_measurements
from misbehaving import stored, write_cycles

TESTS = Path(__file__).parent
ASCII = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}

# Several commands share a process, because starting one takes longer than they do.
COMMANDS = """
import shlex, sys
from ddbench.cli.main import main

def command(line):
    sys.argv[1:] = shlex.split(line)
    try:
        main()
    except SystemExit as stop:
        assert not stop.code, line
"""


def python(script, folder, **variables):
    env = os.environ | {"PYTHONPATH": str(TESTS / "support")} | variables
    command = [sys.executable, "-Pc", script]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")


def test_what_needs_no_worker_runs_on_windows(tmp_path):
    write_cycles(tmp_path, [7])
    write_measurements(measurements(60), tmp_path / "times.csv")
    script = f"""import like_windows{COMMANDS}
import importlib, pkgutil, ddbench
from ddbench.ml.estimators import GRIDS
GRIDS.update({SMALL_GRIDS})
records = {str(TESTS / "samples" / "runs-v1.jsonl")!r}
for line in (
    "generate --suite smoke", "info c7.dimacs", "convert c7.dimacs c7.gml", "features c7.gml",
    "solvers", "draw c7.gml", "train times.csv", f"report '{{records}}' --format md,csv",
    "run c7.dimacs --dry-run",
):
    command(line)
assert len(ddbench.load_results(records)) == 3
assert ddbench.solve("c7.gml", "ilp").objective == 3
for name in ddbench.__all__:
    getattr(ddbench, name)
for package in (ddbench.api, ddbench.runner):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        importlib.import_module(module.name)
"""
    finished = python(script, tmp_path)
    assert finished.returncode == 0, finished.stderr
    assert "dd  [available]" in finished.stdout


@pytest.mark.parametrize("line", ["run c7.dimacs", "solve c7.dimacs", "tune c7.dimacs"])
def test_what_needs_a_worker_says_to_use_wsl(tmp_path, line):
    write_cycles(tmp_path, [7])
    script = f"import like_windows{COMMANDS}\nsys.argv[1:] = {line.split()}; main()"
    assert_refused(python(script, tmp_path), "use WSL")
    assert not (tmp_path / "results").exists()


def test_an_outside_solver_says_to_use_wsl(tmp_path):
    file = str(TESTS / "samples" / "solver-v1.toml")
    script = f"import like_windows, ddbench; ddbench.solve(ddbench.Graph(1), {file!r})"
    assert "use WSL" in python(script, tmp_path).stderr.splitlines()[-1]


def test_accents_survive_an_ascii_locale(tmp_path):
    (tmp_path / "données").mkdir()
    (tmp_path / "données" / "réseau.edgelist").write_text("Zoé Léa\nLéa Noël\n", "utf-8")
    solver = """name = "heuristiqué"
        command = ["sh", "-c", "echo réponse 1 3", "{graph}"]
        patterns.solution = 'réponse(.*)'"""
    (tmp_path / "modèle.toml").write_text(solver, "utf-8")
    (tmp_path / "étude.toml").write_text('graphs = "données"\nsolvers = "modèle.toml"', "utf-8")
    for line, expected in [
        ("run étude.toml --out résultats", "heuristiqué"),
        ("report résultats --format md --out résumé", "heuristiqué"),
        ("solve données/réseau.edgelist --solver modèle.toml", "réseau"),
    ]:
        finished = ddbench(*line.split(), cwd=tmp_path, env=ASCII, encoding="utf-8")
        assert finished.returncode == 0, finished.stderr
        assert expected in finished.stdout
    [record] = stored(tmp_path / "résultats")
    assert (record["instance"], record["solution"]) == ("réseau", ["Zoé", "Noël"])
    assert record["log"] == "réponse 1 3\n"


def test_a_console_that_lacks_a_letter_gets_its_escape(tmp_path):
    (tmp_path / "réseau.edgelist").write_text("1 2\n2 3\n")
    env = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert "r\\xe9seau" in ddbench("info", "réseau.edgelist", cwd=tmp_path, env=env).stdout
    described = ddbench("info", "réseau.edgelist", "--json", cwd=tmp_path, env=env).stdout
    assert json.loads(described)["n"] == 3


def test_training_goes_on_without_xgboost(tmp_path):
    write_measurements(measurements(60), tmp_path / "times.csv")
    script = f"""import sys; sys.modules["xgboost"] = None{COMMANDS}
from ddbench.ml.estimators import GRIDS
GRIDS.update({SMALL_GRIDS})
command("train times.csv --out model")
"""
    finished = python(script, tmp_path)
    assert finished.returncode == 0, finished.stderr
    assert finished.stderr.count("pip install xgboost") == 1
    assert {file.name.split(".")[1] for file in tmp_path.glob("model/ilp_dd.*")} == {
        "svm",
        "forest",
    }
