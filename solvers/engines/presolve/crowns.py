"""The LP rule of Nemhauser and Trotter: take what the edge relaxation can set to one.

Those vertices form crowns: independent sets whose neighbours can be matched into them. They are
read off a maximum matching between two copies of the graph (Iwata, Oka and Yoshida, 2014).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ddbench.solvers.engines.presolve.shrinking import END, GONE, Shrinking, take
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, kernel, routine

_NONE = -1


class _Matching(NamedTuple):
    right_of: Ints  # the mate of a vertex's left copy
    left_of: Ints  # the mate of its right copy
    root: Ints  # the unmatched left copy from which the last search reached this left copy
    parent: Ints
    queue: Ints


class _Tarjan(NamedTuple):
    rank: Ints  # 0 until visited, then the place on `stack` plus one, then minus the component
    lowest: Ints
    cursor: Ints  # the next arc to follow
    path: Ints
    stack: Ints


def take_crowns(g: Shrinking, stop: Callable[[], bool]) -> None:
    """Apply the rule, unless `stop` says so first."""
    matching = _Matching(*(Ints.of(np.full(g.n, _NONE, np.int32)) for _ in _Matching._fields))
    while not stop():
        if not _augment(g, matching):
            _take_crowns(g, matching, _Tarjan(*(Ints(g.n) for _ in _Tarjan._fields)))
            return


@kernel
def _augment(g: Shrinking, m: _Matching) -> bool:
    """Grow disjoint alternating trees from all unmatched left copies. Did any find a mate?"""
    size, augmented = 0, False
    for v in range(g.n):
        m.root[v] = _NONE
        if g.degree[v] != GONE and m.right_of[v] == _NONE:
            m.root[v], m.parent[v], m.queue[size] = v, _NONE, v
            size += 1
    g.counters.work += g.n // 8
    done = 0
    while done < size:
        v, done = m.queue[done], done + 1
        arc = g.head[v]
        while arc != END and m.right_of[m.root[v]] == _NONE:
            g.counters.work += 1
            mate = m.left_of[g.target[arc]]
            if mate == _NONE:
                _flip_path(m, v, g.target[arc])
                augmented = True
            elif m.root[mate] == _NONE:
                m.root[mate], m.parent[mate], m.queue[size] = m.root[v], v, mate
                size += 1
            arc = g.after[arc]
    return augmented


@inline
def _flip_path(m: _Matching, left: int, right: int) -> None:
    while left != _NONE:
        m.left_of[right] = left
        m.right_of[left], right = right, m.right_of[left]
        left = m.parent[left]


@kernel
def _take_crowns(g: Shrinking, m: _Matching, t: _Tarjan) -> None:
    # What a maximum matching can leave unmatched is a crown, and the rest is matched perfectly.
    for v in range(g.n):
        if m.root[v] != _NONE:
            take(g, int(np.int32(v)))
    # Any other crown is closed under "mate of a neighbour", so it is made of strong components.
    size = start = int(np.int64(0))  # with a literal, Numba compiles each callee twice
    for v in range(g.n):
        if g.degree[v] != GONE and t.rank[v] == 0:
            size = _list_components(g, m, t, v, size)
    for end in range(1, size + 1):
        if end == size or t.rank[m.queue[end]] != t.rank[m.queue[start]]:
            if _is_crown(g, m, t, start, end):
                for i in range(start, end):
                    take(g, m.queue[i])
            start = end


@routine
def _list_components(g: Shrinking, m: _Matching, t: _Tarjan, v: int, size: int) -> int:
    """Append the strong components that v reaches to the queue, each after those it reaches."""
    depth, height, t.path[0] = 0, 0, v
    while depth >= 0:
        v = t.path[depth]
        if t.rank[v] == 0:
            t.stack[height], t.cursor[v] = v, g.head[v]
            height += 1
            t.rank[v] = t.lowest[v] = height
        if t.cursor[v] != END:
            mate = m.left_of[g.target[t.cursor[v]]]
            if t.rank[mate] == 0:  # the arc is followed again on the way back
                depth += 1
                t.path[depth] = mate
                continue
            if t.rank[mate] > 0:
                t.lowest[v] = min(t.lowest[v], t.lowest[mate])
            t.cursor[v] = g.after[t.cursor[v]]
            continue
        depth -= 1
        while t.lowest[v] == t.rank[v]:
            height -= 1
            m.queue[size], t.rank[t.stack[height]] = t.stack[height], -1 - v
            size += 1
    return size


@inline
def _is_crown(g: Shrinking, m: _Matching, t: _Tarjan, start: int, end: int) -> bool:
    component = t.rank[m.queue[start]]
    for i in range(start, end):
        if g.degree[m.queue[i]] == GONE:
            return False
        arc = g.head[m.queue[i]]
        while arc != END:
            u, arc = g.target[arc], g.after[arc]
            if t.rank[u] == component or t.rank[m.left_of[u]] != component:
                return False
    return True
