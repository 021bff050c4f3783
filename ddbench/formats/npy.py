"""NumPy's .npy and .npz files, and how the graph is found among arrays, also those of MATLAB."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import Any

import numpy as np

from ddbench.formats import problems
from ddbench.formats.building.arrays import are_vertices, from_matrix, refuse_small_table
from ddbench.formats.building.simple import WEIGHT, Reading, simplify
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_count, library_errors
from ddbench.formats.storage.archives import archive_files, is_npz, is_zip

MAGIC = b"\x93NUMPY"

_USUAL_NAME = re.compile(r"(?i)(.*\.)?(a|adj\w*|network|graph|edges?(_?(index|list))?)")
_VERTEX_WEIGHTS = re.compile(r"(?i)(.*\.)?(node|vertex)_?weights?")
_WEIGHTS = re.compile(r"(?i)(.*\.)?(w|((node|vertex)_?)?weights?)")
_VERTEX_COUNT = re.compile(r"(?i)n|n(um)?_?(nodes|vertices)")


def matches(data: bytes) -> bool:
    return data.startswith(MAGIC) or is_npz(data)


def read(data: bytes, no_edge: float | None) -> Reading | list[Callable[[], Reading]]:
    """One array of three dimensions is a stack of matrices."""
    # A dense matrix of mostly zeros packs very well, so only its unpacked size is limited.
    files = archive_files(data, None) if is_zip(data) else {"the array": data}
    arrays = {name.removesuffix(".npy"): load_array(part) for name, part in files.items()}
    if len(arrays) != 1:
        return from_arrays("npz", _with_sparse_matrices(arrays, data), no_edge)
    (array,) = arrays.values()
    if array.ndim != 3 or not array.shape[1] == array.shape[2] > 1:
        return from_arrays("npy", arrays, no_edge)
    check_graph_count(len(array))
    return [partial(from_arrays, "npy", {"A": matrix}, no_edge) for matrix in array]


def load_array(data: bytes) -> Any:
    if re.match(rb"(?s).{10}[^\n]*'descr':[^\n]*'\|O", data[:65536]):
        raise NotAGraphError(f"holds Python objects as a pickle, {problems.PICKLE_ADVICE}")
    with library_errors("as a NumPy array"):
        return np.lib.format.read_array(BytesIO(data), allow_pickle=False)


def _with_sparse_matrices(arrays: dict[str, Any], data: bytes) -> dict[str, Any]:
    from scipy import sparse

    with library_errors("as a sparse matrix"):
        if {"format", "shape", "data"} <= arrays.keys():
            return {"the matrix": sparse.load_npz(BytesIO(data))}
        # Data sets for graph learning store the parts of a matrix as adj_data, adj_indices, ...
        for prefix in [name.removesuffix("indptr") for name in arrays if name.endswith("indptr")]:
            *parts, shape = (arrays.pop(prefix + x) for x in ("data", "indices", "indptr", "shape"))
            arrays[prefix.rstrip("_.")] = sparse.csr_array(tuple(parts), shape=tuple(shape))
    return arrays


def from_arrays(format: str, arrays: Mapping[str, Any], no_edge: float | None) -> Reading:
    """Read the matrix or list of edges. Of several, one with a name such as A or adj is meant.

    Two columns may be coordinates, so without such a name they must stand alone.
    """
    data = [k for k, x in arrays.items() if math.prod(x.shape) > 1 and not _WEIGHTS.fullmatch(k)]
    tables = [name for name in data if arrays[name].ndim > 1 and 1 not in arrays[name].shape]
    named = list(filter(_USUAL_NAME.fullmatch, tables))
    squares = [name for name in named or arrays if _is_square(arrays[name])]
    lists = [name for name in named or data if name not in squares and _are_edges(arrays[name])]
    if not (found := squares + lists) or not (named or squares or lists == data):
        shapes = ", ".join(f"{name} {array.shape}" for name, array in list(arrays.items())[:5])
        raise NotAGraphError(
            "holds no square matrix and no list of edges as pairs of whole numbers with none "
            f"missing, but {shapes or 'nothing'}; save the graph alone, or name it A or edges"
        )
    first, *others = (_read(format, arrays, arrays[name], no_edge) for name in found)
    if any(other.graph.hash != first.graph.hash for other in others):
        raise FileError(f"any of {', '.join(found[:5])} might be the graph; save it alone")
    return first


def _read(format: str, arrays: Mapping[str, Any], array: Any, no_edge: float | None) -> Reading:
    first = int(format == "mat")  # MATLAB counts from 1
    if _is_square(array):
        if hasattr(array, "check_format"):
            with library_errors("as a sparse matrix"):  # SciPy trusts the indices unless asked
                array.check_format(full_check=True)
        if no_edge is None:
            refuse_small_table(array, "if these are edges, save them as text")
        reading = from_matrix(array, format, range(first, first + array.shape[0]), no_edge)
        return _offering(reading, arrays, _WEIGHTS)
    ends = (array if array.shape[1] == 2 else array.T).astype(np.int64)
    counts = [value for name, value in arrays.items() if _VERTEX_COUNT.fullmatch(name)]
    if not (counts and are_vertices(counts[0]) and counts[0].size == 1):
        labels, pairs = np.unique(ends, return_inverse=True)
        return simplify(format, labels.tolist(), pairs.reshape(-1, 2))
    n = int(counts[0].item())
    first = 0 if ends.min() == 0 else 1 if ends.max() == n else first
    if ends.max() >= first + n:
        raise FileError(f"the file counts {n:,} vertices, but an edge names {ends.max():,}")
    reading = simplify(format, range(first, first + n), ends - first)
    return _offering(reading, arrays, _VERTEX_WEIGHTS)  # plain "weights" may be the edges'


def _offering(reading: Reading, arrays: Mapping[str, Any], usual: re.Pattern[str]) -> Reading:
    """Offer each vector that has an entry for each vertex. One with a usual name is the weights."""
    n = reading.graph.n
    vectors: dict[str, Any] = {
        name: array.ravel()
        for name, array in arrays.items()
        if isinstance(array, np.ndarray) and array.shape in ((n,), (n, 1), (1, n))
    }
    if len(names := list(filter(usual.fullmatch, vectors))) == 1:
        vectors[WEIGHT] = vectors[names[0]]
    return replace(reading, columns=vectors.get)


def _is_square(array: Any) -> bool:
    """MATLAB stores a single number as a 1 by 1 matrix, so that shape does not count."""
    return array.ndim == 2 and array.shape[0] == array.shape[1] > 1 and array.dtype.kind in "biufc"


def _are_edges(array: Any) -> bool:
    """Two columns of only 0 and 1 are marks, and not edges."""
    return array.ndim == 2 and 2 in array.shape and are_vertices(array) and array.max() > 1
