"""A matrix means the same in every container."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from printing import saved
from scipy import sparse

import ddbench
from ddbench.core.errors import InputError
from ddbench.instances.given import from_object

pytestmark = pytest.mark.usefixtures("intact_files")

CONTAINERS = [np.array, sparse.csr_array, pd.DataFrame, lambda a: pd.DataFrame(a).convert_dtypes()]


def drawn(seed, filler, densities=(0.1, 0.3, 0.5, 0.8, 0.95)):
    """A graph's edges, and its matrix of lengths with `filler` where there is no edge."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(6, 25))
    graph = nx.gnp_random_graph(n, rng.choice(densities), seed)
    graph.add_edge(0, 2)
    graph.remove_edges_from([(0, 1)])
    matrix = np.full((n, n), float(filler))
    for u, v in graph.edges:
        matrix[u, v] = matrix[v, u] = rng.integers(1, 40)
    if seed % 2:
        np.fill_diagonal(matrix, 0)
    return sorted(map(sorted, graph.edges)), np.triu(matrix) if seed % 5 == 0 else matrix


def edges_of(matrix, no_edge=None):
    return from_object(matrix, no_edge).graph.edges.tolist()


@pytest.mark.parametrize("filler", [0, np.nan, np.inf, -np.inf])
def test_zero_nan_and_infinity_are_no_edge(filler):
    for seed in range(20):
        expected, matrix = drawn(seed, filler)
        assert edges_of(CONTAINERS[seed % 3](matrix)) == expected


def pajek(matrix):
    return f"*Vertices {len(matrix)}\n*Matrix\n".encode() + saved(np.savetxt, matrix)


def every_entry(matrix):
    """A sparse matrix that stores its zeros too."""
    return sparse.coo_array((matrix.ravel(), np.indices(matrix.shape).reshape(2, -1)))


FILES = {
    "npy": lambda matrix: saved(np.save, matrix),
    "npz": lambda matrix: saved(np.savez, A=matrix, n=len(matrix)),
    "sparse npz": lambda matrix: saved(sparse.save_npz, every_entry(matrix)),
    "mat": lambda matrix: saved(scipy.io.savemat, {"D": matrix}),
    "mtx array": lambda matrix: saved(scipy.io.mmwrite, matrix),
    "mtx": lambda matrix: saved(scipy.io.mmwrite, every_entry(matrix)),
    "pajek": pajek,
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_means_what_its_matrix_means(tmp_path, kind):
    path = tmp_path / "g"
    for seed, filler in enumerate([0, np.nan, np.inf, -1, 999] * 3):
        expected, matrix = drawn(seed + seed // 5, filler)
        path.write_bytes(FILES[kind](matrix))
        no_edge = filler if filler in (-1, 999) else None
        assert ddbench.read_graph(path, no_edge=no_edge).edges.tolist() == expected
        if no_edge:
            with pytest.raises(InputError, match=f"--no-edge {filler} "):
                ddbench.read_graph(path)


def test_masked_blank_and_stored_zeros_are_no_edge():
    expected, matrix = drawn(1, np.nan)
    stored = sparse.csr_array(matrix)
    stored.data[np.isnan(stored.data)] = 0
    frame = pd.DataFrame(matrix)
    masked = np.ma.masked_equal(np.nan_to_num(matrix, nan=7777).astype(int), 7777)
    for same in (stored, masked, frame.convert_dtypes(), frame.astype(object).fillna("")):
        assert edges_of(same) == expected


@pytest.mark.parametrize("filler", [-1, -9999, 99, 999, 10**9])
def test_another_filler_is_refused_and_the_advice_reads_it(filler):
    for seed in range(24):
        expected, matrix = drawn(seed, filler)
        matrix = CONTAINERS[seed % 4](matrix)
        with pytest.raises(InputError, match=f"--no-edge {filler} "):
            from_object(matrix)
        assert edges_of(matrix, filler) == expected
        assert from_object(matrix, 0).graph.density == 1


def test_among_another_filler_zero_is_a_length():
    expected, matrix = drawn(1, -1, [0.3])
    matrix[0, 2] = matrix[2, 0] = 0
    with pytest.raises(InputError, match=r"--no-edge -1 .*length 0"):
        from_object(matrix)
    assert edges_of(matrix, -1) == expected


def test_a_rare_mark_leaves_zero_its_meaning():
    matrix = nx.to_numpy_array(nx.cycle_graph(5))
    matrix[0, 2] = matrix[2, 0] = -1
    assert len(edges_of(matrix, -1)) == 5


def test_dense_matrices_of_ordinary_values_are_read():
    rng = np.random.default_rng(0)
    for n in range(2, 30):
        full = 1 - np.eye(n)
        assert from_object(full.astype(bool)).graph.density == 1
        if n > 4:
            assert from_object(full * rng.random((n, n))).graph.density == 1
            assert from_object(full * rng.integers(1, 10, (n, n))).graph.density == 1
            full[0, 1] = full[1, 0] = 0
            assert from_object(full * 2.5).graph.m == n * (n - 1) // 2 - 1


@pytest.mark.parametrize("rows", [[[0, 1], [1, 2]], [[0, 1, 5], [1, 2, 7], [2, 3, 1]]])
def test_a_square_that_may_list_edges_is_refused(rows):
    with pytest.raises(InputError, match="a matrix or a list of edges"):
        from_object(np.array(rows))
    assert from_object(np.array(rows), 0).graph.n == len(rows)


@pytest.mark.parametrize("missing", [np.nan, pd.NA])
def test_a_missing_value_is_not_a_vertex(missing):
    with pytest.raises(InputError, match="missing value"):
        from_object(nx.Graph([("a", "b"), ("b", missing)]))
