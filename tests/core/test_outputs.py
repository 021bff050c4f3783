"""Every command that writes replaces only what it wrote as that same output."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from commands import DDBENCH
from learning import SMALL_GRIDS, measurements, write_measurements
from made_up import run, write_runs

import ddbench
from ddbench.cli.main import app
from ddbench.core.errors import InputError
from ddbench.core.outputs import LEDGER, Output
from ddbench.ml import training
from ddbench.ml.estimators import GRIDS
from ddbench.records.checkpoint import sole_use
from ddbench.report.render import images
from ddbench.runner.experiments.folder import ResultFolder

SAMPLES = Path(__file__).parents[1] / "samples"
RUNS = [run("A-1", "a", 2), run("A-2", "a", 3)]
WEIGHTED_RUN = run("B-1", "a", weighted=True, total_weight=50)
MINE = b"Three years of work.\n"

REPORT = "report results --out out --format"
TRAIN = "train times.csv --out out"
GENERATE = "generate --families ER --sizes 9 --count 2 --out out"
# Each command, and files of it that a user might have too.
COMMANDS = {
    f"{REPORT} latex": ["report.tex", "macros.tex", "tables/summary.tex", "figures/cactus.pdf"],
    f"{REPORT} md,html": ["report.md", "report.html", "figures/cactus.svg"],
    "report both --out out --format csv,aslib": ["aslib/cv.arff", "weighted/tables/summary.csv"],
    TRAIN: ["report.md", "measurements.csv", "ilp_dd.svm.json", "tables/table1.tex"],
    "features g.clq --out out/f.csv": ["f.csv"],
    "draw g.clq --out out/y.svg": ["y.dot", *["y.svg"] * bool(shutil.which("dot"))],
    "convert g.clq out/g.graph.gz --labels out/names": ["g.graph.gz", "names"],
    GENERATE: ["ER-9-20-02.dimacs", "manifest.jsonl"],
    "fetch sloane --only 1dc.256 --mirror results --out out": ["1dc.256.dimacs", "manifest.jsonl"],
}


@pytest.fixture(scope="module", autouse=True)
def slow_steps_once():
    """Training and drawing take seconds, and are asked for the same thing again and again."""

    def remembered(function):
        answers = {}

        def call(*arguments):
            if (key := repr(arguments)) not in answers:
                answers[key] = function(*arguments)
            return answers[key]

        return call

    with pytest.MonkeyPatch.context() as patch:
        for kind, grid in SMALL_GRIDS.items():
            patch.setitem(GRIDS, kind, grid)
        patch.setattr(training, "train_task", remembered(training.train_task))
        patch.setattr(images, "to_images", remembered(images.to_images))
        yield


@pytest.fixture(autouse=True)
def out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_runs(Path("results"), RUNS)
    write_runs(Path("both"), [*RUNS, WEIGHTED_RUN])
    write_measurements(measurements(24), Path("times.csv"))
    Path("g.clq").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    Path("out").mkdir()
    return Path("out")


def do(command):
    app(command.split(), standalone_mode=False)


def state():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def put(path, content=MINE):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def assert_refused(command, name):
    before = state()
    with pytest.raises(InputError, match=f"refusing to replace .*{name}.*--force"):
        do(command)
    assert state() == before


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_replaces_only_what_it_wrote(command, out):
    names = COMMANDS[command]
    for name in names:
        put(out / name)
        assert_refused(command, name)
        (out / name).unlink()
    for name in names:
        put(out / name)
    do(f"{command} --force")
    assert all((out / name).read_bytes() != MINE for name in names)
    written = state()
    do(command)
    assert state() == written
    put(out / names[0], written[out / names[0]][:40] + MINE)
    assert_refused(command, names[0])


def test_a_figure_and_a_training_are_saved_by_the_same_rule(out):
    figure = ddbench.make_report("results").figures["cactus"]
    model = ddbench.train("times.csv")
    cases = (figure.save, "out/a.png", "a.png"), (model.write, out, "report.md")
    for write, target, file in cases:
        put(out / file)
        with pytest.raises(InputError, match="force=True"):
            write(target)
        write(target, force=True)
        write(target)
    ddbench.make_report("results", time_limit=2.5).figures["cactus"].save("out/a.png")


def test_training_is_refused_before_it_starts(out):
    put(out / "tables/classes.md")
    assert_refused("train missing.csv --out out", "classes.md")


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        (TRAIN, f"{REPORT} md", "report.md"),
        (GENERATE, "features g.clq --out out/ER-9-20-01.dimacs", "01.dimacs"),
        (f"{REPORT} csv", "features g.clq --out out/tables/runs.csv", "runs.csv"),
        (f"{REPORT} csv", "features g.clq --out results/runs.jsonl", "runs.jsonl"),
        ("convert g.clq h.clq", "convert g.clq h.clq --complement", "h.clq"),
    ],
)
def test_another_output_is_not_replaced(first, second, name):
    do(first)
    assert_refused(second, name)


def test_a_copy_or_a_checkout_is_still_ours(out):
    do("report results --out first --format csv")
    for path in filter(Path.is_file, Path("first").rglob("*")):
        put(out / path.relative_to("first"), path.read_bytes().replace(b"\n", b"\r\n"))
    do(f"{REPORT} csv --time-limit 1")
    assert "timeout" in (out / "tables/runs.csv").read_text()
    assert sorted(path.name for path in out.iterdir()) == [LEDGER, "tables"]


def test_a_pipe_or_a_redirection_gets_the_output_and_no_ledger(out):
    command = [*DDBENCH, "convert", "g.clq", "/dev/stdout", "--to", "pace"]
    put(out / "log")
    with (out / "log").open("ab") as log:
        subprocess.run(command, stdout=log, check=True)
    assert (out / "log").read_bytes() == MINE + b"p td 3 2\n1 2\n2 3\n"
    os.mkfifo(out / "pipe")
    with open(os.open(out / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:  # noqa: PTH123
        do("features g.clq --out out/pipe")
        assert pipe.read().startswith(b"instance,n,m,")
    assert not (out / LEDGER).exists()


@pytest.fixture
def notes(out):
    return Output("notes", out, lambda *_: False)


def test_a_stale_file_is_removed_only_if_it_is_still_ours(notes, out):
    notes.write({"ours": "1", "edited": "2"})
    put(out / "edited")
    put(out / "mine")
    forced = Output("notes", out, lambda *_: False, force=True)
    forced.write(dict.fromkeys(["ours", "edited", "mine", "absent"]))
    assert sorted(path.name for path in out.iterdir()) == [LEDGER, "edited", "mine"]


def test_an_empty_file_has_nothing_to_lose(notes, out):
    (out / "a").touch()
    notes.write({"a": "1"})
    assert (out / "a").read_text() == "1"


def test_a_link_is_written_through_only_if_we_wrote_through_it(notes, out):
    (out / "a").symlink_to("../scratch/a")
    notes.write({"a": "1", "b": "1"})
    notes.write({"a": "2"})
    assert (Path("scratch/a").read_text(), (out / "a").is_symlink()) == ("2", True)
    (out / "b").rename("archived")
    (out / "b").symlink_to("../archived")
    with pytest.raises(InputError, match="refusing"):
        notes.write({"b": "2"})


def test_a_hard_link_keeps_the_old_content(notes, out):
    notes.write({"a": "1"})
    Path("snapshot").hardlink_to(out / "a")
    notes.write({"a": "2"})
    assert Path("snapshot").read_text() == "1"


def test_an_interrupted_write_is_finished_by_the_next(notes, out, monkeypatch):
    notes.write({"a": "1", "b": "1"})
    steps = iter([Path.replace, lambda *_: sys.exit()])
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", lambda *paths: next(steps)(*paths))
        with pytest.raises(SystemExit):
            notes.write({"a": "2", "b": "2"})
    assert {path.read_text() for path in out.glob("?")} == {"1", "2"}
    put(out / LEDGER, (out / LEDGER).read_bytes() + b'{"schema": 1, "fi')
    for text in "34":
        notes.write({"a": text, "b": text})
    assert sorted(path.name for path in out.iterdir()) == [LEDGER, "a", "b"]


def test_a_full_disk_changes_no_file(notes, out, monkeypatch):
    def open_all_but_b(path, mode, open=Path.open):
        if path.name.startswith(".b.draft"):
            raise OSError(28, "No space left on device")
        return open(path, mode)

    notes.write({"a": "1", "b": "1"})
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", open_all_but_b)
        with pytest.raises(OSError, match="out/b"):
            notes.write({"a": "2", "b": "2"})
    assert [path.read_text() for path in out.iterdir() if path.name != LEDGER] == ["1", "1"]


def test_the_stored_ledger_still_opens(out):
    shutil.copytree(SAMPLES / "outputs-1", out, dirs_exist_ok=True)
    do("features g.clq --out out/features.csv")
    assert sorted(path.name for path in out.iterdir()) == [LEDGER, "features.csv"]
    assert "\ng,3,2," in (out / "features.csv").read_text()


@pytest.fixture
def earlier():
    """What the last release without a ledger wrote, from other runs and graphs."""
    with tarfile.open(SAMPLES / "outputs-0.tar.xz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            put(Path("earlier", member.name), archive.extractfile(member).read())
    return {path: data for path, data in state().items() if data and path.parts[0] == "earlier"}


def test_an_earlier_releases_outputs_are_replaced_and_none_is_lost(earlier):
    mine = [Path("earlier/report", name) for name in ("tables/left-out.tex", "tables/sizes.csv")]
    for path in mine:
        put(path)
    ddbench.make_report("results").figures["cactus"].save("earlier/cactus.pdf")
    do("report results --format md,latex,csv,html,aslib --out earlier/report")
    do("train times.csv --out earlier/model")
    do("features g.clq --out earlier/features.csv")
    do("draw g.clq --out earlier/drawing.dot")
    after = state()
    assert not list(Path("earlier/report").glob("[!.]*/failures.*"))
    assert not list(Path("earlier/report").glob("[!.]*/figure9.*"))
    assert [after[path] for path in mine] == [MINE, MINE]
    assert set(earlier.values()) <= set(after.values())


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("report.tex", b"\\input{tables/summary}"),
        ("macros.tex", b"\\newcommand{\\ddbRuns}"),
        ("tables/summary.tex", b"\\begin{table}"),
        ("report.md", b"## Environment"),
    ],
)
def test_an_earlier_report_that_became_a_paper_is_the_users(earlier, name, place):
    path = Path("earlier/report", name)
    put(path, earlier[path].replace(place, MINE + b"\n" + place))
    assert_refused("report results --out earlier/report", name)


def test_an_upgrade_that_fails_can_be_repeated(earlier, monkeypatch):
    command = "report results --format csv --out earlier/report"
    with monkeypatch.context() as patch:
        patch.setattr("ddbench.core.outputs.write_all", sys.exit)
        with pytest.raises(SystemExit):
            do(command)
    do(command)
    failures = Path("earlier/report/tables/failures.csv")
    assert not failures.exists()
    put(left_out := failures.with_name("left-out.csv"), earlier[failures])
    do(command)
    assert left_out.exists()


def test_a_table_or_figure_that_was_copied_into_a_paper_stays(earlier, out):
    names = "tables/failures.tex", "figures/figure9.pdf"
    copies = {out / name: earlier[Path("earlier/report", name)] for name in names}
    for path, content in copies.items():
        put(path, content)
    for _ in range(2):
        do(f"{REPORT} latex")
    assert copies.items() <= state().items()


@pytest.mark.parametrize(
    "content", [MINE, b'{"loss": 0.3}', b"{mine", b"\0\0\1binary", b"\x1f\x8b"]
)
def test_a_result_folder_is_refused_if_its_record_file_is_the_users(out, content):
    put(out / "runs.jsonl", content)
    before = state()
    with pytest.raises(InputError, match=r"refusing to replace .* write elsewhere$"):
        ResultFolder(out)
    assert state() == before


@pytest.mark.parametrize("start", [b"", b'{"sch', b'{"schema":1,"instance":"A', b"\0\0\0"])
def test_a_runner_leaves_the_users_hidden_files_alone(out, start):
    names = ".lock", ".reserve", ".runs.jsonl.new", ".saved.lock", ".saved.draft-1"
    for name in names:
        put(out / name)
    put(out / "runs.jsonl", start)
    with ResultFolder(out) as folder, sole_use(out / "saved"):
        folder.append(RUNS[0])
        folder.rewrite({})
    assert (out / "runs.jsonl").read_text() == f"{RUNS[0].to_json()}\n"
    assert [(out / name).read_bytes() for name in names] == [MINE] * len(names)
