"""Depth-first branch and bound under a greedy clique cover."""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.bitsets import Bits, Ints, Sets, first, last, without
from ddbench.solvers.jit import inline, kernel

DEPTH, BEST, NODES = range(3)


class Stack(NamedTuple):
    rows: Sets
    free: Sets
    branches: Sets
    path: Ints
    best: Ints
    state: Ints


@inline
def _uncovered(rows: Sets, free: Bits, classes: int) -> Bits:
    for _ in range(classes):
        joinable = free
        while joinable:
            v = first(joinable)
            free = without(free, v)
            joinable &= rows[v]
    return free


@kernel
def advance(s: Stack, budget: int) -> None:
    depth = s.state[DEPTH]
    while depth >= 0 and budget > 0:
        if not s.branches[depth]:
            depth -= 1
            continue
        v = last(s.branches[depth])
        s.branches[depth] = without(s.branches[depth], v)
        s.free[depth] = without(s.free[depth], v)
        s.path[depth] = v
        free = s.free[depth] & ~s.rows[v]
        depth += 1
        budget -= 1
        s.state[NODES] += 1
        if depth > s.state[BEST]:
            s.state[BEST] = depth
            for i in range(depth):
                s.best[i] = s.path[i]
        s.free[depth] = free
        s.branches[depth] = _uncovered(s.rows, free, s.state[BEST] - depth)
    s.state[DEPTH] = depth
