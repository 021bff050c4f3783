"""Algorithm 1 of the paper for any model, with its line numbers."""

from __future__ import annotations

import logging
import math
from collections.abc import Callable
from contextlib import closing, suppress
from copy import deepcopy
from typing import TYPE_CHECKING

import numba
import numpy as np

from ddbench.core.clock import wall_seconds
from ddbench.core.errors import InputError
from ddbench.core.interface import Run
from ddbench.problems.modelling.model import Model, State
from ddbench.problems.modelling.paths import Subproblem, report_choices, root_of
from ddbench.solvers.models.native.fields import set_words_for
from ddbench.solvers.models.native.mirror import Mirror, Part, in_python
from ddbench.solvers.models.native.states import States
from ddbench.solvers.models.search.diagram import Diagram
from ddbench.solvers.models.search.paths import EMPTY, Paths
from ddbench.solvers.models.search.queue import Queue
from ddbench.solvers.models.search.table import INFINITY

if TYPE_CHECKING:
    from ddbench.solvers.models.solver import ModelSolver

_SECONDS_BETWEEN_PAUSES = 0.02
_SHARE_FOR_REPORTS = 0.05  # of the time; one replays a solution and looks at every open node

logger = logging.getLogger(__name__)


def is_compiled(model: Model) -> bool:
    return model.compiled and not numba.config.DISABLE_JIT


class FinishedError(Exception):
    """Ends the search, from whatever depth."""


class Search(Part):
    """A search in progress. All its values are the model's times its sign, and so are maximised.

    A subclass may choose otherwise in `wants_ilp`, `call_ilp`, `compile` and `restrict`, may change
    `ilp_seconds`, and may name a `Queue` with another priority. Its methods are compiled too,
    unless they are marked `in_python`.
    """

    queue_class = Queue

    def __init__(self, model: Model, run: Run, solver: ModelSolver, memory: float) -> None:
        self.model, self._run, self._solver, self._sign = model, run, solver, model._sign
        self._least_for_ilp, self.ilp_seconds = solver.min_n_ilp, solver.sub_time_limit or math.inf
        self._most_for_ilp = solver.n_ilp if solver.method == "hybrid" else -1
        self.width, root = solver.width, root_of(model)
        self.node = States(root, set_words_for(model, root), 1)  # the one that is being explored
        self.node[0], self.bound, self.value, self.depth, self.path = root, INFINITY, 0, 0, EMPTY
        self.queue = self.queue_class(self.node.alike(), memory)
        self.paths = Paths(self._own(run.objective))
        self.diagram = Diagram(model, self.node, self.paths, self._pause)
        self.diagram.frontier = solver.cutset == "frontier"
        self.explored, self._effort, self._resumed, self._next_report = 0, 1000, wall_seconds(), 0.0

    @in_python
    def compiled(self) -> Callable[[], None]:
        """The function that runs the search. Compiling it is not timed."""
        return Mirror(self, self.node.set_words).compiled() if is_compiled(self.model) else self.run

    @in_python
    def finish(self) -> None:
        with closing(self), suppress(FinishedError):
            self.compiled()()

    @in_python
    def close(self) -> None:
        vars(self).clear()  # it is in a cycle, so its memory would stay until a collection

    # fmt: off
    def run(self) -> None:
        diagram, z = self.diagram, self.paths
        self.open_root()                                                        # 1-2
        while self.queue.open:                                                  # 9
            if not self.select():                                               # 10
                continue
            self.explored += 1
            if self.wants_ilp():                                                # 11-12
                self.call_ilp()                                                 # 13-15
                if self.bound <= z.incumbent:
                    continue
            self.compile(relaxed=True)                                          # 16-20
            bound = min(self.bound, diagram.longest_path())
            if not diagram.is_exact and bound > z.incumbent:                    # 21-22
                self._open_cutset(bound)                                        # 23-25
                self.restrict()                                                 # 26-27
        self.bound = -INFINITY
        self.report()                                                           # 28
    # fmt: on

    def open_root(self) -> None:
        state, is_complete = self.node[0], self.diagram.pool.undecided(self.node[0], 0) == 0
        if self.paths.incumbent < 0 and (is_complete or self.model.can_stop(state)):
            self.paths.improve(EMPTY, 0)
        if not is_complete:
            self.bound = self.diagram.ceiling(state, 0, 0)
            self.queue.put(state, self.bound, 0, 0, EMPTY)

    def select(self) -> bool:
        """Take the next open node. Returns whether it is still worth exploring."""
        queue = self.queue
        self.diagram.spend(1)
        self.paths.sweep()
        self.paths.release(self.path)
        row = queue.take()
        self.node[0], self.value = queue.state[row], queue.value[row]
        self.depth, self.path = queue.depth[row], queue.path[row]
        self.bound, queue.bound[row] = queue.bound[row], -INFINITY
        return bool(self.bound > self.paths.incumbent)

    def wants_ilp(self) -> bool:
        size = self.diagram.pool.undecided(self.node[0], self.depth)
        is_in_range = self._least_for_ilp <= size <= self._most_for_ilp
        return is_in_range and bool(self.model.use_ilp(self.node[0], self.depth))

    @in_python
    def call_ilp(self) -> None:
        """Short of a proof, the node keeps the ILP's bound and goes on to the diagrams."""
        self.report()
        node = self.subproblem(self.node[0], self.depth, self.value, self.path)
        bound = self._solver.solve_sub_ilp(self.model, self._run, node, self.ilp_seconds)
        self.bound = min(self.bound, self._own(bound))
        self.report()

    @in_python
    def subproblem(self, state: State, depth: int, value: int, path: int) -> Subproblem:
        choices = self.paths.choices(path, self.model.depth())
        return Subproblem(deepcopy(state), depth, self._sign * value, choices)

    def compile(self, relaxed: bool) -> None:
        self.diagram.compile(self.node[0], self.value, self.depth, self.path, self.width, relaxed)

    def restrict(self) -> None:
        self.compile(relaxed=False)

    def _open_cutset(self, inherited: int) -> None:
        diagram, cut, z = self.diagram, self.diagram.cutset, self.paths
        if diagram.has_local_bounds:
            diagram.find_local_bounds()
        for i in range(cut.size):
            state, value, bound = cut.state[i], cut.value[i], inherited
            if diagram.has_local_bounds:
                bound = min(bound, diagram.local_bound(cut.node[i], value))
            ceiling = diagram.ceiling(state, value, cut.depth[i]) if bound > z.incumbent else bound
            if ceiling > z.incumbent:
                bound = min(bound, ceiling) if diagram.prunes else bound
                path = diagram.path_by(cut.parent[i], cut.choice[i])
                z.hold(path)
                self.queue.put(state, bound, value, cut.depth[i], path)
            diagram.spend(1)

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
            report_choices(run, paths.choices(paths.best, self.model.depth()))
            if self._own(run.objective) != paths.incumbent:
                raise InputError(
                    "a solution has another value when it is replayed: the model must be the same "
                    "compiled as in Python and, with `pending`, in any order of the variables"
                )
        paths.incumbent = self._own(run.objective)
        bounds = np.asarray(queue.bound)[: queue.size]
        bound = int(bounds.max(initial=max(self.bound, paths.incumbent)))
        run.report_bound(self._sign * (bound * math.inf if abs(bound) == INFINITY else bound))
        self._next_report = started + (wall_seconds() - started) / _SHARE_FOR_REPORTS
        if run.finished:
            raise FinishedError

    @in_python
    def _own(self, value: float) -> int:
        return int(max(-INFINITY, min(self._sign * value, INFINITY)))
