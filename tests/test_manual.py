"""The manual's examples run, and what it names exists."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer.main
from commands import ddbench

from ddbench import __all__ as public_names
from ddbench.cli.main import app
from ddbench.plugins.specs import create_solver
from ddbench.runner.experiments.experiment_file import read_experiment_file

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "reports/README.md"]
COMMANDS = typer.main.get_command(app).commands

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("name", ["first-experiment.md", "python.md", "solvers.md", "weights.md"])
def test_the_examples_run_in_order(name, tmp_path):
    for language, code in blocks(ROOT / "docs" / name):
        if language == "python":
            subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
            continue
        for line in code.splitlines():
            finished = ddbench(*shlex.split(line)[1:], cwd=tmp_path)
            assert finished.returncode == 0, finished.stderr
    assert any(tmp_path.iterdir())


@each_page
def test_commands_and_flags_exist(page):
    for _, code in blocks(page):
        for name, rest in re.findall(r"^ddbench (\w+)(.*)", code.replace("\\\n", ""), re.MULTILINE):
            known = {flag for parameter in COMMANDS[name].params for flag in parameter.opts}
            assert set(re.findall(r" (--[\w-]+)", rest)) <= known | {"--help"}


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("name", COMMANDS)
def test_each_help_has_an_example(name):
    assert re.search(rf"Examples?:\n.*ddbench {name}", COMMANDS[name].help, re.DOTALL)


def test_the_reference_page_has_every_public_name():
    page = (ROOT / "docs/python.md").read_text()
    assert [name for name in public_names if not re.search(f"`{name}[`(]", page)] == []


def test_the_studys_experiment_files_still_open():
    files = [*ROOT.glob("reports/*/*.toml"), ROOT / "ml/shipped/training.toml"]
    specs = [spec for file in files for spec in read_experiment_file(file).solvers]
    assert len(files) > 1
    assert [create_solver(spec).spec for spec in specs] == specs
