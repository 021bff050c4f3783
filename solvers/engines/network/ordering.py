"""Order a graph by degeneracy, and bound the cliques that start at each vertex.

A clique starts at its first vertex in the order, and lies among that vertex's later neighbours,
which are few in a sparse graph. Only vertices that could be in a better clique are ordered at all.
So the hubs are ordered first: they are few, and usually hold a clique that rules most others out.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numba import int32, int64
from numpy.typing import NDArray

from ddbench.solvers.kernels.arrays import Ints, Scalars, part_of_arena, prefetch
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.weights import weight

COUNT, ADD_UP, KEEP, LINK, PEEL, COLOUR, READY = range(7)  # the stages

_HUB = 2  # a hub's degree is this many times the root mean square
_AHEAD = 4  # a list is fetched from memory this many positions before its turn
_STEP = 256  # vertices or edges between two looks at the work done
_HEADER = 32  # words of the arena that are kept for the scalars
_cells, _words = part_of_arena(int32), part_of_arena(int64)


class Status(Scalars):
    """Its array is an arena for the whole `Network`, as making that would outlast a small solve."""

    n: int
    m: int
    best: int  # the weight to beat
    size: int  # of the clique that has it, or 0 if that was found elsewhere
    bound: int
    stage: int
    done: int  # how many vertices or edges the stage has dealt with
    squares: int  # the sum of the squared degrees
    least_degree: int  # of a kept vertex
    outside: int  # a bound on the cliques with a vertex that is not kept
    kept: int
    level: int  # the core that is being peeled
    queued: int  # how many vertices have their position in the order
    waiting: int  # and how many may not have one yet
    first: int  # no better clique starts before this position
    widest: int  # the most later neighbours of a vertex
    greedy: int  # the length of the clique that the colouring collects

    def __init__(self, n: int, m: int) -> None:
        self.array = np.zeros(_HEADER + 8 * (n + 1) + m, np.int64)
        self._values = self.array.data
        self.n, self.m = n, m

    def bounds(self) -> NDArray[np.int64]:
        return self.array[_HEADER : _HEADER + self.kept]

    def clique(self) -> list[int]:
        return self._values[_HEADER + 3 * (self.n + 1) :].cast("B").cast("i")[: self.size].tolist()


class Network(NamedTuple):
    """Arrays are by kept vertex, unless they say otherwise."""

    status: Status
    bounds: Ints  # by position: on the cliques that start there
    around: Ints  # by vertex of the graph: the weight of its neighbours
    heaviest: Ints  # by colour, among the later neighbours of one vertex
    clique: Ints  # vertices of the graph
    greedy: Ints
    forward: Ints  # by vertex of the graph: its first row of `Graph.edges`
    degree: Ints  # by vertex of the graph
    place: Ints  # by vertex of the graph: which kept vertex it is, or -1
    names: Ints  # the vertex of the graph
    starts: Ints
    ends: Ints
    order: Ints  # by position
    labels: Ints  # the degree that is left while peeling, and then the colour
    lists: Ints  # from `starts` to `ends`: the neighbours, and once peeled, the later ones


@inline
def network_in(status: Status) -> Network:
    n = status.n + 1
    start = 2 * (_HEADER + 3 * n)
    return Network(
        status,
        _words(status, _HEADER, n),
        _words(status, _HEADER + n, n),
        _words(status, _HEADER + 2 * n, n),
        _cells(status, start, n),
        _cells(status, start + n, n),
        _cells(status, start + 2 * n, n),
        _cells(status, start + 3 * n, n),
        _cells(status, start + 4 * n, n),
        _cells(status, start + 5 * n, n),
        _cells(status, start + 6 * n, n),
        _cells(status, start + 7 * n, n),
        _cells(status, start + 8 * n, n),
        _cells(status, start + 9 * n, n),
        _cells(status, start + 10 * n, 2 * status.m),
    )


@kernel
def advance(status: Status, ends: Ints, weights: Any, work: int) -> bool:
    """Do about this much work, where a unit is a vertex or an edge. Returns whether all is done."""
    net = network_in(status)
    while work > 0 and status.stage != READY:
        stage, start = status.stage, status.done
        total = status.m if stage == COUNT else status.n if stage <= KEEP else status.kept
        stop = status.done = min(start + _STEP, total)
        if stage == COUNT:
            _count(weights, net, ends, start, stop)
        elif stage == ADD_UP:
            _add_up(net, start, stop)
        elif stage == KEEP:
            _keep(weights, net, start, stop)
        elif stage == LINK:
            work -= _link(net, ends, start, stop)
        elif stage == PEEL:
            work -= _peel(weights, net, start, stop)
        else:
            work -= _colour(weights, net, start, stop)
        work -= _STEP
        if status.done == total:
            _end_stage(weights, net)
    return status.stage == READY


@inline
def _end_stage(weights: Any, net: Network) -> None:
    status = net.status
    if status.stage == ADD_UP:
        status.least_degree = int(_HUB * (status.squares / status.n) ** 0.5)
    elif status.stage == LINK:
        status.level = status.queued = status.first = status.widest = status.greedy = 0
        status.waiting = status.kept
    elif status.stage == COLOUR:
        bound = max(status.best, status.outside)
        for position in range(status.first, status.kept):
            bound = max(bound, net.bounds[position])
        status.bound = min(status.bound, bound)
        if status.outside > status.best:  # those were only the hubs
            status.stage = ADD_UP
            status.least_degree = status.outside = status.kept = 0
    status.stage, status.done = status.stage + 1, 0


@routine
def _count(weights: Any, net: Network, ends: Ints, start: int, stop: int) -> None:
    for edge in range(start, stop):
        u, v = ends[2 * edge], ends[2 * edge + 1]
        net.forward[u + 1] = edge + 1
        net.degree[v] += 1
        if weights is not None:
            net.around[u] += weights[v]
            net.around[v] += weights[u]


@routine
def _add_up(net: Network, start: int, stop: int) -> None:
    squares = 0
    for v in range(start, stop):
        net.forward[v + 1] = max(net.forward[v + 1], net.forward[v])
        net.degree[v] += net.forward[v + 1] - net.forward[v]
        squares += net.degree[v] * net.degree[v]
    net.status.squares += squares


@routine
def _keep(weights: Any, net: Network, start: int, stop: int) -> None:
    status = net.status
    kept, outside = status.kept, status.outside
    for v in range(start, stop):
        degree = net.degree[v]
        reach = degree + 1 if weights is None else net.around[v] + weights[v]
        is_kept = (degree >= status.least_degree) & (reach > status.best)
        net.place[v] = (kept + 1) * is_kept - 1
        net.names[kept], net.ends[kept] = v, net.starts[kept]
        net.starts[kept + 1] = net.starts[kept] + degree
        outside = max(outside, reach * (not is_kept))
        kept += is_kept
    status.kept, status.outside = kept, outside


@routine
def _link(net: Network, ends: Ints, start: int, stop: int) -> int:
    """List the edges among the kept vertices, which needs no sorting."""
    work = 0
    for u in range(start, stop):
        name, end = net.names[u], net.ends[u]
        for edge in range(net.forward[name], net.forward[name + 1]):
            v = net.place[ends[2 * edge + 1]]
            if v >= 0:
                net.lists[end], net.lists[net.ends[v]] = v, u
                net.ends[v] += 1
                end += 1
        net.ends[u], net.labels[u] = end, end - net.starts[u]
        work += net.degree[name]
    return work


@routine
def _peel(weights: Any, net: Network, start: int, stop: int) -> int:
    """Take away vertices of low degree. Each one's bound holds for those before it too."""
    status, left, work = net.status, net.labels, 0
    for position in range(start, stop):
        while status.queued == position:
            work += _next_level(net)
        v, level, queued = net.order[position], status.level, status.queued
        left[v], end = -1, net.starts[v]
        work += net.ends[v] - end
        prefetch(net.lists, net.starts[net.order[min(position + _AHEAD, queued - 1)]])
        for arc in range(end, net.ends[v]):
            left[net.lists[arc]] -= 1
        for arc in range(end, net.ends[v]):
            # No jump could be predicted here, so each value is written and perhaps written over.
            u = net.lists[arc]
            degree, net.lists[end], net.order[queued] = left[u], u, u
            end += degree >= 0
            queued += degree == level
        net.ends[v], status.queued = end, queued
        bound = weight(weights, net.names[v])
        for arc in range(net.starts[v], end):
            bound += weight(weights, net.names[net.lists[arc]])
        net.bounds[position] = max(bound, net.bounds[position - 1]) if position else bound
    return work


@inline
def _next_level(net: Network) -> int:
    status, waiting = net.status, net.greedy  # which is not in use yet
    is_first, before = status.level == 0, status.waiting
    level, queued, still = status.level + 1, status.queued, 0
    for i in range(before):
        v = net.order[queued] = waiting[still] = i if is_first else waiting[i]
        queued += (net.labels[v] >= 0) & (net.labels[v] <= level)
        still += net.labels[v] > level
    status.level, status.queued, status.waiting = level, queued, still
    return before


@routine
def _colour(weights: Any, net: Network, start: int, stop: int) -> int:
    """From the last position back, give each vertex the first colour that no later neighbour has.

    A clique has at most one vertex of each colour. On the way, a clique is collected greedily;
    the lowest bit of a label says whether the vertex is in it.
    """
    status, heaviest, work = net.status, net.heaviest, 0
    for position in range(status.kept - 1 - start, status.kept - 1 - stop, -1):
        if net.bounds[position] <= status.best:
            status.first, status.done = position + 1, status.kept
            break
        prefetch(net.lists, net.starts[net.order[max(position - _AHEAD, 0)]])
        v, members, colour = net.order[position], 0, 0
        bound, later = weight(weights, net.names[v]), net.ends[v] - net.starts[v]
        for arc in range(net.starts[v], net.ends[v]):
            prefetch(net.labels, net.lists[arc])
        for arc in range(net.starts[v], net.ends[v]):
            u = net.lists[arc]
            label = net.labels[u]
            gain = max(weight(weights, net.names[u]) - heaviest[label >> 1], 0)
            heaviest[label >> 1] += gain
            bound, members = bound + gain, members + (label & 1)
        while heaviest[colour]:
            colour += 1
        for arc in range(net.starts[v], net.ends[v]):
            heaviest[net.labels[net.lists[arc]] >> 1] = 0
        net.bounds[position], net.labels[v] = bound, 2 * colour + (members == status.greedy)
        if members == status.greedy:
            _extend_greedy(weights, net, net.names[v])
        status.widest, work = max(status.widest, later), work + 2 * later
    return work


@inline
def _extend_greedy(weights: Any, net: Network, v: int) -> None:
    status, value = net.status, 0
    net.greedy[status.greedy] = v
    status.greedy += 1
    for i in range(status.greedy):
        value += weight(weights, net.greedy[i])
    if value > status.best:
        status.best, status.size = value, status.greedy
        for i in range(status.greedy):
            net.clique[i] = net.greedy[i]
