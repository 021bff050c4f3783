"""The LP rule under weights: take what every optimum of the edge relaxation sets to one.

Each vertex has a left copy that supplies its weight, and a right copy that absorbs as much from
the left copies of its neighbours. After a maximum flow, the left copies that can still be reached
from a supply are those vertices (Nemhauser and Trotter, 1975).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ddbench.solvers.engines.presolve.shrinking import END, GONE, Shrinking
from ddbench.solvers.engines.presolve.weighted.changing import Changing, take
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.jit import inline, kernel

_UNREACHED, _SOURCE = -1, -2


class _Search(Scalars):
    size: int  # of the queue
    done: int  # how far the queue has been worked through
    sent: int  # 1 if it has sent anything


class _Flow(NamedTuple):
    supply: Ints  # by left copy: what it has not sent
    demand: Ints  # by right copy: what it has not received
    sent: Ints  # by arc, from the left copy of its tail to the right copy of its head
    left_by: Ints  # the arc whose flow the last search pushed back to reach a left copy
    right_by: Ints  # the arc along which it reached a right copy
    queue: Ints
    search: _Search


def take_critical_set(c: Changing, stop: Callable[[], bool], work: int) -> None:
    """Apply the rule, unless `stop` says so first. It is asked after each slice of this much work.

    The log needs room for an entry a vertex.
    """
    n, weights = c.graph.n, c.weights.array
    amounts = Ints.of(weights, np.int64), Ints.of(weights, np.int64)
    counters, search = c.graph.counters, _Search()
    flow = _Flow(*amounts, Ints(counters.arcs, np.int64), Ints(n), Ints(n), Ints(n), search)
    while not stop():
        _augment(c.graph, flow, counters.work + work)
        if search.done == search.size and not search.sent:
            _take_reached(c, flow)
            return


@kernel
def _augment(g: Shrinking, f: _Flow, until: int) -> None:
    """Go on with a search from all supplies at once, or begin one, and send along each path."""
    if f.search.done == f.search.size:
        _begin_search(g, f)
    size, done = f.search.size, f.search.done
    while done < size:
        arc, done = g.head[f.queue[done]], done + 1
        while arc != END:
            u = g.target[arc]
            g.counters.work += 1
            if f.right_by[u] == _UNREACHED:
                f.right_by[u] = arc
                f.search.sent |= f.demand[u] > 0 and _send(g, f, u)
                size = _reach_senders(g, f, u, size)
            arc = g.after[arc]
        if g.counters.work >= until:
            break
    f.search.size, f.search.done = size, done


@inline
def _begin_search(g: Shrinking, f: _Flow) -> None:
    size = 0
    for v in range(g.n):
        f.left_by[v] = f.right_by[v] = _UNREACHED
        if g.degree[v] != GONE and f.supply[v]:
            f.left_by[v], f.queue[size], size = _SOURCE, v, size + 1
    g.counters.work += g.n // 8
    f.search.size, f.search.done, f.search.sent = size, 0, 0


@inline
def _reach_senders(g: Shrinking, f: _Flow, u: int, size: int) -> int:
    arc = g.head[u]
    g.counters.work += g.degree[u]
    while arc != END:
        v = g.target[arc]
        if f.left_by[v] == _UNREACHED and f.sent[g.reverse[arc]]:
            f.left_by[v], f.queue[size], size = g.reverse[arc], v, size + 1
        arc = g.after[arc]
    return size


@inline
def _send(g: Shrinking, f: _Flow, end: int) -> bool:
    """Send what the path to this right copy can carry. Earlier paths may have left it nothing."""
    amount, v = f.demand[end], g.target[g.reverse[f.right_by[end]]]
    while amount and f.left_by[v] != _SOURCE:
        g.counters.work += 1
        amount = min(amount, f.sent[f.left_by[v]])
        v = g.target[g.reverse[f.right_by[g.target[f.left_by[v]]]]]
    if not amount or not f.supply[v]:
        return False
    amount = min(amount, f.supply[v])
    f.supply[v] -= amount
    f.demand[end] -= amount
    while True:
        f.sent[f.right_by[end]] += amount
        back = f.left_by[g.target[g.reverse[f.right_by[end]]]]
        if back == _SOURCE:
            return True
        f.sent[back] -= amount
        end = g.target[back]


@kernel
def _take_reached(c: Changing, f: _Flow) -> None:
    for v in range(c.graph.n):
        if f.left_by[v] != _UNREACHED:
            take(c, v)
