"""Algorithm 1 of the paper for any model, with its line numbers."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable

import numpy as np

from ddbench.core.clock import wall_seconds
from ddbench.core.errors import InputError
from ddbench.core.interface import Run
from ddbench.problems.modelling.model import Model
from ddbench.problems.modelling.paths import Subproblem, root_of
from ddbench.solvers.models.native.fields import set_words_for
from ddbench.solvers.models.native.mirror import Part, in_python
from ddbench.solvers.models.native.states import INFINITY, States
from ddbench.solvers.models.search.cache import Cache
from ddbench.solvers.models.search.diagram import Diagram
from ddbench.solvers.models.search.paths import EMPTY, Paths
from ddbench.solvers.models.search.queue import Queue

_SECONDS_BETWEEN_PAUSES = 0.02
_SHARE_FOR_REPORTS = 0.05  # of the time; one replays a solution and looks at every open node

logger = logging.getLogger(__name__)

# It reports better solutions to the run, and returns a bound on those through the node.
SubproblemSolver = Callable[[Subproblem], float]


class FinishedError(Exception):
    """Ends the search, from whatever depth."""


class Search(Part):
    """A search in progress. All its values are the model's times its sign, and so are maximised.

    A subclass may choose otherwise in `wants_ilp` and `restrict`, and may name a `Queue` with
    another priority. Its methods are compiled too, unless they are marked `in_python`.
    """

    queue_class = Queue

    def __init__(
        self,
        model: Model,
        run: Run,
        *,
        width: int,
        frontier: bool,
        memory_mb: float,
        solve_ilp: SubproblemSolver | None = None,
        ilp_sizes: range = range(0),
    ) -> None:
        self.model, self._run, self._sign, self._solve_ilp = model, run, model._sign, solve_ilp
        self._fewest_for_ilp, self._too_many_for_ilp = ilp_sizes.start, ilp_sizes.stop
        self.width, root = width, root_of(model)
        self.node = States(root, set_words_for(model, root), 1)  # the one that is being explored
        self.node[0], self.bound, self.value, self.depth, self.path = root, INFINITY, 0, 0, EMPTY
        memory = memory_mb * 2**20 / (2 if model.caches else 1)
        self.queue = self.queue_class(self.node.alike(), memory)
        self.cache = Cache(model, self.node.alike(), memory)
        self.paths = Paths(model.depth(), self._own(run.objective))
        parts = model, self.node, self.paths, self.cache
        self.diagram = Diagram(*parts, frontier=frontier, pause=self._pause)
        self.explored, self._effort, self._resumed, self._next_report = 0, 1000, wall_seconds(), 0.0

    # fmt: off
    def run(self) -> None:
        queue, diagram, z = self.queue, self.diagram, self.paths
        self._open_root()                                                       # 1-2
        while queue.size:                                                       # 9
            if not self._select():                                              # 10
                continue
            self.explored += 1
            if self.wants_ilp():                                                # 11-12
                self.call_ilp()                                                 # 13-15
                if self.bound <= z.incumbent:
                    continue
            if self.explored == 1 and diagram.prunes:
                self._find_first_incumbent()
            self.compile(relaxed=True)                                          # 16-20
            if not diagram.is_exact and self._may_improve():                    # 21-22
                self._open_cutset()                                             # 23-25
                self.restrict()                                                 # 26-27
        self.bound = -INFINITY
        self.report()                                                           # 28
    # fmt: on

    def wants_ilp(self) -> bool:
        size = self.diagram.pool.undecided(self.node[0], self.depth)
        is_in_range = self._fewest_for_ilp <= size < self._too_many_for_ilp
        return is_in_range and bool(self.model.use_ilp(self.node[0], self.depth))

    def _open_root(self) -> None:
        state, is_complete = self.node[0], self.diagram.pool.undecided(self.node[0], 0) == 0
        if self.paths.incumbent < 0 and (is_complete or self.model.can_stop(state)):
            self.paths.improve(EMPTY, 0)
        if not is_complete:
            self.queue.put(state, self.diagram.ceiling(state, 0, 0), 0, 0, EMPTY)

    def _select(self) -> bool:
        """Take the next open node. Returns whether it is still worth exploring."""
        queue = self.queue
        self.diagram.spend(1)
        self.paths.sweep()
        self.paths.release(self.path)
        slot = queue.take()
        self.node[0], self.value = queue.states[slot], queue.values[slot]
        self.depth, self.path = queue.depths[slot], queue.paths[slot]
        self.bound, queue.bounds[slot] = queue.bounds[slot], -INFINITY
        if self.bound <= self.paths.incumbent or not self.diagram.caches:
            return bool(self.bound > self.paths.incumbent)
        return not self.cache.beats(self.node[0], self.value, self.depth, or_equals=False)

    def restrict(self) -> None:
        self.compile(relaxed=False)

    def compile(self, relaxed: bool) -> None:
        self.diagram.compile(self.node[0], self.value, self.depth, self.path, self.width, relaxed)

    def _find_first_incumbent(self) -> None:
        """So that bounds prune from the start. Each diagram makes the next, wider one cheaper."""
        for width in (1, min(8, self.width), self.width):
            self.diagram.compile(self.node[0], 0, 0, EMPTY, width, relaxed=False)

    def _may_improve(self) -> bool:
        return min(self._inherited(), self.diagram.longest_path()) > self.paths.incumbent

    def _inherited(self) -> int:
        """The node's bound leaves out paths that the cache cut off.

        Its descendants enter the cache with the promise that all their paths are covered, so they
        must not be dropped for that bound.
        """
        return INFINITY if self.diagram.caches else self.bound

    def _open_cutset(self) -> None:
        diagram = self.diagram
        diagram.find_local_bounds()
        for i in range(diagram.cut_size):
            state, value = diagram.cut_states[i], diagram.cut_values[i]
            depth = diagram.cut_depths[i]
            bound = min(self._inherited(), diagram.cut_bound(i))
            if bound > self.paths.incumbent < diagram.ceiling(state, value, depth):
                path = diagram.cut_path(i)
                self.paths.hold(path)
                self.queue.put(state, bound, value, depth, path)
            diagram.spend(1)

    @in_python
    def call_ilp(self) -> None:
        """Short of a proof, the node keeps the ILP's bound and goes on to the diagrams."""
        assert self._solve_ilp is not None
        self.report()
        choices = self.paths.choices(self.path)
        node = Subproblem(self.node[0], self.depth, self._sign * self.value, choices)
        self.bound = min(self.bound, self._own(self._solve_ilp(node)))
        self.report()

    @in_python
    def _pause(self) -> None:
        """The effort until the next pause follows the speed of the model."""
        seconds = max(wall_seconds() - self._resumed, 1e-6)
        self._effort = int(self._effort * min(4, _SECONDS_BETWEEN_PAUSES / seconds)) + 1
        if self._run.finished or wall_seconds() >= self._next_report:
            self.report()
        self.diagram.effort, self._resumed = self._effort, wall_seconds()

    @in_python
    def report(self) -> None:
        run, paths, queue, started = self._run, self.paths, self.queue, wall_seconds()
        run.stats["dd_nodes"] = self.explored
        if queue.went_over_budget and "memory_fallback" not in run.stats:
            run.stats["memory_fallback"] = "depth-first"
            logger.warning(
                "the open nodes outgrew the solver's option memory, so it went on depth-first, "
                "which is exact but another algorithm"
            )
        if paths.incumbent > self._own(run.objective):
            run.report_solution(paths.choices(paths.best))
            if self._own(run.objective) != paths.incumbent:
                raise InputError(
                    "a solution has another value when it is replayed: the model must be the same "
                    "compiled as in Python and, with `pending`, in any order of the variables"
                )
        paths.incumbent = self._own(run.objective)
        bounds = np.asarray(queue.bounds)[: queue.slots]
        bound = int(bounds.max(initial=max(self.bound, paths.incumbent)))
        run.report_bound(self._sign * (bound * math.inf if abs(bound) == INFINITY else bound))
        self._next_report = started + (wall_seconds() - started) / _SHARE_FOR_REPORTS
        if run.finished:
            raise FinishedError

    @in_python
    def _own(self, value: float) -> int:
        return int(max(-INFINITY, min(self._sign * value, INFINITY)))
