"""The nodes of a diagram that wait for their layer, one for each state, and which layer is next."""

from __future__ import annotations

import numpy as np

from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import variables_of
from ddbench.problems.modelling.sets import Set
from ddbench.solvers.engines.diagram.width import select
from ddbench.solvers.models.native.mirror import apart, in_python
from ddbench.solvers.models.native.states import FIRST_ROOM, States, digest, same
from ddbench.solvers.models.search.table import Table, cells

TERMINAL, ROOT = range(2)  # other nodes are numbered as they are made

_COUNTER_BITS = 32

_select = select.py_func  # type: ignore[attr-defined]


class Pool(Table):
    """Each layer takes all the waiting nodes, of which there are `size`.

    Only those and the layer's still need their states, which therefore lie in a ring. By place in
    the `layer`, a node's rank is `first` and `second`.
    """

    def __init__(self, model: Model, states: States, nodes: Table) -> None:
        super().__init__("waiting layer first second work", ring=states.alike())
        self.model, self.nodes, self._variables = model, nodes, model.depth()
        self.depth = self.layer_size = self._oldest = 0
        self._retired: list[object] = []  # a vector that is being read may lie in an older ring
        self._order = np.array([*variables_of(model), 0])
        # Open addressing from a state to `_offset` + its node. Slots under `_floor` are empty.
        self._table, self._slots, self._load = cells(8 * FIRST_ROOM), 8 * FIRST_ROOM, 0
        self._offset = self._floor = 1

    def begin(self, state: State, depth: int) -> None:
        self._offset += self.nodes.size
        self._floor, self._load = self._offset, 0
        self.depth, self.nodes.size, self._oldest = depth, ROOT, ROOT
        self.stage(state)
        self.waiting[0], self.size = self.nodes.add(), 1

    def state_of(self, node: int) -> State:
        return self.ring[node & self.room - 1]

    def take_layer(self) -> int:
        """Move nodes from the pool to the layer, and return its variable."""
        for i in range(self.size):
            self.layer[i] = self.waiting[i]
        self._oldest, self.layer_size, self.size = self.waiting[0], self.size, 0
        return int(self._order[self.depth])

    def descend(self) -> None:
        """From now on, the nodes that arrive are the layer's children."""
        self.depth += 1
        self._floor, self._load = self._offset + self.nodes.size, 0

    def undecided(self, state: State, depth: int) -> int:
        return self._variables - depth

    def check_arc(self, parent: State, variable: int, child: State) -> None:
        pass

    def stage(self, state: State) -> State:
        """Store the state for the next node that is added, and read it back in the usual types."""
        if self.nodes.size - self._oldest == self.room:
            self.grow()
        self.ring[self.nodes.size & self.room - 1] = state
        return self.state_of(self.nodes.size)

    def staged_node(self) -> int:
        """The waiting node with the state that was staged. It may be new."""
        if 4 * self._load > self._slots:
            self._rebuild_table()
        row = self.ring.row(self.nodes.size & self.room - 1)
        slot = digest(row) & self._slots - 1
        while self._table[slot] >= self._floor:
            node: int = self._table[slot] - self._offset
            if node >= self._oldest and same(self.ring.row(node & self.room - 1), row):
                return node
            slot = slot + 1 & self._slots - 1
        node = self.nodes.add()
        self._table[slot], self.waiting[self.size] = self._offset + node, node
        self.size, self._load = self.size + 1, self._load + 1
        return node

    @apart
    def put_best_first(self, count: int) -> None:
        """Ties go to later nodes. The layer's best `count` keep their order, as do the others."""
        first, second, work, size = self.first, self.second, self.work, self.layer_size
        for i in range(size):
            work[i] = first[i]
        border, ties, places = _select(work, size, count), 0, count
        for i in range(size):
            work[ties] = second[i]
            ties, places = ties + (first[i] == border), places - (first[i] > border)
        second_border, ahead, behind = _select(work, ties, places), count, size
        for i in range(ties):
            places -= work[i] > second_border
        for i in range(size - 1, -1, -1):  # without a branch, which could not be predicted
            is_level = first[i] == border
            is_tied = is_level & (second[i] == second_border)
            is_above = (first[i] > border) | is_level & (second[i] > second_border)
            is_kept = int(is_above | is_tied & (places > 0))
            places, ahead, behind = places - is_tied, ahead - is_kept, behind - 1 + is_kept
            work[behind + is_kept * (ahead - behind)] = self.layer[i]
        for i in range(size):
            self.layer[i] = work[i]

    @apart
    def _rebuild_table(self) -> None:
        self._offset += self.nodes.size
        self._floor, self._load, self._slots = self._offset, self.size, 8 * self.room
        for i in range(self.size):
            slot = digest(self.ring.row(self.waiting[i] & self.room - 1)) & self._slots - 1
            while self._table[slot] >= self._floor:
                slot = slot + 1 & self._slots - 1
            self._table[slot] = self._offset + self.waiting[i]

    @in_python
    def grow(self) -> None:
        self._retired.append(old := self.ring.rows)
        super().grow()
        self.ring.rows[len(old) :] = old


class LongArcPool(Pool):
    """A layer takes only the nodes that have its variable pending. This is what `order` is given.

    For each variable, the nodes that have it pending are counted. The counters are bit-sliced, so
    that one operation on words serves 64 variables.
    """

    def __init__(self, model: Model, states: States, nodes: Table) -> None:
        super().__init__(model, states, nodes)
        self._has_order, self._counted, self._bits = defines(model, "order"), 0, 0
        self._root = states.alike(1)
        self._counters = States((Set(0),), states.set_words, _COUNTER_BITS)

    def root(self) -> State:
        """The state at the top of the diagram."""
        return self._root[0]

    def state(self, index: int) -> State:
        """That of one of the `size` waiting nodes."""
        if not 0 <= index < self.size:
            raise IndexError("there is no such waiting node")
        return self.state_of(self.waiting[index])

    def pending(self) -> Set:
        """The variables that some waiting node has to decide."""
        union = self._digits(0)
        for bit in range(1, self._bits):
            union |= self._digits(bit)
        return union

    def count(self, variable: int) -> int:
        """How many waiting nodes have to decide the variable."""
        total = 0
        for bit in range(self._bits):
            total += (variable in self._digits(bit)) << bit
        return total

    def rarest(self) -> Set:
        """The pending variables with the lowest count."""
        fewest = self.pending()
        for bit in range(self._bits - 1, -1, -1):
            lower = fewest - self._digits(bit)
            fewest = lower if lower else fewest
        return fewest

    def begin(self, state: State, depth: int) -> None:
        Pool.begin(self, state, depth)
        self._root[0], self._counted, self._bits = state, 0, 0

    def take_layer(self) -> int:
        nothing = self._digits(0) - self._digits(0)
        while max(self.size, 2) >> self._bits:
            self._counters[self._bits], self._bits = (nothing,), self._bits + 1
        self._tally(self.waiting, self._counted, self.size, nothing)
        variable = self.model.order(self) if self._has_order else self.pending().first()
        chosen, taken, kept = nothing.plus(variable), 0, 0
        self._oldest = self.waiting[0]
        for i in range(self.size):  # without a branch, which could not be predicted
            node = self.waiting[i]
            self.layer[taken], self.waiting[kept] = node, node
            taken += bool(self._pending_at(node) & chosen)
            kept = i + 1 - taken
        if not taken:
            raise ValueError("order gave a variable that no waiting node has pending")
        self._tally(self.layer, 0, taken, self.pending())
        self.layer_size, self.size, self._counted = taken, kept, kept
        return variable

    def descend(self) -> None:
        pass  # the table may keep the layer's nodes, as their variable is never pending again

    def undecided(self, state: State, depth: int) -> int:
        return len(self.model.pending(state))

    def check_arc(self, parent: State, variable: int, child: State) -> None:
        if not self.model.pending(child) <= self.model.pending(parent).minus(variable):
            raise ValueError("a step must take its variable out of those pending, and add none")

    def _digits(self, bit: int) -> Set:
        return self._counters[bit][0]  # type: ignore[no-any-return]

    def _pending_at(self, node: int) -> Set:
        return self.model.pending(self.state_of(node))  # type: ignore[no-any-return]

    def _tally(self, nodes: memoryview, start: int, stop: int, flip: Set) -> None:
        """Count these nodes or, for the variables in `flip`, stop counting them.

        They go in four at a time, through carry-save adders.
        """
        ones, twos, nothing = self._digits(0) ^ flip, self._digits(1) ^ flip, flip - flip
        for i in range(start, stop, 4):
            second = self._pending_at(nodes[i + 1]) if i + 1 < stop else nothing
            third = self._pending_at(nodes[i + 2]) if i + 2 < stop else nothing
            fourth = self._pending_at(nodes[i + 3]) if i + 3 < stop else nothing
            ones, early = _add(ones, self._pending_at(nodes[i]), second)
            ones, late = _add(ones, third, fourth)
            twos, carry = _add(twos, early, late)
            for bit in range(2, self._bits):
                digits = self._digits(bit)
                self._counters[bit] = (digits ^ carry,)
                carry &= digits ^ flip
        self._counters[0], self._counters[1] = (ones ^ flip,), (twos ^ flip,)


def _add(a: Set, b: Set, c: Set) -> tuple[Set, Set]:
    half = a ^ b
    return half ^ c, a & b | half & c
