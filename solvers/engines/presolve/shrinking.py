"""A graph that kernels shrink, and the trail that says how to put each vertex back.

Neighbours are doubly linked lists of arcs and edges are hashed, so that removing an edge and
testing for one take constant time even at a hub.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.lists import Lists
from ddbench.solvers.kernels.words import wide

END = -1  # of a list
GONE = -1  # as a degree

# A vertex of higher degree is not examined again at each change, but in the next sweep.
HUB_DEGREE = 64


class Counters(Scalars):
    removed: int  # the length of `Shrinking.trail`
    work: int  # the arcs looked at so far
    low: int  # the height of the stack `Shrinking.low`
    front: int  # where the queue `Shrinking.waiting` starts
    waiting: int  # the length of that queue
    stamp: int  # a new number for each search that marks vertices
    arcs: int  # in use, or once in use
    most_arcs: int


class Shrinking(NamedTuple):
    n: int
    bucket_mask: int
    degree: Ints
    head: Ints  # a vertex's first arc
    target: Ints
    reverse: Ints
    after: Ints
    before: Ints
    bucket: Ints  # an edge is hashed as the lower of its two arcs
    chain: Ints
    trail: Ints  # removed vertices, in order
    leader: Ints  # a removed v is in the set when one of its two leaders is; vertex n never is
    second_leader: Ints
    opposes: Ints  # or, if this is set, when neither is
    low: Ints  # a stack of vertices whose degree fell below three
    in_low: Ints
    waiting: Ints  # a circular queue of vertices to examine
    in_waiting: Ints
    counters: Counters


def shrinking(graph: Graph, most_edges: int = 0) -> Shrinking:
    g = empty_shrinking(graph.n, max(graph.m, most_edges))
    g.degree[:], g.counters.arcs = graph.degrees, 2 * graph.m
    _link(g, Ints.of(graph.edges), graph.m, Ints.of(np.cumsum(graph.degrees)))
    return g


def empty_shrinking(n: int, most_edges: int) -> Shrinking:
    arcs, buckets = 2 * most_edges, 1 << most_edges.bit_length()
    return Shrinking(
        n=n,
        degree=Ints(n),
        head=Ints.of(np.full(n, END)),
        target=Ints(arcs),
        reverse=Ints(arcs),
        after=Ints(arcs),
        before=Ints(arcs),
        bucket_mask=buckets - 1,
        bucket=Ints.of(np.full(buckets, END, np.int32)),
        chain=Ints(arcs),
        trail=Ints(n),
        leader=Ints(n),
        second_leader=Ints(n),
        opposes=Ints(n, np.uint8),
        low=Ints(n),
        in_low=Ints(n, np.uint8),
        waiting=Ints(n),
        in_waiting=Ints(n, np.uint8),
        counters=Counters(most_arcs=arcs),
    )


def remaining_graph(g: Shrinking) -> tuple[Graph, Ints]:
    """What is left, and the number that each of its vertices has in `g`."""
    left = g.degree.array != GONE
    ends = Ints(int(g.degree.array[left].sum(dtype=np.int64)))
    _list_edges(g, ends)
    place = np.cumsum(left, dtype=np.int32) - 1
    kept = np.flatnonzero(left)
    return Graph(len(kept), place[ends.array].reshape(-1, 2)), Ints.of(kept)


@kernel
def _link(g: Shrinking, ends: Ints, m: int, cursor: Ints) -> None:
    """Lay each vertex's arcs side by side, so that walking a list stays in cache."""
    for edge in range(m):
        u, v = ends[2 * edge], ends[2 * edge + 1]
        cursor[u] -= 1
        cursor[v] -= 1
        connect(g, u, v, cursor[u], cursor[v])


@inline
def reloaded(memory: Shrinking, graph: Lists, examine_all: bool) -> Shrinking:
    """This graph in the memory of a larger one, whose queues are empty."""
    mask = 15
    while mask < graph.starts[graph.n] and mask < memory.bucket_mask:
        mask += mask + 1
    g = Shrinking(graph.n, mask, *memory[2:])
    g.counters.removed = g.counters.front = g.counters.arcs = 0
    for bucket in range(mask + 1):
        g.bucket[bucket] = END
    for v in range(g.n):
        g.head[v], g.degree[v] = END, 0
        for arc in range(graph.starts[v], graph.starts[v + 1]):
            if graph.targets[arc] < v:
                add_edge(g, v, graph.targets[arc])
    for v in range(g.n if examine_all else 0):
        enqueue(g, v)
    return g


@inline
def add_edge(g: Shrinking, u: int, v: int) -> None:
    """The edge must be new, and there must be two spare arcs."""
    connect(g, u, v, g.counters.arcs, g.counters.arcs + 1)
    g.counters.arcs += 2
    g.degree[u] += 1
    g.degree[v] += 1


@inline
def connect(g: Shrinking, u: int, v: int, out: int, back: int) -> None:
    g.target[out], g.target[back] = v, u
    g.reverse[out], g.reverse[back] = back, out
    _attach(g, u, out)
    _attach(g, v, back)
    _hash(g, out)


@kernel
def _list_edges(g: Shrinking, ends: Ints) -> None:
    size = 0
    for v in range(g.n):
        arc = g.head[v]
        while arc != END:
            if v < g.target[arc]:
                ends[size], ends[size + 1] = v, g.target[arc]
                size += 2
            arc = g.after[arc]


@inline
def adjacent(g: Shrinking, u: int, v: int) -> bool:
    """Whether two vertices that are still in the graph share an edge."""
    arc = g.bucket[_bucket_of(g, u, v)]
    while arc != END:
        head = wide(g.target[arc])
        if head in (wide(u), wide(v)) and head + g.target[g.reverse[arc]] == u + v:
            return True
        arc = g.chain[arc]
    return False


@inline
def exclude(g: Shrinking, v: int) -> None:
    remove(g, v, g.n, 0)


@routine
def take(g: Shrinking, v: int) -> None:
    while g.head[v] != END:
        exclude(g, g.target[g.head[v]])
    remove(g, v, g.n, 1)


@inline
def remove(g: Shrinking, v: int, leader: int, opposes: int) -> None:
    """Remove v, which is in the set when `leader` is or, if it `opposes`, when `leader` is not."""
    g.leader[v], g.second_leader[v], g.opposes[v] = leader, leader, opposes
    _isolate(g, int(np.int32(v)))


@routine
def merge(g: Shrinking, v: int, into: int) -> None:
    """Give v's edges to a vertex that is not its neighbour: both are in the set, or neither."""
    g.counters.work += g.degree[v]
    arc = g.head[v]
    while arc != END:
        following, u = g.after[arc], g.target[arc]
        if not adjacent(g, into, u):
            unhash(g, arc)
            detach(g, v, arc)
            g.target[g.reverse[arc]] = into
            _attach(g, into, arc)
            _hash(g, arc)
            g.degree[into] += 1
            touch(g, u)
        arc = following
    remove(g, v, into, 0)
    touch(g, into)


@inline
def touch(g: Shrinking, v: int) -> None:
    """Have v examined again, as its neighbourhood has changed."""
    if g.degree[v] <= HUB_DEGREE:
        enqueue(g, v)


@inline
def enqueue(g: Shrinking, v: int) -> None:
    counters = g.counters
    if g.degree[v] <= 2:
        if not g.in_low[v]:
            g.in_low[v], g.low[counters.low] = 1, v
            counters.low += 1
    elif not g.in_waiting[v]:
        g.in_waiting[v], g.waiting[(counters.front + counters.waiting) % g.n] = 1, v
        counters.waiting += 1


@inline
def next_low(g: Shrinking) -> int:
    g.counters.low -= 1
    v: int = g.low[g.counters.low]
    g.in_low[v] = 0
    return v


@inline
def next_waiting(g: Shrinking) -> int:
    v: int = g.waiting[g.counters.front]
    g.counters.front = (g.counters.front + 1) % g.n
    g.counters.waiting -= 1
    g.in_waiting[v] = 0
    return v


@routine
def _isolate(g: Shrinking, v: int) -> None:
    """The edges stay hashed, which is harmless: nobody asks about a vertex that is gone."""
    arc = g.head[v]
    while arc != END:
        u = g.target[arc]
        detach(g, u, g.reverse[arc])
        g.degree[u] -= 1
        touch(g, u)
        arc = g.after[arc]
    g.counters.work += g.degree[v]
    g.head[v], g.degree[v] = END, GONE
    g.trail[g.counters.removed] = v
    g.counters.removed += 1


@inline
def _attach(g: Shrinking, v: int, arc: int) -> None:
    g.after[arc], g.before[arc] = g.head[v], END
    if g.head[v] != END:
        g.before[g.head[v]] = arc
    g.head[v] = arc


@inline
def detach(g: Shrinking, v: int, arc: int) -> None:
    before, after = g.before[arc], g.after[arc]
    if before == END:
        g.head[v] = after
    else:
        g.after[before] = after
    if after != END:
        g.before[after] = before


@inline
def _bucket_of(g: Shrinking, u: int, v: int) -> int:
    # Unsigned, because these products are meant to wrap around.
    low, high = np.uint64(min(u, v)), np.uint64(max(u, v))
    mixed = (low * np.uint64(0x1E3779B97F4A7C15) + high) * np.uint64(0x2545F4914F6CDD1D)
    return int(np.int64(mixed >> np.uint64(32)) & g.bucket_mask)


@inline
def _hash(g: Shrinking, arc: int) -> None:
    edge = min(arc, g.reverse[arc])
    bucket = _bucket_of(g, g.target[arc], g.target[g.reverse[arc]])
    g.chain[edge], g.bucket[bucket] = g.bucket[bucket], edge


@inline
def unhash(g: Shrinking, arc: int) -> None:
    edge = min(arc, g.reverse[arc])
    bucket = _bucket_of(g, g.target[arc], g.target[g.reverse[arc]])
    previous = g.bucket[bucket]
    if previous == edge:
        g.bucket[bucket] = g.chain[edge]
        return
    while g.chain[previous] != edge:
        previous = g.chain[previous]
    g.chain[previous] = g.chain[edge]
