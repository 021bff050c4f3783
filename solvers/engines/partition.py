"""Partitions of a graph into few cliques.

An independent set has at most one vertex in each clique, so their number is an upper bound. Many
hard graphs hide a partition that is exactly as small as the optimum, such as those made from a
satisfiable formula. Taking the largest cliques first usually uncovers it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import has_time_for, slices
from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.greedy import greedy_order
from ddbench.solvers.engines.turns import Turns, slices_in_a_turn, take_turn
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.heap import Heap, heap_size, new_heap, pop, push
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import Lists, degree, lists_of

_WORK = 6_000_000  # about ten milliseconds
_CHEAP_WORK, _WORK_AN_EDGE = 5 * 10**7, 100  # past both, taking the largest cliques is too slow
CLOSE_GAP, _CLOSE_FRACTION = 3, 0.08  # of the cliques, that the best set may miss
_NANOSECONDS_TO_SORT = 200  # for each vertex

_FREE = -1
_SIZE_SHIFT = 32  # a key is minus the size of the vertex's clique, and then its degree


class _Status(Scalars):
    cliques: int
    stamp: int  # a new number for each set of candidates that is marked
    work: int  # the arcs looked at


class _Growing(NamedTuple):
    waiting: Heap
    clique_of: Ints
    members: Ints  # the clique that is being grown, and after it the vertices that can join
    marks: Ints
    status: _Status


class Partition:
    """A search for ever smaller partitions. `clique_of` numbers the cliques of the best one."""

    def __init__(self, graph: Graph, seed: int) -> None:
        self.graph, self._seed = graph, seed
        self.clique_of: NDArray[np.int32] = np.arange(graph.n, dtype=np.int32)
        self.size = graph.n
        self.is_built = False  # whether the first, quick gains are over
        self.is_hidden = False  # whether that gave a far better bound than the others had

    def slices(self, work: int = _WORK) -> Turns:
        """Search while there is time, and pause after about this many arcs a slice of a turn."""
        graph, lists, rng = self.graph, lists_of(self.graph), np.random.default_rng(self._seed)
        self._refill(lists, greedy_order(graph.degrees, None))
        if slices_in_a_turn(graph) > 1:  # the next turn is long, and this is already a bound
            yield
        is_cheap = graph.n * graph.mean_degree**2 <= max(_CHEAP_WORK, _WORK_AN_EDGE * graph.m)
        if is_cheap and has_time_for(graph.n, _NANOSECONDS_TO_SORT):
            yield from self._largest_first(lists, work)
        self.is_built = True
        refills = 1 + work * slices_in_a_turn(graph) // (4 * graph.m + 32 * graph.n + 20_000)
        while True:
            yield
            for _ in range(refills):
                if not has_time_for(graph.n, _NANOSECONDS_TO_SORT):
                    return
                self._refill(lists, self._shuffled_cliques(rng))

    def _largest_first(self, lists: Lists, work: int) -> Turns:
        degrees, n = self.graph.degrees, lists.n
        keys, free = (-1 - degrees << _SIZE_SHIFT) + degrees, Ints.of(np.full(n, _FREE))
        growing = _Growing(new_heap(keys), free, Ints(n), Ints(n, np.int64), _Status())

        def advance(work: int) -> None:
            _take_largest_cliques(lists, growing, growing.status.work + work)

        take_turn(self.graph, advance, work)
        while growing.waiting.items[0]:
            yield
            take_turn(self.graph, advance, work)
        if growing.status.cliques <= self.size:
            self.clique_of, self.size = free.array, growing.status.cliques

    def may_be_met(self, run: Run) -> bool:
        """Whether there may well be a set with a vertex in every clique."""
        close = self.size - run.objective <= max(CLOSE_GAP, _CLOSE_FRACTION * self.size)
        return self.is_built and self.size == run.bound and close

    def order(self) -> list[int]:
        """The vertices clique by clique, largest first."""
        sizes = np.bincount(self.clique_of)[self.clique_of]
        return list(np.lexsort((self.clique_of, -sizes)).tolist())

    def _shuffled_cliques(self, rng: np.random.Generator) -> NDArray[np.intp]:
        """Culberson's iterated greedy: going clique by clique, in any order, needs no more."""
        rank = rng.random(self.size)
        if rng.random() < 0.5:
            rank -= np.bincount(self.clique_of)
        return np.argsort(rank[self.clique_of], kind="stable")

    def _refill(self, lists: Lists, order: NDArray[np.integer]) -> None:
        n, size = lists.n, 0
        fitting = Ints.shared(order), Ints.of(np.full(n, _FREE)), Ints(n), Ints(n)
        for first, last in slices(n, n + self.graph.m):
            size = _first_fit(lists, *fitting, first, last, size)
        self.clique_of, self.size = fitting[1].array, size


@kernel
def _first_fit(
    g: Lists,
    order: Ints,
    clique_of: Ints,
    sizes: Ints,
    hits: Ints,
    first: int,
    last: int,
    cliques: int,
) -> int:
    """Put each vertex into the first clique that it can join. Returns the number of cliques."""
    for i in range(first, last):
        v, home = order[i], cliques
        for arc in range(g.starts[v], g.starts[v + 1]):
            clique = clique_of[g.targets[arc]]
            if clique != _FREE:
                hits[clique] += 1
                if hits[clique] == sizes[clique]:
                    home = min(home, clique)
        for arc in range(g.starts[v], g.starts[v + 1]):
            hits[max(clique_of[g.targets[arc]], 0)] = 0
        clique_of[v] = home
        sizes[home] += 1
        cliques = max(cliques, home + 1)
    return cliques


@kernel
def _take_largest_cliques(g: Lists, s: _Growing, until: int) -> None:
    """Each vertex waits with the size that its clique last had."""
    while heap_size(s.waiting) and s.status.work < until:
        v = pop(s.waiting)
        s.status.work += 32
        if s.clique_of[v] != _FREE:
            continue
        size = _grow(g, s, v)
        if size < -(s.waiting.keys[v] >> _SIZE_SHIFT):
            push(s.waiting, v, (-size << _SIZE_SHIFT) + degree(g, v))
            continue
        for i in range(size):
            s.clique_of[s.members[i]] = s.status.cliques
        s.status.cliques += 1


@inline
def _grow(g: Lists, s: _Growing, v: int) -> int:
    """Grow a clique of free vertices from v, always by the best connected. Returns its size."""
    s.members[0], size, end = v, 1, 1
    for arc in range(g.starts[v], g.starts[v + 1]):
        if s.clique_of[g.targets[arc]] == _FREE:
            s.members[end] = g.targets[arc]
            end += 1
    while size < end:
        best, fewest = _best_connected(g, s, size, end)
        if fewest == end - size - 1:  # the candidates are a clique themselves
            return end
        s.members[size], s.members[best] = s.members[best], s.members[size]
        joined, size = s.members[size], size + 1
        end = size
        for arc in range(g.starts[joined], g.starts[joined + 1]):
            if s.marks[g.targets[arc]] == s.status.stamp:
                s.members[end] = g.targets[arc]
                end += 1
    return size


@inline
def _best_connected(g: Lists, s: _Growing, start: int, end: int) -> tuple[int, int]:
    """The place of the candidate with the most neighbours among the others, and the fewest."""
    stamp = s.status.stamp = s.status.stamp + 1
    for i in range(start, end):
        s.marks[s.members[i]] = stamp
    best, highest, fewest = start, -1 << 62, end
    for i in range(start, end):
        u, inside = s.members[i], 0
        for arc in range(g.starts[u], g.starts[u + 1]):
            inside += s.marks[g.targets[arc]] == stamp
        s.status.work += degree(g, u)
        score, fewest = (inside << _SIZE_SHIFT) - degree(g, u), min(fewest, inside)
        if score > highest:
            best, highest = i, score
    return best, fewest
