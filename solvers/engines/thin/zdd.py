"""A function from sets of vertices to numbers, as a zero-suppressed decision diagram.

Each path from the root to `END` is a set: the vertices at whose nodes it takes the high arc. Its
value is the sum along the arcs. The better arc of a node is worth 0, so two functions that differ
by a constant are one node. That is what keeps the diagram small when far-apart vertices do not
affect each other. An arc is a node with a value, and vertices are decided in increasing order.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.words import mixed, wide

NO_SETS, END = 0, 1
_PAST_ALL = 2**31 - 1  # the vertex of those two nodes

Arc = tuple[int, int]


class Nodes(NamedTuple):
    vertex: Ints
    low: Ints
    high: Ints
    lead: Ints  # the value of the high arc less that of the low one


class _Status(Scalars):
    size: int  # the number of nodes
    room: int  # a power of two
    spent: int  # each visit uses up the room of one node; at `room`, results are void
    stamp: int  # a new number for each operation


class Newcomer(Scalars):
    vertex: int
    weight: int
    last_marked: int  # the highest vertex that it cannot join, or -1


class Zdd(NamedTuple):
    nodes: Nodes
    unique: Ints  # open addressing from a node's fields to the node
    stamps: Ints  # by node: the operation that last rewrote it,
    images: Ints  # and the arc that it became
    gains: Ints
    maxima: Ints  # results of `_maximum`, in four cells each; a collision overwrites
    status: _Status


def constant_nodes() -> Nodes:
    return Nodes(Ints.of([_PAST_ALL] * 2), Ints(2), Ints(2), Ints(2, np.int64))


def new_zdd(kept: Nodes, room: int) -> Zdd:
    """A diagram that starts with a copy of these nodes."""
    size = len(kept.vertex)
    nodes = Nodes(*(Ints(room, field.array.dtype) for field in kept))
    for field, values in zip(nodes, kept, strict=True):
        field[:size] = values.array
    memory = Ints(2 * room), Ints(room), Ints(room), Ints(room, np.int64), Ints(room, np.int64)
    z = Zdd(nodes, *memory, _Status(size=size, room=room, spent=size))
    _index(z)
    return z


def nodes_below(z: Zdd, root: int) -> Nodes:
    """A copy of the nodes that `root` leads to. It is the last of them. This spoils `z`."""
    size = _compact(z.nodes, Ints(root + 1), root)
    return Nodes(*(Ints.of(field[:size], field.array.dtype) for field in z.nodes))


@inline
def is_full(z: Zdd) -> bool:
    return z.status.spent >= z.status.room


@routine
def add_vertex(z: Zdd, node: int, new: Newcomer, marks: Ints) -> Arc:
    """Also allow each set with the new vertex, unless it has one that is marked with that."""
    if node == NO_SETS:
        return node, 0
    if z.nodes.vertex[node] > new.vertex:
        _visit(z)
        rest = _unmarked(z, node, new, marks)
        return _node(z, new.vertex, (node, wide(0)), _plus(rest, new.weight))
    if z.stamps[node] == z.status.stamp or not _visit(z):
        return _recall(z, node)
    vertex, low, high = _split(z, node)
    low = _plus(add_vertex(z, low[0], new, marks), low[1])
    if marks[vertex] != new.vertex:
        high = _plus(add_vertex(z, high[0], new, marks), high[1])
    return _remember(z, node, _node(z, vertex, low, high))


@routine
def _unmarked(z: Zdd, node: int, new: Newcomer, marks: Ints) -> Arc:
    """The sets that have no vertex that is marked with the new one."""
    if z.nodes.vertex[node] > new.last_marked:
        return node, 0
    if z.stamps[node] == z.status.stamp or not _visit(z):
        return _recall(z, node)
    vertex, low, high = _split(z, node)
    low = _plus(_unmarked(z, low[0], new, marks), low[1])
    if marks[vertex] == new.vertex:
        return _remember(z, node, low)
    high = _plus(_unmarked(z, high[0], new, marks), high[1])
    return _remember(z, node, _node(z, vertex, low, high))


@routine
def forget_vertex(z: Zdd, node: int, v: int) -> Arc:
    """Give each set without v the better of its values with and without v."""
    if z.nodes.vertex[node] > v:
        return node, 0
    if z.stamps[node] == z.status.stamp or not _visit(z):
        return _recall(z, node)
    vertex, low, high = _split(z, node)
    if vertex == v:
        return _remember(z, node, _maximum(z, low, high))
    low = _plus(forget_vertex(z, low[0], v), low[1])
    high = _plus(forget_vertex(z, high[0], v), high[1])
    return _remember(z, node, _node(z, vertex, low, high))


@routine
def _maximum(z: Zdd, a: Arc, b: Arc) -> Arc:
    """Each set with the higher of its two values."""
    if a[0] == NO_SETS or b[0] == NO_SETS:
        return b if a[0] == NO_SETS else a
    if a[0] == b[0]:
        return a[0], max(a[1], b[1])
    first, second = (a, b) if a[0] < b[0] else (b, a)
    pair, lead = first[0] << 32 | second[0], second[1] - first[1]
    slot = 4 * (mixed(pair, lead) & (z.status.room >> 2) - 1)
    if (z.maxima[slot] == pair and z.maxima[slot + 1] == lead) or not _visit(z):
        return z.maxima[slot + 2], z.maxima[slot + 3] + first[1]
    vertex = wide(min(z.nodes.vertex[a[0]], z.nodes.vertex[b[0]]))
    (a_low, a_high), (b_low, b_high) = _branches(z, a, vertex), _branches(z, b, vertex)
    node, value = _node(z, vertex, _maximum(z, a_low, b_low), _maximum(z, a_high, b_high))
    z.maxima[slot], z.maxima[slot + 1] = pair, lead
    z.maxima[slot + 2], z.maxima[slot + 3] = node, value - first[1]
    return node, value


@inline
def value_of(z: Zdd, arc: Arc, chosen: Ints, size: int) -> int:
    """The value of the set of `size` vertices that `chosen` marks, or -1 if it is not allowed."""
    while arc[0] > END:
        vertex, low, high = _split(z, arc[0])
        arc = _plus(high if chosen[vertex] else low, arc[1])
        size -= chosen[vertex]
    return arc[1] if arc[0] == END and size == 0 else -1


@inline
def _visit(z: Zdd) -> bool:
    if is_full(z):
        return False
    z.status.spent += 1
    return True


@inline
def _recall(z: Zdd, node: int) -> Arc:
    return wide(z.images[node]), z.gains[node]


@inline
def _remember(z: Zdd, node: int, arc: Arc) -> Arc:
    z.stamps[node], z.images[node], z.gains[node] = z.status.stamp, arc[0], arc[1]
    return arc


@inline
def _plus(arc: Arc, value: int) -> Arc:
    return arc[0], arc[1] + value


@inline
def _split(z: Zdd, node: int) -> tuple[int, Arc, Arc]:
    """The node's vertex, and its arcs for the sets without it and with it."""
    nodes = z.nodes
    low = wide(nodes.low[node]), -max(nodes.lead[node], 0)
    high = wide(nodes.high[node]), min(nodes.lead[node], 0)
    return wide(nodes.vertex[node]), low, high


@inline
def _branches(z: Zdd, arc: Arc, vertex: int) -> tuple[Arc, Arc]:
    own, low, high = _split(z, arc[0])
    if own == vertex:
        return _plus(low, arc[1]), _plus(high, arc[1])
    return arc, (wide(NO_SETS), wide(0))


@inline
def _node(z: Zdd, vertex: int, low: Arc, high: Arc) -> Arc:
    """The arc to the one node with these two arcs, up to a constant."""
    if high[0] == NO_SETS or is_full(z):
        return low
    lead, value = high[1] - low[1], max(low[1], high[1])
    slot = _slot(z, vertex, low[0], high[0], lead)
    if not z.unique[slot]:
        nodes, node = z.nodes, z.status.size
        nodes.vertex[node], nodes.lead[node] = vertex, lead
        nodes.low[node], nodes.high[node] = low[0], high[0]
        z.unique[slot], z.status.size = node, node + 1
    return wide(z.unique[slot]), value


@inline
def _slot(z: Zdd, vertex: int, low: int, high: int, lead: int) -> int:
    nodes, mask = z.nodes, 2 * z.status.room - 1
    slot: int = mixed(low << 32 | high, lead ^ vertex << 32) & mask
    while z.unique[slot]:
        node = z.unique[slot]
        same_arcs = nodes.low[node] == low and nodes.high[node] == high
        if same_arcs and nodes.vertex[node] == vertex and nodes.lead[node] == lead:
            break
        slot = slot + 1 & mask
    return slot


@kernel
def _index(z: Zdd) -> None:
    for node in range(END + 1, z.status.size):
        vertex, low, high = _split(z, node)
        z.unique[_slot(z, vertex, low[0], high[0], z.nodes.lead[node])] = node


@kernel
def _compact(nodes: Nodes, places: Ints, root: int) -> int:
    """Move the nodes below the root to the front. A node is always newer than its children."""
    places[root] = 1
    for node in range(root, END, -1):
        if places[node]:
            places[nodes.low[node]] = places[nodes.high[node]] = 1
    places[NO_SETS], places[END], size = NO_SETS, END, END + 1
    for node in range(END + 1, root + 1):
        if places[node]:
            nodes.vertex[size], nodes.lead[size] = nodes.vertex[node], nodes.lead[node]
            nodes.low[size], nodes.high[size] = places[nodes.low[node]], places[nodes.high[node]]
            places[node], size = size, size + 1
    return size
