"""Gurobi, through gurobipy."""

from __future__ import annotations

from typing import Any

from ddbench.core.errors import require_extra
from ddbench.solvers.engines.mip import gurobi_licence
from ddbench.solvers.engines.mip.backend import ABSOLUTE_GAP, Adapter, Job
from ddbench.solvers.engines.mip.model import compile_model


class Gurobi(Adapter):
    name = "Gurobi"
    free_size = 2000

    def check_available(self) -> None:
        require_extra("gurobipy", "gurobi", "the Gurobi back end")
        with gurobi_licence.environment():
            pass

    def hold_licence(self) -> None:
        gurobi_licence.hold()

    def version(self) -> str:
        import gurobipy

        return ".".join(map(str, gurobipy.gurobi.version()))

    def solve(self, model: Any, job: Job) -> None:
        from gurobipy import GRB, GurobiError, Model

        matrix = compile_model(model)
        with gurobi_licence.environment() as environment, Model(env=environment) as native:
            x = native.addMVar(
                len(matrix.costs), matrix.lower, matrix.upper, matrix.costs, matrix.kinds
            )
            native.addMConstr(matrix.rows, x, GRB.LESS_EQUAL, matrix.limits)
            native.ModelSense = GRB.MAXIMIZE
            native.Params.Threads = job.run.threads
            native.Params.Seed = job.seed
            native.Params.MIPGap = 0
            native.Params.MIPGapAbs = ABSOLUTE_GAP
            native.Params.TimeLimit = min(job.run.remaining, GRB.INFINITY)
            try:
                _optimise(native, x, job)
            except GurobiError as error:
                if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
                    raise self.too_large() from None
                if error.errno == GRB.Error.OUT_OF_MEMORY:
                    raise MemoryError("Gurobi ran out of memory") from None
                raise
            _collect(native, x, job)


def _optimise(native: Any, x: Any, job: Job) -> None:
    """Gurobi ignores an exception in a callback, so it is kept and raised afterwards."""
    from gurobipy import GRB

    raised: list[BaseException] = []

    def callback(_: Any, where: int) -> None:
        try:
            if where == GRB.Callback.MIPSOL:
                job.offer_values(native.cbGetSolution(x))
            elif where == GRB.Callback.MIP:
                job.offer_bound(native.cbGet(GRB.Callback.MIP_OBJBND))
        except BaseException as error:
            raised.append(error)
            native.terminate()

    native.optimize(callback)
    if raised:
        raise raised[0]


def _collect(native: Any, x: Any, job: Job) -> None:
    from gurobipy import GRB

    job.count_nodes(int(native.NodeCount))
    if native.SolCount:
        job.offer_values(x.X)
    if native.Status == GRB.OPTIMAL:
        job.prove_optimal(native.ObjVal)
    elif native.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):  # binary models are never unbounded
        job.prove_infeasible()
    elif native.Status == GRB.TIME_LIMIT:
        job.offer_bound(getattr(native, "ObjBound", GRB.INFINITY))
    elif native.Status == GRB.INTERRUPTED:  # Gurobi catches Ctrl-C itself
        raise KeyboardInterrupt
    else:
        raise RuntimeError(f"Gurobi stopped with the status {native.Status}")
