import json

import pytest
from made_up import awkward_runs, comparison_of, run, timeout

from ddbench.core.errors import InputError
from ddbench.report.render.aslib import read_features, scenario_files

LONG = "hybrid:n_ilp=150:p_ilp=17"
RUNS = [
    run("A-1", "dd", 2.5),
    timeout("A-2", "dd"),
    run("A-1", LONG, 1, "error"),
    timeout("A-2", LONG),
]


def export(runs, features=None):
    return scenario_files(comparison_of(runs), features)


def data(arff):
    head, _, body = arff.partition("@DATA\n")
    rows = [line.split(",") for line in body.splitlines()]
    assert {len(row) for row in rows} == {head.count("@ATTRIBUTE")}
    return rows


def test_a_scenario():
    files = export([*RUNS, run("A-1", "dd", 9, seed=1)])
    assert data(files["algorithm_runs.arff"]) == [
        ["A-1", "1", "dd", "2.5", "ok"],
        ["A-1", "1", "hybrid_n_ilp_15", "100", "crash"],
        ["A-2", "1", "dd", "100", "timeout"],
        ["A-2", "1", "hybrid_n_ilp_15", "100", "timeout"],
    ]
    assert data(files["feature_values.arff"])[0] == ["A-1", "1", "40", "78", "0.1"]
    assert data(files["ground_truth.arff"]) == [["A-1", "10"], ["A-2", "?"]]
    assert sorted(row[2] for row in data(files["cv.arff"])) == ["1", "2"]
    lines = (line.partition(": ") for line in files["description.txt"].splitlines())
    description = {key: json.loads(value) for key, _, value in lines}
    assert description["algorithm_cutoff_time"] == 100
    assert description["metainfo_algorithms"]["hybrid_n_ilp_15"]["configuration"] == LONG


def test_awkward_names_become_distinct_ascii():
    twins = [run(graph, spec) for graph in ("a b", "a,b") for spec in (LONG, LONG + "0")]
    for runs, size in ((awkward_runs(), 25), (twins, 4)):
        arff = export(runs)["algorithm_runs.arff"]
        assert arff.isascii()
        assert len({(row[0], row[2]) for row in data(arff)}) == size


def test_mixed_time_limits_are_refused():
    with pytest.raises(InputError, match="--time-limit 5"):
        export([run("A-1", "a"), run("A-1", "b", time_limit=5.0)])


def test_features_are_joined_by_name(tmp_path):
    (tmp_path / "f.csv").write_text("\ufeffinstance,mean degree,x\nA-2,3.5,\nA-1,2,7\nB,0,0\n")
    files = export(RUNS, read_features(tmp_path / "f.csv"))
    assert data(files["feature_values.arff"]) == [["A-1", "1", "2", "7"], ["A-2", "1", "3.5", "?"]]
    assert "@ATTRIBUTE mean_degree NUMERIC" in files["feature_values.arff"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "not a table"),
        ("name,x\nA-1,1\n", "no column 'instance'"),
        ("instance,x\nA-1,many\n", "not a table"),
        ("instance,x\nA-1,1\nA-1,2\n", "one row for each graph"),
        ("instance,x\nA-1,1\n", "no row for A-2"),
    ],
)
def test_bad_features_are_refused(tmp_path, content, words):
    (tmp_path / "f.csv").write_text(content)
    with pytest.raises(InputError, match=words):
        export(RUNS, read_features(tmp_path / "f.csv"))
