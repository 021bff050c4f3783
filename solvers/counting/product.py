"""The optimal sets of a graph, and how those of its components make up those of the whole."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph, Vertices

Rows = NDArray[np.int32]  # a set in each row: its vertices in any order, and PAD in the other cells
Counts = NDArray[np.object_]  # Python's integers, which have no limit

PAD = -1
CELLS = 2**18  # in one batch of rows


class Optima(Protocol):
    """A graph's optimal sets, which are never all in memory."""

    @property
    def value(self) -> int: ...

    def batches(self) -> Iterator[Rows]:
        """All the sets, each once. No batch is empty."""

    def tally(self) -> tuple[int, Counts]:
        """The number of sets, and for each vertex the number that hold it."""


class Product:
    """Every set has the `fixed` vertices, and one optimal set of each component."""

    def __init__(self, graph: Graph, fixed: Vertices, parts: list[tuple[Optima, Rows]]) -> None:
        """With each part comes a row for each component like it: its vertices in the graph."""
        self._n, self._fixed, self._parts = graph.n, fixed, parts
        self.value = graph.weight_of(fixed) + sum(part.value * len(at) for part, at in parts)

    def tally(self) -> tuple[int, Counts]:
        tallies = [(*part.tally(), copies) for part, copies in self._parts]
        total = math.prod(count ** len(copies) for count, _, copies in tallies)
        holding = np.zeros(self._n, object)
        holding[self._fixed] = total
        for count, own, copies in tallies:
            check_time()
            holding[copies] = own * (total // count)
        return total, holding

    def batches(self) -> Iterator[Rows]:
        """Like an odometer, whose wheels are the components and whose digits are their batches."""
        wheels = [(part, np.append(at, PAD)) for part, copies in self._parts for at in copies]
        turning = [map(names.take, part.batches()) for part, names in wheels]
        digits = [next(wheel) for wheel in turning]
        while True:
            yield from _combinations([self._fixed[None], *digits])
            for i, (part, names) in enumerate(wheels):
                if (batch := next(turning[i], None)) is not None:
                    digits[i] = batch
                    break
                turning[i] = map(names.take, part.batches())
                digits[i] = next(turning[i])
            else:
                return


def _combinations(batches: list[Rows]) -> Iterator[Rows]:
    """Every way to join one row of each. A number's digits say which rows, and most are 0."""
    usual = np.concatenate([batch[0] for batch in batches])
    for first, size in growing_ranges(math.prod(map(len, batches)), len(usual)):
        numbers, rows, end = np.arange(first, first + size), np.tile(usual, (size, 1)), 0
        for batch in batches:
            numbers, digits = np.divmod(numbers, len(batch))
            start, end = end, end + batch.shape[1]
            rows[:, start:end] = batch.take(digits, axis=0)
            if not numbers[-1]:
                break
        yield rows


def growing_ranges(count: int, width: int) -> Iterator[tuple[int, int]]:
    """The start and the size of batches of rows this wide. The first is small, to come at once."""
    first = 0
    while first < count:
        size = min(count - first, 8 * first + 64, 4 * CELLS // (width + 256) + 1)
        yield first, size
        first += size


def rows_of(members: NDArray[np.bool_]) -> Rows:
    return np.where(members, np.arange(members.shape[1], dtype=np.int32), PAD)
