"""OR-Tools CP-SAT on the paper's clique model."""

from __future__ import annotations

from dataclasses import dataclass
from importlib.metadata import version
from typing import Any, ClassVar

from ddbench.core.deadline import in_time
from ddbench.core.errors import require_extra
from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.core.options import option
from ddbench.solvers.engines.mip.backend import (
    Job,
    built_in_time,
    rounds,
    run_interruptibly,
    warn_if_unproven,
)
from ddbench.solvers.engines.mip.costs import CP_SAT, costs_of
from ddbench.solvers.engines.mip.rows import Model, Rows, model_rows
from ddbench.solvers.opening import with_opening
from ddbench.solvers.runs import least_wanted, set_run


@dataclass(frozen=True)
class CpSat(Solver):
    """OR-Tools CP-SAT, with a worker for each thread, on the same model as `ilp`."""

    name: ClassVar[str] = "cpsat"
    takes_weights: ClassVar[bool] = True
    takes_threads: ClassVar[bool] = True

    model: Model = option("clique", "A row for each clique of the cover, or for each edge.")

    def check_available(self) -> None:
        require_extra("ortools", "cpsat", "cpsat")

    def warm_up(self, graph: Graph) -> None:
        self.solve(Graph(2, [(0, 1)]), set_run(2))

    def versions(self) -> dict[str, str]:
        return {"ortools": version("ortools")}

    @with_opening
    def solve(self, graph: Graph, run: Run) -> None:
        from ortools.sat.python import cp_model

        model, rows = cp_model.CpModel(), model_rows(graph, self.model, lambda: run.finished)
        x = None if rows is None else built_in_time(lambda: _add_variables(model, graph.n, rows))
        if x is None or run.finished:
            return
        costs = costs_of(graph, CP_SAT)
        total = cp_model.LinearExpr.weighted_sum(x, costs.values.tolist())
        model.maximize(total)
        for job in rounds(Job(graph, run, costs, least_wanted(run))):
            if job.at_least:
                model.add(total >= job.least_cost)
            if job.excluded:
                model.add_bool_or(x[v] for v in sorted({*range(graph.n)} - {*job.excluded[-1]}))
            _search(model, job)
        warn_if_unproven(run)


def _add_variables(model: Any, n: int, rows: Rows) -> list[Any]:
    """One for each vertex, with at most one of each row true."""
    x = [model.new_bool_var("") for _ in in_time(range(n))]
    for row in in_time(rows):
        model.add_at_most_one([x[v] for v in row])
    return x


def _search(model: Any, job: Job) -> None:
    from ortools.sat.python import cp_model

    class Follower(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            job.offer_values(list(self.response_proto.solution))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = job.run.threads
    if job.run.threads == 1:
        # A lone worker would run one search, with a weak LP and no heuristics. OR-Tools advises
        # interleaving its searches then, and of its complete ones `max_lp` suits this model best.
        solver.parameters.interleave_search = True
        solver.parameters.subsolvers.append("max_lp")
    solver.parameters.random_seed = job.seed
    solver.parameters.max_time_in_seconds = job.run.remaining
    solver.parameters.catch_sigint_signal = False
    solver.best_bound_callback = job.offer_bound
    status = run_interruptibly(job, lambda: solver.solve(model, Follower()), solver.stop_search)
    job.count_nodes(solver.num_branches)
    if status == cp_model.OPTIMAL:
        job.prove_optimal(solver.objective_value)
    elif status == cp_model.INFEASIBLE:
        job.prove_infeasible()
    elif status == cp_model.FEASIBLE:
        job.offer_bound(solver.best_objective_bound)
    elif status != cp_model.UNKNOWN:
        raise RuntimeError(f"CP-SAT stopped with the status {solver.status_name(status)}")
