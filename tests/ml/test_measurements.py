import dataclasses
from pathlib import Path

import pytest
from learning import LIMIT, measurement, measurements, record, solved, stopped, write_measurements

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.ml import measurements as module
from ddbench.ml.measurement_file import read_measurements
from ddbench.ml.measurements import Timing, choose_spec, distinct, pair_runs, pairs_among

SAMPLE = Path(__file__).parents[1] / "samples" / "model-1" / "measurements.csv"


def measure(*results):
    return module.measure(pair_runs(results, "ilp", "dd"), {"h": lambda: Graph(3)})


def test_ilp_time_is_the_mean_over_seeds():
    [row] = measure(record("ilp", 1, seed=0), record("ilp", 4, seed=1), record("dd", 2))
    assert row.ilp == Timing("ilp", "optimal", 2.5, 0, 2, LIMIT)
    assert row.dd.time == 2


def test_a_seed_that_timed_out_counts_as_its_limit():
    late = record("ilp", 12, seed=1, status="timeout", objective=4, bound=6)
    [row] = measure(record("ilp", 2), late, record("dd"))
    assert row.ilp == Timing("ilp", "timeout", (2 + LIMIT) / 2, 0.25, 2, LIMIT)


def test_a_cover_run_has_the_gap_of_its_independent_set():
    cover = {"problem": "cover", "sense": "min", "objective": 5, "bound": 3}
    [row] = measure(record("ilp", status="timeout", **cover), record("dd", **cover | {"bound": 5}))
    assert (row.ilp.gap, row.dd.gap) == (0.5, 0)


def test_a_graph_under_two_names_is_one_row():
    runs = [record(solver, instance=name) for solver in ("ilp", "dd") for name in "ab"]
    [row] = measure(*runs)
    assert (row.instance, row.ilp.runs) == ("a", 1)


def test_the_runs_with_the_longest_limit_are_used():
    [row] = measure(record("ilp", status="timeout", time_limit=1), record("ilp", 7), record("dd"))
    assert (row.ilp.status, row.ilp.time) == ("optimal", 7)


@pytest.mark.parametrize("status", ["error", "wrong"])
def test_a_failed_run_never_becomes_a_label(status):
    assert measure(record("ilp", 0.01, status=status), record("dd")) == []


def test_a_graph_on_which_any_seed_had_a_memory_fallback_is_left_out():
    fell_back = record("dd", seed=1, stats={"memory_fallback": "width-1"})
    assert measure(record("ilp"), record("dd"), fell_back) == []


def test_a_stored_row_with_a_memory_fallback_is_left_out(tmp_path):
    lines = zip(SAMPLE.read_text().splitlines(), ["memory_fallback", "", "dd", "", ""], strict=True)
    (tmp_path / "t.csv").write_text("".join(f"{line},{last}\n" for line, last in lines))
    assert [row.instance for row in read_measurements(tmp_path / "t.csv")] == ["g0", "g2", "g3"]


@pytest.mark.parametrize("unfit", [{"weighted": True}, {"threads": 2}, {"problem": "tour"}])
def test_only_unweighted_runs_of_graph_problems_on_one_thread_are_paired(unfit):
    runs = [record(s, instance_hash=str(i)) for i in range(20) for s in ("ilp", "dd")]
    runs += [record(solver, **unfit) for solver in ("ilp", "dd")]
    assert len(pairs_among(runs, None, None)) == 20


def test_a_graph_that_one_solver_missed_is_left_out():
    assert measure(record("ilp"), record("clique")) == []


def test_the_spec_is_the_plain_name_or_its_only_variant():
    runs = [record(spec) for spec in ("ilp:backend=cbc", "dd", "dd:width=4", "dd-tuned")]
    assert choose_spec(runs, "ilp", None) == "ilp:backend=cbc"
    assert choose_spec(runs, "dd", None) == "dd"
    assert choose_spec(runs, "dd", "dd-tuned") == "dd-tuned"
    with pytest.raises(InputError, match="pick one with --ilp"):
        choose_spec([*runs, record("ilp:model=edge")], "ilp", None)
    with pytest.raises(InputError, match="no runs of ilp"):
        choose_spec(runs[1:], "ilp", None)


def test_a_repeated_row_is_dropped():
    rows = measurements(3)
    assert distinct([*rows, rows[1]]) == rows


def test_a_table_reads_back_exactly_and_keeps_text_as_text(tmp_path):
    unlimited = dataclasses.replace(solved(1 / 3), limit=None)
    rows = [measurement(unlimited, stopped(0.25), name) for name in ("=1+1", "'a", 'é,"b"')]
    write_measurements(rows, tmp_path / "t.csv")
    assert read_measurements(tmp_path / "t.csv") == rows
    assert ",'=1+1," in (tmp_path / "t.csv").read_text("utf-8")


@pytest.mark.parametrize(("encoding", "delimiter"), [("utf-8-sig", ";"), ("utf-16", "\t")])
def test_a_table_survives_a_spreadsheet(tmp_path, encoding, delimiter):
    text = SAMPLE.read_text().replace(",", delimiter).replace("\n", "\r\n\r\n")
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    assert read_measurements(tmp_path / "t.csv") == read_measurements(SAMPLE)


def test_the_first_table_format_still_opens():
    assert read_measurements(SAMPLE) == measurements(4)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("\n1,g0", "\n2,g0", "upgrade ddbench"),
        (",dd_gap,", ",gap,", "dd_gap is missing"),
        ("optimal", "done", "line 2: ilp_status is 'done'"),
        (",0.001,", ",nan,", "feature_time is 'nan'"),
        (",0.001,", ",-1,", "feature_time is '-1'"),
        (",0.001,", ",0,001,", "longer than the header"),
    ],
)
def test_a_bad_table_is_refused_with_the_cause(tmp_path, old, new, words):
    (tmp_path / "t.csv").write_text(SAMPLE.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        read_measurements(tmp_path / "t.csv")
