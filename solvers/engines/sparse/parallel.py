"""The sparse search as subproblems.

Its nodes hold folded vertices, so they are not subgraphs. But the tree's shape depends on the graph
alone, and so a subproblem's path is the number of the child to take at each depth, and a searcher
finds the node again by following it. Its state is a checksum of the last node on that way.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import ClassVar

from ddbench.solvers.engines.sparse.search import SLICE, Components, SparseSearch
from ddbench.solvers.parallel.tree import (
    DepthFirstSearcher,
    OutOfRoomError,
    Searcher,
    Subproblem,
    Tree,
)


@dataclass(frozen=True)
class SparseTree(Tree):
    # A change to the rules or to the branching changes the tree, and so needs the next number.
    kind: ClassVar[str] = "sparse-1"

    components: Components = field(default_factory=dict)  # facts, which its searchers share

    def root(self, bound: int) -> Subproblem:
        return Subproblem((), 0, bound)

    def searcher(self) -> Searcher:
        return _SparseSearcher(self)


class _SparseSearcher(DepthFirstSearcher):
    def __init__(self, tree: SparseTree) -> None:
        super().__init__(tree.graph)
        self._engine = SparseSearch(tree.graph, components=tree.components)

    def _begin(self, subproblem: Subproblem, floor: int) -> None:
        self._engine.start_below(subproblem.path, subproblem.state)

    def _search(self, floor: int, fraction: float) -> tuple[float, bool]:
        engine, nodes = self._engine, self._engine.nodes
        engine.raise_floor(floor)
        work = engine.advance(max(1, int(fraction * SLICE)))
        self._count("sparse_nodes", engine.nodes - nodes)
        if engine.is_out_of_room:
            raise OutOfRoomError
        if engine.done:
            self._keep(engine.found)
        return fraction - work / SLICE, engine.done

    def _split(self, subproblem: Subproblem) -> list[Subproblem] | None:
        if (nodes := self._engine.give_up_open_nodes()) is None:
            return None
        self._keep(self._engine.found)
        return [Subproblem(path, checksum, subproblem.bound) for path, checksum in nodes]
