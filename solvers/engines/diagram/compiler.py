"""Top-down compilation of exact, relaxed and restricted diagrams, a layer at a time."""

from __future__ import annotations

from typing import Any

from ddbench.solvers.engines.clique import cover, shares
from ddbench.solvers.engines.diagram.diagram import (
    COUNTER_BITS,
    PRUNED,
    TERMINAL,
    Diagram,
    Rules,
    close,
    make_table_room,
    new_node,
    reach,
    rebuild_table,
)
from ddbench.solvers.engines.diagram.width import narrow_layer
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Bits, Sets, empty, first, has, last, single, word_count
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.weights import by_weights, weight

_EFFORT_OF_WORK = 8  # for a unit of the clique search's work


@routine
def begin(d: Diagram, rules: Rules, size: int, relaxed: bool) -> None:
    """Start a diagram on the vertices below `size`. `d.status.best` is the length to beat."""
    state = nothing = empty(d.states[0])
    for vertex in range(size):
        state |= single(state, vertex)
    d.status.nodes = d.status.waiting = d.status.cut = d.status.closed = 0
    d.status.is_exact, d.status.is_relaxed = 1, relaxed
    new_node(d, nothing, nothing, 0, 1)  # TERMINAL
    new_node(d, nothing, nothing, 0, 1)  # PRUNED
    for bit in range(COUNTER_BITS):
        d.counters[bit] = nothing
    d.adjacency[64 * word_count(state)] = ~nothing
    rebuild_table(d, 1)
    d.counters[0] = state
    reach(d, rules, state, nothing, 0, 1, state)


@inline
def has_room(d: Diagram) -> bool:
    """Whether the next layer fits: a waiting node brings at most two children and three copies."""
    return d.status.nodes + 5 * d.status.waiting + 8 <= d.status.room


@routine
def add_layers(d: Diagram, rules: Rules, effort: int) -> int:
    """Compile until nothing waits, or room or effort runs out. Returns the effort left."""
    words = word_count(d.states[0])
    per_node = max(64, 16 * words) if rules.cover else 16  # a cover visits every vertex
    while d.status.waiting and effort > 0 and has_room(d):
        waiting, vertex, nothing = d.status.waiting, next_vertex(d, rules), empty(d.states[0])
        size = _take_layer(d, vertex)
        if rules.min_order:
            _tally(d, d.layer, 0, size, ~nothing)
        if size > rules.width:
            narrow_layer(d, rules, size)
            size = rules.width
        make_table_room(d, 2 * size)
        waited = d.status.waiting
        work = _branch(d, rules, vertex, size)
        if rules.min_order:
            _tally(d, d.pool, waited, d.status.waiting, nothing)
        effort -= (waiting + per_node * size) * words + _EFFORT_OF_WORK * work
    return effort


@inline
def _take_layer(d: Diagram, vertex: int) -> int:
    """Move the nodes whose state holds `vertex` from the pool to the layer, without a branch."""
    size = kept = 0
    for i in range(d.status.waiting):
        node = d.pool[i]
        d.layer[size] = d.pool[kept] = node
        size += has(d.states[node], vertex)
        kept = i + 1 - size
    d.status.waiting = kept
    return size


@inline
def _branch(d: Diagram, rules: Rules, vertex: int, size: int) -> int:
    """Give each node of the layer its 0-arc and its 1-arc. Returns the work of weighted covers."""
    chosen, work = single(d.states[0], vertex), 0
    excluded, length = chosen | d.adjacency[vertex], weight(d.weights, vertex)
    for i in range(size):
        node = d.layer[i]
        state, path, value, exact = d.states[node], d.paths[node], d.values[node], d.exact[node]
        if value + length > d.status.best and exact:
            d.status.best, d.best_path[0] = value + length, path | chosen
        zero = one = PRUNED
        # Leaving a vertex out keeps the parent's cover valid, so only the 1-arc needs a new one.
        needed = d.needed[node] & ~chosen if rules.cover else state
        if needed:
            zero = reach(d, rules, state & ~chosen, path, value, exact, needed)
        state &= ~excluded
        if rules.cover:
            strength = cover.PROPAGATION if rules.propagate else cover.COLOURING
            to_beat = max(d.status.best - value - length, 0)
            needed, cost = _needed_vertices(
                d.weights, d.names, d.cover, d.adjacency, state, to_beat, strength
            )
            work += cost
        if not rules.cover or needed or value + length > d.status.best:
            one = reach(d, rules, state, path | chosen, value + length, exact, needed)
        if rules.arcs:
            close(d, node, zero, one, length)
    return work


@inline
def _needed_by_count(
    weights: None, names: Ints, memory: Any, rows: Sets, state: Bits, to_beat: int, strength: int
) -> tuple[Bits, int]:
    return cover.branching_set(memory, rows, state, to_beat, strength), 0


_needed_vertices: Any = by_weights(_needed_by_count, shares.branching_set)


@inline
def fill_below(d: Diagram) -> None:
    """Local bounds: the longest path from each node of a finished diagram to the terminal."""
    for i in range(d.status.closed - 1, -1, -1):
        node = d.closed[i]
        d.below[node] = max(d.below[d.zero[node]], d.below[d.one[node]] + d.below[node])


@inline
def next_vertex(d: Diagram, rules: Rules) -> int:
    """The vertex of the next layer, while some node waits."""
    if rules.min_order:
        return _in_fewest_states(d)
    sets = d.needed if rules.cover else d.states
    union = empty(sets[0])
    for i in range(d.status.waiting):
        union |= sets[d.pool[i]]
    vertex: int = last(union)
    return vertex


@inline
def _in_fewest_states(d: Diagram) -> int:
    """MIN, from the counters' highest bit down."""
    bits = _counter_bits(d)
    fewest = empty(d.counters[0])
    for bit in range(bits):
        fewest |= d.counters[bit]
    for bit in range(bits - 1, -1, -1):
        lower = fewest & ~d.counters[bit]
        fewest = lower if lower else fewest
    vertex: int = first(fewest)
    return vertex


@inline
def _tally(d: Diagram, nodes: Ints, start: int, stop: int, flip: Bits) -> None:
    """Add these nodes' states to the counters, or take them away if `flip` is all ones.

    The counters are bit-sliced, so one word operation serves 64 vertices. States go in four at a
    time through carry-save adders; the list is padded with the terminal's empty state.
    """
    bits = _counter_bits(d)
    nodes[stop] = nodes[stop + 1] = nodes[stop + 2] = TERMINAL
    ones, twos = d.counters[0] ^ flip, d.counters[1] ^ flip
    for i in range(start, stop, 4):
        ones, early = _add(ones, d.states[nodes[i]], d.states[nodes[i + 1]])
        ones, late = _add(ones, d.states[nodes[i + 2]], d.states[nodes[i + 3]])
        twos, carry = _add(twos, early, late)
        for bit in range(2, bits):
            digit = d.counters[bit]
            d.counters[bit] = digit ^ carry
            carry &= digit ^ flip
    d.counters[0], d.counters[1] = ones ^ flip, twos ^ flip


@inline
def _add(a: Bits, b: Bits, c: Bits) -> tuple[Bits, Bits]:
    half = a ^ b
    return half ^ c, (a & b) | (half & c)


@inline
def _counter_bits(d: Diagram) -> int:
    bits = 2
    while d.status.nodes >> bits:
        bits += 1
    return bits
