"""The sparse search from Python."""

from __future__ import annotations

import zlib
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.solvers.engines.sparse import tree, unweighted, weighted
from ddbench.solvers.engines.sparse.branching import SPLIT
from ddbench.solvers.engines.sparse.frames import Frames, SparseStatus
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.calls import call
from ddbench.solvers.kernels.lists import lists_of

SLICE = 300_000  # units of work: about ten milliseconds

_MOST_BYTES = 2**28  # of all frames
_MOST_COMPONENTS = 4096

Path = tuple[int, ...]  # the number of the child to take at each depth below the root
Components = dict[
    Path, tuple[int, Any]
]  # by a node's path: the optimum and set of what it split off


class SparseSearch:
    """A branch and reduce that can be resumed. Under weights, every size here is a weight.

    Searches on one graph can share `components`, so that none of those is solved again.
    """

    def __init__(
        self, graph: Graph, rule_flags: int | None = None, components: Components | None = None
    ) -> None:
        self._components = {} if components is None else components
        n, starts, targets = lists_of(graph)
        steps = weighted if graph.weighted else unweighted
        self._space, self._largest_frame = steps.workspace(graph, rule_flags)
        root = np.concatenate([starts.array, targets.array, np.zeros(3 * n, np.int32)])
        if graph.weights is None:
            cells = Ints.of(root)
        else:
            cells = Ints.of(np.concatenate([root, graph.weights]), np.int64)
        by_depth = {name: Ints(n + 4, np.int64) for name in Frames._fields[1:-1]}
        self._frames = frames = Frames(cells=cells, status=SparseStatus(), **by_depth)
        # The root looks like a split whose empty component is done, so that one child is left.
        frames.start[1], frames.n[0], frames.pivot[0] = len(cells), n, SPLIT
        self._weighted = graph.weighted
        self.start_below((), 0)

    def start_below(self, path: Path, checksum: int) -> None:
        """Begin anew, and search only below this open node of `give_up_open_nodes`."""
        frames = self._frames
        frames.status.depth, frames.children[0] = 0, 1
        frames.floor[0] = frames.found[0] = tree.NOT_FOUND
        self._way, self._followed, self._checksum = (2, *path), 0, checksum

    @property
    def done(self) -> bool:
        return self._frames.status.depth == 0 and bool(self._frames.children[0] == 2)

    @property
    def is_out_of_room(self) -> bool:
        """A dive on a huge graph can outgrow the memory. It could never have finished either."""
        frames = self._frames
        return bool(
            frames.start[frames.status.depth + 1] * frames.cells.array.itemsize > _MOST_BYTES
        )

    @property
    def size(self) -> int:
        """The size of the best set, or the floor if no set has beaten it."""
        return int(self._frames.floor[0])

    @property
    def found(self) -> list[int]:
        """A maximum set, once the search is done. It is empty unless it beats the floor."""
        if self._frames.found[0] == tree.NOT_FOUND:
            return []
        return list(np.flatnonzero(self._best_at(0)).tolist())

    @property
    def nodes(self) -> int:
        return self._frames.status.nodes

    def raise_floor(self, floor: int) -> None:
        self._frames.floor[0] = max(floor, self.size)

    def advance(self, work: int) -> int:
        """Do about this much work, in vertices and arcs of nodes. Returns the amount."""
        status = self._frames.status
        began = status.work
        while not self.done and not self.is_out_of_room and status.work < began + work:
            if self._is_on_the_way:
                self._follow_the_way()
            else:
                self._search_until(began + work)
        return status.work - began

    def give_up_open_nodes(self) -> list[tuple[Path, int]] | None:
        """End the search, and return each open node's path and checksum, the deepest first.

        Returns None while a component is being solved, as no path can say how far that has got.
        """
        frames, depth, fixed = self._frames, self._frames.status.depth, len(self._way)
        made, splits = frames.children[: depth + 1].tolist(), frames.pivot[: depth + 1] == SPLIT
        if self._is_on_the_way or any(splits[d] and made[d] == 1 for d in range(depth + 1)):
            return None
        taken = (*self._way, *made[fixed:depth])
        for d in range(fixed, depth + 1):
            if splits[d] and made[d] == 2:
                self._remember_component(taken[:d])
        nodes = [
            ((*taken[1:d], child), self._checksum_at(d))
            for d in reversed(range(fixed, depth + 1))
            for child in range(max(made[d], int(splits[d])) + 1, 3)
        ]
        frames.children[: depth + 1] = 2
        self.advance(1)  # closing the frames lifts the best set into the root
        return nodes

    @property
    def _is_on_the_way(self) -> bool:
        """Whether the node to start from lies further down, and no bound has cut it off."""
        return self._followed < len(self._way) and self._followed <= self._frames.status.depth

    def _follow_the_way(self) -> None:
        """Make one node. A component that is split off on the way is solved, unless it is known."""
        frames, depth = self._frames, self._followed
        if 0 < depth == len(self._way) - 1 and self._checksum_at(depth) != self._checksum:
            raise RuntimeError("a subproblem belongs to another version of the sparse search")
        is_split = frames.pivot[depth] == SPLIT
        if not is_split:
            frames.children[depth] = self._way[depth] - 1
        elif not frames.children[depth] and (known := self._components.get(self._way[:depth])):
            frames.settled[depth], self._best_at(depth)[:] = known
            frames.children[depth] = 1
        self._search_until(frames.status.work + 1)
        if is_split and depth and frames.children[depth] == 2:
            self._remember_component(self._way[:depth])
        if not is_split or frames.children[depth] == 2:
            frames.children[depth], self._followed = 2, depth + 1

    def _remember_component(self, way: Path) -> None:
        if len(self._components) >= _MOST_COMPONENTS:
            self._components.clear()
        self._components[way] = self._frames.settled[len(way)], self._best_at(len(way)).astype(bool)

    def _best_at(self, depth: int) -> Any:
        """For each vertex of a node, whether its best set has it."""
        cells, n = self._frames.cells[self._frames.start[depth] :], self._frames.n[depth]
        return cells[n + 1 + cells[n] :][:n]

    def _search_until(self, work: int) -> None:
        frames, cells = self._frames, self._frames.cells
        needed = frames.start[frames.status.depth + 1] + self._largest_frame
        if needed > len(cells):
            cells.grow(int(needed + needed // 2))
        room = len(cells) - self._largest_frame
        call(tree.advance, self._weighted, frames, self._space, work, room)

    def _checksum_at(self, depth: int) -> int:
        """Of the node's adjacency lists and its pivot."""
        frames = self._frames
        cells, n = frames.cells[frames.start[depth] :], frames.n[depth]
        lists = np.append(cells[: n + 1 + cells[n]], frames.pivot[depth])
        return zlib.crc32(lists.astype("<i8").tobytes())
