"""A branch and bound that finds every clique of at least a given weight, each once.

The vertices are sorted by degree, and a clique is sought among the later neighbours of its first
vertex, its root. Those are few in a sparse graph, so only they get an adjacency matrix. A set of
them is `words` cells, and not a type of its own, so that one kernel serves every size.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph, weights_or_ones
from ddbench.solvers.counting.product import CELLS, PAD, Rows
from ddbench.solvers.kernels.arrays import Ints, Scalars, view
from ddbench.solvers.kernels.calls import call
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import Lists
from ddbench.solvers.kernels.words import (
    bit_count,
    bit_of,
    bits_below,
    lowest_bit,
    without_lowest_bit,
)

_SLICE = 2_000_000  # units of work: some 10 ms
_FIRST_ROOM = 256  # cliques


class _Status(Scalars):
    floor: int  # the least weight that is wanted
    only_maximal: int  # else only the heaviest cliques are wanted, so the floor rises with them
    root: int
    words: int
    depth: int  # the vertices taken besides the root; -1 between two roots
    found: int  # the rows of `cliques` that are filled
    width: int  # of such a row
    work: int


class _Space(NamedTuple):
    graph_weights: Ints
    later: Ints  # by vertex of the graph: its first arc to a later one,
    place: Ints  # which of the root's neighbours it is, counted from 1,
    is_taken: Ints  # and whether it is in the clique, while that is tested for being maximal
    cliques: Ints  # each row is a weight, a size, and that many vertices
    names: Ints  # by neighbour of the root
    weights: Ints
    owed: Ints
    path: Ints  # by depth: the vertex of the graph,
    value: Ints  # and the weight so far
    joinable: Ints  # one set
    rows: Ints  # a set for each neighbour
    common: Ints  # a set for each depth: those adjacent to all that are taken,
    free: Ints  # those of them that no earlier branch took,
    branches: Ints  # and those of them that are still to be taken here


class CliqueLister:
    """It can be resumed, and its floor can be raised. It leaves out the empty clique."""

    def __init__(self, graph: Graph, floor: int, *, only_maximal: bool = False) -> None:
        self._order = graph.degrees.argsort(kind="stable").astype(np.int32)
        # Each arc is sorted as one number. On a small graph the fewest steps are the fastest.
        ends, ranks = self._order.argsort().take(graph.edges), np.arange(graph.n + 1)
        (arcs := (ends << 32 | ends[:, ::-1]).ravel()).sort()
        starts, later = arcs.searchsorted(ranks << 32), arcs.searchsorted(ranks * (2**32 + 1))
        self._lists = Lists(graph.n, Ints.shared(starts), Ints.shared(arcs))  # the lower halves
        most = int((starts[1:] - later[:-1]).max(initial=0)) + 2
        self.status = _Status(floor=floor, only_maximal=only_maximal, root=graph.n, depth=-1)
        self.status.width, self._room = most + 1, _FIRST_ROOM
        self._space = _Space(
            Ints.shared(weights_or_ones(graph)[self._order], np.int64),
            Ints.shared(later),
            *(Ints(graph.n), Ints(graph.n), Ints(self._room * self.status.width, np.int64)),
            *(Ints(most, np.int64) for _ in range(6)),
            *(Ints(most * (most // 64 + 1), np.int64) for _ in range(4)),
        )

    @property
    def done(self) -> bool:
        return self.status.root == 0 and self.status.depth < 0

    def advance(self) -> tuple[NDArray[np.int64], Rows]:
        """Search for a slice of time. Returns the new cliques' weights, and the cliques."""
        check_time()
        status = self.status
        if status.found == self._room and len(self._space.cliques) < CELLS:
            self._room *= 4
            self._space.cliques.grow(self._room * status.width)
        status.found = status.work = 0
        call(_search, None, self._lists, self._space, status, self._room)
        found = self._space.cliques.array.reshape(self._room, -1)[: status.found]
        found = found.compress(found[:, 0] >= status.floor, axis=0)
        sizes = found[:, 1:2]
        places = np.arange(sizes.max(initial=0))
        rows = self._order.take(found[:, 2 : 2 + len(places)])
        rows[places >= sizes] = PAD
        return found[:, 0], rows


@kernel
def _search(g: Lists, s: _Space, status: _Status, room: int) -> None:
    while status.work < _SLICE and status.found < room and (status.depth >= 0 or status.root > 0):
        if not (_descend(s, status) if status.depth >= 0 else _open_next_root(g, s, status)):
            continue
        shortfall = status.floor - s.value[status.depth]
        has_choice = _set_branches(s, status, shortfall - 1) > 1
        if (has_choice or shortfall <= 0) and not _pivot(s, status) and shortfall <= 0:
            _put_out(g, s, status)


@inline
def _open_next_root(g: Lists, s: _Space, status: _Status) -> bool:
    root = status.root = status.root - 1
    size, reach = g.starts[root + 1] - s.later[root], s.graph_weights[root]
    for i in range(size):  # those of high degree come first, and so are the first to be coloured
        s.names[i] = g.targets[g.starts[root + 1] - 1 - i]
        s.weights[i] = s.graph_weights[s.names[i]]
        reach += max(s.weights[i], 0)
    status.work += size + 1
    if reach < status.floor:
        return False
    words = status.words = (size >> 6) + 1
    for cell in range(size * words):
        s.rows[cell] = 0
    for word in range(words):
        s.common[word] = s.free[word] = bits_below(min(size - 64 * word, 64))
    for i in range(size):
        u = s.names[i]
        s.place[u] = i + 1
        status.work += g.starts[u + 1] - s.later[u]
        for arc in range(s.later[u], g.starts[u + 1]):
            j = s.place[g.targets[arc]] - 1
            if j >= 0:
                s.rows[i * words + (j >> 6)] |= bit_of(j)
                s.rows[j * words + (i >> 6)] |= bit_of(i)
    for i in range(size):
        s.place[s.names[i]] = 0
    status.depth, s.path[0], s.value[0] = 0, root, s.graph_weights[root]
    return True


@inline
def _descend(s: _Space, status: _Status) -> bool:
    """Take the next branch, or go up if there is none."""
    depth, words = status.depth, status.words
    here, word = depth * words, 0
    while word < words and not s.branches[here + word]:
        word += 1
    if word == words:
        status.depth -= 1
        return False
    v = 64 * word + lowest_bit(s.branches[here + word])
    s.branches[here + word] ^= bit_of(v)
    s.free[here + word] ^= bit_of(v)
    for word in range(words):
        s.free[here + words + word] = s.free[here + word] & s.rows[v * words + word]
        s.common[here + words + word] = s.common[here + word] & s.rows[v * words + word]
    s.path[depth + 1], s.value[depth + 1] = s.names[v], s.value[depth] + s.weights[v]
    status.depth += 1
    return True


@inline
def _set_branches(s: _Space, status: _Status, budget: int) -> int:
    """The free vertices left once colour classes have shared out `budget`, and their number.

    A clique has one vertex of a class at most, so to gain more it needs one of those left.
    """
    words, count = status.words, 0
    left = view(s.branches, status.depth * words)
    for word in range(words):
        rest = left[word] = s.free[status.depth * words + word]
        count += bit_count(rest)
        while rest:
            v, rest = 64 * word + lowest_bit(rest), without_lowest_bit(rest)
            s.owed[v] = max(s.weights[v], 0)
    status.work += (count + 4) * (words + 1)
    while count and budget > 0:
        share = -1
        for word in range(words):
            s.joinable[word] = left[word]
        for word in range(words):
            rest = s.joinable[word]
            while rest:
                v, others = 64 * word + lowest_bit(rest), without_lowest_bit(rest)
                share = min(budget, s.owed[v]) if share < 0 else share
                s.owed[v] -= share
                if s.owed[v] <= 0:
                    left[word], count = left[word] ^ rest ^ others, count - 1
                rest = others & ~s.rows[v * words + word]
                for further in range(word + 1, words):
                    s.joinable[further] &= ~s.rows[v * words + further]
        budget -= share
    return count


@inline
def _pivot(s: _Space, status: _Status) -> bool:
    """Whether the clique is not wanted as it is, because some vertex could join it.

    A wanted one then holds that vertex or one that is not adjacent to it, and those may be fewer
    than the branches.
    """
    words, here, fewest, can_grow = status.words, status.depth * status.words, 0, False
    for word in range(words):
        fewest += bit_count(s.branches[here + word])
    for word in range(words):
        rest = s.common[here + word]
        while rest:
            v, rest = 64 * word + lowest_bit(rest), without_lowest_bit(rest)
            if s.weights[v] > 0 or status.only_maximal:
                count, can_grow = 0, True
                for i in range(words):
                    count += bit_count(s.free[here + i] & ~s.rows[v * words + i])
                for i in range(words if count < fewest else 0):
                    s.branches[here + i] = s.free[here + i] & ~s.rows[v * words + i]
                fewest = min(fewest, count)
    return can_grow


@inline
def _put_out(g: Lists, s: _Space, status: _Status) -> None:
    size, row = status.depth + 1, view(s.cliques, status.found * status.width)
    row[0], row[1] = s.value[status.depth], size
    for i in range(size):
        row[2 + i], s.is_taken[s.path[i]] = s.path[i], 1
    if not status.only_maximal:
        status.floor = row[0]
    status.found += not (status.only_maximal and _has_earlier_joiner(g, s, status))
    for i in range(size):
        s.is_taken[s.path[i]] = 0


@inline
def _has_earlier_joiner(g: Lists, s: _Space, status: _Status) -> bool:
    """Whether a vertex before the root is adjacent to the whole clique."""
    for back in range(s.later[status.root] - 1, g.starts[status.root] - 1, -1):
        u, shared = g.targets[back], 0
        status.work += g.starts[u + 1] - s.later[u]
        for arc in range(s.later[u], g.starts[u + 1]):
            shared += s.is_taken[g.targets[arc]]
        if shared > status.depth:
            return True
    return False
