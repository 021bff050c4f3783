"""Make nodes, one for each state, and keep the frontier cutset as they turn relaxed."""

from __future__ import annotations

from ddbench.solvers.engines.diagram.diagram import TERMINAL, Diagram, Rules
from ddbench.solvers.kernels.bitsets import Bits, digest
from ddbench.solvers.kernels.jit import inline

SMALLEST_TABLE = 2048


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
