"""Count and list the optimal independent sets of a connected graph through its tree diagram.

The diagram drops ties, but still tells what each region is worth. So it is traced from the top
down, along every choice that loses nothing. A state of a vertex is such a choice in its separator.
The ways to complete each state are then counted from the bottom up. Some states have none, as a
region's worth is only a bound.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph, weights_or_ones
from ddbench.solvers.counting.product import Counts, Rows, growing_ranges, rows_of
from ddbench.solvers.engines.thin.diagram import TreeDiagram
from ddbench.solvers.engines.thin.layout import lay_out
from ddbench.solvers.engines.thin.order import MOST_WIDTH, OrderSearch

_ORDER_WORK, _DIAGRAM_WORK, _STATES_IN_A_TURN = 5_000_000, 25_000_000, 50_000  # each some 10 ms
_EASY_ORDER = 24  # vertices of a separator; past it, a sweep's order is tried too
_EASY_LAYER, _WHILE_HOPELESS = 10_000, 20  # nodes, and what a turn costs if far more are expected
_BYTES_OF_A_NODE, _BYTES_OF_A_STATE = 64, 64  # with room to grow, and without the digits of counts
_MOST_LISTED = 2**61  # sets; so many would take millennia


class Traced:
    """A vertex's arrays have a column for each state, and two rows: without it, and with it."""

    value: int
    is_complete = False

    def __init__(self, graph: Graph, most_bytes: int) -> None:
        self._graph, self._room = graph, most_bytes
        self._children: list[list[int]] = [[] for _ in range(graph.n + 1)]
        self._ways: dict[int, Counts] = {}  # to complete the state
        self._leads: dict[int, NDArray[np.int32]] = {}  # from the parent's choice to an own state

    def turns(self, patience: float) -> Iterator[None]:
        """They end early if memory runs out, or the diagram takes more than `patience` turns."""
        order = yield from _narrow_order(self._graph)
        if order.width > MOST_WIDTH:
            return
        diagram = TreeDiagram(self._graph, order.elimination)
        while not diagram.done:
            patience -= min(1 + diagram.expected_width / _EASY_LAYER, _WHILE_HOPELESS)
            if patience < 0 or diagram.nodes * _BYTES_OF_A_NODE > self._room:
                return
            diagram.advance(_DIAGRAM_WORK)
            yield
        self._order = diagram.tree.order.array.tolist()
        for v in self._order:
            self._children[diagram.tree.parent[v]].append(v)
        work = 0
        for steps in (self._trace(diagram), self._count()):
            for cost, size in steps:
                self._room -= size
                if self._room < 0:
                    return
                if (work := work + cost) > _STATES_IN_A_TURN:
                    yield
                    work = 0
        self.is_complete = True

    def _trace(self, diagram: TreeDiagram) -> Iterator[tuple[int, int]]:
        """Yields the work of each vertex, and the bytes that it keeps."""
        tree, weights, root = diagram.tree, weights_or_ones(self._graph), self._order[-1]
        e, waiting = tree.separators, {root: np.zeros(1, np.int64)}
        self.value = int(diagram.worth(root, waiting[root])[0])
        for v in reversed(self._order):
            states = waiting.pop(v)
            is_open = np.stack([np.ones(len(states), bool), states & tree.blocks[v] == 0])
            takes, column = np.nonzero(is_open)
            choices, below = states[column] | takes * tree.bit[v], {}
            loss = diagram.worth(v, states)[column] - takes * weights[v]
            for child in self._children[v]:
                separator = e.cells[e.start[child] : e.start[child] + e.size[child]]
                below[child] = choices & np.bitwise_or.reduce(tree.bit[separator])
                loss -= diagram.worth(child, below[child])
            is_open[takes, column] = loss == 0
            for child, seen in below.items():
                waiting[child], leads = np.unique(seen[loss == 0], return_inverse=True)
                self._leads[child] = np.full(is_open.shape, -1, np.int32)
                self._leads[child][is_open] = leads
            self._ways[v] = is_open.astype(np.int8)
            yield len(choices) + 500, len(states) * (_BYTES_OF_A_STATE + 16 * len(below))

    def _count(self) -> Iterator[tuple[int, int]]:
        for v in self._order:
            ways = self._ways[v].astype(object)
            for child in self._children[v]:
                ways *= np.append(self._ways[child].sum(axis=0), 0)[self._leads[child]]
            self._ways[v] = ways
            yield ways.size + 100, ways.size * (ways.max(initial=0).bit_length() // 8)

    def tally(self) -> tuple[int, Counts]:
        holding, root = np.zeros(self._graph.n, object), self._order[-1]
        through = {root: self._ways[root].sum(axis=0)}  # by state: the sets that have it
        for v in reversed(self._order):
            check_time()
            ways = self._ways[v]
            sets = through.pop(v) // np.maximum(ways.sum(axis=0), 1) * ways
            holding[v], is_live = sets[1].sum(), sets != 0
            for child in self._children[v]:
                through[child] = np.zeros(self._ways[child].shape[1], object)
                np.add.at(through[child], self._leads[child][is_live], sets[is_live])
        return self._ways[root].sum(), holding

    def batches(self) -> Iterator[Rows]:
        """The counts lead from the number of a set to its vertices."""
        n, root = self._graph.n, self._order[-1]
        ways = {v: np.minimum(w, _MOST_LISTED).astype(np.int64) for v, w in self._ways.items()}
        for first, size in growing_ranges(min(int(ways[root].sum()), _MOST_LISTED), n):
            members = np.empty((n, size), bool)
            waiting = {root: (np.zeros(size, np.int32), np.arange(first, first + size))}
            for v in reversed(self._order):
                state, number = waiting.pop(v)
                members[v] = number >= (without := ways[v][0, state])
                number = number - without * members[v]
                for child in self._children[v]:
                    own = self._leads[child][members[v].view(np.int8), state]
                    number, rest = np.divmod(number, ways[child][0, own] + ways[child][1, own])
                    waiting[child] = own, rest
            yield rows_of(members.T)


def _narrow_order(graph: Graph) -> Generator[None, None, OrderSearch]:
    """The minimum-fill rule does badly on a full lattice, which is better swept row by row."""
    orders = [OrderSearch(graph, seed=0)]
    for order in orders:
        while not order.done:
            order.advance(_ORDER_WORK)
            yield
        if len(orders) == 1 and order.width > _EASY_ORDER and (layout := lay_out(graph, seed=0)):
            orders.append(OrderSearch(graph, seed=0, places=layout.along))
    return min(orders, key=lambda order: order.width)
