"""Close one neighbourhood after another inside a kernel, until one needs the full clique search.

The root is the vertex that the cliques start at, and its neighbourhood is its later neighbours.
Most neighbourhoods have too few edges. The others become a bit matrix, which is reduced and then
searched briefly under a plain colouring bound.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ddbench.solvers.engines.network.ordering import Network, Status, network_in
from ddbench.solvers.kernels.arrays import Ints, Scalars, prefetch, view
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.weights import weight
from ddbench.solvers.kernels.words import bit_count, bits_below, lowest_bit, without_lowest_bit

DENSE = 0.4  # the fraction of a dense core that each of its vertices is joined to
_SMALL = 64  # a root with fewer later neighbours is no sign of a hard core
_BRIEF = 10_000  # the work of the search here, which is about what handing over would cost


class Progress(Scalars):
    position: int  # of the root; the next is `stride` before it
    stride: int
    best: int  # the weight to beat
    size: int  # of a clique that has it, until Python has taken that
    taken: int  # the length of the part of a clique that the reductions have fixed
    value: int  # and its weight
    width: int  # of the matrix, in words
    left: int  # the number of vertices that are left to the full search
    work: int
    until: int  # the work at which this slice ends
    nodes: int  # of the full searches


class Workspace(NamedTuple):
    """The memory of one thread. Arrays are by row of the matrix, unless they say otherwise."""

    progress: Progress
    clique: Ints  # vertices of the graph
    path: Ints  # vertices of the graph
    names: Ints  # the vertex of the graph
    row_of: Ints  # by neighbour
    stops: Ints  # by neighbour: where its part of `pairs` begins
    listed: Ints
    marks: Ints  # by kept vertex: which neighbour it is, counted from 1
    pairs: Ints  # the edges among the neighbours
    reach: Ints  # by neighbour: its weight with that of its own neighbours among them
    weights: Ints
    owed: Ints  # the part of the weight that no colour covers yet
    values: Ints  # by depth
    rows: Ints
    stack: Ints  # by depth: the free vertices and the branches; the next set is scratch space


def new_workspace(status: Status) -> Workspace:
    room = status.widest + 2
    matrix = room * (room // 64 + 1)
    return Workspace(
        Progress(),
        *[Ints(size) for size in (*[room] * 6, status.kept, min(room * room, status.m) + 1)],
        *[Ints(size, np.int64) for size in (*[room] * 4, matrix, 2 * matrix)],
    )


@kernel
def sift(status: Status, space: Workspace, weights: Any) -> None:
    """Go on until the roots end, the work is done, or vertices are left to the full search."""
    net, progress = network_in(status), space.progress
    while progress.position >= net.status.first and progress.work < progress.until:
        if net.bounds[progress.position] > progress.best:
            if not _close(weights, net, space, net.order[progress.position]):
                return
            net.bounds[progress.position] = progress.best
        progress.position -= progress.stride
        progress.work += 1


@inline
def _close(weights: Any, net: Network, space: Workspace, root: int) -> bool:
    progress, later = space.progress, view(net.lists, net.starts[root])
    count = net.ends[root] - net.starts[root]
    space.path[0], progress.taken = net.names[root], 1
    progress.value = weight(weights, net.names[root])
    _record(space, 1, progress.value)
    _find_pairs(weights, net, space, later, count)
    size = _sort(weights, net, space, later, count)
    if size == 0:
        return True
    _fill_matrix(space, count, size)
    _reduce(weights, space)
    _record(space, progress.taken, progress.value)
    return _search(weights, space)


@routine
def _find_pairs(weights: Any, net: Network, space: Workspace, later: Ints, count: int) -> None:
    for i in range(count):
        space.marks[later[i]], space.reach[i] = i + 1, weight(weights, net.names[later[i]])
        prefetch(net.lists, net.starts[later[i]])
        prefetch(net.ends, later[i])
    found = work = 0
    for i in range(count):
        start, end, is_joined = net.starts[later[i]], net.ends[later[i]], 0
        for arc in range(start, end):
            mark = space.listed[arc - start] = space.marks[net.lists[arc]]
            is_joined |= mark
        for k in range(end - start if is_joined else 0):
            mark = space.listed[k]
            space.pairs[found] = mark - 1
            found += mark > 0
        space.stops[i + 1], work = found, work + end - start
    for i in range(count):
        space.marks[later[i]], own, others = 0, weight(weights, net.names[later[i]]), 0
        for pair in range(space.stops[i], space.stops[i + 1]):
            space.reach[space.pairs[pair]] += own
            others += weight(weights, net.names[later[space.pairs[pair]]])
        space.reach[i] += others
    space.progress.work += 16 * count + (work + 3 * found) // 4


@routine
def _sort(weights: Any, net: Network, space: Workspace, later: Ints, count: int) -> int:
    """Give a row to each neighbour with enough reach, the highest first. Returns their number."""
    floor, highest, total = space.progress.best - space.progress.value, 0, 0
    for i in range(count):
        highest = max(highest, space.reach[i])
        total += weight(weights, net.names[later[i]]) * (space.reach[i] > floor)
    if total <= floor:
        return 0
    buckets, scale = space.listed, (count - 1) / (highest - floor)
    for bucket in range(count + 1):
        buckets[bucket] = 0
    for i in range(count):
        space.row_of[i] = -1
        if space.reach[i] > floor:
            bucket = space.row_of[i] = int((highest - space.reach[i]) * scale)
            buckets[bucket + 1] += 1
    for bucket in range(count):
        buckets[bucket + 1] += buckets[bucket]
    for i in range(count):
        bucket = space.row_of[i]
        if bucket >= 0:
            row = space.row_of[i] = buckets[bucket]
            buckets[bucket] += 1
            space.names[row] = net.names[later[i]]
            space.weights[row] = weight(weights, space.names[row])
    return int(buckets[count])


@routine
def _fill_matrix(space: Workspace, count: int, size: int) -> None:
    width = space.progress.width = (size + 63) // 64
    for word in range(size * width):
        space.rows[word] = 0
    for word in range(width):
        space.stack[word] = bits_below(min(size - 64 * word, 64))
    for i in range(count):
        u = space.row_of[i]
        if u >= 0:
            for pair in range(space.stops[i], space.stops[i + 1]):
                v = space.row_of[space.pairs[pair]]
                if v >= 0:
                    space.rows[u * width + (v >> 6)] |= 1 << (v & 63)
                    space.rows[v * width + (u >> 6)] |= 1 << (u & 63)


@routine
def _reduce(weights: Any, space: Workspace) -> None:
    """Drop vertices that reach too little, and take those that outweigh their non-neighbours."""
    progress, free, width = space.progress, space.stack, space.progress.width
    total, before = _weigh(weights, space, free), -1
    while total != before:
        before = total
        for v in range(64 * width - 1, -1, -1):
            if free[v >> 6] >> (v & 63) & 1:
                row, own = view(space.rows, v * width), space.weights[v]
                around = _weigh(weights, space, row)
                if progress.value + own + around <= progress.best:
                    free[v >> 6] ^= 1 << (v & 63)
                    total -= own
                elif own >= total - own - around:
                    space.path[progress.taken], total = space.names[v], around
                    progress.taken, progress.value = progress.taken + 1, progress.value + own
                    _intersect(free, free, row, width)
                progress.work += width


@inline
def _weigh(weights: Any, space: Workspace, vertices: Ints) -> int:
    """The weight of those of the vertices that are free at the root."""
    total = 0
    for word in range(space.progress.width):
        rest = vertices[word] & space.stack[word]
        if weights is None:
            total += bit_count(rest)
        else:
            while rest:
                total += space.weights[64 * word + lowest_bit(rest)]
                rest = without_lowest_bit(rest)
    return total


@inline
def _intersect(target: Ints, first: Ints, second: Ints, width: int) -> None:
    word = 0
    while word < width:
        target[word] = first[word] & second[word]
        word += 1


@inline
def _record(space: Workspace, length: int, value: int) -> None:
    if value > space.progress.best:
        space.progress.best, space.progress.size = value, length
        for i in range(length):
            space.clique[i] = space.path[i]


@routine
def _search(weights: Any, space: Workspace) -> bool:
    """A depth-first search. If it gives up, the root's free vertices are those still in doubt."""
    progress, width = space.progress, space.progress.width
    depth, until, branch = 0, progress.work + _BRIEF, 0
    space.values[0] = progress.value
    _find_branches(weights, space, space.stack, progress.best - progress.value)
    while depth >= 0:
        free = view(space.stack, 2 * width * depth)
        branches, word = view(free, width), width - 1
        while word >= 0 and not branches[word]:
            word -= 1
        if word < 0:
            depth -= 1
            continue
        if progress.work > until:
            space.stack[branch >> 6] |= int(depth > 0) << (branch & 63)
            progress.left = _weigh(None, space, space.stack)
            return False
        bit = lowest_bit(branches[word])
        v, child = 64 * word + bit, view(free, 2 * width)
        branches[word] ^= 1 << bit
        free[word] ^= 1 << bit
        branch = branch if depth else v
        _intersect(child, free, view(space.rows, v * width), width)
        space.path[progress.taken + depth] = space.names[v]
        depth += 1
        value = space.values[depth] = space.values[depth - 1] + space.weights[v]
        _record(space, progress.taken + depth, value)
        _find_branches(weights, space, child, progress.best - value)
    return True


@inline
def _find_branches(weights: Any, space: Workspace, free: Ints, floor: int) -> None:
    """Cover vertices by colours whose shares add up to `floor`. The others are the branches."""
    width, work = space.progress.width, 8
    left, fitting = view(free, width), view(free, 2 * width)
    _intersect(left, free, free, width)
    if weights is not None:
        for word in range(width):
            rest = free[word]
            while rest:
                v, rest = 64 * word + lowest_bit(rest), without_lowest_bit(rest)
                space.owed[v] = space.weights[v]
    while floor > 0:
        _intersect(fitting, left, left, width)
        size, share = 0, floor
        for word in range(width):
            rest = fitting[word]
            while rest:
                v = space.listed[size] = 64 * word + lowest_bit(rest)
                row, size = view(space.rows, v * width), size + 1
                rest = without_lowest_bit(rest) & ~row[word]
                for other in range(word + 1, width):
                    fitting[other] &= ~row[other]
                share = 1 if weights is None else min(share, space.owed[v])
        for i in range(size):
            v = space.listed[i]
            if weights is not None:
                space.owed[v] -= share
            left[v >> 6] ^= int(weights is None or space.owed[v] == 0) << (v & 63)
        floor, work = floor - share, work + (size + 1) * width
    space.progress.work += work


@kernel
def hand_over(space: Workspace, rows: Ints, words: int, weights: Ints) -> None:
    """Write out the complement of what is left, with its weights. `names` then follows its rows."""
    width, size, free = space.progress.width, 0, space.stack
    for v in range(64 * width):
        if free[v >> 6] >> (v & 63) & 1:
            space.row_of[v], space.listed[size], space.names[size] = size, v, space.names[v]
            weights[size], size = space.weights[v], size + 1
    for u in range(size):
        source, target = view(space.rows, space.listed[u] * width), view(rows, u * words)
        for word in range(words):
            target[word] = 0
        for word in range(width):
            rest = free[word] & ~source[word]
            while rest:
                v, rest = space.row_of[64 * word + lowest_bit(rest)], without_lowest_bit(rest)
                target[v >> 6] |= int(u != v) << (v & 63)


@kernel
def gather(status: Status, position: int, best: int, members: Ints, roots: Ints) -> int:
    """Collect the root at `position` and the open ones before it that lie in the same dense core.

    Their positions go to `roots`, and their number is returned. `members` gets a mark at each of
    them and at each of their later neighbours, by vertex of the graph.
    """
    net, size, count = network_in(status), 0, 0
    for earlier in range(position, net.status.first - 1, -1):
        root = net.order[earlier]
        start, end = net.starts[root], net.ends[root]
        if count == 0 and end - start < _SMALL:
            break
        if net.bounds[earlier] <= best or end - start < DENSE * size:
            continue
        inside = 0
        for arc in range(start, end):
            inside += members[net.names[net.lists[arc]]]
        if inside >= DENSE * size:
            for arc in range(start, end):
                members[net.names[net.lists[arc]]] = 1
            members[net.names[root]], roots[count] = 1, earlier
            size, count = size + end - start - inside + 1, count + 1
    return count
