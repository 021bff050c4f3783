"""The open nodes. Each takes its state and seven words."""

from __future__ import annotations

import numpy as np

from ddbench.problems.modelling.model import State
from ddbench.solvers.models.native.mirror import Part, in_python
from ddbench.solvers.models.native.states import INFINITY, States
from ddbench.solvers.models.search.cells import FIRST_ROOM, cells, double

Key = tuple[int, int, int]  # the two numbers of a priority, then an age and a slot of 32 bits each

_SLOT = 2**32 - 1
_WORDS = 7 + 3  # and about one link of a path


class Queue(Part):
    """A node stays in its slot, and a binary heap orders the slots.

    The highest priority leaves first, then the oldest node. Nodes that arrive once the memory is
    used up leave before all others, newest first, which makes the search depth-first.
    """

    def __init__(self, states: States, memory: float) -> None:
        self.states, self.bounds, self.values = states, cells(), cells()
        self.depths, self.paths = cells(dtype=np.int32), cells(dtype=np.int32)
        self.size = self.slots = self.opened = 0
        self.went_over_budget = False
        # Half of it, since the arrays are copied as they grow.
        self._budget = int(memory / 2 / 8 / (_WORDS + states.rows.shape[1]))
        self._room = FIRST_ROOM
        self._heap = cells(3 * FIRST_ROOM)  # past its end are the keys of the free slots

    def priority(self, bound: int, value: int, depth: int) -> tuple[int, int]:
        """The best bound, then the path that has got furthest. A subclass may have another."""
        return bound, abs(value)

    def put(self, state: State, bound: int, value: int, depth: int, path: int) -> None:
        if self.size == self.slots:
            if self.slots == self._room:
                self._grow()
            self._store(self.size, (0, 0, self.slots))
            self.slots += 1
        slot = self._key(self.size)[2] & _SLOT
        self.states[slot] = state
        self.bounds[slot], self.values[slot] = bound, value
        self.depths[slot], self.paths[slot] = depth, path
        self.opened += 1
        first, second = self.priority(bound, value, depth)
        if self.size >= self._budget:
            first, second, self.went_over_budget = INFINITY + 1, self.opened, True
        self._rise(self.size, (first, second, (-self.opened & 2**31 - 1) << 32 | slot))
        self.size += 1

    def take(self) -> int:
        """The slot of the next node, which keeps it until the next `put`."""
        self.size -= 1
        top, last = self._key(0), self._key(self.size)
        place, child = 0, 1
        while child < self.size:
            child += _precedes(self._key(child + 1), self._key(child))
            if not _precedes(self._key(child), last):
                break
            self._store(place, self._key(child))
            place, child = child, 2 * child + 1
        self._store(place, last)
        self._store(self.size, top)
        return top[2] & _SLOT

    def clear(self) -> None:
        self.size = self.slots = 0

    def _rise(self, place: int, key: Key) -> None:
        while place and _precedes(key, self._key((place - 1) >> 1)):
            self._store(place, self._key((place - 1) >> 1))
            place = (place - 1) >> 1
        self._store(place, key)

    def _key(self, place: int) -> Key:
        return self._heap[3 * place], self._heap[3 * place + 1], self._heap[3 * place + 2]

    def _store(self, place: int, key: Key) -> None:
        self._heap[3 * place], self._heap[3 * place + 1], self._heap[3 * place + 2] = key

    @in_python
    def _grow(self) -> None:
        double(self, "states", "bounds", "values", "depths", "paths", "_heap")
        self._room *= 2


def _precedes(a: Key, b: Key) -> bool:
    return (a[0] > b[0]) | (a[0] == b[0]) & ((a[1] > b[1]) | (a[1] == b[1]) & (a[2] > b[2]))
