"""The sparse search from Python."""

from __future__ import annotations

import numpy as np

from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.sparse import tree, unweighted, weighted
from ddbench.solvers.sparse.branching import SPLIT
from ddbench.solvers.sparse.frames import Frames, SparseStatus

_MOST_BYTES = 2**28  # of all frames


class SparseSearch:
    """A branch and reduce that can be resumed. Under weights, every size here is a weight."""

    def __init__(self, graph: Graph, rule_flags: int | None = None) -> None:
        n, (starts, targets) = graph.n, graph.csr
        steps = weighted if graph.weighted else unweighted
        self._space, self._largest_frame = steps.workspace(graph, rule_flags)
        root = np.concatenate([starts, targets, np.zeros(3 * n, np.int32)])
        if graph.weights is None:
            cells = Ints.of(root)
        else:
            cells = Ints.of(np.concatenate([root, graph.weights]), np.int64)
        self._best = slice(n + 1 + len(targets), 2 * n + 1 + len(targets))
        by_depth = {name: Ints(n + 4, np.int64) for name in Frames._fields[1:-1]}
        self._frames = frames = Frames(cells=cells, status=SparseStatus(), **by_depth)
        # The root looks like a split whose empty component is done, so that one child is left.
        frames.start[1], frames.n[0], frames.pivot[0], frames.children[0] = len(cells), n, SPLIT, 1
        frames.floor[0] = frames.found[0] = tree.NOT_FOUND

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
        return list(np.flatnonzero(self._frames.cells[self._best]).tolist())

    @property
    def nodes(self) -> int:
        return self._frames.status.nodes

    def raise_floor(self, floor: int) -> None:
        self._frames.floor[0] = max(floor, self.size)

    def advance(self, work: int) -> None:
        """Search on for about this much work, where a unit is one vertex or arc of one node."""
        cells, status = self._frames.cells, self._frames.status
        until = status.work + work
        while not self.done and not self.is_out_of_room and status.work < until:
            needed = self._frames.start[status.depth + 1] + self._largest_frame
            if needed > len(cells):
                cells.grow(int(needed + needed // 2))
            tree.advance(self._frames, self._space, until, len(cells) - self._largest_frame)
