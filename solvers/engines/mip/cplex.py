"""IBM CPLEX, through its Python package."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from ddbench.core.errors import require_extra
from ddbench.solvers.engines.mip.backend import ABSOLUTE_GAP, Adapter, Job
from ddbench.solvers.engines.mip.model import Matrix, compile_model

NO_TIME_LIMIT = 1e75
OUT_OF_MEMORY, OVER_LICENCE = 1001, 1016  # error codes


class Cplex(Adapter):
    name = "CPLEX"
    free_size = 1000

    def check_available(self) -> None:
        require_extra("cplex", "cplex", "the CPLEX back end")

    def version(self) -> str:
        with _new_problem() as native:
            return str(native.get_version())

    def solve(self, model: Any, job: Job) -> None:
        from cplex.exceptions import CplexSolverError

        with _new_problem() as native:
            _load(native, compile_model(model))
            _follow(native, job)
            native.parameters.threads.set(job.run.threads)
            native.parameters.randomseed.set(job.seed)
            native.parameters.mip.tolerances.mipgap.set(0)
            native.parameters.mip.tolerances.absmipgap.set(ABSOLUTE_GAP)
            native.parameters.timelimit.set(min(job.run.remaining, NO_TIME_LIMIT))
            try:
                native.solve()
            except CplexSolverError as error:
                if error.args[2] == OVER_LICENCE:
                    raise self.too_large() from None
                if error.args[2] == OUT_OF_MEMORY:
                    raise MemoryError("CPLEX ran out of memory") from None
                raise
            _collect(native.solution, job)


def _new_problem() -> Any:
    import cplex

    native = cplex.Cplex()
    for stream in ("log", "results", "warning", "error"):
        getattr(native, f"set_{stream}_stream")(None)
    return native


def _load(native: Any, matrix: Matrix) -> None:
    columns, values = matrix.rows.indices.tolist(), matrix.rows.data.tolist()
    native.objective.set_sense(native.objective.sense.maximize)
    bounds = {"lb": matrix.lower.tolist(), "ub": matrix.upper.tolist()}
    native.variables.add(obj=matrix.costs.tolist(), types="".join(matrix.kinds), **bounds)
    native.linear_constraints.add(
        lin_expr=[[columns[a:b], values[a:b]] for a, b in pairwise(matrix.rows.indptr.tolist())],
        senses="L" * len(matrix.limits),
        rhs=matrix.limits.tolist(),
    )


def _follow(native: Any, job: Job) -> None:
    from cplex.callbacks import MIPInfoCallback

    # Unlike CPLEX's other callbacks, an informational one leaves its search as it is.
    class Follower(MIPInfoCallback):  # type: ignore[misc]
        def __call__(self) -> None:
            cost = self.get_incumbent_objective_value() if self.has_incumbent() else 0
            if round(cost) > job.best_cost:
                job.offer_values(self.get_incumbent_values())
            job.offer_bound(self.get_best_objective_value())

    native.register_callback(Follower)


def _collect(solution: Any, job: Job) -> None:
    status, codes = solution.get_status(), solution.status
    job.count_nodes(solution.progress.get_num_nodes_processed())
    if solution.is_primal_feasible():
        job.offer_values(solution.get_values())
    if status in (codes.MIP_optimal, codes.optimal_tolerance):
        job.prove_optimal(solution.get_objective_value())
    elif status in (codes.MIP_infeasible, codes.MIP_infeasible_or_unbounded):
        job.prove_infeasible()
    elif status in (codes.MIP_time_limit_feasible, codes.MIP_time_limit_infeasible):
        job.offer_bound(solution.MIP.get_best_objective())  # "infeasible" here: no set found yet
    elif status in (codes.MIP_abort_feasible, codes.MIP_abort_infeasible):
        raise KeyboardInterrupt  # CPLEX catches Ctrl-C itself
    else:
        raise RuntimeError(f"CPLEX stopped with the status {solution.get_status_string()!r}")
