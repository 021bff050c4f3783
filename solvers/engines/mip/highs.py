"""HiGHS, the embedded default."""

from __future__ import annotations

import threading
from concurrent.futures import CancelledError
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any

import numpy as np

from ddbench.core.errors import UnavailableError
from ddbench.solvers.engines.mip.backend import ABSOLUTE_GAP, Adapter, Job, run_interruptibly
from ddbench.solvers.engines.mip.model import Matrix, compile_model


class Highs(Adapter):
    name = "HiGHS"

    def check_available(self) -> None:
        if find_spec("highspy") is None:
            raise UnavailableError("the HiGHS back end is missing: run pip install highspy")

    def version(self) -> str:
        return version("highspy")

    def solve(self, model: Any, job: Job) -> None:
        import highspy

        highs = highspy.Highs()  # a new one each time: a reused one keeps its clock and limit
        set_options(
            highs,
            output_flag=False,
            threads=job.run.threads,
            random_seed=job.seed,
            mip_rel_gap=0.0,
            mip_abs_gap=ABSOLUTE_GAP,
        )
        _load(highs, compile_model(model))
        del model.size, model.rows, model.x  # freeing a million variables must not come at the end
        stopping = threading.Event()

        def poll(event: Any) -> None:
            try:
                job.offer_bound(event.data_out.mip_dual_bound)
            except CancelledError:  # a paused search was closed, and nobody wants its result
                stopping.set()
            if stopping.is_set():
                event.interrupt()

        highs.cbMipImprovingSolution += lambda event: job.offer_values(event.data_out.mip_solution)
        highs.cbMipInterrupt += poll
        set_options(highs, time_limit=job.run.remaining)
        # Another thread also has its own HiGHS scheduler. The caller's may have another number of
        # workers, and HiGHS would then refuse to run.
        run_interruptibly(job, highs.run, stopping.set)
        _collect(highs, job)


def set_options(highs: Any, **options: float) -> None:
    import highspy

    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refuses the option {name}={value}")


def _load(highs: Any, matrix: Matrix) -> None:
    import highspy

    rows, n = matrix.rows, len(matrix.costs)
    columns = np.arange(n, dtype=np.int32)
    highs.addVars(n, matrix.lower, matrix.upper)
    highs.changeColsIntegrality(n, columns, matrix.is_whole.astype("u1"))
    highs.changeColsCost(n, columns, matrix.costs)
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    lower, upper = np.full_like(matrix.limits, -np.inf), matrix.limits
    highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)


def _collect(highs: Any, job: Job) -> None:
    from highspy import HighsModelStatus, kSolutionStatusFeasible

    status, info = highs.getModelStatus(), highs.getInfo()
    job.count_nodes(max(info.mip_node_count, 0))
    if info.primal_solution_status == kSolutionStatusFeasible:
        job.offer_values(highs.getSolution().col_value)
    if status == HighsModelStatus.kOptimal:
        job.prove_optimal(info.objective_function_value)
    elif status == HighsModelStatus.kInfeasible:
        job.prove_infeasible()
    elif status == HighsModelStatus.kTimeLimit:
        job.offer_bound(info.mip_dual_bound)
    elif status == HighsModelStatus.kMemoryLimit:
        raise MemoryError("HiGHS ran out of memory")
    else:
        raise RuntimeError(f"HiGHS stopped with the status {highs.modelStatusToString(status)!r}")
