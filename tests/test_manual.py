"""The manual's examples run and print what it shows, and what it names exists."""

import doctest
import re
import shlex
from importlib.util import find_spec
from pathlib import Path

import pytest
import typer.main
from commands import in_process
from sharing import warm_workers  # noqa: F401

from ddbench import __all__ as public_names
from ddbench.cli.main import app
from ddbench.plugins.specs import create_solver
from ddbench.records.result import Result
from ddbench.runner.experiments.experiment_file import read_experiment_file

ROOT = Path(__file__).parents[1]
GUIDES = sorted(ROOT.glob("docs/guides/*.md"))
PAGES = [
    *(ROOT / name for name in ("README.md", "CHANGELOG.md", "reports/README.md")),
    *sorted(ROOT.glob("docs/*.md")),
    *GUIDES,
]
COMMANDS = typer.main.get_command(app).commands

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page):
    """Each block's file, if the text before it ends in "as `FILE`:", its language and its code."""
    pattern = r"(?:as\s`(\S+)`:\n\n)?^```(\w*)\n(.*?)^```"
    return re.findall(pattern, page.read_text(), re.MULTILINE | re.DOTALL)


def steady(output, command):
    """The output without what depends on the machine: times, and all of a report's numbers."""
    varying = r"\*?\d[\d.,]*|--+" if command == "report" else r"\d+\.\d+"
    return " ".join(re.sub(varying, "#", output).split())


def replay(session):
    """Run each command after a `$`. It must print the lines below it, where `...` is any text."""
    for line, shown in re.findall(r"^\$ ddbench (.*)\n((?:[^$].*\n)*)", session, re.MULTILINE):
        command, *arguments = shlex.split(line)
        finished = in_process(command, *arguments)
        assert finished.returncode == 0, finished.stderr
        printed = steady(finished.stderr + finished.stdout, command)
        for part in shown.split("..."):
            assert steady(part, command) in printed


@pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.stem)
@pytest.mark.usefixtures("warm_workers")
def test_a_guide_prints_what_it_shows(guide, tmp_path, monkeypatch, capsys):
    # Not importorskip: importing dask-jobqueue would take over Ctrl-C for every later test.
    if guide.stem == "use-a-cluster" and not find_spec("dask_jobqueue"):
        pytest.skip("needs the cluster extra")
    monkeypatch.chdir(tmp_path)
    assert {"console", "python"} & {language for file, language, _ in blocks(guide) if not file}
    for file, language, code in blocks(guide):
        if file:
            Path(file).write_text(code)
        elif language == "console":
            replay(code)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(code, {}, guide.name, None, 0)
            assert doctest.DocTestRunner(verbose=False).run(example).failed == 0
        elif language == "python":
            capsys.readouterr()
            exec(code, {})
            assert f"It prints `{capsys.readouterr().out.strip()}`" in guide.read_text()


@pytest.mark.usefixtures("warm_workers")
def test_the_example_of_the_python_interface_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    [(_, _, code)] = blocks(ROOT / "docs/python.md")
    exec(code, {})
    assert (tmp_path / "cactus.pdf").exists()


@each_page
def test_commands_and_flags_exist(page):
    for _, _, code in blocks(page):
        lines = code.replace("\\\n", "")
        for name, rest in re.findall(r"^(?:\$ )?ddbench (\w+)(.*)", lines, re.MULTILINE):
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


@pytest.mark.parametrize(
    ("page", "names"), [("python.md", public_names), ("records.md", Result.__dataclass_fields__)]
)
def test_the_reference_has_every_public_name_and_field(page, names):
    text = (ROOT / "docs" / page).read_text()
    assert [name for name in names if not re.search(f"`{name}[`(]", text)] == []


def test_the_studys_experiment_files_still_open():
    files = [*ROOT.glob("reports/*/*.toml"), ROOT / "ml/shipped/training.toml"]
    specs = [spec for file in files for spec in read_experiment_file(file).solvers]
    assert len(files) > 1
    assert [create_solver(spec).spec for spec in specs] == specs
