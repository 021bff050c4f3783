"""The open nodes. Each takes its state and six words."""

from __future__ import annotations

from typing import Any

import numpy as np

from ddbench.problems.modelling.model import State
from ddbench.solvers.models.native.mirror import in_python
from ddbench.solvers.models.native.states import FIRST_ROOM, States
from ddbench.solvers.models.search.table import INFINITY, Table, cells

Key = tuple[int, int, int]  # the two numbers of a priority, then an age and a row of 32 bits each

_ROW = 2**32 - 1
_WORDS = 6 + 3  # and about one link of a path


class Queue(Table):
    """A node stays in its row, and a binary heap orders the rows. Past its end are the free ones.

    The highest priority leaves first, then the oldest node. Nodes that arrive once the memory is
    used up leave before all others, newest first, which makes the search depth-first.
    """

    def __init__(self, states: States, memory: float) -> None:
        super().__init__("bound value", "depth path", state=states, heap=cells(3 * FIRST_ROOM))
        self.open, self._opened, self.went_over_budget = 0, 0, False
        # Half of it, since the arrays are copied as they grow.
        self._budget = int(memory / 2 / 8 / (_WORDS + states.rows.shape[1]))

    def priority(self, bound: int, value: int, depth: int) -> tuple[int, int]:
        """The best bound, then the path that has got furthest. A subclass may have another."""
        return bound, abs(value)

    def put(self, state: State, bound: int, value: int, depth: int, path: int) -> None:
        row = self.add() if self.open == self.size else self._key(self.open)[2] & _ROW
        self.state[row], self.bound[row], self.value[row] = state, bound, value
        self.depth[row], self.path[row] = depth, path
        self._opened += 1
        first, second = self.priority(bound, value, depth)
        if self.open >= self._budget:
            first, second, self.went_over_budget = INFINITY + 1, self._opened, True
        place, key = self.open, (first, second, (-self._opened & 2**31 - 1) << 32 | row)
        while place and _precedes(key, self._key((place - 1) >> 1)):
            self._store(place, self._key((place - 1) >> 1))
            place = (place - 1) >> 1
        self._store(place, key)
        self.open += 1

    def take(self) -> int:
        """The row of the next node, which keeps it until the next `put`."""
        self.open -= 1
        top, last = self._key(0), self._key(self.open)
        place, child = 0, 1
        while child < self.open:
            child += _precedes(self._key(child + 1), self._key(child))
            if not _precedes(self._key(child), last):
                break
            self._store(place, self._key(child))
            place, child = child, 2 * child + 1
        self._store(place, last)
        self._store(self.open, top)
        return top[2] & _ROW

    @in_python
    def open_rows(self, places: int | slice = slice(None)) -> Any:
        """By place in the heap."""
        return np.asarray(self.heap)[2 : 3 * self.open : 3][places] & _ROW

    def _key(self, place: int) -> Key:
        return self.heap[3 * place], self.heap[3 * place + 1], self.heap[3 * place + 2]

    def _store(self, place: int, key: Key) -> None:
        self.heap[3 * place], self.heap[3 * place + 1], self.heap[3 * place + 2] = key


def _precedes(a: Key, b: Key) -> bool:
    return (a[0] > b[0]) | (a[0] == b[0]) & ((a[1] > b[1]) | (a[1] == b[1]) & (a[2] > b[2]))
