"""Top-down compilation of exact, relaxed and restricted diagrams, a layer at a time."""

from __future__ import annotations

from ddbench.solvers.engines.clique.cover import COLOURING, PROPAGATION
from ddbench.solvers.engines.diagram.diagram import COUNTER_BITS, PRUNED, TERMINAL, Diagram, Rules
from ddbench.solvers.engines.diagram.nodes import (
    close,
    make_table_room,
    new_node,
    reach,
    rebuild_table,
)
from ddbench.solvers.engines.diagram.order import next_vertex, tally
from ddbench.solvers.engines.diagram.pruning import needed_vertices
from ddbench.solvers.engines.diagram.width import narrow_layer
from ddbench.solvers.kernels.bitsets import Bits, empty, has, single, word_count
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.weights import weight

_EFFORT_OF_WORK = 8  # for a unit of the clique search's work


@routine
def begin(d: Diagram, rules: Rules, state: Bits, relaxed: bool) -> None:
    """Start a diagram at a root with this state. `d.status.best` is the length to beat."""
    nothing = empty(state)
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
        waiting = d.status.waiting
        size, work = _add_layer(d, rules, next_vertex(d, rules))
        effort -= (waiting + per_node * size) * words + _EFFORT_OF_WORK * work
    return effort


@inline
def _add_layer(d: Diagram, rules: Rules, vertex: int) -> tuple[int, int]:
    nothing = empty(d.states[0])
    size = _take_layer(d, vertex)
    if rules.min_order:
        tally(d, d.layer, 0, size, ~nothing)
    if size > rules.width:
        narrow_layer(d, rules, size)
        size = rules.width
    make_table_room(d, 2 * size)
    waited = d.status.waiting
    work = _branch(d, rules, vertex, size)
    if rules.min_order:
        tally(d, d.pool, waited, d.status.waiting, nothing)
    return size, work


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
            strength = PROPAGATION if rules.propagate else COLOURING
            to_beat = max(d.status.best - value - length, 0)
            needed, cost = needed_vertices(
                d.weights, d.cover, d.adjacency, state, to_beat, strength
            )
            work += cost
        if not rules.cover or needed or value + length > d.status.best:
            one = reach(d, rules, state, path | chosen, value + length, exact, needed)
        if rules.arcs:
            close(d, node, zero, one, length)
    return work


@inline
def longest_path(d: Diagram) -> int:
    """In a finished relaxed diagram, this bounds every set that beats the incumbent."""
    length: int = d.values[TERMINAL]
    return length


@inline
def fill_below(d: Diagram) -> None:
    """Local bounds: the longest path from each node of a finished diagram to the terminal."""
    for i in range(d.status.closed - 1, -1, -1):
        node = d.closed[i]
        d.below[node] = max(d.below[d.zero[node]], d.below[d.one[node]] + d.below[node])
