"""Reports name a solver's versions apart, and name none of the user's folders."""

import re
import sys

import pytest
from made_up import heuristic, run, write_runs

import ddbench
from ddbench.cli.main import app
from ddbench.report.analysis.names import (
    command_without_folders,
    distinct_without_folders,
    without_folders,
)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("pace:program=/home/ann/bin/vc:seed=1", "pace:program=.../vc:seed=1"),
        ('File "/Users/Ann Lee/Box (old)/mine.py", line 3', 'File ".../mine.py", line 3'),
        ("/srv/o'neil/a.toml,/srv/b.py:Greedy,c/d.py", ".../a.toml,.../b.py:Greedy,c/d.py"),
        ("no such file: '/scratch/ann/g.clq'", "no such file: '.../g.clq'"),
        ("/opt/vc -I/home/ann/lib --in x/y failed", ".../vc -I.../lib --in x/y failed"),
        (r"C:\Users\ann\graphs and \\host\ann\x", ".../graphs and .../x"),
        ("file:///home/ann/mirror/ and /home/ann", ".../mirror and ~"),
        *((text, text) for text in ["https://a.org/b/c", "a/b/c ../d ~/e/f", "3/4 or 1 / 2 </b>"]),
    ],
)
def test_absolute_paths_lose_their_folders(text, shown):
    assert without_folders(text) == without_folders(shown) == shown


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("run /home/ann/g/ more/g --out=/tmp/r", "run .../g more/g --out=.../r"),
        ("run '/home/o'\"'\"'neil/my data/g' '[9 more files]'", "run .../g '[9 more files]'"),
        ('run "/home/ann/my data/g" a/*.clq', 'run ".../g" a/*.clq'),
    ],
)
def test_commands_stay_recognisable(command, shown):
    assert command_without_folders(command) == shown


def test_names_that_differ_only_in_their_folders_stay_apart():
    names = ["/a/old/vc", "/a/new/vc", "/home/ann/x", "/home/bo/x"]
    shown = distinct_without_folders(names)
    assert [shown[name] for name in names] == [".../old/vc", ".../new/vc", ".../x#1", ".../x#2"]


def test_no_format_holds_an_absolute_path(tmp_path, monkeypatch, capsys, undrawn):
    home = tmp_path / "private"
    old, new = (f"pace:program={home}/{version}/bin/vc" for version in ("old", "new"))
    fields = {"command": f"ddbench run --solvers {old} --out={home}/r", "group": f"{home}/graphs"}
    fields["environment"] = {"library": f"{home}/lib.so"}
    runs = [run(f"{home}/g{i}", s, 1 + i, **fields) for s in (old, new) for i in range(2)]
    runs += [run(f"{home}/g0", old, 1, "error", seed=1, message=f"{home}/x failed", **fields)]
    write_runs(home / "r", runs)
    (home / "known.csv").write_text(f"instance,optimum\n{home}/g0,9\n")
    words = ["report", f"{home}/r", f"--out={home}/out", f"--known={home}/known.csv"]
    words += ["--baseline", old, "--solvers", f"{old},{new}", "--format", "md,latex,csv,html,aslib"]
    monkeypatch.setattr(sys, "argv", ["ddbench", *words])
    app(words, standalone_mode=False)
    texts = [path.read_text("latin-1") for path in (home / "out").rglob("*.*")]
    everything = "".join([*texts, capsys.readouterr().out])
    assert re.findall(".{0,60}private.{0,60}", everything) == []
    plots = ddbench.make_report(home / "r")._document.plots.values()
    assert "private" not in repr([(plot.caption, plot.solvers) for plot in plots])
    page = (home / "out/report.md").read_text()
    assert "ddbench run --solvers pace:program=.../vc --out=.../r\n" in page
    assert all(part in page for part in (".../old/bin/vc", ".../new/bin/vc", "WRONG OPTIMUM"))


def edited(code, day, time):
    fields = {"environment": {"code": code}, "started": f"2026-03-0{day}T09:30:00+00:00"}
    return [run(graph, "mine:k=2", time, **fields) for graph in ("A-1", "A-2")]


@pytest.fixture(params=["folders", "frame"])
def versions(request, tmp_path):
    now = write_runs(tmp_path / "now", [*edited("bbb", 2, 1), run("A-1", "dd"), run("A-2", "dd")])
    folders = [now, write_runs(tmp_path / "before", edited("aaa", 1, 4))]
    return folders if request.param == "folders" else ddbench.load_results(folders)


def test_versions_stand_side_by_side_and_are_identified(versions):
    report = ddbench.make_report(versions, solvers="mine:k=2")
    summary = report.tables["summary"].to_frame().set_index("Solver")["Mean (s)"]
    assert summary.to_dict() == {"mine@v2:k=2": 1, "mine@v1:k=2": 4, "Virtual best": 1}
    assert report.tables["versions"].to_frame().to_numpy().tolist() == [
        ["mine@v1:k=2", "code aaa", "2026-03-01 09:30", "2026-03-01 09:30", 2],
        ["mine@v2:k=2", "code bbb", "2026-03-02 09:30", "2026-03-02 09:30", 2],
    ]
    assert report.warnings == []


def test_options_find_one_version_or_all(versions):
    def baseline(**options):
        report = ddbench.make_report(versions, baseline="mine:k=2", **options)
        return report.figures["figure7"]._plot.caption

    assert "mine@v1:k=2 is the slower" in baseline()
    assert "mine@v2:k=2 is the slower" in baseline(solvers=["dd", "mine@v2:k=2"])
    summary = ddbench.make_report(versions, heuristics="mine:k=2").tables["summary"]
    assert summary.to_frame()["Solver"].tolist() == ["dd"]


def test_a_hybrid_with_another_model_is_still_a_hybrid():
    runs = [run("A-1", "hybrid", environment={"classifier_x": digest}) for digest in "ab"]
    report = ddbench.make_report([*runs, run("A-1", "portfolio"), heuristic("A-1", "h", 3)])
    assert "hybrid@v2 Solved" in report.tables["table7"].to_frame()
