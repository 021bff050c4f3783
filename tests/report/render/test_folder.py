"""The files of a report, in the real pdflatex and a real browser."""

import os
import re
import shutil
import subprocess
import tarfile
from dataclasses import replace
from pathlib import Path

import pytest
from made_up import AWKWARD_NAMES, awkward_runs, heuristic, report_of, run

import ddbench
from ddbench.report.render import folder as report_folder
from ddbench.report.render.latex import to_macros
from ddbench.report.render.terminal import terminal_report

BROWSER_FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1300,900"),
)


def write_report(document, folder, formats):
    files = report_folder.report_files(document, formats)
    report_folder.write_report(folder, {"": files}, formats, force=False)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    report = report_of(awkward_runs(), title="<b>50% & more</b>")
    write_report(report, folder, ["md", "latex", "csv", "html"])
    return folder


def tool(*names):
    found = [path for name in names if (path := shutil.which(name))]
    return found[0] if found else pytest.skip(f"{names[0]} is not installed")


def compile_latex(folder):
    command = [tool("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", "report.tex"]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout
    assert not re.search("Overfull|too large", finished.stdout), finished.stdout


@pytest.mark.slow
def test_latex_with_awkward_names_compiles_and_fits_the_page(folder):
    compile_latex(folder)


@pytest.mark.slow
def test_latex_with_many_solvers_and_groups_compiles_and_fits_the_page(tmp_path):
    stats = {"dd_nodes": 123456789, "sub_ilps": 12345}
    specs = [f"hybrid:n_ilp={n}:p_ilp=17" for n in range(150, 160)]
    runs = [run(f"graph{i}", spec, 99, stats=stats) for i in range(60) for spec in specs]
    report = report_of(runs)
    write_report(report, tmp_path, ["latex"])
    assert "longtable" in (tmp_path / "tables/table6.tex").read_text()
    assert max(map(len, terminal_report(report).splitlines())) <= 100
    compile_latex(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("groups", [9, 30])
def test_latex_with_heuristics_compiles_and_fits_the_page(tmp_path, groups):
    runs = [
        heuristic(f"g{i}-1", spec, 10 + j + seed, seed=seed)
        for i in range(groups)
        for j, spec in enumerate(AWKWARD_NAMES[:4])
        for seed in (0, 1)
    ]
    write_report(report_of(runs), tmp_path, ["latex"])
    assert ("longtable" in (tmp_path / "tables/sizes.tex").read_text()) == (groups == 30)
    compile_latex(tmp_path)


def test_markdown_shows_every_figure_and_no_local_path(tmp_path, undrawn):
    write_report(report_of(awkward_runs()), folder := tmp_path, ["md"])
    markdown = (folder / "report.md").read_text()
    shown = {folder / link for link in re.findall(r"!\[.*\]\((.*)\)", markdown)}
    assert shown == set(folder.glob("figures/*.svg"))
    assert len(shown) == 9
    assert markdown.index("Failed runs") < markdown.index("Summary")
    assert str(folder) not in markdown


def test_macros():
    runs = [run("A-1", "dd:width=64", 2), run("A-1", "a_b", 8), run("A-1", "a-b", 8)]
    macros = to_macros(report_of(runs).macros)
    for name, value in [
        ("Graphs", "1"),
        ("TimeLimit", "100"),
        ("Leader", "dd:width=64"),
        ("DdWidthSixFourMean", "2.00"),
        ("ABXName", r"a\_b"),
        ("DdWidthSixFourOverAB", "4.00"),
        ("ABOverDdWidthSixFour", "0.250"),
    ]:
        assert f"\\newcommand{{\\ddb{name}}}{{{value}}}" in macros


def test_a_new_report_removes_its_stale_tables_and_nothing_else(tmp_path):
    write_report(report_of([run("A-1", "a", 1, "error")]), tmp_path, ["csv"])
    assert (tmp_path / "tables/failures.csv").exists()
    (tmp_path / "tables/mine.csv").write_text("mine")
    write_report(report_of([run("A-1", "a")]), tmp_path, ["csv"])
    assert not (tmp_path / "tables/failures.csv").exists()
    assert (tmp_path / "tables/mine.csv").exists()


PLAIN = run("A-1", "a")
HEAVY = run("B-1", "a", weighted=True, total_weight=50)
CLIQUES = [replace(each, problem="clique") for each in (PLAIN, HEAVY)]


def contents(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


def test_a_new_report_removes_the_parts_that_it_lacks_in_every_format(tmp_path):
    ddbench.make_report([PLAIN, HEAVY, *CLIQUES], format="csv,aslib", out=tmp_path / "out")
    assert {"weighted", "clique", "clique/weighted"} < contents(tmp_path / "out")
    ddbench.make_report([PLAIN, CLIQUES[0]], format="csv,aslib", out=tmp_path / "fresh")
    ddbench.make_report([PLAIN, CLIQUES[0]], format="csv", out=tmp_path / "out")
    assert contents(tmp_path / "out") == contents(tmp_path / "fresh")


def test_an_edited_file_of_a_part_and_a_report_in_its_own_right_stay(tmp_path):
    ddbench.make_report([PLAIN, HEAVY], format="csv", out=tmp_path)
    (tmp_path / "weighted/tables/runs.csv").write_text("mine")
    ddbench.make_report(CLIQUES[0], format="csv", out=tmp_path / "clique")
    apart = contents(tmp_path / "clique")
    ddbench.make_report(PLAIN, format="csv", out=tmp_path)
    assert contents(tmp_path / "weighted") == {"tables", "tables/runs.csv"}
    assert contents(tmp_path / "clique") == apart


@pytest.mark.parametrize("place", ["other/figures", ".ddbench-earlier-x/figures", "aslib"])
def test_figures_that_no_report_here_wrote_stay_though_they_look_like_ours(tmp_path, place):
    figure = ddbench.make_report(PLAIN).figures["cactus"]
    for name in ("cactus.svg", "cactus.pdf"):
        figure.save(tmp_path / place / name)
    before = contents(tmp_path / place)
    ddbench.make_report(PLAIN, format="csv,aslib", out=tmp_path)
    assert contents(tmp_path / place) >= before


@pytest.mark.parametrize("is_a_part", [True, False])
def test_an_earlier_releases_weighted_folder_goes_only_if_it_was_a_part(tmp_path, is_a_part):
    with tarfile.open(Path(__file__).parents[2] / "samples/outputs-0.tar.xz") as archive:
        page = archive.extractfile("report/report.md").read().decode()
    (tmp_path / "weighted").mkdir()
    (tmp_path / "weighted/report.md").write_text(page)
    warning = "- Reported apart, in the folder weighted: 2 weighted runs.\n" * is_a_part
    (tmp_path / "report.md").write_text(
        page.replace("## Warnings\n\n", f"## Warnings\n\n{warning}")
    )
    ddbench.make_report(PLAIN, format="csv", out=tmp_path)
    assert (tmp_path / "weighted").exists() != is_a_part
    assert page in [path.read_text() for path in tmp_path.rglob("weighted/report.md")]


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = tool("chromium", "chromium-browser", "google-chrome")
    root = ["--no-sandbox"] if os.geteuid() == 0 else []
    for flag in [*BROWSER_FLAGS, *root, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(tool("chromedriver"))) as browser:
        yield browser


@pytest.fixture
def page(browser, folder, tmp_path):
    """The page, opened far from the files that were written with it."""
    shutil.copy(folder / "report.html", tmp_path)
    browser.get((tmp_path / "report.html").as_uri())
    yield browser
    assert browser.get_log("browser") == []


def texts(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)"
    return page.execute_script(script, selector)


def click(page, selector):
    element = page.find_element("css selector", selector)
    page.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
    element.click()


@pytest.mark.slow
def test_the_page_stands_alone_and_shows_names_as_text(page):
    assert page.title == "<b>50% & more</b>"
    assert set(texts(page, "#summary tbody td:first-child")) == set(AWKWARD_NAMES)
    assert texts(page, "#failures td")[-1].startswith("</script><script>")
    assert (
        page.execute_script("return [...document.images].filter(i => i.naturalWidth).length") == 9
    )
    assert page.execute_script("return verdict.getBoundingClientRect().bottom < innerHeight")
    assert "run a_b&c%" in texts(page, "#commands pre")[0]
    assert "Z80" in texts(page, "#environment td")


@pytest.mark.slow
def test_tables_sort_by_value(page):
    for descending in (False, True):
        click(page, "#summary th:nth-child(4) button")
        means = list(map(float, texts(page, "#summary tbody td:nth-child(4)")))
        assert means == sorted(means, reverse=descending)
        assert max(means) >= 10  # so that sorting as text would differ


@pytest.mark.slow
def test_single_runs_page_sort_and_filter(page):
    click(page, "#next")
    assert texts(page, "#position") == ["26 to 26 of 26"]
    for _ in range(2):
        click(page, "#runs th:nth-child(8) button")
    assert texts(page, "#runs td:nth-child(8)")[:2] == ["9.00", "8.00"]
    page.find_element("id", "search").send_keys("=1+1 ERROR")
    assert texts(page, "#runs td:nth-child(3)") == ["<script>"]
    click(page, "#summary tbody a")
    assert texts(page, "#runs td:nth-child(3)") == ["a_b&c%"] * 5
