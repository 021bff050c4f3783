"""Reductions around one vertex. Akiba and Iwata (2016) prove them, in terms of vertex covers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.solvers.engines.presolve.shrinking import (
    END,
    GONE,
    HUB_DEGREE,
    Shrinking,
    add_edge,
    adjacent,
    enqueue,
    exclude,
    merge,
    next_low,
    next_waiting,
    remove,
    take,
)
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, kernel, routine

LOW_DEGREE, FOLDING, DOMINATION, TWINS, UNCONFINED, FUNNELS = (1 << i for i in range(6))

_MOST_FUNNEL_DEGREE = 5  # beyond it, the rule adds more edges than it is worth


class Marks(NamedTuple):
    """The closed neighbourhood of a growing independent set."""

    stamp: Ints  # equal to the graph's `counters.stamp` for the members
    links: Ints  # how many vertices of the set a member is adjacent to
    border: Ints  # the members outside the set


def marks(n: int) -> Marks:
    return Marks(Ints(n, np.int64), Ints(n), Ints(n))


@kernel
def apply_rules(g: Shrinking, seen: Marks, rules: int, sweep: bool, until: int) -> bool:
    """Examine the queued vertices, or all of them, until the work counter reaches `until`.

    Returns whether none is left.
    """
    for v in range(g.n if sweep else 0):
        if g.degree[v] != GONE:
            enqueue(g, v)
    return reduce_waiting(g, seen, rules, until)


@inline
def reduce_waiting(g: Shrinking, seen: Marks, rules: int, until: int) -> bool:
    counters = g.counters
    while counters.work < until:
        counters.work += 1
        if counters.low:
            _reduce_low_degree(g, next_low(g), rules)
        elif counters.waiting:
            _examine(g, seen, next_waiting(g), rules)
        else:
            return True
    return False


@inline
def _reduce_low_degree(g: Shrinking, v: int, rules: int) -> None:
    """Take a vertex whose neighbours are a clique, or fold it with the two that are not."""
    if not 0 <= g.degree[v] <= 2:
        return
    if g.degree[v] == 2:
        u, w = g.target[g.head[v]], g.target[g.after[g.head[v]]]
        if not adjacent(g, u, w):
            if rules & FOLDING:
                # Moving the shorter list keeps all folds together within m log n.
                small, large = (u, w) if g.degree[u] < g.degree[w] else (w, u)
                remove(g, v, large, 1)
                merge(g, small, large)
            return
    if rules & LOW_DEGREE:
        take(g, v)


@inline
def _examine(g: Shrinking, seen: Marks, v: int, rules: int) -> None:
    if rules & DOMINATION and g.degree[v] > 2:
        _drop_dominating(g, v)
    if rules & TWINS and g.degree[v] == 3:
        _fold_twins(g, v)
    if rules & FUNNELS and g.degree[v] == 3:
        _fold_funnel(g, v)
    if rules & UNCONFINED and g.degree[v] > 2 and _is_unconfined(g, seen, v):
        exclude(g, v)


@inline
def _patience(g: Shrinking, v: int) -> int:
    """The work that a rule may spend in vain on v. Proportional to the degree, it sums to O(m)."""
    return int(16 * (g.degree[v] + HUB_DEGREE))


@routine
def _drop_dominating(g: Shrinking, v: int) -> None:
    """Drop each neighbour that is adjacent to all the others, since v can stand in for it.

    A simplicial vertex loses every neighbour in this way, and is then taken.
    """
    patience = _patience(g, v)
    arc = g.head[v]
    while arc != END and patience > 0:
        u, arc = g.target[arc], g.after[arc]
        shared = _count_shared(g, v, u) if g.degree[u] >= g.degree[v] else 0
        g.counters.work += 1 + shared
        if shared == g.degree[v]:
            exclude(g, u)
        else:
            patience -= shared


@inline
def _count_shared(g: Shrinking, v: int, u: int) -> int:
    """How many of v's neighbours are u or next to it, up to the first that is neither."""
    shared, arc = 0, g.head[v]
    while arc != END and (g.target[arc] == u or adjacent(g, u, g.target[arc])):
        shared, arc = shared + 1, g.after[arc]
    return shared


@routine
def _fold_twins(g: Shrinking, v: int) -> None:
    """Two vertices with the same three neighbours: a best set has the two or the three."""
    a, b, c = _three_by_degree(g, v)
    if g.degree[a] > HUB_DEGREE:
        return
    g.counters.work += g.degree[a]
    arc = g.head[a]
    while arc != END:
        twin, arc = g.target[arc], g.after[arc]
        if twin != v and g.degree[twin] == 3 and adjacent(g, twin, b) and adjacent(g, twin, c):
            if adjacent(g, a, b) or adjacent(g, a, c) or adjacent(g, b, c):
                take(g, v)
                take(g, twin)
            else:
                remove(g, v, c, 1)
                remove(g, twin, c, 1)
                merge(g, a, c)
                merge(g, b, c)
            return


@routine
def _fold_funnel(g: Shrinking, v: int) -> None:
    """If two of v's three neighbours are adjacent, a best set has v or the third.

    It has the third if it has one of the two, so the two inherit the third's neighbours.
    """
    a, b, third = _three_by_degree(g, v)
    for _ in range(2):
        if not adjacent(g, a, b):
            a, b, third = b, third, a
    if not adjacent(g, a, b) or adjacent(g, a, third) or adjacent(g, b, third):
        return
    spare_arcs = g.counters.most_arcs - g.counters.arcs
    if g.degree[third] > min(_MOST_FUNNEL_DEGREE, spare_arcs // 4):
        return
    remove(g, v, a, 1)
    arc = g.head[third]
    while arc != END:
        for heir in (a, b):
            if not adjacent(g, heir, g.target[arc]):
                add_edge(g, heir, g.target[arc])
        arc = g.after[arc]
    remove(g, third, a, 0)
    g.second_leader[v] = g.second_leader[third] = b


@inline
def _three_by_degree(g: Shrinking, v: int) -> tuple[int, int, int]:
    second = g.after[g.head[v]]
    a, b, c = g.target[g.head[v]], g.target[second], g.target[g.after[second]]
    if g.degree[a] > g.degree[b]:
        a, b = b, a
    if g.degree[b] > g.degree[c]:
        b, c = c, b
    return (a, b, c) if g.degree[a] <= g.degree[b] else (b, a, c)


@routine
def _is_unconfined(g: Shrinking, seen: Marks, v: int) -> bool:
    """Suppose that every best set holds v, collect what else each must hold, and find a swap.

    A border vertex with one link could replace its neighbour in the set, unless the set also
    has one of its exits. With one exit, that joins the set; with none, the supposition fails.
    """
    counters = g.counters
    counters.stamp += 1
    give_up = counters.work + _patience(g, v)
    size, grown = _grow(g, seen, v, 0), True
    while grown:
        grown = False
        for i in range(size):
            if counters.work > give_up:
                return False
            counters.work += 1
            if seen.links[seen.border[i]] != 1:
                continue
            exits, outside = _find_exits(g, seen, seen.border[i])
            if exits == 0:
                return True
            if exits == 1 and counters.work + g.degree[outside] <= give_up:
                size, grown = _grow(g, seen, outside, size), True
    return False


@inline
def _grow(g: Shrinking, seen: Marks, v: int, size: int) -> int:
    """Add v to the set, and return the new size of the border."""
    stamp = seen.stamp[v] = g.counters.stamp
    g.counters.work += g.degree[v]
    arc = g.head[v]
    while arc != END:
        u, arc = g.target[arc], g.after[arc]
        if seen.stamp[u] != stamp:
            seen.stamp[u], seen.links[u], seen.border[size] = stamp, 0, u
            size += 1
        seen.links[u] += 1
    return size


@inline
def _find_exits(g: Shrinking, seen: Marks, u: int) -> tuple[int, int]:
    """How many neighbours u has outside the marks, counting up to two, and one of them."""
    exits, outside, arc = 0, u, g.head[u]
    while arc != END and exits < 2:
        g.counters.work += 1
        if seen.stamp[g.target[arc]] != g.counters.stamp:
            exits, outside = exits + 1, g.target[arc]
        arc = g.after[arc]
    return exits, outside
