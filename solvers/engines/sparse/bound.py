"""The bound of the sparse search: a partition into cliques, less one for each conflict among them.

A conflict is a group of cliques that no independent set meets all of, such as the edges that cover
an odd cycle. It is found by taking each vertex of one clique in turn, and then every vertex that is
the last one left in its clique, until some clique has none.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.lists import Lists, degree

_FREE = -1
MOST_DEGREE = 15  # higher degrees are sorted as equal
_LARGEST_TRIED = 3  # conflicts that start from a larger clique are too rare to look for


class _Status(Scalars):
    stamp: int  # a new number for each thing that is marked
    conflict: int  # the length of `Bounding.conflict`
    work: int  # the arcs looked at


class Bounding(NamedTuple):
    """Working memory."""

    order: Ints
    tally: Ints  # by degree
    clique_of: Ints  # by vertex; _FREE again once its clique is spent on a conflict
    members: Ints  # clique after clique
    starts: Ints  # by clique
    marks: Ints  # by vertex: the stamp under which it was marked, or ruled out
    cause: Ints  # by vertex: the clique whose last vertex ruled it out
    harmless: Ints  # by clique: the stamp under which a vertex of it was taken with no conflict
    left: Ints  # by clique: how many of its vertices are not ruled out
    touched: Ints  # by clique: the stamp for which `left` holds
    queue: Ints  # of cliques with one vertex left
    conflict: Ints  # the cliques of the conflict that is being collected
    status: _Status


def new_bounding(n: int) -> Bounding:
    stamps = {name: Ints(n, np.int64) for name in ("marks", "harmless", "touched")}
    plain = ("order", "clique_of", "members", "starts", "cause", "left", "queue")
    arrays = {name: Ints(n + 1) for name in plain} | stamps
    conflict = Ints(_LARGEST_TRIED * n + 1)
    return Bounding(tally=Ints(MOST_DEGREE + 2), conflict=conflict, status=_Status(), **arrays)


@routine
def can_beat(g: Lists, b: Bounding, floor: int) -> bool:
    """False if the graph is shown to have no independent set of more than `floor` vertices."""
    cliques = _partition(g, b)
    excess, began = cliques - floor, b.status.stamp
    if 5 * excess > cliques:  # there are never that many conflicts
        return True
    for size in range(1, _LARGEST_TRIED + 1):
        for clique in range(cliques):
            if excess <= 0:
                return False
            first = b.starts[clique]
            is_open = b.clique_of[b.members[first]] != _FREE and b.harmless[clique] <= began
            if is_open and b.starts[clique + 1] - first == size and _spend_conflict(g, b, clique):
                excess -= 1
    return excess > 0


@inline
def _partition(g: Lists, b: Bounding) -> int:
    sort_by_degree(g, b.tally, b.order)
    for v in range(g.n):
        b.clique_of[v] = _FREE
    cliques = end = 0
    for i in range(g.n):
        v = b.order[i]
        if b.clique_of[v] == _FREE:
            b.starts[cliques] = end
            end = _grow(g, b, v, cliques, end)
            cliques += 1
    b.starts[cliques] = end
    return cliques


@inline
def sort_by_degree(g: Lists, tally: Ints, order: Ints) -> None:
    for i in range(MOST_DEGREE + 2):
        tally[i] = 0
    for v in range(g.n):
        tally[min(degree(g, v), MOST_DEGREE) + 1] += 1
    for i in range(MOST_DEGREE):
        tally[i + 1] += tally[i]
    for v in range(g.n):
        place = min(degree(g, v), MOST_DEGREE)
        order[tally[place]] = v
        tally[place] += 1


@inline
def _grow(g: Lists, b: Bounding, v: int, clique: int, end: int) -> int:
    """Grow a clique from v. A vertex's mark rises by one with each member that it is next to."""
    stamp = b.status.stamp + 1
    for arc in range(g.starts[v], g.starts[v + 1]):
        b.marks[g.targets[arc]] = stamp if b.clique_of[g.targets[arc]] == _FREE else 0
    while v != _FREE:
        b.clique_of[v], b.members[end] = clique, v
        end += 1
        v = _best_candidate(g, b, v, stamp)
        for arc in range(g.starts[max(v, 0)], g.starts[v + 1]):
            b.marks[g.targets[arc]] += b.marks[g.targets[arc]] == stamp
        stamp += 1
    b.status.stamp = stamp
    return end


@inline
def _best_candidate(g: Lists, b: Bounding, v: int, stamp: int) -> int:
    """The marked neighbour of v that leads on to most others, and then has the fewest options."""
    best, highest = _FREE, -1 << 40
    for arc in range(g.starts[v], g.starts[v + 1]):
        u, score = g.targets[arc], 0
        if b.marks[u] == stamp:
            b.status.work += degree(g, u)
            for out in range(g.starts[u], g.starts[u + 1]):
                w = g.targets[out]
                score += ((b.marks[w] == stamp) << 20) - (b.clique_of[w] == _FREE)
            if score > highest:
                best, highest = u, score
    return best


@inline
def _spend_conflict(g: Lists, b: Bounding, clique: int) -> bool:
    """If every vertex of the clique leads to a conflict, take its cliques out of the partition."""
    b.status.conflict = 0
    for i in range(b.starts[clique], b.starts[clique + 1]):
        emptied = _propagate(g, b, clique, b.members[i])
        if emptied == _FREE:
            return False
        _collect(b, emptied, clique)
    b.conflict[b.status.conflict] = clique
    for j in range(b.status.conflict + 1):
        for i in range(b.starts[b.conflict[j]], b.starts[b.conflict[j] + 1]):
            b.clique_of[b.members[i]] = _FREE
    return True


@inline
def _propagate(g: Lists, b: Bounding, clique: int, v: int) -> int:
    """Take v and all that must follow. Returns a clique that loses every vertex, or _FREE."""
    stamp = b.status.stamp = b.status.stamp + 1
    b.queue[0], done, size = clique, 0, 1
    while True:
        b.status.work += degree(g, v)
        for arc in range(g.starts[v], g.starts[v + 1]):
            u = g.targets[arc]
            other = b.clique_of[u]
            if other < 0 or b.marks[u] == stamp or other == clique:
                continue
            b.marks[u], b.cause[u] = stamp, b.queue[done]
            left = _lose_one(b, other, stamp)
            if left == 0:
                return int(other)
            b.queue[size] = other
            size += left == 1
        done += 1
        if done == size:
            for i in range(size):  # what follows from these follows from v, so it cannot fail
                b.harmless[b.queue[i]] = stamp
            return _FREE
        v = _last_vertex(b, b.queue[done], stamp)


@inline
def _lose_one(b: Bounding, clique: int, stamp: int) -> int:
    size = b.starts[clique + 1] - b.starts[clique]
    b.left[clique] = (b.left[clique] if b.touched[clique] == stamp else size) - 1
    b.touched[clique] = stamp
    return int(b.left[clique])


@inline
def _last_vertex(b: Bounding, clique: int, stamp: int) -> int:
    i = b.starts[clique]
    while b.marks[b.members[i]] == stamp:
        i += 1
    return int(b.members[i])


@inline
def _collect(b: Bounding, emptied: int, root: int) -> None:
    """Add the emptied clique to the conflict, and all that led to it but the root."""
    stamp, done = b.status.stamp, b.status.conflict
    b.conflict[done], b.touched[emptied] = emptied, 0
    b.status.conflict += 1
    while done < b.status.conflict:
        clique, done = b.conflict[done], done + 1
        for i in range(b.starts[clique], b.starts[clique + 1]):
            u = b.members[i]
            if b.marks[u] == stamp and b.cause[u] != root and b.touched[b.cause[u]] == stamp:
                b.conflict[b.status.conflict], b.touched[b.cause[u]] = b.cause[u], 0
                b.status.conflict += 1
