import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from commands import assert_refused, in_process
from hypothesis import given
from oracles import graphs, optimum, random_graph, shuffled, weigh
from sharing import warm_workers  # noqa: F401

import ddbench
from ddbench import Graph
from ddbench.instances.manifest import read_manifest
from ddbench.ml.dataset import split_of

SAMPLE = Path(__file__).parents[1] / "samples" / "dataset-1"
SAMPLED = {"path": nx.path_graph(4), "petersen": nx.petersen_graph(), "star": nx.star_graph(5)}

pytestmark = pytest.mark.usefixtures("warm_workers")


def load(folder):
    table = pd.read_csv(folder / "graphs.csv", dtype={"count": str})
    return table, [dict(np.load(folder / file, allow_pickle=False)) for file in table.file]


def test_a_stored_data_set_is_what_this_release_writes_and_needs_no_new_run(tmp_path):
    shutil.copytree(SAMPLE, tmp_path / "old")
    stored, stored_arrays = load(SAMPLE)
    for folder in tmp_path / "old", tmp_path / "new":
        assert ddbench.label(SAMPLED, folder)["count"].tolist() == [3, 5, 1]
        table, arrays = load(folder)
        pd.testing.assert_frame_equal(table, stored)
        for new, old in zip(arrays, stored_arrays, strict=True):
            assert new.pop("y").sum() == old["y"].sum()
            assert all(np.allclose(new[name], old[name]) for name in old.keys() - {"y"})
    assert stored_arrays[0]["share"].tolist() == [2 / 3, 1 / 3, 1 / 3, 2 / 3]
    assert (tmp_path / "old/runs.jsonl").read_bytes() == (SAMPLE / "runs.jsonl").read_bytes()


@pytest.mark.parametrize("problem", ["independent-set", "clique", "cover"])
def test_the_labels_are_those_of_count(tmp_path, problem):
    graph = random_graph(14, 0.3, seed=2).with_weights([0, -0.5, 0, *[0.5] * 11])
    [row] = ddbench.label(graph, tmp_path, problem=problem).to_dict("records")
    [arrays], counted = load(tmp_path)[1], ddbench.count(graph, problem=problem)
    assert (row["optimum"], row["bound"], row["count"]) == (*[counted.optimum] * 2, counted.count)
    assert arrays["share"].tolist() == [sets / counted.count for sets in counted.holding.values()]
    assert ddbench.check(graph, np.flatnonzero(arrays["y"]).tolist(), problem=problem)
    assert arrays["weight"] @ arrays["y"] == counted.optimum
    assert arrays["edge_index"].shape == (2, 2 * graph.m)
    assert Graph(14, arrays["edge_index"].T, weights=arrays["weight"]).hash == graph.hash
    assert arrays["features"][0].tolist() == list(ddbench.features(graph).values())
    runs = ddbench.load_results(tmp_path).set_index("solver")
    assert runs.stats["features"] == ddbench.features(graph)
    assert runs.challenge.isna().all()


@pytest.mark.slow
def test_only_proven_optima_of_the_listed_graphs_reach_the_manifest(tmp_path):
    for size in 14, 900:
        ddbench.generate(families="ER", sizes=size, densities=5, count=1, out=tmp_path / "g")
    small, large = read_manifest(tmp_path / "g")

    def label(path, *flags):
        assert in_process("label", path, "--out", "data", *flags, cwd=tmp_path).returncode == 0
        return [entry.optimum for entry in read_manifest(tmp_path / "g").values()]

    assert label(f"g/{small}", "--problem", "clique") == [None, None]
    expected = optimum(ddbench.read_graph(tmp_path / "g" / small))
    assert label("g", "--problem", "cover", "--time-limit", 0.5) == [expected, None]
    table, arrays = load(tmp_path / "data")
    assert large.startswith(table.instance[1])
    assert table[["optimum", "count"]].isna().to_numpy().tolist() == [[False] * 2, [True] * 2]
    assert table.bound[1] < table.objective[1] == arrays[1]["y"].sum()
    assert np.isnan(arrays[1]["share"]).all()


def test_no_file_of_the_users_is_replaced_or_later_misread(tmp_path):
    ddbench.write_graph(nx.path_graph(3), tmp_path / "g.mis")
    (tmp_path / "graphs.csv").write_text("mine")
    assert_refused(in_process("label", "g.mis", "--out", ".", cwd=tmp_path), "graphs.csv")
    assert_refused(in_process("label", ".", "--out", "data", cwd=tmp_path), "outside")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["g.mis", "graphs.csv"]


@given(graphs(30))
def test_the_split_ignores_numbering_and_weights(graph):
    assert split_of(graph) == split_of(weigh(shuffled(graph), "spread"))


@pytest.mark.parametrize("degree", [3, 12])
def test_even_regular_graphs_are_spread_over_the_splits(degree):
    regular = [shuffled(nx.random_regular_graph(degree, 40, seed)) for seed in range(60)]
    splits = list(map(split_of, regular))
    assert splits == [split_of(shuffled(graph, seed=1)) for graph in regular]
    assert splits.count("train") in range(40, 57)
    assert len(set(splits)) == 3
