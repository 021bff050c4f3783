"""The diagram search as subproblems, which are nodes of exact cutsets.

As in the queue, a subproblem's state is one mask of its free and its chosen vertices. Its path
holds a single number, which says how many are chosen.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, cast

import numpy as np

from ddbench.solvers.engines.clique.masks import mask_of_words
from ddbench.solvers.engines.diagram import loop
from ddbench.solvers.engines.diagram.queue import Queue, _decode, _encode, _key_words, make_room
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
        _fill(self._queue, subproblems)
        self._status.step, self._status.explored = loop.SELECT, 0
        self._engine.search.cached_states[:] = 0
        self._run.solution, self._run.objective, self._run.trace = [], 0, []
        self.found, self.stats = [], {}

    def advance(self, floor: int, fraction: float) -> float:
        run = self._run
        run.report_size(floor)
        to_beat = run.objective
        self._engine.advance(max(1, int(fraction * SLICE_EFFORT)))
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
        nodes = _contents(self._queue)
        if status.step not in (loop.SELECT, loop.RESTRICT):  # its cutset is not yet in the queue
            if status.explored == 1:
                return None
            both = mask_of_words(sets[STATE] | sets[CHOSEN])
            nodes.insert(0, Subproblem((len(sets.members(CHOSEN)),), both, status.bound))
        return nodes


def _fill(queue: Queue, nodes: Sequence[Subproblem]) -> None:
    """Replace the queue's nodes. They are stored in order, and a sorted array is a heap."""
    encode, words = cast(Any, _encode).py_func, _key_words(queue.weights)
    # Without weights the key has one field for both the path's length and the number chosen.
    keyed = [
        (encode(queue.weights, 0, bound, chosen, len(nodes) - age, chosen)[:words], mask)
        for age, ((chosen,), mask, bound) in enumerate(nodes)
    ]
    keys, masks = zip(*sorted(keyed, reverse=True), strict=True)
    queue.status.length = 0
    make_room(queue, len(nodes))
    data = b"".join(mask.to_bytes(8 * queue.sets.words, "little") for mask in masks)
    queue.sets[: len(nodes)] = np.frombuffer(data, np.uint64).reshape(len(nodes), -1)
    queue.keys[: len(nodes) * words] = np.ravel(keys)
    queue.status.length = len(nodes)


def _contents(queue: Queue) -> list[Subproblem]:
    """The queue's nodes, in the order in which they would leave it."""
    decode, words = cast(Any, _decode).py_func, _key_words(queue.weights)
    length = queue.status.length
    keys = queue.keys[: length * words].reshape(length, words).tolist()
    nodes = []
    for place in sorted(range(length), key=keys.__getitem__, reverse=True):
        chosen, bound = decode(queue.weights, keys[place])
        nodes.append(Subproblem((chosen,), mask_of_words(queue.sets[place]), bound))
    return nodes
