"""The search of `dd-tuned` and `hybrid-tuned` for models: a cache, local bounds and beams.

Where relaxations are weak, the quickest proof is one exact diagram, since that never expands a node
that a later one dominates. So in place of a restricted diagram at each node, half of the work goes
into ever wider ones from the root, as in complete anytime beam search. One that drops no node ends
the search.
"""

from __future__ import annotations

from typing import Any

from ddbench.core.interface import Run
from ddbench.problems.modelling.model import Model
from ddbench.solvers.models.search.loop import Search
from ddbench.solvers.models.search.paths import EMPTY

_GROWTH = 4
_BYTES_OF_A_NODE, _BYTES_IN_THE_POOL = 48, 104


class TunedSearch(Search):
    """The open nodes, the cache and a beam each get a third of the memory."""

    def __init__(self, model: Model, run: Run, solver: Any, memory: float) -> None:
        super().__init__(model, run, solver, memory / 3)
        diagram, self._root = self.diagram, self.node.alike(1)
        diagram.caches = solver.cache and model.caches
        diagram.has_local_bounds = solver.local_bounds
        diagram.cache.memory = self._memory = int(memory / 3)
        self._root[0], self._pool_bytes = self.node[0], self.node.rows.nbytes + _BYTES_IN_THE_POOL
        # Where paths seldom lead to one state, an exact diagram is a tree.
        self._beam, self._beam_nodes = self.width * (model.caches and not solver.restricted), 0

    def open_root(self) -> None:
        """Find a solution, so that bounds prune from the start. Each diagram speeds the next."""
        Search.open_root(self)
        for width in (1, min(8, self.width), self.width):
            if self.queue.open:
                self.diagram.compile(self._root[0], 0, 0, EMPTY, width, relaxed=False)

    def select(self) -> bool:
        is_promising, cache = Search.select(self), self.diagram.cache
        return is_promising and not cache.beats(self.node[0], self.value, self.depth)

    def restrict(self) -> None:
        diagram = self.diagram
        if not self._beam:
            self.compile(relaxed=False)
        elif 2 * self._beam_nodes <= diagram.made:
            self._beam *= _GROWTH
            diagram.compile(self._root[0], 0, 0, EMPTY, self._beam, relaxed=False)
            self._beam_nodes += diagram.nodes.size
            size = diagram.nodes.size * _BYTES_OF_A_NODE + diagram.pool.room * self._pool_bytes
            if diagram.is_exact:
                self.queue.open = self.queue.size = 0
            elif _GROWTH * size > self._memory:
                self._beam = 0
