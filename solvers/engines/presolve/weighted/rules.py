"""Reductions around one vertex of a weighted graph."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.solvers.engines.presolve.shrinking import (
    END,
    GONE,
    HUB_DEGREE,
    adjacent,
    enqueue,
    next_low,
    next_waiting,
)
from ddbench.solvers.engines.presolve.weighted import struction
from ddbench.solvers.engines.presolve.weighted.changing import (
    Changing,
    add_weight,
    drop,
    joins_if,
    take,
)
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.words import wide

TWINS, UNCONFINED, STRUCTION = (1 << i for i in range(3))

MOST_LOGGED = struction.MOST_LOGGED  # by the rules on one vertex


class Settings(Scalars):
    rules: int
    most_degree: int  # of the centre of a struction
    most_arcs: int  # that a struction may copy
    least_gain: int  # the vertices that it must save


class Memory(NamedTuple):
    near: struction.Neighbourhood
    links: Ints  # by vertex: the weight of its neighbours in a growing independent set
    border: Ints  # the vertices that have such neighbours
    settings: Settings


def new_memory(n: int, settings: Settings) -> Memory:
    return Memory(struction.new_neighbourhood(n), Ints(n, np.int64), Ints(n), settings)


@kernel
def apply_rules(c: Changing, memory: Memory, sweep: bool, until: int, log_room: int) -> bool:
    """Examine the queued vertices, or all. Returns False if it ran out of work or room first."""
    for v in range(c.graph.n if sweep else 0):
        if c.graph.degree[v] != GONE:
            enqueue(c.graph, v)
    return reduce_waiting(c, memory, until, log_room)


@inline
def reduce_waiting(c: Changing, memory: Memory, until: int, log_room: int) -> bool:
    g = c.graph
    while g.counters.low or g.counters.waiting:
        if g.counters.work >= until or c.tally.logged + MOST_LOGGED > log_room:
            return False
        g.counters.work += 1
        v = wide(next_low(g) if g.counters.low else next_waiting(g))
        if g.degree[v] != GONE:
            _examine(c, memory, v)
    return True


@inline
def _examine(c: Changing, memory: Memory, v: int) -> None:
    settings, degree = memory.settings, c.graph.degree[v]
    if _outweighs_neighbours(c, v):
        take(c, v)
    elif settings.rules & UNCONFINED and degree > 1 and _is_unconfined(c, memory, v):
        drop(c, v)
    elif settings.rules & STRUCTION and degree <= settings.most_degree:
        most_sets = degree + 1 - settings.least_gain
        if struction.apply_struction(c, memory.near, v, most_sets, settings.most_arcs):
            return
    if settings.rules & TWINS and c.graph.degree[v] > 1:
        _merge_twins(c, v)


@inline
def _outweighs_neighbours(c: Changing, v: int) -> bool:
    g, lead, arc = c.graph, c.weights[v], c.graph.head[v]
    while arc != END and lead >= 0:
        g.counters.work += 1
        lead, arc = lead - c.weights[g.target[arc]], g.after[arc]
    return bool(lead >= 0)


@inline
def _patience(c: Changing, v: int) -> int:
    """When to give up on v. The work is in proportion to the degree, so it sums to O(m)."""
    return int(c.graph.counters.work + 16 * (c.graph.degree[v] + HUB_DEGREE))


@routine
def _merge_twins(c: Changing, v: int) -> None:
    """Some best set has both or neither of two vertices with the same neighbours."""
    g, give_up = c.graph, _patience(c, v)
    narrowest, arc = g.target[g.head[v]], g.head[v]
    while arc != END:
        u, arc = g.target[arc], g.after[arc]
        narrowest = u if g.degree[u] < g.degree[narrowest] else narrowest
    arc = g.head[narrowest]
    while arc != END and g.counters.work < give_up:
        twin, arc = wide(g.target[arc]), g.after[arc]
        g.counters.work += 1
        if twin != v and g.degree[twin] == g.degree[v] and _has_neighbours_of(c, twin, v):
            joins_if(c, c.names[twin], c.names[v])
            drop(c, twin)
            add_weight(c, v, c.weights[twin])


@inline
def _has_neighbours_of(c: Changing, u: int, v: int) -> bool:
    g, arc = c.graph, c.graph.head[v]
    while arc != END and g.target[arc] != u and adjacent(g, u, g.target[arc]):
        g.counters.work += 1
        arc = g.after[arc]
    return bool(arc == END)


@routine
def _is_unconfined(c: Changing, memory: Memory, v: int) -> bool:
    """Suppose that every best set holds v, collect what else each must hold, and find a swap.

    A border vertex could replace its neighbours in the set, unless its exits make up for its lead
    over them. If they cannot without the heaviest, that one joins the set. If they cannot at all,
    the supposition fails (Xiao, Huang, Zhou and Ding, 2021).
    """
    counters, give_up = c.graph.counters, _patience(c, v)
    counters.stamp += 1
    size, grown = _grow(c, memory, v, wide(0)), True
    while grown:
        grown = False
        for i in range(size):
            if counters.work > give_up:
                return False
            u = wide(memory.border[i])
            lead, heaviest = _lead_over_exits(c, memory, u)
            if lead >= 0:
                return True
            is_needed = heaviest != u and lead + c.weights[heaviest] >= 0
            if is_needed and counters.work + c.graph.degree[heaviest] <= give_up:
                size, grown = _grow(c, memory, heaviest, size), True
    return False


@inline
def _grow(c: Changing, memory: Memory, v: int, size: int) -> int:
    """Add v to the set, and return the new size of the border."""
    g, marks = c.graph, memory.near.marks
    stamp = marks[v] = g.counters.stamp
    g.counters.work += g.degree[v]
    arc = g.head[v]
    while arc != END:
        u, arc = g.target[arc], g.after[arc]
        if marks[u] != stamp:
            marks[u], memory.links[u], memory.border[size] = stamp, 0, u
            size += 1
        memory.links[u] += c.weights[v]
    return size


@inline
def _lead_over_exits(c: Changing, memory: Memory, u: int) -> tuple[int, int]:
    """What u weighs more than its links and exits, and the heaviest exit, or else u.

    It stops early once u would be behind even without that exit.
    """
    g, arc = c.graph, c.graph.head[u]
    lead, heaviest, most = c.weights[u] - memory.links[u], u, 0
    g.counters.work += 1
    while arc != END and lead + most >= 0:
        g.counters.work += 1
        other, arc = wide(g.target[arc]), g.after[arc]
        if memory.near.marks[other] != g.counters.stamp:
            lead -= c.weights[other]
            if c.weights[other] > most:
                heaviest, most = other, c.weights[other]
    return lead, heaviest
