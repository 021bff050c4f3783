"""The paper's ILP: one model, solved by HiGHS, CBC, Gurobi or CPLEX."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pkgutil import resolve_name
from typing import Any, ClassVar, Literal

from ddbench.core.clock import cpu_seconds
from ddbench.core.deadline import has_time_for
from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option
from ddbench.solvers import opening
from ddbench.solvers.engines.mip.backend import (
    MOST_ROUNDS,
    Adapter,
    Job,
    built_in_time,
    rounds,
    warn_if_unproven,
)
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.engines.mip.pausing import Pause
from ddbench.solvers.engines.mip.rows import Model, model_rows
from ddbench.solvers.opening import with_opening
from ddbench.solvers.registry import for_problem
from ddbench.solvers.runs import add_stat, least_wanted, set_run

__all__ = ["Backend", "Ilp", "Model", "Outcome", "counted_as_sub_ilp"]

Backend = Literal["highs", "cbc", "gurobi", "cplex"]

_NANOSECONDS_TO_LOAD = 100  # for each entry of the matrix, until a back end has it


@dataclass(frozen=True)
class Outcome:
    """The best set found, which may be empty, and an upper bound on the graph's optimum."""

    solution: list[int]
    bound: int


@dataclass(frozen=True)
class Ilp(Solver):
    """The paper's integer program, with a row for each clique of a greedy cover."""

    name: ClassVar[str] = "ilp"
    takes_weights: ClassVar[bool] = True
    takes_threads: ClassVar[bool] = True

    backend: Backend = option("highs", "The MIP solver.")
    model: Model = option("clique", "A row for each clique of the cover, or for each edge.")

    @property
    def can_pause(self) -> bool:
        return self.backend != "cbc"  # which is a program of its own

    def check_available(self) -> None:
        adapter(self.backend).check_available()

    def _for(self, problem: str, data: Any) -> Solver:
        return for_problem(self, problem)

    def check_graph(self, graph: Graph) -> None:
        limit = adapter(self.backend).free_size
        if limit is None or graph.m == 0:
            return
        later_rows = 0 if costs_of(graph).exact else MOST_ROUNDS
        if graph.n > limit or len(model_rows(graph, self.model) or ()) + later_rows > limit:
            require_full_licence(self.backend, limit)

    def warm_up(self, graph: Graph) -> None:
        adapter(self.backend).hold_licence()
        _solve_once(self)

    def versions(self) -> dict[str, str]:
        return {"pyomo": version("pyomo"), self.backend: adapter(self.backend).version()}

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        self.attempt(graph, run)
        warn_if_unproven(run)

    def optimise(
        self,
        graph: Graph,
        *,
        seed: int,
        time_limit: float | None = None,
        at_least: int | None = None,
        on_change: Callable[[Run], None] | None = None,
        pause: Pause = lambda: None,
    ) -> Outcome:
        """Solve a subproblem, looking only for sets whose size or weight is `at_least`.

        If there is none, the bound is below `at_least`, unless time or precision ran out.
        """
        run = set_run(graph.n, time_limit, seed, on_change, weights=graph.weights)
        self.attempt(graph, run, max(at_least or 0, 0), pause)
        return Outcome(run.solution or [], run.bound)

    def attempt(
        self, graph: Graph, run: Run, at_least: int = 0, pause: Pause = lambda: None
    ) -> None:
        """Solve, for a caller that goes on by other means if the weights are too fine to prove."""
        from ddbench.solvers.engines.mip.model import build_model

        at_least = max(at_least, least_wanted(run))
        if graph.m == 0:  # back ends stumble over a model with no rows
            run.report_set(range(graph.n))
        if run.finished or at_least > run.bound:
            return
        rows = model_rows(graph, self.model, lambda: run.finished)
        if rows is None or run.finished:
            return
        if not has_time_for(graph.n + len(rows.members), _NANOSECONDS_TO_LOAD):
            return
        for job in rounds(Job(graph, run, costs_of(graph), at_least, pause=pause)):
            parts = job.costs.values, rows, job.least_cost, job.excluded
            model = built_in_time(functools.partial(build_model, *parts))
            if model is not None and not run.finished:
                run.stats["rows"] = model.rows.A.shape[0]
                adapter(self.backend).solve(model, job)


@contextmanager
def counted_as_sub_ilp(run: Run) -> Iterator[None]:
    """Count the work inside as one ILP call of a hybrid solver."""
    add_stat(run, "sub_ilps", 1)
    started = cpu_seconds()
    yield
    add_stat(run, "ilp_time", cpu_seconds() - started)


@functools.cache
def adapter(backend: Backend) -> Adapter:
    found: Adapter = resolve_name(f"ddbench.solvers.engines.mip.{backend}:{backend.capitalize()}")()
    return found


@functools.cache
def require_full_licence(backend: Backend, free_size: int) -> None:
    """A back end does not say which licence it has, so try a model too large for the free one."""
    Ilp(backend, "edge").optimise(Graph(free_size + 1, [(0, 1)]), seed=0)


@functools.cache
def _solve_once(solver: Ilp) -> None:
    """The first call pays for imports and licence checks."""
    opening.warm_up()
    solver.optimise(Graph(5, [(v, (v + 1) % 5) for v in range(5)]), seed=0)
