"""Whatever a solver claims, a report is made, and gives credit only for what is confirmed."""

import pytest
from made_up import heuristic, run, write_runs

import ddbench

UNSHOWN = {"verified": False, "solution": None}
CLAIMS = [(2**63, 40), (2**64, 2**64), (10**400, 40), (0, -1), (3, -(10**400))]


@pytest.mark.parametrize("weights", [{}, {"weighted": True, "total_weight": 40.5}])
def test_absurd_claims_are_reported_to_the_last_digit(tmp_path, weights, undrawn):
    runs = []
    for i, (size, bound) in enumerate(CLAIMS):
        claim = {"objective": size, "bound": bound, "trace": ((0.5, size, bound),), **UNSHOWN}
        counters = {"dd_nodes": size, "sub_ilps": bound, "ilp_time": bound, "nodes": "many"}
        runs += [run(f"A-{i}", "dd", **weights), heuristic(f"A-{i}", "h", 5, **weights)]
        for graph in f"A-{i}", f"B-{i}":
            runs.append(run(graph, "liar", 9, "wrong", stats=counters, **claim, **weights))
    frame = ddbench.load_results(write_runs(tmp_path, runs))
    assert frame["objective"].tolist() == [each.objective for each in runs]
    report = ddbench.make_report(tmp_path, out=tmp_path, format="md,csv,html,aslib")
    for figure in report.figures.values():
        assert all(abs(end) < 1e3 for end in figure.to_matplotlib().axes[0].get_ylim())
    assert f",wrong,{10**400},40," in (tmp_path / "tables/runs.csv").read_text()
    tables = ddbench.make_report(frame, time_limit=2).tables
    assert tables["summary"].to_frame().set_index("Solver").loc["liar", "Solved"] == 0
    assert -(10**400) in tables["left-out"].to_frame()["Bound"].tolist()
    assert all(repr(table) and table.to_latex() for table in tables.values())


def test_an_optimum_that_nothing_confirms_is_neither_solved_nor_exported(tmp_path):
    runs = [run("A-1", "a", **UNSHOWN), run("A-2", "a", challenge=(10, 12), **UNSHOWN)]
    report = ddbench.make_report(runs, out=tmp_path, format="aslib")
    row = report.tables["summary"].to_frame().iloc[0]
    assert (row["Solved"], row["Final gap (%)"]) == (1, 100)
    assert (tmp_path / "aslib/ground_truth.arff").read_text().endswith("A-1,?\nA-2,10\n")


def test_our_own_check_counts_towards_the_best_known_size():
    report = ddbench.make_report(heuristic("A-1", "h", 5, bound=30, challenge=(10, 10)))
    row = report.tables["sizes"].to_frame().iloc[0]
    assert (row["Best known"], row["Proven"], row["Ratio"]) == (10, "yes", 0.5)
