"""Reports of weighted runs, alone and beside unweighted ones."""

import csv
import dataclasses

import pandas as pd
import pytest
from made_up import bold, heuristic, report_of, run, timeout, values, write_runs

import ddbench

HUGE = 2**61 + 1


def weighing(result, objective, bound=None, total=2**62):
    """The same run on the graph with weights. Its set keeps its vertices."""
    bound = objective if result.status == "optimal" else bound or total
    return dataclasses.replace(
        result,
        instance_hash=f"weighted {result.instance_hash}",
        weighted=True,
        total_weight=total,
        objective=objective,
        bound=bound,
        trace=((0.01, objective, total),),
    )


def close_runs():
    """The quicker heuristic has more vertices, and misses a huge optimum by 1."""
    return [
        weighing(result, weight)
        for graph in ("A-1", "A-2")
        for seed in (0, 1)
        for result, weight in (
            (run(graph, "dd", seed=seed), HUGE),
            (heuristic(graph, "quick", 12, 0.02, seed=seed), HUGE - 1),
            (heuristic(graph, "slow", 10, 0.5, seed=seed), HUGE),
        )
    ]


def test_huge_weights_that_differ_by_1_are_told_apart():
    report = report_of(close_runs())
    quality = values(report.tables["quality"])
    assert list(quality)[-1] == "quick"
    assert [quality[spec]["Graphs reached"] for spec in ("slow", "quick")] == [2, 0]
    assert report.tables["quality"].body[-1][2].text == "0.9999"
    row = values(report.tables["sizes-by-graph"])["A-1"]
    assert (row["Best known"], row["quick Mean"], row["quick Size"]) == (HUGE, HUGE - 1, 12)
    assert {spec for _, spec in bold(report.tables["sizes-by-graph"])} == {"slow", "dd"}
    assert values(report.tables["size-tests"])["slow"]["Graphs won"] == 2
    assert any("slow has heavier sets than quick on 2 graphs" in line for line in report.verdict)
    assert values(report.tables["graphs"])["A-1"]["Size"] == 10


def test_no_medium_rounds_a_weight(tmp_path, undrawn):
    decimal = 1234567890.12345
    runs = [r for r in close_runs() if r.solver == "dd"]
    runs += [weighing(run("B-1", "dd"), decimal, total=2e9), weighing(run("C-1", "dd"), 0, total=0)]
    frame = ddbench.load_results(write_runs(tmp_path / "results", runs))
    report = ddbench.make_report(frame, out=tmp_path, format="csv,html,md,latex,aslib")
    assert set(report.tables["runs"].to_frame()["Weight"]) == {HUGE, decimal, 0}
    with (tmp_path / "tables" / "runs.csv").open() as file:
        assert {row["Weight"] for row in csv.DictReader(file)} == {str(HUGE), str(decimal), "0"}
    for name in ("report.md", "tables/graphs.tex", "report.html", "aslib/ground_truth.arff"):
        written = (tmp_path / name).read_text().replace(",", "")
        assert str(HUGE) in written
        assert str(decimal) in written


def test_weights_below_1_are_scored_as_any_others():
    def scores(unit):
        total = round(40 * unit, 3)
        runs = [
            weighing(run("A-1", "dd", 2.0), round(10 * unit, 3), total=total),
            weighing(timeout("A-1", "ilp"), round(8 * unit, 3), round(16 * unit, 3), total),
            weighing(heuristic("A-1", "guess", 5), round(3 * unit, 3), total=total),
        ]
        tables = report_of(runs, time_limit=50.0, target=30.0).tables
        return [*values(tables["summary"]).values(), *values(tables["quality"]).values()]

    for small, whole in zip(scores(0.01), scores(1), strict=True):
        assert small == pytest.approx(whole)


def test_weighted_and_unweighted_runs_are_reported_apart(tmp_path):
    plain = [run("A-1", "dd", 1.0), run("A-1", "ilp", 9.0)]
    runs = [*plain, weighing(run("A-1", "dd", 7.0), 500), weighing(run("A-1", "cpsat", 2.0), 500)]
    report = ddbench.make_report(runs, baseline="ilp")
    for part, alone in ((report, plain), (report.weighted_part, runs[2:])):
        expected = ddbench.make_report(alone).tables["summary"].to_frame()
        pd.testing.assert_frame_equal(part.tables["summary"].to_frame(), expected)
    assert report.contradictions == []
    assert "weighted/tables/*.csv" in ddbench.make_report(runs, format="csv").write(tmp_path)
    assert ",500,500,10," in (tmp_path / "weighted" / "tables" / "runs.csv").read_text()
    assert ddbench.make_report(runs, weighted=False).weighted_part is None
    with pytest.raises(ddbench.InputError, match="no weighted runs"):
        ddbench.make_report(plain, weighted=True)


def test_a_known_value_stays_with_its_problem():
    runs = [run("A-1", "dd"), weighing(run("A-1", "dd"), 0.3, total=1.5)]
    with pytest.raises(ddbench.InputError, match="both with and without weights"):
        ddbench.make_report(runs, known={"A-1": 10})
    known = pd.DataFrame({"instance": "A-1", "optimum": [10, 0.1 + 0.2], "weighted": [False, True]})
    assert ddbench.make_report(runs, known=known).contradictions == []
    assert ddbench.make_report(runs[1:], known=known[:1]).contradictions == []
    [line] = ddbench.make_report(runs, weighted=True, known={"A-1": 0.31}).contradictions
    assert "its bound is 0.3, but in known= the known optimum is 0.31" in line
    with pytest.raises(ddbench.InputError, match="must be a whole number"):
        ddbench.make_report(runs, weighted=False, known={"A-1": 0.31})


def test_a_frame_that_has_lost_its_weights_is_refused(tmp_path):
    frame = ddbench.load_results(write_runs(tmp_path, close_runs()))
    with pytest.raises(ddbench.InputError, match="no column 'weighted'"):
        ddbench.make_report(frame.drop(columns="weighted"))
    with pytest.raises(ddbench.InputError, match="objective has become a float"):
        ddbench.make_report(frame.astype({"objective": float}))
