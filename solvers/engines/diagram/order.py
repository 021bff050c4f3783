"""Which vertex the next layer decides."""

from __future__ import annotations

from ddbench.solvers.engines.diagram.diagram import TERMINAL, Diagram, Rules
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Bits, empty, first, last
from ddbench.solvers.kernels.jit import inline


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
def tally(d: Diagram, nodes: Ints, start: int, stop: int, flip: Bits) -> None:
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
