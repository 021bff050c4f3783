"""What an adjacency matrix means, whichever file or object holds it.

0, NaN, infinity and a masked entry are no edge, and every other entry is one. A matrix that seems
to be filled with another mark, such as -1 or 999, is refused until `no_edge` settles it.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ddbench.formats.building.simple import Reading, from_arcs
from ddbench.formats.problems import DoubtError, FileError, check_graph_size
from ddbench.formats.text.table import Integers

EDGES_ADVICE = "if these are edges, make a graph of them with networkx.from_edgelist(edges)"


def from_matrix(
    matrix: Any,
    format: str = "matrix",
    labels: Sequence[Hashable] | None = None,
    no_edge: float | None = None,
) -> Reading:
    """Read a dense or sparse matrix. Give a blank cell as NaN."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        advice = f"; {EDGES_ADVICE}" if 2 in matrix.shape else ""
        raise FileError(f"an adjacency matrix must be square, not of shape {matrix.shape}{advice}")
    if matrix.dtype.kind not in "biuf":
        raise FileError(f"an adjacency matrix must hold real numbers, not {matrix.dtype} values")
    n = matrix.shape[0]
    places: tuple[Any, ...]
    if hasattr(matrix, "tocoo"):
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        places, values = (entries.row, entries.col), entries.data
    else:
        if np.ma.is_masked(matrix):
            matrix = matrix.astype(float).filled(np.nan)
        check_graph_size(n, int(np.count_nonzero(matrix)) // 2)
        places = np.nonzero(matrix)
        values = np.asarray(matrix)[places]
    pairs = np.column_stack(places).astype(np.int64)
    return from_entries(format, range(n) if labels is None else labels, pairs, values, no_edge)


def from_entries(
    format: str, labels: Sequence[Hashable], pairs: Integers, values: Any, no_edge: float | None
) -> Reading:
    """`pairs` has the row and the column of each value. An entry that is not listed is 0."""
    arcs, values = edges_among(len(labels), pairs, values, no_edge)
    return from_arcs(format, labels, arcs, weighted=bool((values != 1).any()))


def edges_among(
    n: int, pairs: Integers, values: Any, no_edge: float | None
) -> tuple[Integers, Any]:
    """The entries that are edges, and their values."""
    is_edge = (values != 0) & np.isfinite(values)
    is_dense = 4 * np.count_nonzero(is_edge) > n * (n - 1)
    if is_dense and no_edge is None and (values[is_edge] != 1).any():
        _refuse_filler(n, pairs[is_edge], values[is_edge])
    if no_edge:
        is_edge &= values != no_edge
    arcs, lengths = pairs[is_edge], values[is_edge]
    if no_edge and is_dense:
        # Where another mark has taken the place of 0 as the filling, 0 is a length like any other.
        zeros = np.argwhere(~_joined(n, pairs[values != 0]) & ~np.eye(n, dtype=bool))
        if len(zeros) < np.count_nonzero(_joined(n, pairs[values == no_edge])):
            return np.concatenate([arcs, zeros]), np.append(lengths, np.zeros(len(zeros)))
    return arcs, lengths


def _joined(n: int, pairs: Integers) -> Any:
    """For any two different vertices, whether they are among the pairs in either order."""
    table = np.zeros((n, n), bool)
    table[pairs[:, 0], pairs[:, 1]] = table[pairs[:, 1], pairs[:, 0]] = pairs[:, 0] != pairs[:, 1]
    return table


def _refuse_filler(n: int, pairs: Integers, values: Any) -> None:
    """A filler is more common than the pairs without an edge, and is unlike the other values."""
    joined = np.count_nonzero(_joined(n, pairs)) // 2
    gaps = n * (n - 1) // 2 - joined
    kinds, counts = np.unique(values[pairs[:, 0] != pairs[:, 1]], return_counts=True)
    if not joined or (len(kinds) == 1 and (gaps or kinds[0] == 1 or n < 3)):
        return
    counts = counts * joined / counts.sum()  # in pairs, since a matrix may give one triangle
    for place in (0, -1) if kinds[0] < 0 else (-1,):
        value, count, others = kinds[place], counts[place], np.delete(kinds, place)
        runner_up = np.delete(counts, place).max(initial=0)
        is_common = count > min((joined + gaps) / 2, 3 + 3 * runner_up)
        is_apart = value < 0 < others.min(initial=1) or value >= max([99, *2.0 * others[-1:]])
        if count > gaps and (is_common or is_apart):
            shown = str(value).removesuffix(".0")
            zeros = " (0 off the diagonal is then an edge of length 0)" if gaps else ""
            raise DoubtError(
                f"{shown} fills {count / (joined + gaps):.0%} of the matrix, and may mean that "
                f"there is no edge; pass --no-edge {shown} if it does{zeros}, or --no-edge 0 if it "
                "is an edge's weight (no_edge= in Python)"
            )


def are_vertices(array: Any) -> bool:
    """Whether these could be the numbers of vertices."""
    is_real = isinstance(array, np.ndarray) and array.dtype.kind in "iuf"
    return is_real and bool(((array == np.floor(array)) & (array >= 0) & (array < 2**53)).all())


def refuse_small_table(array: Any, advice: str) -> None:
    """Two edges make a square array too, and so do three edges with their weights."""
    if array.shape not in ((2, 2), (3, 3)) or not isinstance(array, np.ndarray):
        return
    ends = array[:, :2]
    is_matrix = len(array) == 3 and ((array == array.T).all() or not array.diagonal().any())
    if are_vertices(ends) and len(set(ends.flat)) > 2 and not is_matrix:
        raise FileError(
            f"this {len(array)} by {len(array)} array may be a matrix or a list of edges; if it "
            f"is a matrix, pass --no-edge 0 (no_edge=0 in Python); {advice}"
        )
