"""The nodes of a diagram that wait for their layer, one for each state, and which layer is next."""

from __future__ import annotations

import numpy as np

from ddbench.problems.modelling.model import Model, State, defines
from ddbench.problems.modelling.paths import variables_of
from ddbench.problems.modelling.sets import Set
from ddbench.solvers.models.native.mirror import Part, apart, in_python
from ddbench.solvers.models.native.states import States, digest, same
from ddbench.solvers.models.search.cells import FIRST_ROOM, cells, double

TERMINAL, ROOT = range(2)  # other nodes are numbered as they are made
NONE = -1

_COUNTER_BITS = 32


class Pool(Part):
    """Each layer takes all the waiting nodes.

    Only those and the layer's still need their states, which therefore lie in a ring.
    """

    def __init__(self, model: Model, states: States) -> None:
        self.model, self.depth, self.nodes = model, 0, 0
        self.waiting, self.size = cells(), 0
        self.layer, self.layer_size = cells(), 0
        self._states, self.room, self._oldest = states, FIRST_ROOM, 0
        self._retired: list[object] = []  # a vector that is being read may lie in an older ring
        self._order = np.array([*variables_of(model), 0], np.int64).data
        self._variables = model.depth()
        # Open addressing from a state to `_offset` + its node. Slots under `_floor` are empty.
        self._table, self._slots, self._load = cells(4 * FIRST_ROOM), 4 * FIRST_ROOM, 0
        self._offset = self._floor = 1

    def begin(self, state: State, depth: int) -> None:
        self._offset += self.nodes
        self._floor, self._load = self._offset, 0
        self.depth, self.size, self.nodes, self._oldest = depth, 0, ROOT, ROOT
        self.waiting[0], self.size = self.new_node(state), 1
        self.begin_order(state)

    def begin_order(self, state: State) -> None:
        pass

    def state_of(self, node: int) -> State:
        return self._states[node & self.room - 1]

    def take_layer(self) -> int:
        """Move nodes from the pool to the layer, and return its variable."""
        for i in range(self.size):
            self.layer[i] = self.waiting[i]
        self._oldest, self.layer_size, self.size = self.waiting[0], self.size, 0
        return self._order[self.depth]

    def descend(self) -> None:
        """From now on, the nodes that arrive are the layer's children."""
        self.depth += 1
        self._floor, self._load = self._offset + self.nodes, 0

    def undecided(self, state: State, depth: int) -> int:
        return self._variables - depth

    def is_complete(self, state: State) -> bool:
        return self.depth == self._variables

    def check_arc(self, parent: State, variable: int, child: State) -> None:
        pass

    def new_node(self, state: State) -> int:
        if self.nodes - self._oldest == self.room:
            self._grow()
        self._states[self.nodes & self.room - 1] = state
        self.nodes += 1
        return self.nodes - 1

    def node_for(self, state: State) -> int:
        """The waiting node with this state. It may be new."""
        if 4 * self._load > self._slots:
            self._rebuild_table()
        slot = digest(state) & self._slots - 1
        while self._table[slot] >= self._floor:
            node: int = self._table[slot] - self._offset
            if node >= self._oldest and same(self.state_of(node), state):
                return node
            slot = slot + 1 & self._slots - 1
        node = self.new_node(state)
        self._table[slot], self.waiting[self.size] = self._offset + node, node
        self.size, self._load = self.size + 1, self._load + 1
        return node

    @apart
    def _rebuild_table(self) -> None:
        if 8 * self.size > self._slots:
            self._grow_table()
        self._offset += self.nodes
        self._floor, self._load = self._offset, self.size
        for i in range(self.size):
            slot = digest(self.state_of(self.waiting[i])) & self._slots - 1
            while self._table[slot] >= self._floor:
                slot = slot + 1 & self._slots - 1
            self._table[slot] = self._offset + self.waiting[i]

    @in_python
    def _grow_table(self) -> None:
        self._slots *= 2
        self._table = cells(self._slots)

    @in_python
    def _grow(self) -> None:
        self._retired.append(ring := self._states.rows)
        self._states.rows, self.room = np.concatenate([ring, ring]), 2 * self.room
        double(self, "waiting", "layer")


class LongArcPool(Pool):
    """A layer takes only the nodes that have its variable pending. This is what `order` is given.

    For each variable, the nodes that have it pending are counted. The counters are bit-sliced, so
    that one operation on words serves 64 variables.
    """

    def __init__(self, model: Model, states: States) -> None:
        super().__init__(model, states)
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

    def begin_order(self, state: State) -> None:
        self._root[0], self._counted, self._bits = state, 0, 2
        for bit in range(_COUNTER_BITS):
            self._counters[bit] = (self._digits(0) - self._digits(0),)

    def take_layer(self) -> int:
        while self.size >> self._bits:
            self._bits += 1
        nothing = self._digits(0) - self._digits(0)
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

    def is_complete(self, state: State) -> bool:
        return not self.model.pending(state)

    def check_arc(self, parent: State, variable: int, child: State) -> None:
        if not self.model.pending(child) <= self.model.pending(parent).minus(variable):
            raise ValueError("a step must take its variable out of those pending, and add none")

    def _pending_at(self, node: int) -> Set:
        return self.model.pending(self.state_of(node))  # type: ignore[no-any-return]

    def _digits(self, bit: int) -> Set:
        return self._counters[bit][0]  # type: ignore[no-any-return]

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
