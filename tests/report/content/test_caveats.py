"""What keeps a report honest."""

import pytest
from made_up import bold, comparison_of, report_of, run, timeout, values

from ddbench.core.errors import InputError
from ddbench.report.content.verdict.caveats import caveats


def test_a_clean_experiment_has_no_warning():
    assert caveats(comparison_of([run("A-1", "a"), timeout("A-1", "b")])) == []


@pytest.mark.parametrize(
    ("status", "fields", "words"),
    [
        ("optimal", {"time_limit": 50.0}, "Mixed time limits: 50 s, 100 s"),
        ("optimal", {"memory_limit": 500.0}, "Mixed memory limits: 500 MB, none"),
        ("optimal", {"environment": {"cpu": "6502"}}, "Mixed hardware: 6502, Z80"),
        ("optimal", {"environment": {"ddbench": "2"}}, "Mixed ddbench versions: 1, 2"),
        ("optimal", {"verified": False, "solution": None}, "An unverified answer in 1 run: b (1)"),
        ("optimal", {"shuffled": True}, "Mixed orders"),
        ("optimal", {"cpu_time": 4.0}, "More cores than threads were used in 1 run: b (1)"),
        (
            "timeout",
            {"cpu_time": 40.0, "wall_time": 100.0},
            "only 40% of the wall-clock time as CPU",
        ),
    ],
)
def test_warnings(status, fields, words):
    [caveat] = caveats(comparison_of([run("A-1", "a"), run("A-1", "b", 1.0, status, **fields)]))
    assert words in caveat


def test_back_end_versions_must_agree_within_a_solver_only():
    runs = [run(f"A-{i}", spec, environment={"engine": spec}) for i in (1, 2) for spec in "ab"]
    assert caveats(comparison_of(runs)) == []
    runs[0] = run("A-1", "a", environment={"engine": "newer"})
    assert "Mixed engine versions: a, newer" in caveats(comparison_of(runs))[0]


@pytest.mark.parametrize("status", ["error", "memout", "wrong"])
@pytest.mark.parametrize(("limit", "charged"), [(100.0, 100), (None, 50)])
def test_a_failure_is_listed_and_is_neither_solved_nor_fast(status, limit, charged):
    failed = run("A-1", "bad", 0.01, status, time_limit=limit, message="Trace\nno /home/me/x.py")
    report = report_of([failed, run("A-1", "good", 50, time_limit=limit)])
    row = values(report.tables["summary"])["bad"]
    assert (row["Solved"], row["Wins"], row["Mean (s)"], row["Failed runs"]) == (0, 0, charged, 1)
    assert bold(report.tables["table6"]) == [("A", "good")]
    assert values(report.tables["failures"])["A-1"]["Message"] == "no .../x.py"
    assert "bad (1)" in report.caveats[0]


def test_only_graphs_that_every_solver_ran_are_compared():
    report = report_of([run("A-1", "a", 2), run("A-1", "b", 3), run("A-2", "a", 90)])
    assert values(report.tables["table6"])["A"]["a Time (s)"] == 2
    assert list(values(report.tables["left-out"])) == ["A-2"]
    assert "1 of 2 graphs, which not every solver ran (b lacks 1)" in report.caveats[0]


def test_with_no_shared_graph_the_runs_are_still_listed():
    report = report_of([run("A-1", "a"), run("A-2", "b")], paper=True)
    assert set(report.tables) == {"left-out", "runs", "environment"}
    assert report.omitted["table6"] == "Comparisons: no graph was run by every solver."


def test_a_run_made_again_with_a_higher_limit_counts_once():
    report = report_of([run("A-1", "a", 30), timeout("A-1", "a", time_limit=10.0)])
    assert list(values(report.tables["table6"])["A"].values()) == ["A", 1, 1, 30]
    assert "Left out: 1 run made again with a higher limit." in report.caveats


def test_no_exact_solver_gets_longer_for_a_graph_than_one_that_timed_out_on_it():
    runs = [run("A-1", "a", 1, time_limit=2.0), timeout("A-2", "a", time_limit=2.0)]
    report = report_of([*runs, run("A-1", "b", 5), run("A-2", "b", 5)])
    summary = values(report.tables["summary"])
    assert [(summary[s]["Solved"], summary[s]["Mean (s)"]) for s in "ab"] == [(1, 1.5), (1, 3.5)]
    assert report.caveats[0].startswith("Scored under a lower time limit in 1 run: b (1)")


def test_a_lower_time_limit_scores_runs_from_their_traces():
    late = run("A-1", "a", 30, trace=((5, 9, 12), (30, 10, 10)))
    report = report_of([late, run("A-1", "b", 4, time_limit=10.0)], time_limit=10.0)
    row = values(report.tables["summary"])["a"]
    assert (row["Solved"], row["Mean (s)"], row["Final gap (%)"]) == (0, 10, 25)
    assert report.caveats == []


def test_graphs_that_share_a_name_stay_apart():
    runs = [run("g", "a"), run("g", "a", instance_hash="other", complement=True)]
    runs += [run("h", "a", instance_hash=digest) for digest in ("111", "222")]
    rows = values(report_of(runs).tables["table6"])
    assert set(rows) == {"g", "g (complement)", "h (111)", "h (222)", "Total", "Average"}


def test_one_graph_under_two_names():
    runs = [run("x", "a", instance_hash="1"), run("y", "b", instance_hash="1")]
    assert list(comparison_of(runs).graphs.index) == ["x"]
    runs = [run("x", "a", instance_hash="1"), run("y", "a", instance_hash="1")]
    assert "counted again under another name: y" in caveats(comparison_of(runs))[0]


def test_every_graph_weighs_the_same_whatever_its_seeds():
    report = report_of([run("A-1", "a", 10), *(run("A-2", "a", 2, seed=seed) for seed in range(3))])
    assert values(report.tables["table6"])["A"]["a Time (s)"] == 6
    assert "Unequal seeds" in report.caveats[0]


def test_choosing_groups():
    runs = [run("A-1", "a"), run("B-1", "a")]
    assert list(comparison_of(runs, groups=["B"]).graphs.index) == ["B-1"]
    with pytest.raises(InputError, match="no group 'C'"):
        comparison_of(runs, groups=["C"])


def test_an_exact_solver_that_gives_up_is_charged_the_limit_and_the_report_says_so():
    report = report_of([run("A-1", "a", 2), run("A-2", "a", 1, "timeout")])
    assert values(report.tables["summary"])["a"]["Mean (s)"] == 51
    assert "stopped early with no proof in 1 run: a (1)" in report.caveats[0]
