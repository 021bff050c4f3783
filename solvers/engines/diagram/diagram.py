"""The memory of one decision diagram, and the rules that it is compiled by.

Nodes are numbered as they are made. Arcs are long: a node waits in the pool until a layer comes
whose vertex is in its state, and the width limits only the nodes of that layer. A 1-arc is as long
as its vertex weighs.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ddbench.core.deadline import slices
from ddbench.solvers.engines.diagram.lengths import new_lengths
from ddbench.solvers.engines.diagram.pruning import AnyCover, narrowed_cover, new_cover
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.bitsets import Sets, recast
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.weights import VertexWeights

# Nodes that every diagram has. Arcs that cannot lead to a better set go to PRUNED.
TERMINAL, PRUNED, ROOT = range(3)

COUNTER_BITS = 32
FIRST_ROOM = 2048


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
    cover: AnyCover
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
    parts |= {name: Ints(FIRST_ROOM, np.int64) for name in ("ranks", "selected")}
    parts |= {name: new_lengths(FIRST_ROOM, weighted) for name in ("values", "below")}
    parts["below"][PRUNED] = np.iinfo(parts["below"].array.dtype).min  # no path makes up for it
    return Diagram(
        adjacency=Sets(64 * words + 1, words),
        cover=new_cover(words, weighted),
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
def narrowed(d: Diagram, like: Sets) -> Diagram:
    """The same memory, with sets of fewer words for a subproblem of few vertices."""
    return Diagram(
        recast(d.adjacency, like),
        narrowed_cover(d.weights, d.cover, like),
        recast(d.counters, like),
        recast(d.best_path, like),
        recast(d.states, like),
        recast(d.paths, like),
        recast(d.needed, like),
        *d[7:],
    )
