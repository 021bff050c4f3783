"""The search of `dd-tuned` and `hybrid-tuned` for models.

Where relaxations are weak, the quickest proof is one exact diagram, since that never expands a node
that a later one dominates. So in place of a restricted diagram at each node, half of the work goes
into ever wider ones from the root, as in complete anytime beam search. One that drops no node ends
the search.
"""

from __future__ import annotations

from typing import Any

from ddbench.solvers.models.search.loop import Search
from ddbench.solvers.models.search.paths import EMPTY

_GROWTH = 4
_BYTES_OF_A_NODE = 48


class TunedSearch(Search):
    def __init__(self, *arguments: Any, memory_mb: float, **options: Any) -> None:
        super().__init__(*arguments, memory_mb=memory_mb / 2, **options)
        self._root = self.node.alike(1)
        self._root[0], self._state_bytes = self.node[0], self.node.rows.nbytes
        self._beam, self._beam_nodes, self._beam_memory = self.width, 0, int(memory_mb * 2**20 / 2)

    def restrict(self) -> None:
        diagram, pool = self.diagram, self.diagram.pool
        if not diagram.caches or not self._beam:  # without, an exact diagram is a tree
            self.compile(relaxed=False)
        elif 2 * self._beam_nodes <= diagram.made:
            self._beam *= _GROWTH
            diagram.trusts_cache = False  # or it would prove nothing by itself
            diagram.compile(self._root[0], 0, 0, EMPTY, self._beam, relaxed=False)
            diagram.trusts_cache, self._beam_nodes = True, self._beam_nodes + pool.nodes
            size = pool.nodes * _BYTES_OF_A_NODE + pool.room * self._state_bytes
            if diagram.is_exact:
                self.queue.clear()
            elif _GROWTH * size > self._beam_memory:
                self._beam = 0
