"""The depth-first search, as a kernel that stops and resumes at any node.

A subproblem with a large subtree ahead is renumbered by its own degrees, and its adjacency matrix
is copied. Such a copy is called a frame. Frames lie in tiers by the word count of their sets, and
a copy goes to the narrowest tier that holds it. One kernel searches the three narrow tiers, where
nearly all nodes are. Each wider tier has a kernel of its own, and Python passes nodes between them.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ddbench.solvers.engines.clique import cover, shares
from ddbench.solvers.engines.clique.sorting import Frame, Sorter, copy_sorted
from ddbench.solvers.kernels.arrays import Ints, Scalars, view
from ddbench.solvers.kernels.bitsets import Bits, Sets, as_words, count, last, without, word_count
from ddbench.solvers.kernels.jit import inline, kernel, routine
from ddbench.solvers.kernels.weights import VertexWeights, by_weights, weight

TOP_WORDS, MIDDLE_WORDS, NARROW_WORDS = 5, 3, 2
WIDE_WORDS = (8, 16, 64, 256)
_ALL_WORDS = (NARROW_WORDS, MIDDLE_WORDS, TOP_WORDS, *WIDE_WORDS)

NEW, SORTED, OPEN = range(3)  # the stages of the current node; an open one has its branches

# In units of work: a node beside its vertices, and each vertex of a sort.
_NODE_WORK = 8
_SORT_WORK = 3
# What a subtree must promise, for each vertex, to get a frame of its tier or of a narrower one.
_SAME_TIER, _NARROWER_TIER = 200, 30


class TreeStatus(Scalars):
    depth: int  # of the current node; -1 once the tree is exhausted
    stage: int  # of the current node
    best: int  # the value to beat: a size, or a weight
    best_size: int  # the length of `Trail.best`
    goal: int  # the search stops at a set of this value
    nodes: int
    work: int  # done so far, where a unit is one vertex of one node
    strength: int  # of the bound: one of the steps named in `cover`


class Tier(NamedTuple):
    """The memory for subproblems whose sets have one word count."""

    last_frame: int
    rows: Sets  # frames: a row for each bit of a set, then one row of ones
    names: Ints  # for each row, the vertex of the graph
    free: Sets  # by depth
    branches: Sets  # by depth: those not yet taken
    cover: cover.Cover | shares.Shares


class Trail(NamedTuple):
    """Where the search stands: its counters, its best set, and an entry for each depth."""

    status: TreeStatus
    weights: VertexWeights
    best: Ints
    path: Ints
    value: Ints  # of the path to the node
    words: Ints  # the word count of the node's tier
    frame: Ints  # the first row of the node's frame
    entered: Ints  # the work done before the node
    spent: Ints  # the work under all finished nodes of this depth
    children: Ints  # the number of children of all nodes of this depth


def new_trail(n: int, weights: VertexWeights) -> Trail:
    return Trail(TreeStatus(), weights, *(Ints(n + 1, np.int64) for _ in Trail._fields[2:]))


@kernel
def advance(
    top: Tier, middle: Tier, narrow: Tier, sorter: Sorter, trail: Trail, until: int
) -> None:
    """Search until the tree ends, the goal is met, the work is done or a wide tier has the node."""
    status = trail.status
    while status.depth >= 0 and status.best < status.goal and status.work < until:
        words = trail.words[status.depth]
        if words == NARROW_WORDS:
            wanted = _descend(narrow, trail, until)
        elif words == MIDDLE_WORDS:
            wanted = _descend(middle, trail, until)
        elif words == TOP_WORDS:
            wanted = _descend(top, trail, until)
        else:
            return
        if wanted:
            source = _frame(top, middle, narrow, trail)
            _enter_frame(trail, wanted)
            copy_sorted(sorter, source, _frame(top, middle, narrow, trail))


@kernel
def advance_wide(tier: Tier, trail: Trail, until: int) -> int:
    """Search on within a wide tier. Returns the words of a frame that the node wants, or else 0."""
    return _descend(tier, trail, until)


@kernel
def move_node(sorter: Sorter, trail: Trail, source: Frame, target: Frame) -> None:
    """Give the node a new frame. The arguments are whole tiers, as plain words."""
    old = _part_of(source, trail)
    _enter_frame(trail, target.words)
    copy_sorted(sorter, old, _part_of(target, trail))


@inline
def _part_of(tier: Frame, trail: Trail) -> Frame:
    depth, words = trail.status.depth, tier.words
    rows, names = view(tier.rows, words * trail.frame[depth]), view(tier.names, trail.frame[depth])
    return Frame(words, rows, names, view(tier.free, words * depth))


@inline
def _enter_frame(trail: Trail, wanted: int) -> None:
    depth = trail.status.depth
    trail.frame[depth] = trail.frame[depth] + 64 * wanted + 1 if wanted == trail.words[depth] else 0
    trail.words[depth], trail.status.stage = wanted, SORTED


@inline
def _frame(top: Tier, middle: Tier, narrow: Tier, trail: Trail) -> Frame:
    """The frame of the current node."""
    words = trail.words[trail.status.depth]
    if words == NARROW_WORDS:
        return _frame_in(narrow, trail)
    return _frame_in(middle, trail) if words == MIDDLE_WORDS else _frame_in(top, trail)


@inline
def _frame_in(tier: Tier, trail: Trail) -> Frame:
    depth = trail.status.depth
    rows, names = view(tier.rows, trail.frame[depth]), view(tier.names, trail.frame[depth])
    return Frame(trail.words[depth], as_words(rows), names, as_words(view(tier.free, depth)))


@routine
def _descend(tier: Tier, trail: Trail, until: int) -> int:
    """Search on within one tier. Returns the words of a frame that the node wants, or else 0."""
    status, words = trail.status, word_count(tier.free[0])
    depth, stage, wanted = status.depth, status.stage, 0
    while status.work < until and status.best < status.goal:
        if stage != OPEN:
            _open(tier, trail, depth)
            if stage == NEW and tier.branches[depth]:
                wanted = _frame_wanted(tier, trail, depth)
            stage = OPEN
            if wanted:
                status.work += _SORT_WORK * count(tier.free[depth]) * _effort(words)
                break
        if tier.branches[depth]:
            _branch(tier, trail, depth)
            depth, stage = depth + 1, NEW
        else:
            trail.spent[depth] += status.work - trail.entered[depth]
            depth -= 1
            if depth < 0 or trail.words[depth] != words:
                break
    status.depth, status.stage = depth, stage
    return wanted


@inline
def _unweighted_branching_set(
    weights: None, names: Ints, memory: Any, rows: Sets, free: Bits, size: int, strength: int
) -> tuple[Bits, int]:
    return cover.branching_set(memory, rows, free, size, strength), 0


_branching_set: Any = by_weights(_unweighted_branching_set, shares.branching_set)


@inline
def _open(tier: Tier, trail: Trail, depth: int) -> None:
    status, free, frame = trail.status, tier.free[depth], trail.frame[depth]
    rows, names = view(tier.rows, frame), view(tier.names, frame)
    to_beat = status.best - trail.value[depth]
    tier.branches[depth], work = _branching_set(
        trail.weights, names, tier.cover, rows, free, to_beat, status.strength
    )
    trail.entered[depth] = status.work
    status.work += (count(free) + work + _NODE_WORK) * _effort(word_count(free))


@inline
def _branch(tier: Tier, trail: Trail, depth: int) -> None:
    """Make the child that takes the node's next vertex, which its later children go without."""
    v, frame = last(tier.branches[depth]), trail.frame[depth]
    tier.branches[depth] = without(tier.branches[depth], v)
    tier.free[depth] = without(tier.free[depth], v)
    tier.free[depth + 1] = tier.free[depth] & ~tier.rows[frame + v]
    trail.frame[depth + 1], trail.words[depth + 1] = frame, trail.words[depth]
    trail.path[depth] = tier.names[frame + v]
    value = trail.value[depth + 1] = trail.value[depth] + weight(trail.weights, trail.path[depth])
    trail.children[depth] += 1
    trail.status.nodes += 1
    if value > trail.status.best:
        trail.status.best, trail.status.best_size = value, depth + 1
        for i in range(depth + 1):
            trail.best[i] = trail.path[i]


@inline
def _effort(words: int) -> int:
    """A vertex of a wide tier takes this many units of work."""
    return (words + 3) // 5 if words > TOP_WORDS else 1


@inline
def _words_for(size: int) -> int:
    for words in _ALL_WORDS:
        if size <= 64 * words:
            return words
    return WIDE_WORDS[-1]


@inline
def _frame_wanted(tier: Tier, trail: Trail, depth: int) -> int:
    """The words of a new frame if the subtree will repay it, judged by earlier ones, or else 0."""
    size, words = count(tier.free[depth]), word_count(tier.free[depth])
    wanted = _words_for(size)
    if wanted == words and trail.frame[depth] >= tier.last_frame:
        return 0
    cost = size * (_SAME_TIER * _effort(words) if wanted == words else _NARROWER_TIER)
    # More branches also make each of them larger than the mean child of this depth.
    promised = count(tier.branches[depth]) ** 2 * float(trail.spent[depth])
    return wanted if promised >= cost * trail.children[depth] else 0
