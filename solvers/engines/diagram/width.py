"""Bring a layer down to the width: merge its worst nodes, or drop them."""

from __future__ import annotations

from ddbench.solvers.engines.diagram.diagram import PRUNED, Diagram, Rules, close, cut_at, new_node
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import count, empty
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.weights import VertexWeights
from ddbench.solvers.kernels.words import choose


@routine
def narrow_layer(d: Diagram, rules: Rules, size: int) -> None:
    """Leave the layer with `rules.width` nodes."""
    if d.status.is_relaxed:
        if d.status.is_exact and not rules.frontier:
            _cut_exact(d, d.pool, 0, d.status.waiting)
            _cut_exact(d, d.layer, 0, size)
        _put_best_first(d, rules, size, rules.width - 1)
        _merge(d, rules, rules.width - 1, size)
    else:
        _put_best_first(d, rules, size, rules.width)
    d.status.is_exact = 0


@inline
def _merge(d: Diagram, rules: Rules, start: int, stop: int) -> None:
    if rules.frontier:
        _cut_exact(d, d.layer, start, stop)
    union, value = empty(d.states[0]), 0
    for i in range(start, stop):
        union |= d.states[d.layer[i]]
        value = max(value, d.values[d.layer[i]])
    merged = new_node(d, union, empty(union), value, 0)
    if rules.cover:
        d.needed[merged] = union
    if rules.arcs:
        for i in range(start, stop):
            close(d, d.layer[i], merged, PRUNED, 0)
    d.layer[start] = merged


@inline
def _cut_exact(d: Diagram, nodes: Ints, start: int, stop: int) -> None:
    for i in range(start, stop):
        node = nodes[i]
        if d.exact[node]:
            cut_at(d, node, d.paths[node], d.values[node])


@inline
def _put_best_first(d: Diagram, rules: Rules, size: int, kept: int) -> None:
    """Longest paths from the root are best, then larger states, then newer nodes.

    The best `kept` nodes and the others each stay in the order in which they were made, so that
    later ties do not depend on how the selection works.
    """
    _rank(d, d.weights, rules, size, kept)
    best_dropped = select(d.selected, size, kept)
    ahead = 0
    for i in range(size):
        is_kept = d.ranks[i] > best_dropped
        d.layer[choose(is_kept, ahead, kept + i - ahead)] = d.ranks[i] & 0x7FFFFFFF
        ahead += is_kept


@inline
def _rank(d: Diagram, weights: VertexWeights, rules: Rules, size: int, kept: int) -> None:
    """A weighted length fills a word, so a rank says only how it compares with the best dropped."""
    if weights is not None:
        for i in range(size):
            d.selected[i] = _merit(d, rules, d.layer[i], 0)
        border = select(d.selected, size, kept)
    for i in range(size):
        node = d.layer[i]
        if weights is None:
            merit = _merit(d, rules, node, 46)
        else:
            merit = _merit(d, rules, node, 0)
            merit = (merit > border) << 47 | (merit == border) << 46
        d.ranks[i] = d.selected[i] = merit | count(d.states[node]) << 31 | node


@inline
def _merit(d: Diagram, rules: Rules, node: int, shift: int) -> int:
    favoured = d.exact[node] if rules.exact_first else 0
    return int(favoured << 62 | d.values[node] << shift)


@inline
def select(keys: Ints, size: int, place: int) -> int:
    """The key that would be at this place if the largest came first: quickselect.

    Lomuto's partition is made without a branch, as comparisons with a pivot are unpredictable.
    """
    low, high = 0, size - 1
    while low < high:
        pivot, keys[(low + high) // 2] = keys[(low + high) // 2], keys[high]
        middle = low
        for i in range(low, high):
            key = keys[i]
            keys[i], keys[middle] = keys[middle], key
            middle += key > pivot - (i & 1)  # ties on one side only would take quadratic time
        keys[high], keys[middle] = keys[middle], pivot
        if middle <= place:
            low = middle + 1
        if middle >= place:
            high = middle - 1
    return int(keys[place])
