"""The nodes of one decision diagram, one for each state, and the rules that it is compiled by.

Nodes are numbered as they are made. Arcs are long: a node waits in the pool until a layer comes
whose vertex is in its state, and the width limits only the nodes of that layer. A 1-arc is as long
as its vertex weighs.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ddbench.core.deadline import slices
from ddbench.solvers.engines.clique.cover import Cover, new_cover
from ddbench.solvers.engines.clique.shares import Shares, new_shares
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.bitsets import Bits, Sets, digest
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.weights import VertexWeights

# Nodes that every diagram has. Arcs that cannot lead to a better set go to PRUNED.
TERMINAL, PRUNED, ROOT = range(3)

COUNTER_BITS = 32
FIRST_ROOM = 2048
SMALLEST_TABLE = 2048


class Rules(NamedTuple):
    """How to compile. The defaults are the paper's."""

    width: int = 128
    frontier: bool = True  # else the cutset is the last exact layer
    min_order: bool = True  # else the highest-numbered vertex comes first
    exact_first: bool = False  # merge nodes that are already relaxed before exact ones
    cover: bool = False  # drop nodes by a clique-cover bound
    propagate: bool = False  # strengthen that bound as the clique search does
    arcs: bool = False  # keep arcs, for local bounds and drawings


class DiagramStatus(Scalars):
    room: int  # the number of nodes that the arrays can hold
    nodes: int  # the number of nodes made so far
    waiting: int  # the length of `Diagram.pool`
    cut: int  # the length of `Diagram.cutset`
    closed: int  # the length of `Diagram.closed`
    table_mask: int  # the part of `Diagram.table` that is in use, less one
    table_load: int  # an upper bound on its entries
    best: int  # the path length to beat, which rises with each better exact path
    is_relaxed: int  # 1 if a layer that is too wide is merged, and 0 if it is cut down
    is_exact: int  # 1 until a layer has been too wide


class Diagram(NamedTuple):
    adjacency: Sets  # a row for each bit of a set, then a row of ones for `branching_set`
    cover: Cover | Shares  # the memory of the clique search's bound
    names: Ints  # 0, 1, 2 and so on, for that bound, as `weights` goes by the diagram's numbers
    counters: Sets  # for MIN: bit i of each vertex's number of waiting states
    best_path: Sets  # one set: the path of length `status.best`, once one beats the incumbent
    states: Sets  # by node: the vertices that may still be chosen
    paths: Sets  # by exact node: the vertices on a longest path from the root
    needed: Sets  # by node, under `cover`: every better set takes one of these
    values: Ints  # by node: the length of a longest path from the root
    exact: Ints  # by node: whether no path to it passes a merged node
    zero: Ints  # by node, under `arcs`: the head of the 0-arc, or the node it was merged into
    one: Ints  # by node, under `arcs`: the head of the 1-arc
    below: Ints  # by node, under `arcs`: the 1-arc's length, until `fill_below` replaces it
    closed: Ints  # under `arcs`: the nodes whose arcs are made, in that order
    pool: Ints  # the waiting nodes
    layer: Ints  # the nodes of the layer being built
    ranks: Ints  # by place in the layer: the higher, the more the node is worth keeping
    selected: Ints  # the same ranks, with the highest moved to the front
    cutset: Ints
    table: Ints  # open addressing from state to node + 1
    weights: VertexWeights
    status: DiagramStatus


_BY_NODE = Diagram._fields[Diagram._fields.index("states") : Diagram._fields.index("table")]
_TABLE_SLOTS_A_NODE = 4
_BYTES_IN_AN_ELEMENT = 64  # as many are cleared in the time that a pass spends on an edge


def new_diagram(words: int, weighted: bool = False) -> Diagram:
    parts: dict[str, Any] = {name: Ints(FIRST_ROOM) for name in _BY_NODE}
    parts |= {name: Sets(FIRST_ROOM, words) for name in ("states", "paths", "needed")}
    parts |= {name: Ints(FIRST_ROOM, np.int64) for name in ("values", "below", "ranks", "selected")}
    parts["below"][PRUNED] = -(2**63)  # no path makes up for it
    return Diagram(
        adjacency=Sets(64 * words + 1, words),
        cover=new_shares(words) if weighted else new_cover(words),
        names=Ints.of(np.arange(64 * words)),
        counters=Sets(COUNTER_BITS, words),
        best_path=Sets(1, words),
        table=Ints(_TABLE_SLOTS_A_NODE * FIRST_ROOM),
        weights=Ints(64 * words, np.int64) if weighted else None,
        status=DiagramStatus(room=FIRST_ROOM),
        **parts,
    )


def double_room(diagram: Diagram) -> None:
    old, room = diagram.status.room, 2 * diagram.status.room
    for _, further in slices(old, size_in_bytes(diagram) // _BYTES_IN_AN_ELEMENT):
        for name in _BY_NODE:
            getattr(diagram, name).grow(old + further)
    diagram.table.grow(_TABLE_SLOTS_A_NODE * room)
    diagram.status.room = room


def size_in_bytes(diagram: Diagram) -> int:
    return sum(getattr(diagram, name).array.nbytes for name in _BY_NODE)


@inline
def new_node(d: Diagram, state: Bits, path: Bits, value: int, exact: int) -> int:
    node = d.status.nodes
    d.status.nodes = node + 1
    d.states[node], d.paths[node], d.values[node], d.exact[node] = state, path, value, exact
    return node


@inline
def close(d: Diagram, node: int, zero: int, one: int, length: int) -> None:
    d.zero[node], d.one[node], d.below[node] = zero, one, length
    d.closed[d.status.closed] = node
    d.status.closed += 1


@inline
def cut_at(d: Diagram, node: int, path: Bits, value: int) -> None:
    """Put an exact way of reaching `node` in the cutset. It is a copy, as `node` will change."""
    copy = new_node(d, d.states[node], path, value, 1)
    d.zero[copy] = node
    d.cutset[d.status.cut] = copy
    d.status.cut += 1


@inline
def reach(
    d: Diagram, rules: Rules, state: Bits, path: Bits, value: int, exact: int, needed: Bits
) -> int:
    """The head of a new arc: the waiting node with this state, or a new one."""
    slot = _find(d, state)
    node: int = d.table[slot] - 1
    if node < 0:
        node = new_node(d, state, path, value, exact)
        d.table[slot] = node + 1
        waiting = d.status.waiting
        d.pool[waiting], d.status.waiting = node, waiting + 1
        if rules.cover:
            d.needed[node] = needed
        return node
    if exact != d.exact[node]:
        _relax(d, rules, node, path, value, exact)
    longer = value > d.values[node]
    d.paths[node] = path if longer else d.paths[node]
    d.values[node] = max(value, d.values[node])
    if rules.cover and longer:
        d.needed[node] = needed
    return node


@inline
def _relax(d: Diagram, rules: Rules, node: int, path: Bits, value: int, exact: int) -> None:
    """An exact and a relaxed path meet, so the exact one ends on the frontier."""
    if rules.frontier and d.status.is_relaxed and node != TERMINAL:
        if exact:
            cut_at(d, node, path, value)
        else:
            cut_at(d, node, d.paths[node], d.values[node])
    d.exact[node] = 0


@inline
def _find(d: Diagram, state: Bits) -> int:
    # Nodes of earlier layers may stay in the table: their states hold a vertex that is now gone.
    mask = d.status.table_mask
    slot: int = digest(state) & mask
    while d.table[slot] and d.states[d.table[slot] - 1] != state:
        slot = (slot + 1) & mask
    return slot


@inline
def make_table_room(d: Diagram, arrivals: int) -> None:
    d.status.table_load += arrivals
    if 2 * d.status.table_load > d.status.table_mask:
        rebuild_table(d, arrivals)


@inline
def rebuild_table(d: Diagram, arrivals: int) -> None:
    load = d.status.waiting + arrivals + 1
    size = SMALLEST_TABLE
    while size < 16 * load and size < 4 * d.status.room:
        size *= 2
    for slot in range(size):
        d.table[slot] = 0
    d.status.table_mask, d.status.table_load = size - 1, load
    d.table[_find(d, d.states[TERMINAL])] = TERMINAL + 1
    for i in range(d.status.waiting):
        d.table[_find(d, d.states[d.pool[i]])] = d.pool[i] + 1
