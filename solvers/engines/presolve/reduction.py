"""What presolve leaves of a graph, and the way back."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ddbench.core.graph import Graph, Vertices, as_array
from ddbench.core.interface import Solution


@dataclass(frozen=True)
class Reduction:
    """A kernel `graph` whose optimum is `offset` below that of the original graph.

    `kept` has each kernel vertex's number in the original, or a higher one if a rule made it.
    `undo` turns a set of the kernel into one of the original.
    """

    graph: Graph
    offset: int
    kept: Vertices
    undo: Callable[[Vertices], Vertices]

    @classmethod
    def none(cls, graph: Graph) -> Reduction:
        return cls(graph, 0, np.arange(graph.n, dtype=np.int32), np.sort)

    @classmethod
    def induced(cls, graph: Graph, kept: Vertices) -> Reduction:
        """To these vertices, in this order. Some best set must lie among them."""
        return cls(graph.subgraph(kept), 0, kept, lambda vertices: np.sort(kept[vertices]))

    def lift(self, solution: Iterable[int]) -> Vertices:
        """For any independent set of the kernel, one of the original with `offset` more."""
        return self.undo(as_array(solution).astype(np.int32))

    def then(self, further: Reduction) -> Reduction:
        """This reduction, followed by one of its kernel."""
        kept = np.full(further.graph.n, np.iinfo(np.int32).max, np.int32)
        is_old = further.kept < self.graph.n
        kept[is_old] = self.kept[further.kept[is_old]]

        def undo(vertices: Vertices) -> Vertices:
            return self.undo(further.undo(vertices))

        return Reduction(further.graph, self.offset + further.offset, kept, undo)

    def restrict(self, solution: Solution | None) -> list[int]:
        """An independent set of the kernel that keeps most of this one of the original."""
        if solution is None or not len(solution):
            return []
        chosen = np.isin(self.kept, solution)
        # Folding gives a vertex new neighbours, so two members may now be adjacent.
        chosen[self.graph.edges[chosen[self.graph.edges].all(axis=1), 0]] = False
        return list(np.flatnonzero(chosen).tolist())
