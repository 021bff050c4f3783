"""The extended struction of Gellner, Lamm, Schulz, Strash and Zaválnij (2021).

A best set holds v, or else an independent set of its neighbours that is heavier than v. So v and
its neighbours are replaced by a clique with a vertex for each such set, which weighs what the set
gains over v. With no such set, this takes v. It also covers the folds of degree one and two, and
the transfer of weight from a vertex whose neighbours are a clique.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.core.weights import MAX_TOTAL
from ddbench.solvers.engines.presolve.shrinking import END, adjacent, enqueue, touch
from ddbench.solvers.engines.presolve.weighted.changing import (
    ALWAYS,
    Changing,
    add_weight,
    create,
    drop,
    join,
    joins_if,
    leaves_if,
    spare_edges,
)
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.words import bits_below, lowest_bit, wide, without_lowest_bit

MOST_DEGREE = 62  # sets of neighbours are masks
MOST_LOGGED = 2 * (MOST_DEGREE + 2) ** 2  # by one struction

_MOST_COPIED = 2048  # arcs, from the members of the sets to their new vertices
_STEPS_FOR_A_NEIGHBOUR = 16  # in the search for the sets
_TOO_MANY = -1


class Neighbourhood(NamedTuple):
    """Working memory."""

    members: Ints
    rows: Ints  # by member: the mask of the later members that are not adjacent to it
    sets: Ints  # the heavy sets, as masks,
    gains: Ints  # what each weighs more than the centre,
    places: Ints  # where its vertex is,
    ends: Ints  # and where its neighbours end in `copied`
    copied: Ints
    stack: Ints  # for each depth: a set, its weight, and the members that may join
    marks: Ints  # by vertex


def new_neighbourhood(n: int) -> Neighbourhood:
    small = [Ints(MOST_DEGREE + 2, np.int64) for _ in range(6)]
    stack = Ints(3 * (MOST_DEGREE + 2), np.int64)
    return Neighbourhood(*small, Ints(_MOST_COPIED), stack, Ints(n, np.int64))  # type: ignore[call-arg]


@routine
def apply_struction(
    c: Changing, near: Neighbourhood, v: int, most_sets: int, most_arcs: int
) -> bool:
    """Apply it if there are few sets, and their vertices need few new arcs. Was it applied?"""
    size = _gather(c, near, v)
    count = _heavy_sets(c, near, size, c.weights[v], most_sets)
    if count == _TOO_MANY or not _fits(c, near, v, size, count, most_arcs):
        return False
    _log(c, near, v, size, count)
    _copy_neighbours(c, near, v, size, count)
    _replace(c, near, v, size, count)
    return True


@inline
def _gather(c: Changing, near: Neighbourhood, v: int) -> int:
    g, size, arc = c.graph, 0, c.graph.head[v]
    while arc != END:
        u = near.members[size] = g.target[arc]
        near.rows[size] = 0
        for i in range(size):
            near.rows[i] |= int(not adjacent(g, u, near.members[i])) << size
        size, arc = size + 1, g.after[arc]
    g.counters.work += size * size
    return size


@inline
def _heavy_sets(c: Changing, near: Neighbourhood, size: int, to_beat: int, most: int) -> int:
    """List the independent sets of the members that are heavier than `to_beat`."""
    stack, top, count = near.stack, 0, 0
    stack[0], stack[1], stack[2] = 0, 0, bits_below(size)
    for _ in range(_STEPS_FOR_A_NEIGHBOUR * (size + 1)):
        c.graph.counters.work += 2
        while not stack[top + 2] or stack[top + 1] + _weigh(c, near, stack[top + 2]) <= to_beat:
            top -= 3
            if top < 0:
                return count
        i = lowest_bit(stack[top + 2])
        stack[top + 2] = without_lowest_bit(stack[top + 2])
        chosen, weight = stack[top] | 1 << i, stack[top + 1] + c.weights[near.members[i]]
        stack[top + 3], stack[top + 4] = chosen, weight
        stack[top + 5], top = stack[top + 2] & near.rows[i], top + 3
        if weight > to_beat:
            if count == most:
                break
            near.sets[count], near.gains[count], count = chosen, weight - to_beat, count + 1
    return _TOO_MANY


@inline
def _weigh(c: Changing, near: Neighbourhood, mask: int) -> int:
    total = 0
    while mask:
        total, mask = total + c.weights[near.members[lowest_bit(mask)]], without_lowest_bit(mask)
    return total


@inline
def _is_single(mask: int) -> bool:
    """A set of one vertex needs no new one: that vertex stays, with less weight."""
    return bool(without_lowest_bit(mask) == 0)


@inline
def _fits(c: Changing, near: Neighbourhood, v: int, size: int, count: int, most_arcs: int) -> bool:
    """Whether there is room for the new edges, and the total weight stays within its limit."""
    room = MAX_TOTAL - c.tally.total + c.weights[v] + _weigh(c, near, bits_below(size))
    arcs = 0
    for i in range(count):
        room -= near.gains[i]
        if room < 0:
            return False
        mask = 0 if _is_single(near.sets[i]) else near.sets[i]
        while mask:
            arcs += c.graph.degree[near.members[lowest_bit(mask)]]
            mask = without_lowest_bit(mask)
    return arcs <= min(most_arcs, _MOST_COPIED) and arcs + count * count <= spare_edges(c)


@inline
def _log(c: Changing, near: Neighbourhood, v: int, size: int, count: int) -> None:
    """The set at index i is named `tally.names + i`, unless it is single."""
    c.tally.offset += c.weights[v]
    for i in range(size):
        leaves_if(c, c.names[v], c.names[near.members[i]])
    joins_if(c, c.names[v], ALWAYS)
    for i in range(count):
        mask = 0 if _is_single(near.sets[i]) else near.sets[i]
        while mask:
            joins_if(c, c.names[near.members[lowest_bit(mask)]], c.tally.names + i)
            mask = without_lowest_bit(mask)


@inline
def _copy_neighbours(c: Changing, near: Neighbourhood, v: int, size: int, count: int) -> None:
    """List the vertices outside the neighbourhood that each set is adjacent to."""
    g, end = c.graph, 0
    inside = near.marks[v] = g.counters.stamp + count + 1
    for i in range(size):
        near.marks[near.members[i]] = inside
    for i in range(count):
        stamp, mask = inside - count + i, 0 if _is_single(near.sets[i]) else near.sets[i]
        while mask:
            arc, mask = g.head[near.members[lowest_bit(mask)]], without_lowest_bit(mask)
            while arc != END:
                u, arc = g.target[arc], g.after[arc]
                if near.marks[u] < stamp:
                    near.marks[u], near.copied[end], end = stamp, u, end + 1
        near.ends[i] = end
    g.counters.stamp = inside


@inline
def _replace(c: Changing, near: Neighbourhood, v: int, size: int, count: int) -> None:
    free, to_beat = _clear(c, near, v, size, count), c.weights[v]
    for i in range(count):
        if _is_single(near.sets[i]):
            near.places[i] = near.members[lowest_bit(near.sets[i])]
            add_weight(c, near.places[i], -to_beat)
    for i in range(count):
        if not _is_single(near.sets[i]):
            near.places[i], free = near.members[lowest_bit(free)], without_lowest_bit(free)
            create(c, near.places[i], c.tally.names + i, near.gains[i])
            for at in range(near.ends[i - 1] if i else 0, near.ends[i]):
                join(c, near.places[i], wide(near.copied[at]))
                touch(c.graph, near.copied[at])
        for other in range(i):
            if not adjacent(c.graph, near.places[i], near.places[other]):
                join(c, near.places[i], near.places[other])
    for i in range(count):
        enqueue(c.graph, near.places[i])
    c.tally.names += count


@inline
def _clear(c: Changing, near: Neighbourhood, v: int, size: int, count: int) -> int:
    """Remove v and the members that do not stay. Returns them as a mask, where v is the last."""
    near.members[size], free = v, bits_below(size + 1)
    for i in range(count):
        free &= ~near.sets[i] if _is_single(near.sets[i]) else -1
    for i in range(size + 1):
        if free >> i & 1:
            drop(c, near.members[i])
    return int(free)
