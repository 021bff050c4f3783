"""The tables and figures that judge heuristics, on cases small enough to work out on paper."""

from functools import cache

import numpy as np
import pytest
from made_up import heuristic, report_of, run, timeout, values

from ddbench.report import text
from ddbench.report.render.csv import to_csv
from ddbench.report.render.latex import to_latex
from ddbench.report.render.terminal import terminal_report

RUNS = [
    heuristic("A-1", "mine", 10, 4, trace=((1, 5, 40), (3, 10, 40))),
    heuristic("A-1", "mine", 8, 2, trace=((1, 8, 40),), seed=1),
    heuristic("A-2", "mine", 15, 6),
    heuristic("A-2", "mine", 15, 8, seed=1),
    *(run("A-1", "dd", 20, trace=((2, 10, 16), (20, 10, 10)), seed=seed) for seed in (0, 1)),
    *(timeout("A-2", "dd", objective=16, bound=25, seed=seed) for seed in (0, 1)),
]
KNOWN = {"hash of A-2": 20}


@cache
def informed():
    return report_of(RUNS, known=KNOWN)


@cache
def uninformed():
    return report_of(RUNS)


def rows(table):
    return [[cell.value for cell in row] for row in table.body]


def at(chart, spec, times):
    x, y = chart.curves[spec]
    return y[np.searchsorted(x, times)].tolist()


def test_sizes_by_group():
    table = informed().tables["sizes"]
    assert rows(table) == [
        ["A", 2, 15, "yes", "mine", 12.5, 12, pytest.approx((0.9 + 0.75) / 2), 25, 4.5, 5],
        ["A", 2, 15, "yes", "dd", 13, 13, pytest.approx((1 + 0.8) / 2), 50, 51, 60],
    ]
    assert [row[7].bold for row in table.body] == [False, True]
    assert to_latex(table).count("\n A ") == 1
    assert to_csv(table).count("\nA,") == 2


def test_sizes_by_graph_and_overall():
    report = informed()
    first = rows(report.tables["sizes-by-graph"])[0]
    assert first == ["A-1", 40, 78, 10, "yes", 10, 9, 2, 10, 10, 2]
    assert rows(report.tables["quality"]) == [
        ["dd", "exact", 0.9, 0.8, 1, 1, 51, 60, 60],
        ["mine", "heuristic", 0.825, 0.75, 0.5, 0, 4.5, 5, 5],
    ]
    assert (report.macros["MineRatio"], report.macros["MineUsed"]) == ("0.8250", "5.00")


def test_tables_say_which_best_known_sizes_are_proven():
    tables = uninformed().tables
    assert rows(tables["sizes"])[0][3] == "1 of 2"
    for name in ("sizes-by-graph", "graphs"):
        assert [row["Proven"] for row in values(tables[name]).values()] == ["yes", "no"]


def test_graphs_that_are_groups_of_their_own_are_summed_up_by_family():
    sizes = {"A-1": 10, "A-2": 5, "B-1": 8}
    runs = [heuristic(graph, "h", size, group=graph) for graph, size in sizes.items()]
    report = report_of(runs, known={f"hash of {graph}": 10 for graph in sizes})
    table = values(report.tables["sizes-by-family"])
    assert [(row["Graphs"], row["Ratio"], row["Hits (%)"]) for row in table.values()] == [
        (2, 0.75, 50),
        (1, 0.8, 0),
    ]
    assert "sizes-by-family" not in uninformed().tables


def test_a_heuristic_alone_is_judged_only_where_a_size_is_known():
    runs = [heuristic("A-1", "h", 10), heuristic("B-1", "h", 6), heuristic("C-1", "h", 3)]
    verdict = report_of(runs, known={"hash of A-1": 10, "hash of B-1": 10}).verdict
    assert verdict[0] == (
        "h reaches the best known size on 1 of 2 graphs that have one, with a mean ratio of 0.8000."
    )
    assert "Its mean ratio is lowest on B (0.6000)." in verdict
    unknown = " ".join(report_of(runs).verdict)
    assert "no size is known" in unknown
    assert "1.0000" not in unknown


def test_a_rival_that_shows_no_set_at_a_time_out_is_not_said_to_find_smaller_ones():
    runs = [heuristic(f"A-{i}", "h", 5 + i) for i in range(9)]
    runs += [timeout(f"A-{i}", "silent", objective=0, bound=40, solution=()) for i in range(9)]
    report = report_of(runs)
    assert report.verdict[0].endswith("than silent, but silent showed no set in 9 runs.")
    assert "mean lead" not in " ".join(report.verdict)
    assert values(report.tables["quality"])["silent"]["Runs with no set"] == 9
    assert "No set was shown in 9 runs: silent (9)" in " ".join(report.caveats)


@pytest.mark.parametrize(
    ("sets", "end", "size", "warning"),
    [
        pytest.param({0.5: 5, 1.05: 7}, 2, 7, None, id="finishes its step"),
        pytest.param({0.5: 5, 1.5: 7}, 2, 5, "went on searching", id="ignores the limit"),
        pytest.param({0.5: 5, 1.5: 7}, 1.51, 7, "up to 0.500 s after", id="answers as it stops"),
        pytest.param({1.5: 7}, 2, 7, "up to 0.500 s after", id="has only a late set"),
        pytest.param({1.3: 5, 1.6: 7}, 2, 5, "went on searching", id="improves on a late set"),
    ],
)
def test_searching_past_the_limit_gains_nothing(sets, end, size, warning):
    trace = tuple((time, found, 40) for time, found in sets.items())
    late = heuristic("A-1", "late", 7, end, time_limit=1.0, trace=trace)
    report = report_of([late, heuristic("A-1", "prompt", 6, time_limit=1.0)])
    row = values(report.tables["sizes-by-graph"])["A-1"]
    assert (row["Best known"], row["late Size"]) == (7, size)
    assert sets[row["late To best (s)"]] == size
    warnings = [line for line in report.caveats if "after the time limit" in line]
    assert warning in warnings[0] if warning else warnings == []


def test_a_best_known_size_that_nothing_confirms_is_pointed_out():
    remark = "On 1 of 2 graphs the best known size is only the best that these runs found"
    assert remark in uninformed().tables["sizes"].note
    assert remark not in informed().tables["sizes"].note


def test_a_heuristic_is_in_no_table_or_figure_of_times_to_a_proof():
    rivals = [run(r.instance, "ilp", 50, seed=r.seed, objective=16, bound=16) for r in RUNS[2:4]]
    report = report_of([*RUNS, run("A-1", "ilp", 30), *rivals])
    named = {name for name, table in report.tables.items() if "mine" in to_csv(table)}
    assert named == {"quality", "sizes", "size-tests", "sizes-by-graph", "runs"}
    drawn = {name for name, plot in report.plots.items() if "mine" in plot.solvers}
    assert drawn == {"time-to-target", "quality-over-time"}
    assert report.plots["time-to-target"].solvers[:2] == report.plots["cactus"].solvers
    assert {name for name in report.macros if "Over" in name and "Mine" in name} == set()
    assert not [line for line in report.verdict if "mine" in line and "as fast" in line]


def test_a_heuristic_alone_is_never_charged_the_limit():
    report = report_of([heuristic(f"A-{i}", "greedy", 8) for i in range(3)])
    shown = terminal_report(report)
    assert "0.0400" in shown
    assert "100.00" not in shown
    assert "Table 6" not in shown
    assert sum("every solver is a heuristic" in line for line in report.for_print()[1]) == 1
    assert report.caveats == []


def test_exact_solvers_alone_get_no_table_of_sets():
    report = report_of([timeout("A-1", "a"), timeout("A-1", "b")])
    assert not {"quality", "sizes", "time-to-target"} & {*report.tables, *report.omitted}
    assert values(report.tables["summary"])["a"]["Mean (s)"] == 100


def test_exact_solvers_are_compared_on_the_graphs_that_the_heuristics_ran_too():
    report = report_of([*RUNS, run("B-1", "dd")])
    assert list(values(report.tables["graphs"])) == ["A-1", "A-2"]


def test_a_failed_run_counts_as_an_empty_set():
    crashed = run("A-2", "h", 1, "error", bound=40)
    table = report_of([heuristic("A-1", "h", 8), crashed]).tables["quality"]
    row = values(table)["h"]
    assert (row["Size / best known mean"], row["Graphs reached"], row["Failed runs"]) == (0.5, 1, 1)
    assert "counts as an empty set" in table.note


def test_a_lower_time_limit_takes_the_set_of_that_moment_and_keeps_the_best_known():
    report = report_of(RUNS[:1], time_limit=2.0)
    assert rows(report.tables["sizes"]) == [["A", 1, 10, "no", "mine", 5, 5, 0.5, 0, 1, 2]]


def test_the_paired_test_on_sizes():
    sizes = {"a": [10] * 8, "b": [9, 8, 7, 6, 5, 4, 3, 10]}
    runs = [heuristic(f"A-{i}", s, size) for s in sizes for i, size in enumerate(sizes[s])]
    [row] = rows(report_of(runs).tables["size-tests"])
    assert row[:6] == ["a", "b", 7, 1, 0, pytest.approx(35)]
    assert 10 < row[6] < 35 < row[7] < 60
    assert row[8:] == pytest.approx([2 / 2**7] * 2)


def test_time_to_target():
    def chart(target):
        return report_of(RUNS, known=KNOWN, target=target).plots["time-to-target"]

    assert at(chart(100), "mine", [2.5, 3.1, 90]) == [0, 25, 25]
    assert at(chart(75), "mine", [1.1, 3.1, 6.1, 8.1]) == [25, 50, 75, 100]
    unreached = report_of(RUNS[2:4], known=KNOWN).omitted["time-to-target"]
    assert "no run reached 100% of the best known size (see --target)" in unreached


def test_quality_over_time():
    chart = informed().plots["quality-over-time"]
    assert at(chart, "mine", [6.1, 8.1, 90]) == pytest.approx([63.75, 82.5, 82.5])
    assert chart.y.ends[0] < 82.5
    assert 3 < chart.x.ends[0] < 8  # no curve is within the vertical range until 8 s


def test_a_time_that_rounds_up_keeps_three_digits():
    assert [text.seconds(x) for x in (0.009999, 0.9999, 0.0994)] == ["0.0100", "1.00", "0.0994"]


def test_a_near_miss_never_reads_as_a_hit():
    assert [text.fraction(x) for x in (0.99999, 1, 0.5)] == ["0.9999", "1.0000", "0.5000"]
    assert [text.whole_percent(x) for x in (0, 0.2, 99.8, 100)] == ["0", "<1", ">99", "100"]
