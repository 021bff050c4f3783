"""The diagram search as subproblems, which are nodes of exact cutsets.

As in the queue, a subproblem's state is one mask of its free and its chosen vertices. Its path
holds a single number, which says how many are chosen.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from ddbench.solvers.engines.clique.masks import mask_of_words
from ddbench.solvers.engines.diagram import loop, transfer
from ddbench.solvers.engines.diagram.search import SLICE_EFFORT, BranchAndBound, Strategy
from ddbench.solvers.engines.diagram.subproblem import CHOSEN, STATE
from ddbench.solvers.parallel.tree import Searcher, Subproblem, Tree
from ddbench.solvers.runs import set_run

_CROWDED = 4000  # open nodes; Python would take too long to hand back many more


@dataclass(frozen=True)
class DiagramTree(Tree):
    kind: ClassVar[str] = "diagram"

    strategy: Strategy

    def root(self, bound: int) -> Subproblem:
        return Subproblem((0,), (1 << self.graph.n) - 1, bound)

    def searcher(self) -> Searcher:
        return _DiagramSearcher(self)


class _DiagramSearcher(Searcher):
    def __init__(self, tree: DiagramTree) -> None:
        self._run = set_run(tree.graph.n, weights=tree.graph.weights)
        self._engine = BranchAndBound(tree.graph, self._run, tree.strategy)
        self._status, self._queue = self._engine.search.status, self._engine.search.queue

    def load(self, subproblems: Sequence[Subproblem]) -> None:
        nodes = [(each.state, each.path[0], each.bound) for each in subproblems]
        transfer.fill(self._queue, nodes)
        self._status.step, self._status.explored = loop.SELECT, 0
        self._engine.search.cache.states[:] = 0
        self._run.solution, self._run.objective, self._run.trace = [], 0, []
        self.found, self.stats = [], {}

    def advance(self, floor: int, share: float) -> float:
        run = self._run
        run.report_size(floor)
        to_beat = run.objective
        self._engine.advance(max(1, int(share * SLICE_EFFORT)))
        if run.objective > to_beat:
            self.found = run.solution or []
        self.stats = dict(run.stats)
        return self._status.effort / SLICE_EFFORT

    @property
    def done(self) -> bool:
        return self._status.step == loop.SELECT and not self._queue.status.length

    @property
    def is_crowded(self) -> bool:
        return self._queue.status.length > _CROWDED

    def hand_back(self) -> list[Subproblem] | None:
        status, sets = self._status, self._engine.search.sub.sets
        nodes = transfer.contents(self._queue)
        if status.step not in (loop.SELECT, loop.RESTRICT):  # its cutset is not yet in the queue
            if status.explored == 1:
                return None
            both = mask_of_words(sets[STATE] | sets[CHOSEN])
            nodes.insert(0, (both, len(sets.members(CHOSEN)), status.bound))
        return [Subproblem((chosen,), state, bound) for state, chosen, bound in nodes]
