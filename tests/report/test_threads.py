import json

import networkx as nx
import pytest
from made_up import report_of, run, timeout, values

import ddbench

RUNS = [
    *(run(f"A-{i}", "clique", 8.0 * i) for i in (1, 2)),
    run("A-1", "clique", 8.0, threads=4, wall_time=4.0),
    run("A-2", "clique", 4.0, threads=4, wall_time=2.0),
    *(run(f"A-{i}", "dd", 1.0, wall_time=5.0) for i in (1, 2)),
    *(
        timeout("A-3", spec, threads=count)
        for spec, count in [("clique", 1), ("clique", 4), ("dd", 1)]
    ),
]


def test_counts_of_threads_are_kept_apart_and_ranked_by_the_wall_clock():
    report = report_of(RUNS)
    means = {name: row["Mean (s)"] for name, row in values(report.tables["summary"]).items()}
    assert list(means)[:3] == ["clique (4 threads)", "dd", "clique"]
    assert (means["clique (4 threads)"], means["dd"]) == pytest.approx((106 / 3, 110 / 3))
    assert "wall-clock seconds" in report.tables["table6"].note
    assert not [line for line in report.caveats if "core" in line]


def test_the_speed_up_is_over_the_graphs_that_both_counts_solved():
    assert values(report_of(RUNS).tables["threads"])["clique"] == {
        "Solver": "clique",
        "Threads": 4,
        "Graphs": 2,
        "Speed-up": pytest.approx(4),
        "Efficiency (%)": pytest.approx(100),
        "CPU time ratio": pytest.approx(0.5),
    }


def test_a_sequential_report_has_no_word_of_threads():
    report = report_of([each for each in RUNS if each.threads == 1])
    assert "threads" not in {*report.tables, *report.omitted}
    assert "CPU seconds" in report.tables["table6"].note


def test_the_count_is_part_of_a_runs_identity(tmp_path, caplog, undrawn):
    def run_with(**options):
        return ddbench.run(nx.petersen_graph(), ["clique", "dd"], out=tmp_path, **options)

    assert run_with().threads.tolist() == [1, 1]
    assert run_with(threads=2, dry_run=True)[["solver", "threads"]].to_numpy().tolist() == [
        ["clique", 2]
    ]
    assert run_with(threads=2, jobs=2048).threads.tolist() == [2, 1]
    assert "dd is sequential" in caplog.text
    assert "--jobs 2048 times --threads 2 is more than" in caplog.text
    records = map(json.loads, (tmp_path / "runs.jsonl").read_text().splitlines())
    assert [(r["threads"], r["schema"]) for r in records] == [(1, 1), (1, 1), (2, 3)]
    report = ddbench.make_report(
        tmp_path, out=tmp_path / "report", format="md,latex,html,csv,aslib"
    )
    assert "clique (2 threads)" in report.tables["summary"].to_markdown()
