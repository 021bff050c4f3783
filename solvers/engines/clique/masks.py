"""Sets of vertices as Python integers, for the steps that run outside kernels."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph, weights_or_ones
from ddbench.solvers.kernels.bitsets import Sets


def mask_of(vertices: Iterable[int]) -> int:
    return sum(1 << v for v in vertices)


def members(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of_array(vertices: NDArray[np.integer]) -> int:
    """As `mask_of`, and faster for many vertices."""
    flags = np.zeros(vertices.max(initial=0) + 1, np.uint8)
    flags[vertices] = 1
    return mask_of_words(np.packbits(flags, bitorder="little"))


def mask_of_words(words: NDArray[np.unsignedinteger]) -> int:
    """A bitset that is stored as in `Sets`, with its lowest word first."""
    return int.from_bytes(words.tobytes(), "little")


def members_array(mask: int) -> NDArray[np.intp]:
    data = np.frombuffer(mask.to_bytes(mask.bit_length() // 8 + 1, "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(data, bitorder="little"))


def row_masks(rows: Sets) -> list[int]:
    return [mask_of_words(row) for row in rows.array]


def cover_bound(rows: list[int], weights: Sequence[int], vertices: int | None = None) -> int:
    """The bound of cliques that take the first vertices that fit, and split their weights."""
    left, owed, total = (1 << len(weights)) - 1 if vertices is None else vertices, list(weights), 0
    while left:
        check_time()
        joinable, clique = left, []
        while joinable:
            clique.append(next(members(joinable)))
            joinable &= rows[clique[-1]]
        share = min([owed[v] for v in clique])
        total += share
        for v in clique:
            owed[v] -= share
            left ^= (not owed[v]) << v
    return total


def weight_list(graph: Graph) -> list[int]:
    return list(weights_or_ones(graph).tolist())
