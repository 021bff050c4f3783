"""The arrays of NumPy's .npy and .npz files and MATLAB's .mat files, and the graph among them."""

from __future__ import annotations

import faulthandler
import math
import os
import re
import struct
import zlib
from collections.abc import Callable, Iterator, Mapping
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
from ddbench.formats.storage.packing import MB, check_length

MAGIC = b"\x93NUMPY"

_USUAL_NAME = re.compile(r"(?i)(.*\.)?(a|adj\w*|network|graph|edges?(_?(index|list))?)")
_VERTEX_WEIGHTS = re.compile(r"(?i)(.*\.)?(node|vertex)_?weights?")
_WEIGHTS = re.compile(r"(?i)(.*\.)?(w|((node|vertex)_?)?weights?)")
_VERTEX_COUNT = re.compile(r"(?i)n|n(um)?_?(nodes|vertices)")
_MATLAB = re.compile(rb"(?s).{124}(\x00\x01IM|\x01\x00MI|\x00\x02IM)")  # ends its header
_HEADER_BYTES = 128
_COMPRESSED = 15  # the type code of a compressed variable


def matches(data: bytes) -> bool:
    return data.startswith(MAGIC) or is_npz(data) or bool(_MATLAB.match(data))


def read(data: bytes, no_edge: float | None) -> Reading | list[Callable[[], Reading]]:
    """One array of three dimensions is a stack of matrices."""
    if not (data.startswith(MAGIC) or is_zip(data)):
        return _from_arrays("mat", _matlab_arrays(data), no_edge)
    # A dense matrix of mostly zeros packs very well, so only its unpacked size is limited.
    files = archive_files(data, None) if is_zip(data) else {"the array": data}
    arrays = {name.removesuffix(".npy"): load_array(part) for name, part in files.items()}
    if len(arrays) != 1:
        return _from_arrays("npz", _with_sparse_matrices(arrays, data), no_edge)
    (array,) = arrays.values()
    if array.ndim != 3 or not array.shape[1] == array.shape[2] > 1:
        return _from_arrays("npy", arrays, no_edge)
    check_graph_count(len(array))
    return [partial(_from_arrays, "npy", {"A": matrix}, no_edge) for matrix in array]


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


def _from_arrays(format: str, arrays: Mapping[str, Any], no_edge: float | None) -> Reading:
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


def _matlab_arrays(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise NotAGraphError("is a MATLAB 7.3 file, which SciPy cannot read; save it with '-v7'")
    with library_errors("as a MATLAB or NumPy file"):
        _check_unpacked_size(data)
        if _crashes(lambda: loadmat(BytesIO(data))):
            raise FileError("is a damaged MATLAB file; get a whole copy")
        return dict(_matrices(loadmat(BytesIO(data))))


def _matrices(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The variables, and the fields of structs: the SuiteSparse collection has `Problem.A`."""
    for name, value in variables.items():
        if name.startswith("__") or not hasattr(value, "dtype"):
            continue
        if value.dtype.names and value.size == 1:
            fields = dict(zip(value.dtype.names, value.item(), strict=True))
            yield from _matrices(fields, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _crashes(load: Callable[[], object]) -> bool:
    """SciPy's reader crashes the process on some damaged files, so a child process tries first."""
    if not hasattr(os, "fork"):
        return False
    child = os.fork()
    if child == 0:
        try:
            faulthandler.disable()
            load()
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] != 0


def _check_unpacked_size(data: bytes) -> None:
    """SciPy unpacks compressed variables without a limit, so they are measured first."""
    tag = struct.Struct("<II" if data[126:_HEADER_BYTES] == b"IM" else ">II")
    start, total = _HEADER_BYTES, 0
    while _MATLAB.match(data) and start + tag.size <= len(data):
        kind, size = tag.unpack_from(data, start)
        start += tag.size + size
        unpacker = zlib.decompressobj()
        rest = data[start - size : start] if kind == _COMPRESSED else b""
        while rest and not unpacker.eof:
            total += len(unpacker.decompress(rest, 16 * MB))
            check_length(total)
            rest = unpacker.unconsumed_tail
