"""NumPy and MATLAB files, and pickles."""

import gzip
import os
import pickle
import struct

import networkx as nx
import numpy as np
import pytest
import scipy.io
from graph_files import read, refusal
from printing import saved

from ddbench.formats.reading import GraphFile
from ddbench.formats.storage import packing

MATRIX = nx.to_numpy_array(nx.path_graph(4))


class Trap:
    """Loading its pickle makes a folder."""

    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


@pytest.mark.parametrize("format", [None, "edgelist", "npy"])
@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_is_refused_with_the_way_to_convert_it(tmp_path, protocol, format):
    for thing in (nx.path_graph(3), MATRIX, [(0, 1), (1, 2)], {0: [1], 1: [0]}):
        data = gzip.compress(pickle.dumps(thing, protocol))
        assert "ddbench.write_graph" in refusal(tmp_path, data, format=format)


def test_objects_in_numpy_files_are_never_loaded(tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")])
    for data in (saved(np.save, trap), saved(np.savez, trap), saved(np.savez, A=MATRIX, x=trap)):
        assert "pickle" in refusal(tmp_path, data)
    assert not (tmp_path / "sprung").exists()


def test_a_stack_of_matrices_is_several_graphs(tmp_path):
    np.save(tmp_path / "g.npy", [MATRIX, 1 - np.eye(4)])
    file = GraphFile(tmp_path / "g.npy")
    assert [file.read(index).graph.m for index in range(len(file))] == [3, 6]


def test_a_count_beside_the_edges_keeps_isolated_vertices(tmp_path):
    data = saved(scipy.io.savemat, {"E": [[1, 2], [2, 3], [3, 1]], "n": 5})
    assert list(read(tmp_path, data).graph.labels) == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (saved(np.savez, P=MATRIX, Q=1 - np.eye(4)), "any of P, Q"),
        (saved(np.savez, P=MATRIX, Q=[[0, 2], [1, 3], [0, 3]]), "any of P, Q"),
        (saved(np.save, [[0, 1], [1, 2], [2, np.nan]]), "none missing"),
        (saved(np.save, [[0, 1], [1, 2]]), "a matrix or a list of edges"),
        (saved(np.save, np.ones((3, 5))), "no square matrix"),
        (saved(np.save, MATRIX).replace(b"(4, 4), }    ", b"(999, 999), }"), "cut short"),
        (
            saved(np.savez, format="csr", shape=[2, 2], data=[1], indices=[9], indptr=[0, 1, 1]),
            "indices",
        ),
        (b"MATLAB 7.3".ljust(124) + b"\0\2IM", "-v7"),
    ],
    ids=["two", "kinds", "missing", "small", "oblong", "header", "indices", "hdf5"],
)
def test_arrays_that_are_not_one_graph_are_refused(tmp_path, data, cause):
    assert cause in refusal(tmp_path, data)


@pytest.mark.parametrize("others", [{"row": [0, 1], "col": [1, 2]}, {"edges": [[0, 1, 5]] * 4}])
def test_coordinates_beside_a_graph_are_not_its_edges(tmp_path, others):
    data = saved(np.savez, xy=[[0, 5], [2, 7], [4, 9]], **others)
    assert "name it A or edges" in refusal(tmp_path, data)


def test_compressed_arrays_are_held_to_the_size_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(packing, "MAX_BYTES", 100_000)
    zeros = {"A": np.zeros((500, 500))}
    assert "the limit" in refusal(tmp_path, saved(np.savez_compressed, **zeros))
    assert "the limit" in refusal(tmp_path, saved(scipy.io.savemat, zeros, do_compression=True))


def test_a_matlab_file_that_crashes_scipy_is_refused(tmp_path):
    data = saved(scipy.io.savemat, {"A": MATRIX})
    tag = struct.pack("<II", 9, MATRIX.nbytes)  # 9 is the type code of doubles
    assert "MATLAB" in refusal(tmp_path, data.replace(tag, struct.pack("<II", 0, MATRIX.nbytes)))
