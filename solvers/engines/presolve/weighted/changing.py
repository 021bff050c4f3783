"""A weighted graph that kernels change, and the log that turns its sets into sets of the original.

A rule may put a new vertex into the place of an old one, so the log goes by names and not by
places. The first names are the original vertices. The log is read backwards, and each entry says
that one vertex joins the set, or leaves it, if another is in it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph
from ddbench.solvers.engines.presolve.shrinking import (
    END,
    GONE,
    HUB_DEGREE,
    Shrinking,
    add_edge,
    connect,
    detach,
    enqueue,
    shrinking,
    touch,
    unhash,
)
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.words import wide

ALWAYS = -1  # in the log, in place of the other vertex
SPARE_EDGES = 4096


class Tally(Scalars):
    offset: int  # the weight that the log adds to any set
    total: int  # the weight of the vertices that are left
    names: int  # given so far
    logged: int  # the length of the log
    edges: int
    free_arc: int  # the first of a list, through `after`, of edges that were cut


class Changing(NamedTuple):
    graph: Shrinking
    weights: Ints
    names: Ints
    log: Ints  # pairs: a name, or its complement if it leaves, and the name on which that depends
    tally: Tally


def changing(graph: Graph) -> Changing:
    weights = np.asarray(graph.weights)
    tally = Tally(total=weights.sum(), names=graph.n, edges=graph.m, free_arc=END)
    room = graph.m + graph.m // 2 + SPARE_EDGES
    names = Ints.of(np.arange(graph.n))
    return Changing(shrinking(graph, room), Ints.of(weights, np.int64), names, Ints(0), tally)


@inline
def joins_if(c: Changing, name: int, other: int) -> None:
    c.log[c.tally.logged], c.log[c.tally.logged + 1] = name, other
    c.tally.logged += 2


@inline
def leaves_if(c: Changing, name: int, other: int) -> None:
    joins_if(c, ~name, other)


@inline
def replay(log: Ints, length: int, chosen: Ints) -> None:
    """`chosen` marks a set of what is left, by name. It then marks one of the original too."""
    for i in range(length - 2, -1, -2):
        name, other = log[i], log[i + 1]
        if other == ALWAYS or chosen[other]:
            chosen[max(name, ~name)] = name >= 0


@kernel
def replay_log(log: Ints, length: int, chosen: Ints) -> None:
    replay(log, length, chosen)


@routine
def take(c: Changing, v: int) -> None:
    g = c.graph
    joins_if(c, c.names[v], ALWAYS)
    c.tally.offset += c.weights[v]
    while g.head[v] != END:
        drop(c, wide(g.target[g.head[v]]))
    drop(c, v)


@routine
def drop(c: Changing, v: int) -> None:
    """Remove v. Its edges leave the hash table, so that its place can be used again."""
    g, tally = c.graph, c.tally
    arc = g.head[v]
    while arc != END:
        following, u = g.after[arc], g.target[arc]
        unhash(g, arc)
        detach(g, u, g.reverse[arc])
        g.degree[u] -= 1
        touch(g, u)
        g.after[arc], tally.free_arc = tally.free_arc, arc
        arc = following
    g.counters.work += 4 * g.degree[v]
    g.counters.removed += 1
    tally.edges, tally.total = tally.edges - g.degree[v], tally.total - c.weights[v]
    g.head[v], g.degree[v] = END, GONE


@inline
def create(c: Changing, v: int, name: int, weight: int) -> None:
    """Put a vertex without edges into the free place v."""
    c.graph.degree[v], c.names[v], c.weights[v] = 0, name, weight
    c.graph.counters.removed -= 1
    c.tally.total += weight


@routine
def join(c: Changing, u: int, v: int) -> None:
    """The edge must be new, and `spare_edges` must allow it."""
    g, arc = c.graph, c.tally.free_arc
    c.tally.edges += 1
    g.counters.work += 4
    if arc == END:
        add_edge(g, u, v)
        return
    c.tally.free_arc = g.after[arc]
    connect(g, u, v, arc, wide(g.reverse[arc]))
    g.degree[u] += 1
    g.degree[v] += 1


@inline
def spare_edges(c: Changing) -> int:
    return c.graph.counters.most_arcs // 2 - c.tally.edges


@routine
def add_weight(c: Changing, v: int, amount: int) -> None:
    g = c.graph
    c.weights[v] += amount
    c.tally.total += amount
    arc = g.head[v] if g.degree[v] <= HUB_DEGREE else END
    while arc != END:
        touch(g, g.target[arc])
        arc = g.after[arc]
    enqueue(g, v)
