"""The clique search from Python: one graph, and any number of searches in its subgraphs."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.core.weights import MAX_TOTAL, Weights
from ddbench.solvers.engines.clique import tree
from ddbench.solvers.engines.clique.cover import PROPAGATION, new_cover
from ddbench.solvers.engines.clique.masks import mask_of_words, members_array
from ddbench.solvers.engines.clique.shares import new_shares
from ddbench.solvers.engines.clique.sorting import Frame, new_sorter
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Sets, adjacency
from ddbench.solvers.kernels.calls import call

WIDTHS = (tree.TOP_WORDS, *tree.WIDE_WORDS)  # in words; each is compiled separately

Places = NDArray[np.integer]

_MAX_FRAMES = 64
_MOST_CHILDREN = 256  # that one node is split into; its further ones stay together
_FRAME_BYTES = 2**27
_SLICE = 10**6  # units of work: some 20 ms on a graph of a few hundred vertices


class CliqueSearch:
    """A branch and bound that can be resumed. Sets of vertices are masks in Python integers.

    `rows` is the graph's adjacency. Without `reorder`, cliques are built in the order of its rows.
    With `weights`, which must be positive, every size here is a weight.
    """

    def __init__(
        self,
        rows: Sets,
        strength: int = PROPAGATION,
        reorder: bool = True,
        weights: Weights | None = None,
    ) -> None:
        self._weighted = weights is not None
        stored = None if weights is None else Ints(len(weights), np.int64)
        self._most = n = len(rows)
        words = width_for(n)
        self.slice = _SLICE
        counts = (tree.TOP_WORDS, tree.MIDDLE_WORDS, tree.NARROW_WORDS)
        self._narrow = tuple(_new_tier(count, n, self._weighted) for count in counts)
        self._tiers = dict(zip(counts, self._narrow, strict=True))
        self._as_words: dict[int, Frame] = {}
        self._wide = self._tier(words)
        self._wide.names[:n] = np.arange(n)
        self._sorter = new_sorter(words, reorder, stored)
        self._trail = tree.new_trail(n, stored)
        self._root = self._wide.free[0].view(np.uint8).data
        self._status = self._trail.status
        self.load(rows, strength, weights)

    def load(self, rows: Sets, strength: int, weights: Weights | None) -> None:
        """Search another graph in the same memory, just as a new search would.

        It has no more vertices than the first graph, and has weights only if that had.
        """
        self.n, trail = len(rows), self._trail
        self._wide.rows[: self.n] = 0
        self._wide.rows[: self.n, : rows.words] = rows.array
        if trail.weights is not None:
            trail.weights[: self.n] = weights
        trail.spent[:] = trail.children[:] = self._status.array[:] = 0
        self._status.strength = strength
        self.start(0)

    def start(self, floor: int, vertices: int | None = None, goal: int | None = None) -> None:
        """Look among `vertices` for the largest set above `floor`, or one that reaches `goal`."""
        vertices = (1 << self.n) - 1 if vertices is None else vertices
        self._root[:] = vertices.to_bytes(len(self._root), "little")
        self._trail.frame[0], self._trail.words[0] = 0, self._wide.rows.words
        status = self._status
        status.depth, status.stage = 0, tree.NEW
        status.best = self._floor = floor
        status.goal = MAX_TOTAL + 1 if goal is None else goal

    def start_below(self, path: Places, vertices: int, floor: int) -> None:
        """Look for sets that add some of `vertices` to `path`.

        The node is put at its own depth, where what earlier subtrees cost says when to sort.
        """
        self.start(floor, vertices)
        trail, status, depth = self._trail, self._status, len(path)
        self._wide.free[depth], self._wide.branches[:depth] = self._wide.free[0], 0
        trail.frame[: depth + 1], trail.words[: depth + 1] = 0, self._wide.rows.words
        trail.path[:depth], trail.entered[:depth] = path, status.work
        trail.children[:depth] += 1
        value = depth if trail.weights is None else int(trail.weights[path].sum())
        trail.value[depth], status.depth = value, depth
        if value > floor:
            status.best, status.best_size, trail.best[:depth] = value, depth, path

    def has_opened(self, depth: int) -> bool:
        """Whether the search, begun at this depth, is past the first node."""
        return self._status.depth != depth or self._status.stage == tree.OPEN

    def open_nodes(self) -> list[tuple[Places, Places]]:
        """What is left to search, as paths with their free vertices, in the search's own order.

        The highest node has most of the work below it, so it is split into its children.
        """
        trail, depth, nodes = self._trail, self._status.depth, []
        is_open = self._status.stage == tree.OPEN
        tiers = [self._tiers[words] for words in trail.words[: depth + 1].tolist()]
        levels = [d for d in range(depth + is_open) if tiers[d].branches[d].any()]
        for level in reversed(levels + [depth] * (not is_open)):
            names, path = tiers[level].names[trail.frame[level] :], trail.path[:level].copy()
            for taken, free in self._parts(tiers[level], level, [level] == levels[:1]):
                nodes.append((np.append(path, names[taken]), names[members_array(free)]))
        return nodes

    def _parts(self, tier: tree.Tier, depth: int, split: bool) -> Iterator[tuple[list[int], int]]:
        """A node, or its children, as the vertices taken and those left, by its frame's numbers."""
        free, branches = mask_of_words(tier.free[depth]), mask_of_words(tier.branches[depth])
        for _ in range(_MOST_CHILDREN * split):
            v = branches.bit_length() - 1
            free, branches = free ^ 1 << v, branches ^ 1 << v
            yield [v], free & ~mask_of_words(tier.rows[self._trail.frame[depth] + v])
            if not branches:
                return
        yield [], free

    def raise_floor(self, floor: int) -> None:
        if floor > self.size:
            self._status.best = self._floor = floor

    def advance(self, work: int) -> int:
        """Do about this much work, where a unit is one vertex of one node. Returns the amount."""
        status, trail, (top, middle, narrow) = self._status, self._trail, self._narrow
        began, until = status.work, status.work + work
        weighted = self._weighted
        while not self.done and status.work < until:
            words = int(trail.words[status.depth])
            if words <= tree.TOP_WORDS:
                call(tree.advance, weighted, top, middle, narrow, self._sorter, trail, until)
            elif wanted := self._advance_wide(words, until):
                self._move_node(words, wanted)
        return status.work - began

    def _advance_wide(self, words: int, until: int) -> int:
        variant = words, self._weighted
        return int(call(tree.advance_wide, variant, self._tier(words), self._trail, until))

    def _move_node(self, words: int, wanted: int) -> None:
        frames = map(self._plain, (words, wanted))
        call(tree.move_node, self._weighted, self._sorter, self._trail, *frames)

    def _tier(self, words: int) -> tree.Tier:
        if words not in self._tiers:
            self._tiers[words] = _new_tier(words, self._most, self._weighted)
        return self._tiers[words]

    def _plain(self, words: int) -> Frame:
        if words not in self._as_words:
            tier = self._tier(words)
            self._as_words[words] = Frame(
                words, tier.rows.as_ints(), tier.names, tier.free.as_ints()
            )
        return self._as_words[words]

    @property
    def done(self) -> bool:
        return self._status.depth < 0 or self.size >= self._status.goal

    @property
    def size(self) -> int:
        """The size of the best set, or the floor if no set has beaten it."""
        return self._status.best

    @property
    def found(self) -> list[int]:
        """The best set, which is empty unless it beats the floor."""
        length = self._status.best_size if self.size > self._floor else 0
        return list(self._trail.best[:length].tolist())

    @property
    def nodes(self) -> int:
        return self._status.nodes


def width_for(n: int) -> int:
    return next(words for words in WIDTHS if 64 * words >= n)


def load_kernels(n: int, weighted: bool = False) -> None:
    """Load all that a search on n vertices may need."""
    for words in WIDTHS[: WIDTHS.index(width_for(n)) + 1]:
        load_kernel(words, weighted)


@functools.cache
def load_kernel(words: int, weighted: bool = False) -> None:
    search = CliqueSearch(adjacency(Graph(1)), weights=np.ones(1, np.int64) if weighted else None)
    if words == tree.TOP_WORDS:
        search.advance(1)
    else:
        search._advance_wide(words, 0)
        search._move_node(tree.TOP_WORDS, tree.NARROW_WORDS)


def _new_tier(words: int, depth: int, weighted: bool) -> tree.Tier:
    stride = 64 * words + 1
    frames = min(_MAX_FRAMES, 1 + _FRAME_BYTES // (8 * words * stride))
    rows = Sets(frames * stride, words)
    rows[stride - 1] = 2**64 - 1  # a later frame gets this row when it is made
    return tree.Tier(
        last_frame=(frames - 1) * stride,
        rows=rows,
        names=Ints(frames * stride),
        free=Sets(depth + 1, words),
        branches=Sets(depth + 1, words),
        cover=new_shares(words) if weighted else new_cover(words),
    )
