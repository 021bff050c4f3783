"""The best values with which states have been reached, so that no worse way to one is searched."""

from __future__ import annotations

from ddbench.problems.modelling.model import Model, State, defines
from ddbench.solvers.models.native.mirror import Part, apart, in_python
from ddbench.solvers.models.native.states import States, digest, same
from ddbench.solvers.models.search.cells import FIRST_ROOM, cells, double

# The words of a group in the table. Its entries lie together, with the lowest value first.
_DIGEST, _DEPTH, _START, _COUNT, _ROOM = range(5)
_WORDS = 5

# Of the better entries, only the nearest few are tried. Where states differ in one resource, the
# nearest is enough, and elsewhere a miss only costs time.
_MOST_TRIED = 8


class Cache(Part):
    """Without dominance, each state is a group of its own. When full, it forgets everything."""

    def __init__(self, model: Model, states: States, memory: float) -> None:
        self.model, self.has_dominance = model, defines(model, "dominates")
        self._states, self._values = states, cells()
        self._used, self._room, self._groups, self._slots = 0, FIRST_ROOM, 0, 2 * FIRST_ROOM
        self._table, self._old_table = cells(_WORDS * self._slots), cells(0)
        self.memory = int(memory)

    @apart
    def beats(self, state: State, value: int, depth: int, or_equals: bool) -> bool:
        """Whether an entry is as good. The node's own counts only with `or_equals`."""
        group = self._group(self._digest(state, depth), depth)
        return self._is_beaten(group, self._place(group, value), state, value, or_equals)

    @apart
    def admit(self, state: State, value: int, depth: int) -> bool:
        """Enter the node in place of those that it beats, unless an entry is as good."""
        if 2 * self._groups >= self._slots:
            self._widen_table()
        code = self._digest(state, depth)
        group = self._group(code, depth)
        place = self._place(group, value)
        if self._is_beaten(group, place, state, value, True):
            return False
        room = self._table[group + _ROOM]
        if self._table[group + _COUNT] == room:
            if self._used + 2 * room >= self._room and not self._has_grown():
                return True
            self._move(group, max(2 * room, 1))
            self._table[group + _DIGEST], self._table[group + _DEPTH] = code, depth
            self._groups += room == 0
        self._insert(group, place, state, value)
        return True

    def _digest(self, state: State, depth: int) -> int:
        if self.has_dominance:
            return digest((depth, self.model.pending(state), self.model.group(state)))
        return digest((depth, state))

    def _group(self, code: int, depth: int) -> int:
        """Where the group is in the table, or the empty place for it."""
        table, slot = self._table, code & self._slots - 1
        while table[_WORDS * slot + _ROOM]:
            if table[_WORDS * slot + _DIGEST] == code and table[_WORDS * slot + _DEPTH] == depth:
                break
            slot = slot + 1 & self._slots - 1
        return _WORDS * slot

    def _place(self, group: int, value: int) -> int:
        """How many of the group's entries have a lower value."""
        start, low, high = self._table[group + _START], 0, self._table[group + _COUNT]
        while low < high:
            middle = (low + high) >> 1
            is_lower = self._values[start + middle] < value
            low, high = middle + 1 if is_lower else low, high if is_lower else middle
        return low

    def _is_beaten(self, group: int, place: int, state: State, value: int, or_equals: bool) -> bool:
        # Every entry of equal value is tried, or two nodes might each be dropped for the other.
        start = self._table[group + _START]
        for entry in range(start + place, start + self._table[group + _COUNT]):
            other, is_better = self._states[entry], self._values[entry] > value
            if is_better and entry - start - place >= _MOST_TRIED:
                break
            if same(other, state):
                return is_better or or_equals
            if self._dominates(other, state):
                return True
        return False

    def _dominates(self, a: State, b: State) -> bool:
        # With long arcs, an ancestor could otherwise dominate the only way on from it.
        return self.model.dominates(a, b) and self.model.pending(a) == self.model.pending(b)

    def _insert(self, group: int, place: int, state: State, value: int) -> None:
        start = self._table[group + _START]
        low, high, end = start + place, start + place, start + self._table[group + _COUNT]
        while low > start and self._replaces(state, low - 1):
            low -= 1
        while high < end and self._values[high] == value and self._replaces(state, high):
            high += 1
        shift = low + 1 - high
        for i in range(end - high if shift else 0):
            entry = end - 1 - i if shift > 0 else high + i
            self._copy(entry, entry + shift)
        self._states[low], self._values[low] = state, value
        self._table[group + _COUNT] += shift

    def _replaces(self, state: State, entry: int) -> bool:
        return same(state, self._states[entry]) or self._dominates(state, self._states[entry])

    def _move(self, group: int, room: int) -> None:
        for i in range(self._table[group + _COUNT]):
            self._copy(self._table[group + _START] + i, self._used + i)
        self._table[group + _START], self._table[group + _ROOM] = self._used, room
        self._used += room

    def _copy(self, source: int, target: int) -> None:
        self._states[target], self._values[target] = self._states[source], self._values[source]

    def _has_grown(self) -> bool:
        self._grow_entries()
        return self._used > 0

    def _widen_table(self) -> None:
        slots = self._slots
        self._grow_table()
        for old in range(0, _WORDS * slots if self._groups else 0, _WORDS):
            if self._old_table[old + _ROOM]:
                new = self._group(self._old_table[old + _DIGEST], self._old_table[old + _DEPTH])
                for word in range(_WORDS):
                    self._table[new + word] = self._old_table[old + word]

    @in_python
    def _grow_table(self) -> None:
        if self._may_grow():
            self._slots *= 2
            self._old_table, self._table = self._table, cells(_WORDS * self._slots)

    @in_python
    def _grow_entries(self) -> None:
        if self._may_grow():
            self._room *= 2
            double(self, "_states", "_values")

    @in_python
    def _may_grow(self) -> bool:
        self._old_table = cells(0)
        if 3 * (self._table.nbytes + self._values.nbytes + self._states.rows.nbytes) < self.memory:
            return True
        self._table, self._used, self._groups = cells(_WORDS * self._slots), 0, 0
        return False
