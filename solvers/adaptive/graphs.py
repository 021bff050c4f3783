"""`hybrid-adaptive` for independent sets, on the compiled search of `dd`."""

from __future__ import annotations

import math
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option, require_range
from ddbench.solvers.adaptive.nodes import features_of
from ddbench.solvers.adaptive.policy import NEVER, Policy
from ddbench.solvers.adaptive.shallow import policies
from ddbench.solvers.engines.clique.masks import mask_of, row_masks
from ddbench.solvers.engines.diagram.loop import Plan
from ddbench.solvers.engines.diagram.queue import bounds_at
from ddbench.solvers.engines.diagram.search import BranchAndBound, Learn, Strategy
from ddbench.solvers.engines.diagram.subproblem import CHOSEN
from ddbench.solvers.engines.mip.pausing import Pause
from ddbench.solvers.kernels.bitsets import adjacency, check_size
from ddbench.solvers.opening import with_opening
from ddbench.solvers.paper.dd import MAX_WIDTH, Dd
from ddbench.solvers.paper.ilp import Backend, Ilp
from ddbench.solvers.registry import for_problem
from ddbench.solvers.runs import child_run

_TRIAL_EFFORT = 200_000  # about a millisecond


@dataclass(frozen=True)
class HybridAdaptive(Solver):
    """Diagrams and the ILP, with the choice at each node learnt during the solve."""

    name: ClassVar[str] = "hybrid-adaptive"
    takes_weights: ClassVar[bool] = True

    width: int | None = option(None, "Most nodes in a layer: 64, or for a model 128.")
    cutset: Literal["frontier", "lel"] | None = option(
        None, "The last exact layer, or for a model the frontier."
    )
    memory: float = option(Dd.memory, "MB of open nodes, as in dd.")
    backend: Backend = option("highs", "The MIP solver.")
    local_bounds: bool = option(True, "Bound each cutset node by its own longest path.")
    cache: bool = option(True, "Skip states that were opened before.")
    ilp: bool = option(True, "Use the ILP. Without it, this shows what the diagrams do alone.")

    def __post_init__(self) -> None:
        if self.width is not None:
            require_range(f"{self.name}:width", self.width, 1, MAX_WIDTH)
        require_range(f"{self.name}:memory", self.memory, 0, 2**30)

    @property
    def _dd(self) -> Dd:
        return Dd(self.width or 64, self.cutset or "lel", self.memory)

    def _for(self, problem: str, data: Any) -> Solver:
        return for_problem(self, problem)

    def check_available(self) -> None:
        Ilp(self.backend).check_available()

    def check_graph(self, graph: Graph) -> None:
        check_size(self.name, graph.n)
        Ilp(self.backend).check_graph(graph)

    def warm_up(self, graph: Graph) -> None:
        self._dd.warm_up(graph)
        Ilp(self.backend).warm_up(graph)

    def versions(self) -> dict[str, str]:
        return self._dd.versions() | Ilp(self.backend).versions()

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        paper = self._dd._strategy(run)
        rules = paper.rules._replace(arcs=self.local_bounds)
        strategy = replace(paper, rules=rules, cache=self.cache)
        if not self.ilp:
            return BranchAndBound(graph, run, strategy).finish()
        ilp = Ilp(self.backend)
        with closing(policies(run, can_pause=ilp.can_pause)) as each:
            for policy in each:
                _GraphTree(graph, run, strategy, ilp, policy).search()
        return None


class _GraphTree:
    def __init__(
        self, graph: Graph, run: Run, strategy: Strategy, ilp: Ilp, policy: Policy
    ) -> None:
        self.graph, self.run, self.strategy, self.ilp = graph, run, strategy, ilp
        self.rows, self._policy = row_masks(adjacency(graph)), policy
        explored = run.stats.get("dd_nodes", 0)
        self._search = BranchAndBound(graph, run, strategy, self._offer)
        self._state = self._search.search
        self._state.status.explored = int(explored)

    def search(self) -> None:
        policy, rules = self._policy, self.strategy.rules
        if policy.is_narrow:  # MIN needs a wide layer to tell the vertices apart
            rules = rules._replace(width=1, min_order=False)
        while not self.run.finished and not policy.is_over:
            plan = Plan(n_ilp=NEVER, min_n_ilp=policy.least_offered, p_ilp=100.0)
            self._search.strategy = replace(self.strategy, rules=rules, plan=plan)
            self._search.advance()
            policy.take_turn(self)

    def effort(self) -> int:
        return self._search.effort

    def open_sizes(self) -> Any:
        queue = self._state.queue
        return np.bitwise_count(queue.sets[: queue.status.length]).sum(axis=1, dtype=np.int16)

    def open_node(self, place: int) -> _GraphNode:
        """The queue keeps a node's chosen vertices with its state. No edge touches them."""
        queue = self._state.queue
        everything = mask_of(vertices := queue.sets.members(place))
        state = [v for v in vertices if self.rows[v] & everything]
        chosen = [v for v in vertices if not self.rows[v] & everything]
        return _GraphNode(self, chosen, state, int(bounds_at(queue, place)))

    def _offer(self, state: list[int], to_beat: int, learn: Learn) -> None:
        status = self._state.status
        node = _GraphNode(self, self._state.sub.sets.members(CHOSEN), state, status.bound)
        self._policy.offer(node)
        status.bound = node.bound


class _GraphNode:
    def __init__(self, tree: _GraphTree, chosen: list[int], state: list[int], bound: int) -> None:
        self._tree, self._run, self._chosen, self._state = tree, tree.run, chosen, state
        self.size, self.bound, self.is_closed, self.is_root = len(state), bound, False, False
        self._value, among = tree.graph.weight_of(chosen), mask_of(state)
        degrees = sum((tree.rows[v] & among).bit_count() for v in state)
        self._density = degrees / max(self.size * (self.size - 1), 1)

    def features(self) -> tuple[float, ...]:
        best = self._run.objective
        return features_of(self.size, best - self._value, self.bound - best, self._density)

    def by_diagrams(self, seconds: float) -> int:
        graph = self._tree.graph
        own = child_run(self._run, graph, seconds=seconds, has_own_stats=True)
        own.report_size(self._run.objective - self._value)
        search = BranchAndBound(graph, own, self._tree.strategy, among=self._state)
        while not own.finished:
            search.advance(_TRIAL_EFFORT)
        self._run.report_set(self._chosen + (own.solution or []))
        self.is_closed = own.bound <= own.objective
        return search.effort

    def by_ilp(self, seconds: float, pause: Pause) -> None:
        run, graph = self._run, self._tree.graph

        def learn(solution: list[int] | None, bound: int) -> None:
            run.report_set(self._chosen + [self._state[v] for v in solution or ()])
            self.bound = min(self.bound, self._value + bound)
            if self.is_root:
                run.report_bound(bound)

        seconds = min(seconds, run.remaining)
        outcome = self._tree.ilp.optimise(
            graph.subgraph(self._state),
            seed=run.seed,
            time_limit=None if seconds == math.inf else seconds,
            at_least=None if self.is_root else run.objective - self._value + 1,
            on_change=lambda sub: learn(sub.solution, sub.bound),
            pause=pause,
        )
        learn(outcome.solution, outcome.bound)
        self.is_closed = self.bound <= run.objective
