"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011), near the root.

A set that meets an orbit has a mirror image that holds any one chosen vertex of it. So a node has a
child for each orbit, which takes that vertex and goes without the earlier orbits. Removing whole
orbits keeps every automorphism, and each child then looks for automorphisms of its own.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.solvers.engines.clique.masks import mask_of_array, members_array
from ddbench.solvers.engines.clique.parallel import OrbitalTree, by_degree
from ddbench.solvers.engines.clique.proof import advance, search_below
from ddbench.solvers.engines.sparse.search import SLICE, SparseSearch
from ddbench.solvers.engines.symmetry import orbits
from ddbench.solvers.parallel.tree import (
    DepthFirstSearcher,
    OutOfRoomError,
    Searcher,
    Subproblem,
    Tree,
)
from ddbench.solvers.runs import add_stat
from ddbench.solvers.tuned.piece import Piece, Strides

Path = tuple[int, ...]

# igraph cannot pause. When it runs out of time, the other engines go on before it gets more.
_BUDGETS, _ROUNDS_FOR_A_BUDGET = (1, 5, 25), 30
_MOST_NODES = 1000  # whose orbits are sought; the largest subproblems go first
# In turns. A subproblem that the plain search closes in the time of its orbits does without them.
_LEAST_FOR_ORBITS, _FOR_AN_EDGE, _FOR_THE_REST = 0.1, 1e-5, 0.01
_WITH_GENERATORS = 5  # times as long as a look that finds no symmetry


def orbital_cliques(piece: Piece) -> Strides:
    graph, strength = piece.graph, piece.settings.strength
    tree = OrbitalTree(graph, by_degree(graph), strength, piece.uses("reorder"))
    if (leaves := (yield from _leaves(tree, piece))) is not None:
        yield from (1 for _ in search_below(tree, leaves, piece.run, piece.frontiers))


def orbital_reductions(piece: Piece) -> Strides:
    tree = _SubgraphTree(piece.graph)
    with suppress(OutOfRoomError):
        if (leaves := (yield from _leaves(tree, piece))) is not None:
            yield from (1 for _ in search_below(tree, leaves, piece.run, None))


def _leaves(tree: Tree, piece: Piece) -> Generator[float, None, list[Subproblem] | None]:
    """Subproblems that hold a best set, unless the run has one. None if there is no symmetry."""
    graph, run = piece.graph, piece.run
    for budgets in _BUDGETS:
        if (classes := orbits(graph, budgets)) is not None:
            break
        yield _ROUNDS_FOR_A_BUDGET * budgets
    if not classes:
        return None
    piece.is_symmetric, searcher = True, tree.searcher()

    def is_easy(node: Subproblem, turns: float) -> Generator[float, None, bool]:
        searcher.load([node])
        yield turns - advance(searcher, run, run.objective, turns)
        return searcher.done

    # Ranked by minus their size, and then by their parent and the size of their orbit.
    waiting: list[tuple[int, Path, int, Subproblem]] = []
    # A larger orbit leaves its child fewer automorphisms. By parent: the least that has left none.
    least_rigid: dict[Path, int] = {}
    node, vertices, leaves = tree.root(run.bound), np.arange(graph.n), []
    for _ in range(_MOST_NODES):
        add_stat(run, "orbital_nodes", 1)
        for size, child, rest in _children(graph, node, [vertices[orbit] for orbit in classes]):
            heapq.heappush(waiting, (-child.state.bit_count(), node.path, size, child))
            if (yield from is_easy(rest, _FOR_THE_REST)):
                break
        classes = []
        while waiting and not classes:
            _, parent, size, node = heapq.heappop(waiting)
            if size >= least_rigid.get(parent, graph.n + 1):
                leaves.append(node)
                continue
            vertices = members_array(node.state)
            turns = _LEAST_FOR_ORBITS + _FOR_AN_EDGE * graph.m * (len(vertices) / graph.n) ** 2
            if (yield from is_easy(node, turns)):
                continue
            classes = orbits(graph.subgraph(vertices), budgets)
            yield _WITH_GENERATORS * turns if classes else turns
            if not classes:
                least_rigid[parent] = size
                leaves.append(node)
        if not classes:
            return leaves
    return [*leaves, node, *(entry[-1] for entry in waiting)]


def _children(
    graph: Graph, node: Subproblem, classes: list[NDArray[np.intp]]
) -> Iterator[tuple[int, Subproblem, Subproblem]]:
    """By highest degree: the size of an orbit, its child, and what is left of the node after it."""
    classes, degrees = sorted(classes, key=len, reverse=True), np.zeros(graph.n, int)
    around = [np.concatenate([graph.neighbours(v) for v in orbit]) for orbit in classes]
    for neighbours in around:
        np.add.at(degrees, neighbours, 1)
    firsts = np.array([orbit[0] for orbit in classes])
    for _ in classes:
        i = degrees[firsts].argmax()
        v, degrees[firsts[i]] = int(firsts[i]), -1
        np.subtract.at(degrees, around[i], 1)
        allowed = node.state & ~mask_of_array(graph.neighbours(v)) ^ 1 << v
        node = node._replace(state=node.state ^ mask_of_array(classes[i]))
        yield len(classes[i]), Subproblem((*node.path, v), allowed, node.bound), node


@dataclass(frozen=True)
class _SubgraphTree(Tree):
    """Branch and reduce on the subproblems of the clique search. It cannot share its work."""

    kind: ClassVar[str] = "subgraphs"

    def root(self, bound: int) -> Subproblem:
        return Subproblem((), (1 << self.graph.n) - 1, bound)

    def searcher(self) -> Searcher:
        return _SubgraphSearcher(self.graph)


class _SubgraphSearcher(DepthFirstSearcher):
    def _begin(self, subproblem: Subproblem, floor: int) -> None:
        self._path, self._vertices = subproblem.path, members_array(subproblem.state)
        self._engine = SparseSearch(self._graph.subgraph(self._vertices))
        self._keep(list(self._path))

    def _search(self, floor: int, fraction: float) -> tuple[float, bool]:
        engine, nodes = self._engine, self._engine.nodes
        engine.raise_floor(max(floor - self._graph.weight_of(self._path), 0))
        work = engine.advance(max(1, int(fraction * SLICE)))
        self._count("sparse_nodes", engine.nodes - nodes)
        if engine.is_out_of_room:
            raise OutOfRoomError
        if engine.done:
            self._keep([*self._path, *self._vertices[engine.found].tolist()])
        return fraction - work / SLICE, engine.done

    def _split(self, subproblem: Subproblem) -> None:
        return None
