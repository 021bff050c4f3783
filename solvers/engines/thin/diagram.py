"""An exact decision diagram whose layers follow an elimination order, and so form a tree.

A layer belongs to a region of decided vertices, which touches the rest of the graph only through
its separator. A node is a way of choosing in the region: its value, and the vertices of the
separator that it blocks. Where two regions meet, every node of one is paired with every node of the
other. Deciding a vertex is a pairing too, with the two nodes "leave it out" and "take it".

What keeps the layers narrow is dominance. A blocked vertex costs at most its weight, so a node is
dropped if another leads it by at least the weight that only the other one blocks. Without weights,
each vertex counts as one.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import slices
from ddbench.core.graph import Graph
from ddbench.solvers.engines.thin.order import Elimination
from ddbench.solvers.kernels.arrays import Ints, Scalars, view
from ddbench.solvers.kernels.calls import call
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import Lists, lists_of
from ddbench.solvers.kernels.weights import VertexWeights, weight, weights_of
from ddbench.solvers.kernels.words import bit_count, lowest_bit

_EMPTY = 0  # the node that has chosen nothing
_TAKEN = -1  # as a node's `left`: its `right` is a vertex that it takes
_BLOCK = 32  # nodes that are compared at once


class _Tree(NamedTuple):
    """By vertex. Entry n stands for the whole graph, where the separate components meet."""

    order: Ints
    parent: Ints  # the first of its separator to be decided
    bit: Ints  # its bit in `blocked`, which no other vertex of the same separator has
    blocks: Ints  # the bits of its neighbours that are decided later
    first: Ints  # the layer that waits for it: the first node,
    size: Ints  # and the number of nodes
    decided: Ints  # in two cells each, the range of the layer that deciding it has made
    weights: VertexWeights
    separators: Elimination


class _Nodes(NamedTuple):
    blocked: Ints
    value: Ints
    left: Ints  # the two nodes that it pairs
    right: Ints


# Under weights: for each byte of `blocked` and each of its values, the weight of those vertices.
_Prices = VertexWeights


class _Status(Scalars):
    step: int  # each vertex has two: deciding it, and joining the result to its parent's layer
    pair: int  # the next pair of this step
    layer: int  # the first node of the layer that is being built
    end: int  # one past its last node
    other: int  # the layer that this step pairs with a waiting one: its first node,
    other_size: int  # and the number of nodes
    widest: int  # the most nodes that a finished layer has had
    widest_at: int  # the vertex of that layer
    work: int  # the comparisons made
    bytes: int  # of `blocked` that this step uses, under weights


class TreeDiagram:
    """A compilation that can be resumed."""

    def __init__(self, graph: Graph, elimination: Elimination) -> None:
        n = self._n = graph.n
        self._separator_sizes = elimination.size
        layers = Ints(n + 1), Ints.of(np.ones(n + 1)), Ints(2 * n)
        masks = Ints(n, np.int64), Ints(n, np.int64)
        self.tree = _Tree(
            elimination.order, Ints(n), *masks, *layers, weights_of(graph), elimination
        )
        self._prices = Ints(8 * 256, np.int64) if graph.weighted else None
        places = Ints.of(np.argsort(elimination.order.array))
        _plan(lists_of(graph), places, self.tree)
        room = 16 * n + 1024
        self._nodes = _Nodes(Ints(room, np.int64), Ints(room, np.int64), Ints(room), Ints(room))
        self._status = _Status(layer=1, end=1)

    @property
    def done(self) -> bool:
        return self._status.step == 2 * self._n

    @property
    def nodes(self) -> int:
        return self._status.end

    @property
    def expected_width(self) -> float:
        """The nodes of the widest layer to come, if they grow exponentially with the separator."""
        seen = max(self._separator_sizes[self._status.widest_at], 1)
        return float(self._status.widest ** (self._separator_sizes.array.max() / seen))

    def advance(self, work: int) -> None:
        status = self._status
        until = status.work + work
        while not self.done and status.work < until:
            if status.end + 4 > len(self._nodes.value):
                for array in self._nodes:
                    array.grow(2 * len(array))
            room = len(self._nodes.value) - 4
            _compile(self.tree, self._nodes, self._prices, status, self._n, until, room)

    def solution(self) -> list[int]:
        """A maximum independent set, once the diagram is done."""
        left, right, chosen = self._nodes.left.array, self._nodes.right.array, []
        nodes = self.tree.first[self._n :]
        while len(nodes := nodes[nodes != _EMPTY]):
            takes = left[nodes] == _TAKEN
            chosen += right[nodes[takes]].tolist()
            nodes = np.concatenate([left[nodes[~takes]], right[nodes[~takes]]])
        return chosen

    def worth(self, v: int, states: NDArray[np.int64]) -> NDArray[np.int64]:
        """What the region of v adds to each choice of vertices in its separator, given as bits.

        It may oust one of them, and pay its weight. So this is a bound, which dominance leaves
        unchanged, and which is exact for any choice that is part of an optimal set.
        """
        values, (low, high) = Ints.of(states, np.int64), self.tree.decided[2 * v : 2 * v + 2]
        memory = self.tree, self._nodes, self._prices, self._status
        for part in slices(len(states), len(states) * int(high - low)):
            call(_appraise, self._prices is None, *memory, v, values, part)
        return np.asarray(values.array)


@kernel
def _plan(g: Lists, places: Ints, tree: _Tree) -> None:
    e = tree.separators
    for place in range(g.n - 1, -1, -1):
        v, used, next_place = e.order[place], 0, g.n
        for i in range(e.start[v], e.start[v] + e.size[v]):
            used |= tree.bit[e.cells[i]]
            next_place = min(next_place, places[e.cells[i]])
        tree.parent[v] = e.order[next_place] if next_place < g.n else g.n
        tree.bit[v] = 1 << lowest_bit(~used)
        for arc in range(g.starts[v], g.starts[v + 1]):
            tree.blocks[v] |= tree.bit[g.targets[arc]]  # still 0 for those decided earlier


@kernel
def _compile(
    tree: _Tree, nodes: _Nodes, prices: _Prices, status: _Status, n: int, until: int, room: int
) -> None:
    while status.step < 2 * n and status.work < until and status.end <= room:
        v, deciding = tree.order[status.step >> 1], status.step & 1 == 0
        owner = v if deciding else tree.parent[v]
        if prices is not None and status.pair == 0 and owner < n:
            _set_prices(prices, tree, status, owner)
        if status.pair == 0 and deciding:
            _add_choices(tree, nodes, status, v)
        one = tree.first[owner] + status.pair // status.other_size
        other = status.other + status.pair % status.other_size
        decided = tree.bit[v] if deciding else 0
        if not (nodes.blocked[one] & decided and nodes.left[other] == _TAKEN):
            _offer(nodes, prices, status, one, other, decided)
        status.pair += 1
        if status.pair == tree.size[owner] * status.other_size:
            _finish_step(tree, status, v, deciding)


@kernel
def _appraise(
    tree: _Tree, nodes: _Nodes, prices: _Prices, status: _Status, v: int, cells: Ints, part: Any
) -> None:
    """Replace each state in this part of the cells by its worth."""
    if prices is not None:
        _set_prices(prices, tree, status, v)
    for cell in range(part[0], part[1]):
        best, state = 0, cells[cell]
        for i in range(tree.decided[2 * v], tree.decided[2 * v + 1]):
            best = max(best, nodes.value[i] - _price(prices, status, nodes.blocked[i] & state))
        cells[cell] = best


@inline
def _set_prices(prices: Any, tree: Any, status: _Status, v: int) -> None:
    """Make `prices` hold for v and its separator."""
    e, used = tree.separators, 0
    for i in range(e.start[v] - 1, e.start[v] + e.size[v]):
        u = v if i < e.start[v] else e.cells[i]
        place, used = lowest_bit(tree.bit[u]), used | tree.bit[u]
        prices[256 * (place >> 3) + (1 << (place & 7))] = tree.weights[u]
    status.bytes = 0
    for byte in range(8):
        here, table = used >> 8 * byte & 255, view(prices, 256 * byte)
        if here:
            status.bytes = byte + 1
            for place in range(8):
                price = table[1 << place] if here >> place & 1 else 0
                for lower in range(1 << place):
                    table[(1 << place) + lower] = table[lower] + price


@inline
def _price(prices: _Prices, status: _Status, blocked: int) -> int:
    if prices is None:
        return int(bit_count(blocked))
    total = prices[blocked & 255] + prices[256 + (blocked >> 8 & 255)]
    total += prices[512 + (blocked >> 16 & 255)] + prices[768 + (blocked >> 24 & 255)]
    for byte in range(4, status.bytes):
        total += prices[256 * byte + (blocked >> 8 * byte & 255)]
    return int(total)


@inline
def _add_choices(tree: _Tree, nodes: _Nodes, status: _Status, v: int) -> None:
    _put(nodes, status.end, tree.blocks[v], weight(tree.weights, v), _TAKEN, v)
    _put(nodes, status.end + 1, 0, 0, _EMPTY, _EMPTY)
    status.other, status.other_size = status.end, 2
    status.layer = status.end = status.end + 2


@inline
def _finish_step(tree: _Tree, status: _Status, v: int, deciding: bool) -> None:
    size = status.end - status.layer
    if deciding:
        status.other, status.other_size = status.layer, size
        tree.decided[2 * v], tree.decided[2 * v + 1] = status.layer, status.end
        if size > status.widest:
            status.widest, status.widest_at = size, v
    parent = tree.parent[v]
    if not deciding or tree.first[parent] == _EMPTY:  # the first layer to arrive needs no joining
        tree.first[parent], tree.size[parent] = status.layer, size
        status.step |= 1
    status.step, status.pair, status.layer = status.step + 1, 0, status.end


@inline
def _offer(
    nodes: _Nodes, prices: _Prices, status: _Status, one: int, other: int, decided: int
) -> None:
    """Add the pair to the layer unless it is dominated, and drop the nodes that it dominates."""
    blocked = (nodes.blocked[one] | nodes.blocked[other]) & ~decided
    value = nodes.value[one] + nodes.value[other]
    status.work += _BLOCK
    for high in range(status.end, status.layer, -_BLOCK):  # the newest are the most alike
        status.work += _BLOCK
        if _best_against(nodes, prices, status, high, blocked) >= value:
            return
    for high in range(status.end, status.layer, -_BLOCK):
        status.work += _BLOCK
        _drop_dominated(nodes, prices, status, high, blocked, value)
    _put(nodes, status.end, blocked, value, one, other)
    status.end += 1


@inline
def _best_against(nodes: _Nodes, prices: _Prices, status: _Status, high: int, blocked: int) -> int:
    """The highest value that a node of this block keeps if it may block no more than this."""
    best = -1
    for i in range(max(high - _BLOCK, status.layer), high):
        best = max(best, nodes.value[i] - _price(prices, status, nodes.blocked[i] & ~blocked))
    return best


@inline
def _drop_dominated(
    nodes: _Nodes, prices: _Prices, status: _Status, high: int, blocked: int, value: int
) -> None:
    low, weakest = max(high - _BLOCK, status.layer), value + 1
    for i in range(low, high):
        weakest = min(weakest, nodes.value[i] + _price(prices, status, blocked & ~nodes.blocked[i]))
    for i in range(high - 1, low - 1 if weakest <= value else high, -1):
        if nodes.value[i] + _price(prices, status, blocked & ~nodes.blocked[i]) <= value:
            last = status.end = status.end - 1
            nodes.blocked[i], nodes.value[i] = nodes.blocked[last], nodes.value[last]
            nodes.left[i], nodes.right[i] = nodes.left[last], nodes.right[last]


@inline
def _put(nodes: _Nodes, i: int, blocked: int, value: int, left: int, right: int) -> None:
    nodes.blocked[i], nodes.value[i], nodes.left[i], nodes.right[i] = blocked, value, left, right
