"""Keep track of every frontier of a solve, for its workers and its checkpoint."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass, field

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.records.checkpoint import SavedPiece, SavedSubproblem
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.parallel.frontier import Frontier
from ddbench.solvers.parallel.tree import Subproblem, Tree
from ddbench.solvers.parallel.workers import Workers


@dataclass(frozen=True)
class Frontiers:
    """The searches of one piece: the whole graph, or a component that presolve has left."""

    graph: Graph
    run: Run
    workers: Workers
    stored: dict[str, list[SavedSubproblem]]  # from a checkpoint, by the kind of tree
    by_kind: dict[str, Frontier] = field(default_factory=dict)

    def search(self, tree: Tree, roots: list[Subproblem] | None = None) -> Turns:
        """The turns of a search that the workers carry out. Its bound is valid after each."""
        subproblems = [tree.root(self.run.bound)] if roots is None else roots
        if (stored := self.stored.get(tree.kind)) is not None:
            subproblems = [Subproblem(path, int(state, 16), bound) for path, state, bound in stored]
        frontier = self.by_kind[tree.kind] = Frontier(tree, self.run, subproblems)
        while self.run.objective < self.run.bound and not frontier.is_abandoned:
            self.workers.turn(frontier)
            frontier.report()
            yield

    def saved(self) -> SavedPiece:
        """The run's set is read last, so that it is as good as any that closed a subproblem."""
        searches, sets = dict(self.stored), []
        for kind, frontier in list(self.by_kind.items()):
            subproblems, best = frontier.snapshot()
            searches[kind] = [(path, f"{state:x}", bound) for path, state, bound in subproblems]
            sets.append(best)
        solution = max([*sets, self.run.solution or []], key=self.graph.weight_of)
        is_open = self.graph.weight_of(solution) < (bound := self.run.bound)
        return SavedPiece(self.graph.hash, solution, bound, searches if is_open else {})


class Coordinator:
    """`saved` are the pieces of an earlier solve, which go on from where they were."""

    def __init__(self, workers: Workers, saved: Sequence[SavedPiece] = ()) -> None:
        self._workers = workers
        self._pieces: list[Frontiers] = []
        self._unclaimed: dict[str, deque[SavedPiece]] = defaultdict(deque)
        for piece in saved:
            self._unclaimed[piece.graph].append(piece)

    def frontiers_of(self, graph: Graph, run: Run) -> Frontiers:
        earlier = self._unclaimed.get(graph.hash) if self._unclaimed else None
        if earlier:
            run.report_set(earlier[0].solution)
            run.report_bound(earlier[0].bound)
        piece = Frontiers(graph, run, self._workers, earlier[0].searches if earlier else {})
        self._pieces.append(piece)
        if earlier:
            earlier.popleft()
        return piece

    def report(self) -> None:
        """Pass on what the workers settled as they stopped."""
        for piece in self._pieces:
            for frontier in piece.by_kind.values():
                frontier.report()

    def saved(self) -> list[SavedPiece]:
        """Any thread may ask. A piece that is just being claimed may come twice, but never not."""
        unclaimed = [piece for pieces in self._unclaimed.values() for piece in pieces.copy()]
        return [piece.saved() for piece in self._pieces.copy()] + unclaimed
