"""`make_report` and `load_results`, called as a script or a notebook calls them."""

import csv
import gzip

import pytest
from made_up import awkward_runs, heuristic, run, timeout, write_runs

import ddbench
from ddbench.generators.folder import known_optima
from ddbench.instances.manifest import ManifestEntry, append_entry
from ddbench.report.content.document import CONTENTS, Entry
from ddbench.report.content.table import Column, Table

RUNS = [run("A-1", "ilp", 2), timeout("B-1", "ilp"), run("A-1", "dd", 4), run("B-1", "dd", 6)]


@pytest.fixture
def results(tmp_path):
    return write_runs(tmp_path / "results", RUNS)


def mean_times(report):
    return report.tables["summary"].to_frame().set_index("Solver")["Mean (s)"].to_dict()


def test_load_results_merges_files_and_checks_runs_against_each_other(results, tmp_path):
    more = [RUNS[0], run("A-1", "liar", objective=9, bound=9)]
    packed = tmp_path / "more.jsonl.gz"
    packed.write_bytes(gzip.compress("".join(r.to_json() + "\n" for r in more).encode()))
    frame = ddbench.load_results([results, str(packed)])
    assert frame["status"].tolist() == ["optimal", "timeout", "optimal", "optimal", "wrong"]
    assert frame["cpu_time"].tolist() == [2, 100, 4, 6, 1]
    with pytest.raises(ddbench.InputError, match="does not exist"):
        ddbench.load_results(tmp_path / "nowhere")


def test_a_folder_a_frame_and_results_give_the_same_report(results):
    frame = ddbench.load_results(results)
    sources = [str(results), results / "runs.jsonl", frame, RUNS, [frame[:3], results]]
    reports = [ddbench.make_report(source) for source in sources]
    assert mean_times(reports[0]) == {"dd": 5, "ilp": 51, "Virtual best": 4}
    assert len({repr(report) for report in reports}) == 1


def test_filtering_a_frame_is_like_choosing_groups_and_solvers(results):
    frame = ddbench.load_results(results)
    filtered = ddbench.make_report(frame.query("group == 'A' and solver == 'ilp'"))
    chosen = ddbench.make_report(results, groups="A", solvers=["ilp"])
    assert mean_times(filtered) == mean_times(chosen) == {"ilp": 2}


def test_files_are_written_only_on_request(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = ddbench.make_report(RUNS, format="csv")
    assert list(tmp_path.iterdir()) == []
    assert report.write("out") == ["tables/*.csv"]
    assert {file.stem for file in tmp_path.glob("out/tables/*")} == set(report.tables)
    with (tmp_path / "out/tables/summary.csv").open() as file:
        assert next(csv.reader(file)) == list(report.tables["summary"].to_frame())


def test_a_figure_can_be_saved_or_changed(tmp_path):
    cactus = ddbench.make_report(RUNS).figures["cactus"]
    cactus.save(tmp_path / "new/cactus.png")
    assert (tmp_path / "new/cactus.png").read_bytes().startswith(b"\x89PNG")
    assert cactus.to_matplotlib().axes[0].get_xlabel() == "Graphs solved"
    with pytest.raises(ddbench.InputError, match=r"\.pdf, \.svg or \.png"):
        cactus.save(tmp_path / "cactus.doc")


def test_asking_for_an_absent_table_says_why():
    tables = ddbench.make_report(RUNS).tables
    with pytest.raises(KeyError, match="needs runs of both hybrid and portfolio"):
        tables["table7"]
    with pytest.raises(KeyError, match="not one of summary, table6"):
        tables["sumary"]


def test_in_a_notebook_a_report_shows_everything_and_names_stay_text():
    report = ddbench.make_report(awkward_runs())
    shown = report._repr_html_()
    assert shown.count("<img") == len(report.figures)
    assert all(words in shown for words in ("Warnings", "Which solver", "Summary over 5 graphs"))
    assert "&lt;script&gt;" in shown
    assert "<script" not in shown


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"results": 7}, "not an object of type int"),
        ({"results": []}, "results is empty"),
        ({"format": ["md", "word"]}, "unknown format 'word'"),
        ({"solvers": [3]}, "solvers"),
        ({"shift": "1"}, "shift"),
        ({"noise_floor": -1}, "noise_floor"),
        ({"target": 0.99}, "percentage"),
        ({"heuristics": "greedy"}, "no solver 'greedy'"),
        ({"heuristics": "dd", "exact": ["dd"]}, "named both"),
        ({"heuristics": ["dd", "ilp"], "format": "aslib"}, "every solver here is a heuristic"),
        ({"baseline": "cplex"}, "no solver 'cplex'"),
        ({"problem": "cover"}, "no problem 'cover'"),
        ({"names": "greedy=Mine"}, "no solver 'greedy'"),
        ({"names": "dd"}, "SPEC=TEXT"),
        ({"names": {"dd": "ilp"}}, "dd and ilp would share the name 'ilp'"),
        ({"time_limit": -1}, "positive number of seconds"),
    ],
)
def test_bad_arguments_are_refused(arguments, words):
    with pytest.raises(ddbench.InputError, match=words):
        ddbench.make_report(**{"results": RUNS} | arguments)


def test_a_frame_without_a_column_is_refused(results):
    with pytest.raises(ddbench.InputError, match="no column 'time_limit'"):
        ddbench.make_report(ddbench.load_results(results).drop(columns="time_limit"))


@pytest.fixture
def in_every_medium(tmp_path):
    """A function from runs to the text of their report in each medium. It draws no figure."""

    def write(runs, **options):
        report = ddbench.make_report(runs, **options)
        report.figures.clear()
        report._document.plots.clear()
        report.write(tmp_path)
        files = {
            kind: "".join(file.read_text() for file in tmp_path.rglob(f"*.{kind}"))
            for kind in ("md", "tex", "csv", "html")
        }
        return files | {"terminal": " ".join(repr(report).split()), "cell": report._repr_html_()}

    return write


def test_one_entry_in_the_contents_adds_a_table_to_every_medium(in_every_medium, monkeypatch):
    def make(comparison):
        return Table("new", "New", [Column("Surprise")], [[spec] for spec in comparison.solvers])

    monkeypatch.setitem(CONTENTS, "new", Entry("New", make, terminal_rows=5))
    texts = in_every_medium(RUNS)
    assert [medium for medium, text in texts.items() if "Surprise" not in text] == []


def test_a_memory_fallback_shows_in_every_medium(in_every_medium):
    def media_that_mention_it(runs):
        texts = in_every_medium(runs)
        return {medium for medium, text in texts.items() if "memory fallback" in text.lower()}

    runs = [*RUNS[:3], run("B-1", "dd", 6, stats={"memory_fallback": "depth-first"})]
    assert media_that_mention_it(runs) == {"md", "tex", "csv", "html", "terminal", "cell"}
    assert media_that_mention_it(RUNS) == set()
    report = ddbench.make_report(runs)
    assert report.warnings[0].startswith("Memory fallback (depth-first) in 1 run: dd (1)")
    assert report.tables["table6"].to_frame()["Memory fallback"].tolist() == ["", "dd", "dd", "dd"]
    assert report.tables["runs"].to_frame()["Memory fallback"].tolist()[-1] == "depth-first"
    assert "Some runs of dd had a memory fallback" in report.figures["cactus"]._repr_html_()


def test_a_heuristic_shows_with_the_time_that_it_used_in_every_medium(in_every_medium):
    greedy = [heuristic(graph, "greedy", 7, 0.0412) for graph in ("A-1", "B-1")]
    for medium, text in in_every_medium(RUNS + greedy).items():
        assert all(words in text for words in ("Hits (", "0.0412", "0.7")), medium


def test_a_display_name_is_text_in_every_medium(in_every_medium):
    texts = in_every_medium(RUNS, names={"dd": "=Mine <b>&_"})
    shown = {"md": r"=Mine \<b\>\&\_", "tex": r"=Mine \textless{}b\textgreater{}\&\_"}
    shown |= {"csv": "\n'=Mine <b>&_,", "terminal": "=Mine <b>&_ solved 2"}
    for medium, text in texts.items():
        assert shown.get(medium, "=Mine &lt;b&gt;&amp;_") in text, medium


def test_a_named_solver_is_still_the_same_solver():
    specs = "hybrid:n_ilp=9", "portfolio"
    runs = [run("A-1", spec, 8 / n, threads=n) for spec in specs for n in (1, 4)]
    report = ddbench.make_report(runs, names=["hybrid:n_ilp=9=Ours (n=9)"], baseline="Ours (n=9)")
    assert {"Ours (n=9)", "Ours (n=9) (4 threads)", "portfolio"} < set(mean_times(report))
    assert "Ours (n=9) Solved" in report.tables["table7"].to_frame()
    assert report.tables["threads"].to_frame().iloc[1, :4].tolist() == ["Ours (n=9)", 4, 1, 4]
    assert report._document.macros["HybridNIlpNineName"] == "Ours (n=9)"


def test_a_solvers_own_counters_are_listed_and_averaged(in_every_medium):
    runs = [run("A-1", "mine", seed=i, stats={"cuts": 10 * i, "rule": "=a"}) for i in (1, 2)]
    runs += [run("A-2", "mine", stats={"cuts": 45, "rule": [1]}), RUNS[0], run("A-2", "ilp")]
    tables = ddbench.make_report(runs).tables
    assert tables["stats"].to_frame().to_dict("list") == {
        "Group": ["A", "All"],
        "mine cuts": [30, 30],
    }
    assert tables["runs"].to_frame()["stats.rule"].tolist() == ["=a", "=a", "[1]", "", ""]
    assert ",20,'=a\n" in in_every_medium(runs)["csv"]


def test_png_figures_replace_only_those_of_a_report(tmp_path):
    report = ddbench.make_report(RUNS, format="png")
    report._document.plots = {"cactus": report._document.plots["cactus"]}
    assert report.write(tmp_path) == ["figures/*.png"]
    assert (tmp_path / "figures/cactus.png").read_bytes().startswith(b"\x89PNG")
    (tmp_path / "figures/profile.png").write_text("mine")
    report._document.plots.clear()
    report.write(tmp_path)
    assert [file.name for file in tmp_path.glob("figures/*")] == ["profile.png"]


def test_the_kind_of_a_solver_can_be_stated():
    runs = [heuristic("A-1", "mine", 8, 100.0)]
    assert "--exact mine" in ddbench.make_report(runs).warnings[0]
    assert ddbench.make_report(runs, heuristics="mine").warnings == []
    assert mean_times(ddbench.make_report(runs, exact="mine")) == {"mine": 100}


def test_a_selection_changes_neither_the_best_known_size_nor_the_kind_of_a_solver():
    runs = [*RUNS, heuristic("A-1", "greedy", 7), heuristic("A-1", "mine", 8, 100.0)]
    report = ddbench.make_report(
        [*runs, run("B-1", "mine")], solvers=["greedy", "mine"], groups="A"
    )
    assert report.tables["quality"].to_frame().iloc[:, :3].to_numpy().tolist() == [
        ["mine", "exact", 0.8],
        ["greedy", "heuristic", 0.7],
    ]


def test_a_value_that_contradicts_the_manifest_makes_no_run_wrong():
    report = ddbench.make_report([run("A-1", "ilp", optimum=10)], known={"A-1": 11})
    assert report.contradictions == [
        "CONTRADICTION: known= gives 11 for A-1, but in the manifest the known optimum is 10"
    ]
    assert "failures" not in report.tables


def test_a_set_above_the_optimum_of_a_manifest_is_a_contradiction():
    report = ddbench.make_report([heuristic("A-1", "h", 11, optimum=10)])
    assert report.contradictions[0].startswith("WRONG OPTIMUM: the manifest gives 10 for A-1")
    row = report.tables["sizes-by-graph"].to_frame().iloc[0]
    assert (row["Best known"], row["Proven"]) == (11, "no")


def test_known_optima_come_from_frames_manifests_and_the_named_suites(tmp_path):
    shipped, optimum = next(iter(known_optima().items()))
    runs = [
        heuristic("A-1", "h", 5, optimum=12),
        heuristic("A-2", "h", 5, instance_hash=shipped),
        heuristic("A-3", "h", 5),
    ]
    folder = write_runs(tmp_path, runs)
    (folder / "instances").mkdir()
    about = {"family": "A", "group": "A", "parameters": {}, "seed": 0, "density": 10.0}
    entry = ManifestEntry(file="A-3", n=40, m=78, hash="hash of A-3", optimum=9, **about)
    append_entry(folder / "instances", entry)

    def best_known(source):
        return ddbench.make_report(source).tables["sizes-by-graph"].to_frame()["Best known"]

    assert best_known(folder).tolist() == [12, optimum, 9]
    assert best_known(ddbench.load_results(folder)).tolist() == [12, optimum, 5]
