"""Drive the search kernel in slices, and see to limits, memory, reports and ILP calls between."""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.diagram import loop, queue
from ddbench.solvers.engines.diagram.compiler import has_room
from ddbench.solvers.engines.diagram.diagram import Rules, double_room, new_diagram, size_in_bytes
from ddbench.solvers.engines.diagram.loop import Plan, SearchState
from ddbench.solvers.engines.diagram.subproblem import CHOSEN, STATE, new_subproblem
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Sets, adjacency, words_for
from ddbench.solvers.kernels.weights import weights_of

SLICE_EFFORT = 10_000_000  # some tens of milliseconds
_CACHE_WORDS = 1 << 15

# A subproblem solver gets the vertices of a node's state and the size or weight to beat there. It
# calls `learn` with each better set of those vertices and each better bound, as they come.
Learn = Callable[[list[int], int], None]
SubproblemSolver = Callable[[list[int], int, Learn], None]

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Strategy:
    """All the options of a search."""

    rules: Rules
    plan: Plan
    memory_mb: float
    cache: bool = False


@functools.lru_cache
def warm_up(n: int, weighted: bool = False) -> None:
    """Load the kernel for graphs of this size, with weights or without."""
    graph = Graph(0, weights=[] if weighted else None)
    search = _allocate(graph, n, Strategy(Rules(), Plan(), 1))
    loop.explore(search, Rules(), Plan(), 0)


class BranchAndBound:
    """A search in progress. `solve_ilp` gets the nodes that the plan sends to the ILP.

    With `among`, it searches only these vertices.
    """

    def __init__(
        self,
        graph: Graph,
        run: Run,
        strategy: Strategy,
        solve_ilp: SubproblemSolver | None = None,
        *,
        among: list[int] | None = None,
    ) -> None:
        self._run, self.strategy, self._solve_ilp = run, strategy, solve_ilp
        self._fallbacks: set[str] = set()
        self.effort = 0  # spent so far
        self.search = _allocate(graph, graph.n, strategy, among)
        run.stats["dd_nodes"] = 0

    def finish(self) -> None:
        while not self._run.finished:
            self.advance()

    def spend(self, slices: int) -> None:
        """Search for this many whole slices. Pauses to allocate memory do not count."""
        while slices and not self._run.finished:
            self.advance()
            slices -= int(self.search.status.effort <= 0)

    def advance(self, effort: int = SLICE_EFFORT) -> None:
        """Search for one slice, from whatever incumbent the run has by now."""
        search = self.search
        search.status.incumbent = self._run.objective
        loop.explore(search, self._rules_that_fit(), self.strategy.plan, effort)
        self.effort += effort - search.status.effort
        if search.queue.status.went_over_budget:
            self._note_fallback("depth-first")
        self._report()
        if self._solve_ilp is not None and search.status.step == loop.CALL_ILP:
            self._call_ilp(self._solve_ilp)
            self._report()
        if not has_room.py_func(search.diagram):  # type: ignore[attr-defined]
            double_room(search.diagram)
        if search.status.step == loop.BRANCH:
            queue.make_room(search.queue, min(search.diagram.status.cut, loop.OPENED_AT_ONCE))

    def _report(self) -> None:
        run, status = self._run, self.search.status
        counts = {"dd_nodes": status.explored}
        if self.strategy.plan.settle:
            counts["settled_ilps"] = status.settled
        if not counts.items() <= run.stats.items():
            run.stats.update(counts)
        if status.incumbent > run.objective:
            run.report_set(self.search.solution.members(0))
        current = 0 if status.step == loop.SELECT else status.bound
        run.report_bound(max(run.objective, current, queue.highest_bound(self.search.queue)))

    def _call_ilp(self, solve_ilp: SubproblemSolver) -> None:
        """Close the node with the ILP. Short of a proof, keep its set and bound, and branch."""
        run, status, sets = self._run, self.search.status, self.search.sub.sets
        chosen = sets.members(CHOSEN)

        def learn(solution: list[int], bound: int) -> None:
            run.report_set(chosen + solution)
            status.bound = min(status.bound, status.value + bound)
            self._report()

        solve_ilp(sets.members(STATE), run.objective - status.value, learn)
        status.step = loop.SELECT if status.bound <= run.objective else loop.START

    def _rules_that_fit(self) -> Rules:
        """On a huge graph one diagram or one dive can outgrow the budget. Width 1 stops that."""
        spare = max(self.strategy.memory_mb, 64) * 2**20 / 4
        diagram, open_nodes = self.search.diagram, self.search.queue
        in_use = size_in_bytes(diagram) * diagram.status.nodes / diagram.status.room
        surplus = (open_nodes.status.length - open_nodes.status.budget) * 8 * open_nodes.sets.words
        rules = self.strategy.rules
        if max(in_use, surplus) <= spare or rules.width == 1:
            return rules
        self._note_fallback("width-1")
        return rules._replace(width=1)

    def _note_fallback(self, kind: str) -> None:
        """A fallback keeps the search exact but changes the algorithm, so the record says so."""
        if kind not in self._fallbacks:
            self._fallbacks.add(kind)
            self._run.stats["memory_fallback"] = ", ".join(sorted(self._fallbacks))
            logger.warning(
                "the diagram search ran short of its %g MB and went on as a %s search, which is "
                "exact but another algorithm; to avoid that, raise the solver's option memory, "
                "and any memory limit to twice as much",
                *(self.strategy.memory_mb, kind),
            )


def _allocate(
    graph: Graph, n: int, strategy: Strategy, among: list[int] | None = None
) -> SearchState:
    words = max(2, words_for(n))  # the kernel for two words already holds the one for one
    weights, slots = weights_of(graph), _CACHE_WORDS // words if strategy.cache else 0
    search = SearchState(
        diagram=new_diagram(words, graph.weighted),
        sub=new_subproblem(adjacency(graph, words), weights),
        queue=queue.new_queue(words, weights, strategy.memory_mb * 2**20),
        cache_slots=slots,
        cached_states=Sets(slots, words),
        cached_values=Ints(slots, np.int64),
        solution=Sets(1, words),
        status=loop.SearchStatus(),
    )
    root = Sets(1, words)
    root.assign(0, range(graph.n) if among is None else among)
    loop.open_root(search.queue, root)
    return search
