"""Floats as weights, from every source and through every format that holds weights."""

import json
import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from brute_force import WEIGHTS
from scipy import io

import ddbench
from ddbench.formats.registry import WEIGHT_WRITERS

PATH = ddbench.Graph(6, [(v, v + 1) for v in range(5)])
KINDS = ("uniform", "duals", "signed", "tiny", "huge", "mixed")

SAVE = {
    "savetxt": lambda file, w: np.savetxt(file, w),
    "savetxt-row": lambda file, w: np.savetxt(file, w[None], delimiter=","),
    "savetxt-table": lambda file, w: np.savetxt(file, np.c_[np.arange(6), w]),
    "savetxt-header": lambda file, w: np.savetxt(file, w, header="duals"),
    "npy": lambda file, w: np.save(file.open("wb", buffering=0), w),
    "pandas": lambda file, w: pd.Series(w.tolist(), name="weight").to_csv(file),
    "json": lambda file, w: file.write_text(json.dumps(dict(enumerate(w.tolist())))),
    "printed": lambda file, w: file.write_text(str(w.tolist())),
}


@pytest.fixture(params=KINDS)
def floats(request):
    return WEIGHTS[request.param](np.random.default_rng(3), PATH.n)


def read(graph, tmp_path, **keywords):
    ddbench.write_graph(graph, file := tmp_path / "read.clq", force=True, **keywords)
    return ddbench.read_graph(file).weights.tolist()


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_file_of_weights_gives_the_very_floats(floats, tmp_path):
    for name, save in SAVE.items():
        save(tmp_path / name, floats)
        assert read(PATH, tmp_path, weights=tmp_path / name) == floats.tolist(), name


def test_objects_give_the_very_floats(floats, tmp_path):
    for given in (floats, list(floats), dict(enumerate(floats)), pd.Series(floats)):
        assert read(PATH, tmp_path, weights=given) == floats.tolist()


def test_other_programs_graphs_give_the_very_floats(floats, tmp_path):
    graph = nx.path_graph(PATH.n)
    nx.set_node_attributes(graph, dict(enumerate(floats.tolist())), "weight")
    for write, name in ((nx.write_gml, "g.gml"), (nx.write_graphml, "g.graphml")):
        write(graph, tmp_path / name)
    np.savez(tmp_path / "g.npz", A=nx.to_numpy_array(graph), w=floats)
    io.savemat(tmp_path / "g.mat", {"A": nx.to_numpy_array(graph), "w": floats})
    for given in (graph, *tmp_path.glob("g.*")):
        assert read(given, tmp_path) == floats.tolist(), given


def test_floats_keep_their_hash_in_every_format(floats, tmp_path):
    graph = PATH.with_weights(floats)
    for format in {*WEIGHT_WRITERS} - {"metis"}:
        ddbench.write_graph(graph, tmp_path / format, to=format)
        assert ddbench.read_graph(tmp_path / format).hash == graph.hash, format
    theirs = nx.read_gml(tmp_path / "gml").nodes(data="weight")
    assert [weight for _, weight in theirs] == floats.tolist()


def test_check_and_info_add_the_floats_up(floats):
    graph = PATH.with_weights(floats)
    assert ddbench.check(graph, {0, 2, 5}).weight == math.fsum(floats[[0, 2, 5]].tolist())
    assert ddbench.info(graph)["max_weight"] == floats.max()
