import pytest
from learning import SMALL_GRIDS, record
from oracles import random_graph

import ddbench
from ddbench.api.results import results_frame
from ddbench.ml.estimators import GRIDS
from ddbench.ml.measurement_file import read_measurements

GRAPHS = [random_graph(20, (0.15, 0.7)[i % 2], i) for i in range(25)]


def runs():
    """Made-up runs in which ILP is faster on the sparse half. One of them ran short of memory."""
    for i, graph in enumerate(GRAPHS):
        names = {"instance": f"g{i}", "instance_hash": graph.hash, "n": graph.n, "m": graph.m}
        stats = {"memory_fallback": "width-1"} if i == 0 else {}
        yield record("ilp", 1, **names)
        yield record("dd", (1.2, 0.1)[i % 2], stats=stats, **names)


@pytest.fixture(scope="module", autouse=True)
def small_grids():
    with pytest.MonkeyPatch.context() as patch:
        for kind, grid in SMALL_GRIDS.items():
            patch.setitem(GRIDS, kind, grid)
        yield


@pytest.fixture(scope="module")
def training():
    return ddbench.train(results_frame(runs(), []), graphs=GRAPHS)


def test_a_frame_and_graphs_in_memory_are_enough(training):
    assert training.tables["table1"].to_frame().set_index("Measure").loc["Accuracy", "RF"] == 1
    for shown in repr(training), training._repr_html_():
        assert "Table 1: Performance when predicting ILP or DD" in shown
        assert "Of 24 graphs" in shown


def test_the_written_measurements_train_the_same_model(training, tmp_path):
    training.write(tmp_path / "first")
    learnt = {row.instance for row in read_measurements(tmp_path / "first/measurements.csv")}
    assert learnt == {f"g{i}" for i in range(1, 25)}
    ddbench.train(tmp_path / "first/measurements.csv", out=tmp_path / "second")
    for name in "ilp_dd.forest.json", "report.md":
        assert (tmp_path / "first" / name).read_text() == (tmp_path / "second" / name).read_text()
    assert "## Table 1" in (tmp_path / "first/report.md").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"graphs": GRAPHS[:-1]}, "1 of the 24 that were run were not found"),
        ({"dd": "dd:width=8"}, "no runs of dd:width=8"),
        ({"seed": -1}, "seed"),
        ({"factor": 0.5}, "at least 1"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(tmp_path, arguments, words):
    with pytest.raises(ddbench.InputError, match=words):
        ddbench.train(runs(), out=tmp_path / "model", **{"graphs": GRAPHS} | arguments)
    assert not (tmp_path / "model").exists()
