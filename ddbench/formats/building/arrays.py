"""Find the graph among the arrays of a NumPy or MATLAB file."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ddbench.formats.building.columns import WEIGHT
from ddbench.formats.building.objects import from_matrix
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.problems import FileError, NotAGraphError, check_graph_size, library_errors

_USUAL_NAME = re.compile(r"(?i)(.*\.)?(a|adj\w*|network|graph|edges?(_?(index|list))?)")
_VERTEX_WEIGHTS = re.compile(r"(?i)(.*\.)?(node|vertex)_?weights?")
_ANY_WEIGHTS = re.compile(r"(?i)(.*\.)?(w|weights?)")
_VERTEX_COUNT = re.compile(r"(?i)n|n(um)?_?(nodes|vertices)")


def from_arrays(format: str, arrays: Mapping[str, Any], first_vertex: int) -> Reading:
    """Read the one square matrix or list of edges, or the one with a name such as A or adj."""
    found = [name for name, array in arrays.items() if _is_square(array) or _is_edge_list(array)]
    if len(found) > 1:
        found = list(filter(_USUAL_NAME.fullmatch, found)) or found
    if len(found) > 1:
        found = [name for name in found if _is_square(arrays[name])] or found
    if not found:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in list(arrays.items())[:5])
        raise NotAGraphError(
            f"holds no square matrix and no list of edges, but {shapes or 'nothing'}; "
            "save the graph's adjacency matrix"
        )
    if len(found) > 1:
        raise FileError(
            f"any of {', '.join(found[:5])} might be the graph; save it alone, or name it A"
        )
    name, array = found[0], arrays[found[0]]
    if not _is_square(array):
        reading = _from_edges(format, array, _vertex_count(arrays), first_vertex)
        if isinstance(reading.graph.labels, range):  # or else the vertices have no stated order
            reading = _offering(reading, arrays, [_VERTEX_WEIGHTS])
        return reading.remarking(f"{name} has shape {array.shape}, and was read as a list of edges")
    n = array.shape[0]
    check_graph_size(n, 0)
    if hasattr(array, "check_format"):
        with library_errors("as a sparse matrix"):  # SciPy trusts the indices unless it is asked
            array.check_format(full_check=True)
    reading = from_matrix(array, format, range(first_vertex, first_vertex + n))
    reading = _offering(reading, arrays, [_VERTEX_WEIGHTS, _ANY_WEIGHTS])
    others = sum(map(_is_square, arrays.values())) > 1
    return reading.remarking(f"of several matrices, {name} was read") if others else reading


def _offering(reading: Reading, arrays: Mapping[str, Any], usual: list[re.Pattern[str]]) -> Reading:
    """Offer each vector that has an entry for each vertex. One with a usual name is the weights."""
    n = reading.graph.n
    vectors = {
        name: array.ravel()
        for name, array in arrays.items()
        if isinstance(array, np.ndarray) and array.shape in ((n,), (n, 1), (1, n))
    }
    names = [name for name in vectors if any(pattern.fullmatch(name) for pattern in usual)]
    if len(names) == 1:
        vectors[WEIGHT] = vectors[names[0]]
    columns: dict[str, Any] = vectors
    return reading.offering(columns.get, n * (WEIGHT in vectors))


def _is_square(array: Any) -> bool:
    """MATLAB stores a single number as a 1 by 1 matrix, so that shape does not count."""
    shape = array.shape
    return len(shape) == 2 and shape[0] == shape[1] > 1 and array.dtype.kind in "biufc"


def _is_edge_list(array: Any) -> bool:
    if not isinstance(array, np.ndarray) or array.ndim != 2 or array.dtype.kind not in "iuf":
        return False
    whole = 2 in array.shape and array.size and (array == np.floor(array)).all()
    return bool(whole and array.min() >= 0 and 1 < array.max() < 2**53)


def _vertex_count(arrays: Mapping[str, Any]) -> int | None:
    for name, array in arrays.items():
        if _VERTEX_COUNT.fullmatch(name) and array.shape in ((), (1,), (1, 1)):
            value = array.sum() if array.dtype.kind in "iuf" else 0
            return int(value) if 0 < value < 2**53 else None
    return None


def _from_edges(format: str, array: Any, n: int | None, first_vertex: int) -> Reading:
    ends = (array if array.shape[1] == 2 else array.T).astype(np.int64)
    if n is None:
        labels, pairs = np.unique(ends, return_inverse=True)
        return simplify(format, labels.tolist(), pairs.reshape(-1, 2))
    first = 0 if ends.min() == 0 else 1 if ends.max() == n else first_vertex
    if ends.max() >= first + n:
        raise FileError(f"the file counts {n:,} vertices, but an edge names {ends.max():,}")
    return simplify(format, range(first, first + n), ends - first)
