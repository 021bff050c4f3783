from functools import cache

import pytest
from made_up import bold, report_of, run, timeout, values

from ddbench.report.analysis.published import published_table6
from ddbench.report.render.terminal import to_terminal


def hybrid(graph, time, nodes, sub_ilps, ilp_time, root):
    stats = {"dd_nodes": nodes, "sub_ilps": sub_ilps, "ilp_time": ilp_time, "root_class": root}
    return run(graph, "hybrid", time, stats=stats)


RUNS = [
    hybrid("BA-250-30-1", 1, 1, 1, 1.0, "ILP"),
    hybrid("BA-250-30-2", 3, 41, 6, 2.0, "NO-ILP"),
    hybrid("ER-50-20-1", 16, 7, 0, 0.0, "NO-ILP"),
    run("BA-250-30-1", "dd", 2, stats={"dd_nodes": 100}),
    run("BA-250-30-2", "dd", 99.2, "timeout", stats={"dd_nodes": 300}),
    run("ER-50-20-1", "dd", 4, stats={"dd_nodes": 10}),
    run("BA-250-30-1", "ilp", 5),
    run("BA-250-30-2", "ilp", 7),
    timeout("ER-50-20-1", "ilp"),
]


@cache
def usual():
    return report_of(RUNS)


def test_table6_has_the_papers_columns_and_rows():
    table = usual().tables["table6"]
    assert [list(row.values()) for row in values(table).values()] == [
        ["ER-50-20", 1, 0, 100, 1, 10, 4, 1, 0, 7, 0, 16],
        ["BA-250-30", 2, 2, 6, 1, 200, 51, 2, 1, 21, 3.5, 2],
        ["Total", 3, 2, 106, 2, 210, 55, 3, 1, 28, 3.5, 18],
        ["Average", None, None, 53, None, None, 27.5, None, None, None, None, 9],
    ]
    assert bold(table) == [("ER-50-20", "dd"), ("BA-250-30", "hybrid")]


def test_nobody_is_bold_where_nobody_solved():
    assert bold(report_of([timeout("A-1", "a"), timeout("A-1", "b")]).tables["table6"]) == []


def test_table7_sets_hybrid_against_portfolio_by_family():
    graphs = ("BA-250-30-1", "BA-250-30-2", "ER-50-20-1")
    portfolio = [run(graph, "portfolio", 5, stats={"root_class": "ILP"}) for graph in graphs]
    table = report_of(RUNS + portfolio).tables["table7"]
    assert list(values(table)["BA"].values()) == ["BA", 2, 2, 1, 2, 2, 2, 5]
    assert bold(table) == [("ER", "portfolio"), ("BA", "hybrid")]


def test_table7_shows_every_setting_of_the_hybrid():
    times = {"hybrid:n_ilp=36": 2, "hybrid:n_ilp=151": 9, "portfolio": 5}
    runs = [run("A-1", spec, time, stats={"root_class": "DD"}) for spec, time in times.items()]
    row = values(report_of(runs).tables["table7"])["A"]
    assert {spec: row[f"{spec} Time (s)"] for spec in times} == times


def test_a_graph_sent_to_the_ilp_counts_as_no_dd_nodes():
    runs = [run("A-1", "portfolio", stats={"root_class": "ILP"})]
    runs.append(run("A-2", "portfolio", stats={"root_class": "DD", "dd_nodes": 10}))
    assert values(report_of(runs).tables["table6"])["A"]["portfolio DD nodes"] == 5


def test_a_table_that_does_not_apply_leaves_a_reason():
    report = usual()
    assert "table7" not in report.tables
    assert report.omitted["table7"] == "Table 7: it needs runs of both hybrid and portfolio."


def test_share_of_time_in_sub_ilps():
    rows = values(usual().tables["ilp-share"])
    assert [row["hybrid In ILP (%)"] for row in rows.values()] == [0, 75, 15]


def test_time_by_group_appears_when_table6_is_in_pieces():
    runs = [*RUNS, *(run(result.instance, "clique", 3) for result in RUNS[:3])]
    table = report_of(runs).tables["times"]
    assert [cell.text for cell in table.body[1]] == [
        "BA-250-30",
        "6.00",
        "(1) 51.00",
        "2.00",
        "3.00",
    ]
    assert "times" not in usual().tables


def test_published_figures_stand_beside_matching_groups_only():
    table = report_of(RUNS, paper=True).tables["published"]
    assert [[cell.value for cell in row] for row in table.body] == [
        ["BA-250-30", "here", 2, 2, 6, 1, 200, 51, 2, 1, 21, 3.5, 2],
        ["BA-250-30", "paper", 25, 25, 6.42, 25, 5377, 6.56, 25, 0, 4741, 7, 7.89],
    ]
    assert "other hardware, other graphs" in table.title
    assert "published" not in usual().tables


def test_published_figures_stand_beside_other_solvers_too():
    table = report_of([run("BA-250-30-1", "mine", 4)], paper=True).tables["published"]
    assert [[cell.value for cell in row] for row in table.body] == [
        ["BA-250-30", 1, 1, 4, 25, 6.42, 25, 6.56, 25, 7.89]
    ]
    assert table.columns[-1].group == "paper: hybrid"


def test_published_rows_add_up_to_the_published_totals():
    totals = [496, 88546.79, 416, 48205360, 108277.01, 559, 215, 10594195, 31710, 63503.67]
    assert len(published_table6()) == 28
    assert published_table6().sum().tolist() == pytest.approx(totals, rel=2e-4)


def test_table6_at_the_papers_scale_is_one_piece_in_100_columns():
    runs = [
        run(f"{group}-1", spec, row[spec, "time"], time_limit=7200.0, stats=row[spec].to_dict())
        for group, row in published_table6().iterrows()
        for spec in ("ilp", "dd", "hybrid")
    ]
    lines = to_terminal(report_of(runs).tables["table6"]).splitlines()
    assert max(map(len, lines)) <= 100
    assert sum(line.startswith("Average") for line in lines) == 1
