"""The clique search as subproblems: a path of chosen vertices, and a mask of the free ones."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.weights import Weights
from ddbench.solvers.engines.clique.masks import mask_of_array, members_array
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.kernels.bitsets import Sets, adjacency
from ddbench.solvers.parallel.tree import DepthFirstSearcher, Searcher, Subproblem, Tree

_START_WORK = 1000  # what Python spends on starting a subproblem, in the search's units


@dataclass(frozen=True)
class CliqueTree(Tree):
    kind: ClassVar[str] = "clique"

    order: list[int]
    strength: int
    reorder: bool

    def root(self, bound: int) -> Subproblem:
        return Subproblem((), (1 << self.graph.n) - 1, bound)

    def searcher(self) -> Searcher:
        return _CliqueSearcher(self)

    def ordered(self) -> tuple[Sets, Weights | None]:
        """The graph's rows and weights, with each vertex at its place in the order."""
        weights = None if self.graph.weights is None else self.graph.weights[self.order]
        return adjacency(self.graph, order=self.order), weights


class PartitionTree(CliqueTree):
    """The search in the order of a hidden partition. It begins anew, so it has its own name."""

    kind = "clique-by-partition"


class OrbitalTree(CliqueTree):
    """The search below the leaves of orbital branching."""

    kind = "clique-by-orbits"


def by_degree(graph: Graph) -> list[int]:
    return list(np.argsort(graph.degrees, kind="stable").tolist())


class _CliqueSearcher(DepthFirstSearcher):
    """The engine numbers vertices by their places in the order; subproblems use the graph's."""

    def __init__(self, tree: CliqueTree) -> None:
        super().__init__(tree.graph)
        rows, weights = tree.ordered()
        self._engine = CliqueSearch(rows, tree.strength, tree.reorder, weights)
        self._vertices, self._places = np.array(tree.order, int), np.argsort(tree.order)

    def _begin(self, subproblem: Subproblem, floor: int) -> None:
        free = mask_of_array(self._places[members_array(subproblem.state)])
        self._engine.start_below(self._places[list(subproblem.path)], free, floor)

    def _search(self, floor: int, fraction: float) -> tuple[float, bool]:
        engine, nodes = self._engine, self._engine.nodes
        engine.raise_floor(floor)
        work = engine.advance(max(1, int(fraction * engine.slice))) + _START_WORK
        self._count("nodes", engine.nodes - nodes)
        self._keep(self._vertices[engine.found].tolist())
        return fraction - work / engine.slice, engine.done

    def _split(self, subproblem: Subproblem) -> list[Subproblem] | None:
        if not self._engine.has_opened(len(subproblem.path)):
            return None
        names, bound = self._vertices, subproblem.bound
        return [
            Subproblem(tuple(names[path].tolist()), mask_of_array(names[free]), bound)
            for path, free in self._engine.open_nodes()
        ]
