"""The `hybrid` solver: the paper's Algorithm 1. `plain/search.py` has it on one page."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Literal

from ddbench.core.clock import wall_seconds
from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option, require_range
from ddbench.solvers.engines.clique.masks import mask_of
from ddbench.solvers.engines.clique.search import CliqueSearch
from ddbench.solvers.engines.diagram.search import BranchAndBound, Learn, Strategy, SubproblemSolver
from ddbench.solvers.engines.mip.backend import search_thread
from ddbench.solvers.kernels.bitsets import adjacency
from ddbench.solvers.opening import with_opening
from ddbench.solvers.paper import portfolio
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.paper.ilp import Backend, Ilp, Model, counted_as_sub_ilp

ROOT_TASK = "ilp_no_ilp"


@dataclass(frozen=True)
class Hybrid(Dd):
    """The paper's hybrid: `dd`, with small sparse subproblems sent to the ILP."""

    name: ClassVar[str] = "hybrid"

    n_ilp: int = option(180, "Most vertices of a subproblem that goes to the ILP.")
    p_ilp: float = option(20.0, "Highest density, in percent, of such a subproblem.")
    cutoff: Literal["on", "strict", "off"] = option(
        "on", "Ask each ILP for a set as good as the incumbent, for a better one, or for any."
    )
    sub_time_limit: float | None = option(
        None, "Seconds for each sub-ILP, after which its bounds are used and the DD goes on."
    )
    backend: Backend = option("highs", "The MIP solver.")
    ilp_model: Model = option("clique", "A row for each clique of the cover, or for each edge.")
    classifier: bool = option(True, "Let the ILP/NO-ILP classifier send the root to the ILP.")
    model: str | None = option(None, "A folder from `ddbench train`; else the shipped model.")
    min_n_ilp: int = option(0, "Fewest vertices of a subproblem that goes to the ILP.")
    settle: bool = option(
        True, "Skip a sub-ILP when a clique cover shows that it cannot beat the incumbent."
    )
    sub_solver: Literal["ilp", "clique"] = option(
        "ilp", "What answers the sub-ILPs. With clique, the counts are the same and come sooner."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("hybrid:n_ilp", self.n_ilp, 0, 10**9)
        require_range("hybrid:min_n_ilp", self.min_n_ilp, 0, 10**9)
        require_range("hybrid:p_ilp", self.p_ilp, 0, 100)
        if self.sub_time_limit is not None:
            require_range("hybrid:sub_time_limit", self.sub_time_limit, 0.001)

    @property
    def _engine(self) -> Solver:
        """The solver of the subproblems, and of a root that the classifier gives away."""
        if self.sub_solver == "ilp":
            return Ilp(self.backend, self.ilp_model)
        from ddbench.solvers.tuned.clique import Clique

        return Clique()

    def check_available(self) -> None:
        self._engine.check_available()
        self._model_versions()

    def warm_up(self, graph: Graph) -> None:
        super().warm_up(graph)
        self._engine.warm_up(graph)
        if self.classifier:
            portfolio.load_classifier(ROOT_TASK, self.model)

    def versions(self) -> dict[str, str]:
        return super().versions() | self._engine.versions() | self._model_versions()

    def _model_versions(self) -> dict[str, str]:
        return portfolio.model_versions(ROOT_TASK, self.model) if self.classifier else {}

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        run.stats.update(dd_nodes=0, sub_ilps=0, settled_ilps=0, ilp_time=0.0)
        if self.classifier and portfolio.root_class(graph, run, ROOT_TASK, self.model) == "ILP":
            run.stats["dd_nodes"] = 1
            with counted_as_sub_ilp(run):
                engine = self._engine
                (engine.attempt if isinstance(engine, Ilp) else engine.solve)(graph, run)
            if run.finished or "ilp_stopped" not in run.stats:
                return
        with search_thread():
            BranchAndBound(graph, run, self._strategy(run), self._node_solver(graph, run)).finish()

    def _strategy(self, run: Run) -> Strategy:
        paper = super()._strategy(run)
        plan = paper.plan._replace(
            n_ilp=self.n_ilp, min_n_ilp=self.min_n_ilp, p_ilp=float(self.p_ilp), settle=self.settle
        )
        return replace(paper, plan=plan)

    def _node_solver(self, graph: Graph, run: Run) -> SubproblemSolver:
        if self.sub_solver == "ilp":
            answer = partial(self._ask_ilp, graph, run.seed)
        else:
            search = CliqueSearch(adjacency(graph), weights=graph.weights)
            answer = partial(_ask_clique, graph, search)

        def solve_node(state: list[int], to_beat: int, learn: Learn) -> None:
            with counted_as_sub_ilp(run):
                answer(state, to_beat, min(run.remaining, self.sub_time_limit or math.inf), learn)

        return solve_node

    def _ask_ilp(
        self, graph: Graph, seed: int, state: list[int], to_beat: int, seconds: float, learn: Learn
    ) -> None:
        outcome = Ilp(self.backend, self.ilp_model).optimise(
            graph.subgraph(state),
            seed=seed,
            time_limit=None if seconds == math.inf else seconds,
            at_least={"on": to_beat, "strict": to_beat + 1, "off": None}[self.cutoff],
            on_change=lambda sub: learn([state[v] for v in sub.solution or ()], sub.bound),
        )
        learn([state[v] for v in outcome.solution], outcome.bound)


def _ask_clique(
    graph: Graph, search: CliqueSearch, state: list[int], to_beat: int, seconds: float, learn: Learn
) -> None:
    deadline = wall_seconds() + seconds
    search.start(max(to_beat, 0), mask_of(state))
    while True:
        search.advance(search.slice)
        learn(search.found, search.size if search.done else graph.weight_of(state))
        if search.done or wall_seconds() > deadline:
            return
