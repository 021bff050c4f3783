"""One NumPy array: an adjacency matrix, a stack of them, or a list of edges."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from io import BytesIO
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.formats.building.simple import Reading
from ddbench.formats.building.variables import from_arrays
from ddbench.formats.foreign import PICKLE_ADVICE
from ddbench.formats.hints import Hints
from ddbench.formats.problems import NotAGraphError, check_graph_count, library_errors
from ddbench.formats.text.bits import check_dense_size


def matches(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def read(data: bytes, hints: Hints) -> Reading | list[Callable[[], Reading]]:
    array = load_array(data)
    if array.ndim == 3 and array.shape[1] == array.shape[2] > 1:
        check_graph_count(len(array))
        return [
            partial(from_arrays, "npy", {"the array": matrix}, 0, hints.no_edge) for matrix in array
        ]
    return from_arrays("npy", {"the array": array}, 0, hints.no_edge)


def write(graph: Graph) -> Iterator[bytes]:
    check_dense_size(graph.n**2)
    matrix = np.zeros((graph.n, graph.n), np.int8)
    u, v = graph.edges.T
    matrix[u, v] = matrix[v, u] = 1
    file = BytesIO()
    np.save(file, matrix)
    yield file.getvalue()


def load_array(data: bytes) -> Any:
    with library_errors("as a NumPy array"):
        try:
            return np.lib.format.read_array(BytesIO(data), allow_pickle=False)
        except ValueError as error:
            if "Object arrays" not in str(error):
                raise
            raise NotAGraphError(f"holds Python objects as a pickle, {PICKLE_ADVICE}") from None
