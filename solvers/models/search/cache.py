"""The best values with which states have been reached, so that no worse way to one is searched."""

from __future__ import annotations

from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import dominates
from ddbench.solvers.models.native.mirror import Part, apart, in_python
from ddbench.solvers.models.native.states import FIRST_ROOM, States, digest, same
from ddbench.solvers.models.search.table import Table, cells

# The words of a group in the hash table. Its entries lie together, with the lowest value first.
_DIGEST, _DEPTH, _START, _COUNT, _ROOM, _WORDS = range(6)

_ASKED = 0  # the entry that holds the state in question

# Of the better entries, only the nearest few are tried. Where states differ in one resource, the
# nearest is enough, and elsewhere a miss only costs time.
_MOST_TRIED = 8


class Cache(Part):
    """Without dominance, each state is a group of its own. When full, it forgets everything."""

    def __init__(self, model: Model, states: States, memory: float) -> None:
        self.model, self.has_dominance = model, defines(model, "dominates")
        self.memory, self._entries = int(memory), Table("value", state=states.alike())
        self._slots, self._groups, self._entries.size = 16 * FIRST_ROOM, 0, 1
        self._table = cells(_WORDS * self._slots)

    @apart
    def beats(self, state: State, value: int, depth: int) -> bool:
        """Whether an entry is as good, other than the node's own."""
        group = self._group(state, depth)
        return self._is_beaten(group, self._place(group, value), state, value, False)

    @apart
    def admit(self, state: State, value: int, depth: int) -> bool:
        """Enter the node in place of those that it beats, unless an entry is as good."""
        group, entries, table = self._group(state, depth), self._entries, self._table
        place, room = self._place(group, value), table[group + _ROOM]
        if self._is_beaten(group, place, state, value, True):
            return False
        if table[group + _COUNT] == room:  # it moves to the end, with twice the room
            start = entries.size
            for _ in range(max(2 * room, 1)):
                entries.add()
            for i in range(room):
                self._copy(table[group + _START] + i, start + i)
            table[group + _START], table[group + _ROOM] = start, entries.size - start
            self._groups += room == 0
        self._insert(group, place, state, value)
        if 2 * self._groups > self._slots or entries.size > self._most_entries():
            self._forget()
        return True

    @apart
    def _group(self, state: State, depth: int) -> int:
        """Where the state's group is in the table. It may be empty."""
        table, self._entries.state[_ASKED] = self._table, state
        if self.has_dominance:
            code = hash((depth, self.model.pending(state), self.model.group(state)))
        else:
            code = digest(self._entries.state.row(_ASKED)) ^ depth * 1_000_003
        group = _WORDS * (code & self._slots - 1)
        while table[group + _ROOM]:
            if table[group + _DIGEST] == code and table[group + _DEPTH] == depth:
                return group
            group = group + _WORDS if group + _WORDS < _WORDS * self._slots else 0
        table[group + _DIGEST], table[group + _DEPTH] = code, depth
        return group

    def _place(self, group: int, value: int) -> int:
        """How many of the group's entries have a lower value."""
        start, low, high = self._table[group + _START], 0, self._table[group + _COUNT]
        while low < high:
            middle = (low + high) >> 1
            is_lower = self._entries.value[start + middle] < value
            low, high = middle + 1 if is_lower else low, high if is_lower else middle
        return low

    def _is_beaten(self, group: int, place: int, state: State, value: int, or_equals: bool) -> bool:
        # Every entry of equal value is tried, or two nodes might each be dropped for the other.
        start, entries = self._table[group + _START], self._entries
        for entry in range(start + place, start + self._table[group + _COUNT]):
            is_better: bool = entries.value[entry] > value
            if is_better and entry - start - place >= _MOST_TRIED:
                break
            if same(entries.state.row(entry), entries.state.row(_ASKED)):
                return is_better or or_equals
            if dominates(self.model, entries.state[entry], state):
                return True
        return False

    def _insert(self, group: int, place: int, state: State, value: int) -> None:
        start, entries = self._table[group + _START], self._entries
        low, high, end = start + place, start + place, start + self._table[group + _COUNT]
        while low > start and self._replaces(state, low - 1):
            low -= 1
        while high < end and entries.value[high] == value and self._replaces(state, high):
            high += 1
        shift = low + 1 - high
        for i in range(end - high if shift else 0):
            entry = end - 1 - i if shift > 0 else high + i
            self._copy(entry, entry + shift)
        entries.state[low], entries.value[low] = state, value
        self._table[group + _COUNT] += shift

    def _replaces(self, state: State, entry: int) -> bool:
        states = self._entries.state
        is_same: bool = same(states.row(entry), states.row(_ASKED))
        return is_same or dominates(self.model, state, states[entry])

    def _copy(self, source: int, target: int) -> None:
        entries = self._entries
        entries.state[target], entries.value[target] = entries.state[source], entries.value[source]

    def _most_entries(self) -> int:
        """They and the table get half each, and are copied as they grow."""
        return max(self.memory // (32 * (1 + len(self._entries.state.row(_ASKED)))), FIRST_ROOM)

    @in_python
    def _forget(self) -> None:
        if 2 * self._groups > self._slots and 8 * self._table.nbytes < self.memory:
            self._slots *= 4
        self._table, self._entries.size, self._groups = cells(_WORDS * self._slots), 1, 0
