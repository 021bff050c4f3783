"""The depth-first search, as kernels that stop and resume at any node.

A subproblem with a large subtree ahead is copied into a frame of its own and sorted by its own
degrees. The wide tier holds frames of the graph's width, and the narrow tier those of two words.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.solvers.bitsets import (
    Bits,
    Ints,
    Sets,
    count,
    empty,
    last,
    single,
    with_vertex,
    without,
    word_count,
)
from ddbench.solvers.clique.cover import Cover, branching_set
from ddbench.solvers.clique.primitives import view
from ddbench.solvers.jit import inline, kernel, routine

NARROW_WORDS = 2
NARROW_VERTICES = 64 * NARROW_WORDS

DEPTH, NARROW_ROOT, SORTED, BEST, GOAL, NODES, WORK, STRENGTH, SORT_STEP = range(9)
DEGREE_STEP = 1 << 16  # a sort key is the degree, then the vertex

# In units of work: a node beside its vertices, and each vertex of a sort.
_NODE_WORK = 8
_SORT_WORK = 8
# The work that a subtree must promise, for each vertex, to be given a frame of its own tier.
_SORT_THRESHOLD = 50


class Tier(NamedTuple):
    last_frame: int
    rows: Sets  # frames: a row for each bit of a set, then one row of ones
    names: Ints  # for each row, the vertex of the graph
    frame: Ints  # by depth, as are the next two: the first row of the node's frame
    free: Sets
    branches: Sets  # those not yet taken
    cover: Cover


class Trail(NamedTuple):
    state: Ints
    path: Ints
    best: Ints
    entered: Ints  # by depth, as are the next two: the work done when the node was entered
    spent: Ints  # the work under all finished nodes
    children: Ints  # of all nodes
    keys: Ints  # by vertex, for sorting
    places: Ints


def new_trail(n: int) -> Trail:
    return Trail(
        state=Ints(SORT_STEP + 1, np.int64),
        path=Ints(n),
        best=Ints(n),
        entered=Ints(n + 1, np.int64),
        spent=Ints(n + 1, np.int64),
        children=Ints(n + 1, np.int64),
        keys=Ints(n),
        places=Ints(n),
    )


@kernel
def advance(wide: Tier, narrow: Tier, trail: Trail, work: int) -> int:
    """Search until the tree ends, the goal is met or about this much work is done.

    A unit of work is one vertex of one node. Returns the units done.
    """
    state = trail.state
    began = state[WORK]
    while state[DEPTH] >= 0 and state[BEST] < state[GOAL] and state[WORK] < began + work:
        root = state[NARROW_ROOT]
        if root >= 0:
            if _descend(narrow, trail, root, began + work):
                _sort_in_place(narrow, trail)
            elif state[DEPTH] < root:
                state[DEPTH], state[NARROW_ROOT] = root, -1
                wide.free[root] = empty(wide.free[root])
        elif _descend(wide, trail, 0, began + work):
            if count(wide.free[state[DEPTH]]) <= NARROW_VERTICES:
                _sort(wide, narrow, 0, trail)
                state[NARROW_ROOT] = state[DEPTH]
            else:
                _sort_in_place(wide, trail)
    return int(state[WORK] - began)


@routine
def _descend(tier: Tier, trail: Trail, root: int, until: int) -> bool:
    """Enter the current node and go on from there. Returns whether it stopped to have one sorted."""
    state = trail.state
    depth = state[DEPTH]
    while state[WORK] < until:
        free, rows = tier.free[depth], view(tier.rows, tier.frame[depth])
        branches = branching_set(tier.cover, rows, free, state[BEST] - depth, state[STRENGTH])
        trail.entered[depth] = state[WORK]
        state[WORK] += count(free) + _NODE_WORK
        if branches and not state[SORTED] and _is_worth_sorting(tier, trail, depth, branches):
            state[DEPTH] = depth
            return True
        state[SORTED] = 0
        tier.branches[depth] = branches
        while depth >= root and not tier.branches[depth]:
            trail.spent[depth] += state[WORK] - trail.entered[depth]
            depth -= 1
        if depth < root:
            break
        _branch(tier, trail, depth)
        depth += 1
        if depth > state[BEST]:
            _store_best(trail, depth)
            if depth >= state[GOAL]:
                break
    state[DEPTH] = depth
    return False


@inline
def _branch(tier: Tier, trail: Trail, depth: int) -> None:
    """Make the child that takes the node's next vertex, which its later children go without."""
    v, frame = last(tier.branches[depth]), tier.frame[depth]
    tier.branches[depth] = without(tier.branches[depth], v)
    tier.free[depth] = without(tier.free[depth], v)
    tier.free[depth + 1] = tier.free[depth] & ~tier.rows[frame + v]
    tier.frame[depth + 1] = frame
    trail.path[depth] = tier.names[frame + v]
    trail.children[depth] += 1
    trail.state[NODES] += 1


@inline
def _store_best(trail: Trail, size: int) -> None:
    trail.state[BEST] = size
    for i in range(size):
        trail.best[i] = trail.path[i]


@inline
def _is_worth_sorting(tier: Tier, trail: Trail, depth: int, branches: Bits) -> bool:
    """Whether the subtree will repay a sort, judged by the earlier ones at this depth."""
    size = count(tier.free[depth])
    narrows = word_count(branches) > NARROW_WORDS and size <= NARROW_VERTICES
    if not narrows and tier.frame[depth] >= tier.last_frame:
        return False
    cost = size * (_SORT_WORK if narrows else _SORT_THRESHOLD)
    return bool(count(branches) * trail.spent[depth] >= cost * trail.children[depth])


@inline
def _sort_in_place(tier: Tier, trail: Trail) -> None:
    stride = 64 * word_count(tier.free[0]) + 1
    _sort(tier, tier, tier.frame[trail.state[DEPTH]] + stride, trail)


@routine
def _sort(source: Tier, target: Tier, frame: int, trail: Trail) -> None:
    """Copy the current node into a frame of the target, in the order of `_place`."""
    depth = trail.state[DEPTH]
    old, free = source.frame[depth], source.free[depth]
    _place(view(source.rows, old), free, trail)
    everything = nothing = empty(target.free[depth])
    for v in free:
        row = nothing
        for u in source.rows[old + v] & free:
            row = with_vertex(row, trail.places[u])
        place = trail.places[v]
        target.rows[frame + place], target.names[frame + place] = row, source.names[old + v]
        everything |= single(row, place)
    target.free[depth], target.frame[depth] = everything, frame
    trail.state[SORTED] = 1
    trail.state[WORK] += count(free) * _SORT_WORK


@inline
def _place(rows: Sets, left: Bits, trail: Trail) -> None:
    """Put the vertex of highest degree last, remove it, and so on. Ties keep their order."""
    keys, step, end = trail.keys, trail.state[SORT_STEP], last(left) + 1
    for v in range(end):
        keys[v] = -1
    for v in left:
        keys[v] = count(rows[v] & left) * step + v
    for place in range(count(left) - 1, -1, -1):
        highest = np.int32(0)
        for v in range(end):
            highest = max(highest, keys[v])
        v = highest & DEGREE_STEP - 1
        keys[v], trail.places[v] = -1, place
        left = without(left, v)
        for u in rows[v] & left:
            keys[u] -= step
