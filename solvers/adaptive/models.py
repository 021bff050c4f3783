"""`hybrid-adaptive` for any model that has an ILP."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ddbench.core.clock import wall_seconds
from ddbench.core.interface import Run
from ddbench.problems.modelling.model import Model, defines
from ddbench.problems.modelling.paths import Subproblem
from ddbench.solvers.adaptive.nodes import features_of
from ddbench.solvers.adaptive.policy import NEVER, Policy
from ddbench.solvers.engines.mip.pausing import Pause
from ddbench.solvers.models.native.mirror import in_python
from ddbench.solvers.models.search.loop import FinishedError
from ddbench.solvers.models.search.paths import EMPTY
from ddbench.solvers.models.search.table import INFINITY
from ddbench.solvers.models.search.tuned import TunedSearch

_TRIAL_BYTES = 2**27


class AdaptiveSearch(TunedSearch):
    """With a `start`, it is a trial: it searches only that node, and by diagrams alone."""

    def __init__(
        self, model: Model, run: Run, solver: Any, memory: float, start: _ModelNode | None = None
    ) -> None:
        super().__init__(model, run, solver, memory)
        self._beam, self._least_offered = 0, NEVER
        self._policy: Policy | None = None
        if start is not None:
            node, path = start.subproblem, EMPTY
            for variable, choice in enumerate(node.choices):
                path = self.paths.extended(path, variable, choice)
            self.paths.hold(path)
            self.queue.put(node.state, start.bound, self._sign * node.value, node.depth, path)

    @in_python
    def finish_under(self, policy: Policy) -> None:
        self._policy, self._least_offered = policy, policy.least_offered
        self.width = 1 if policy.is_narrow else self.width
        self.explored = int(self._run.stats.get("dd_nodes", 0))
        self.finish()

    def open_root(self) -> None:
        if not self.queue.open:
            TunedSearch.open_root(self)

    def wants_ilp(self) -> bool:
        return self.diagram.pool.undecided(self.node[0], self.depth) >= self._least_offered

    @in_python
    def call_ilp(self) -> None:
        assert self._policy is not None
        self.report()
        subproblem = self.subproblem(self.node[0], self.depth, self.value, self.path)
        self._policy.offer(node := _ModelNode(self, subproblem, self.bound))
        self.bound = node.bound
        self._take_turn()

    @in_python
    def _pause(self) -> None:
        TunedSearch._pause(self)
        self._take_turn()

    @in_python
    def _take_turn(self) -> None:
        if self._policy is not None:
            self._policy.take_turn(self)
            if self._policy.is_over:
                raise FinishedError
            self._least_offered, self._resumed = self._policy.least_offered, wall_seconds()
            if self._run.finished or self._own(self._run.objective) > self.paths.incumbent:
                self.report()

    @in_python
    def effort(self) -> int:
        return self.diagram.made

    @in_python
    def open_sizes(self) -> Any:
        queue, rows = self.queue, self.queue.open_rows()
        if defines(self.model, "pending"):  # it is one of the state's sets, as a rule
            words = queue.state.rows[rows].view(np.uint64)
            return np.bitwise_count(words).sum(axis=1, dtype=np.int32)
        return self.model.depth() - np.asarray(queue.depth)[rows]

    @in_python
    def open_node(self, place: int) -> _ModelNode:
        queue, row = self.queue, int(self.queue.open_rows(place))
        parts = queue.state[row], queue.depth[row], queue.value[row], queue.path[row]
        return _ModelNode(self, self.subproblem(*parts), queue.bound[row])


class _ModelNode:
    """Its bound, as in the search, is the model's times its sign."""

    def __init__(self, search: AdaptiveSearch, subproblem: Subproblem, bound: int) -> None:
        self._model, self._run, self._solver = search.model, search._run, search._solver
        self.subproblem, self.bound, self.is_closed, self.is_root = subproblem, bound, False, False
        self.size = search.diagram.pool.undecided(subproblem.state, subproblem.depth)
        self._own_features = self._model.features(subproblem.state, subproblem.depth)

    def features(self) -> tuple[float, ...]:
        sign, best = self._model._sign, self._run.objective
        gap = self.bound - sign * best if self.bound < INFINITY else math.inf
        to_beat = sign * (best - self.subproblem.value)
        return features_of(self.size, to_beat, gap, *self._own_features)

    def by_diagrams(self, seconds: float) -> int:
        def pass_on(own: Run) -> None:
            if own.reported is not None:
                self._run.report_solution(own.reported)

        own = Run(replace(self._run.goal, solution=None, target=None), seconds, on_change=pass_on)
        own.objective = self._run.objective
        trial = AdaptiveSearch(self._model, own, self._solver, _TRIAL_BYTES, self)
        diagram = trial.diagram
        trial.finish()
        self.is_closed = own.bound == own.objective
        return diagram.made

    def by_ilp(self, seconds: float, pause: Pause) -> None:
        sign, run = self._model._sign, self._run
        aim = (
            {"on_bound": run.report_bound}
            if self.is_root
            else {"at_least": sign * run.objective + 1}
        )
        bound = self._solver.ask_ilp(
            self._model, run, self.subproblem, seconds=seconds, pause=pause, **aim
        )
        self.bound = int(max(min(self.bound, sign * bound), -INFINITY))
        self.is_closed = sign * bound <= sign * run.objective
