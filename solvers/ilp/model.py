"""The one Pyomo model, and the matrix that it compiles to."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Binary, ConcreteModel, ConstraintList, Objective, Var, maximize
from pyomo.core.expr import LinearExpression
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler


def build_model(
    n: int, rows: Iterable[list[int]], at_least: int = 0, time_limit: float = math.inf
) -> Any | None:
    """Choose the most vertices, at most one of each row and at least `at_least` in all.

    None if the model cannot reach a back end in time. Compiling it takes about as long as
    building it and cannot be interrupted, so building may use half of the limit.
    """
    deadline = time.perf_counter() + time_limit / 2
    with PauseGC():
        model = ConcreteModel()
        model.x = Var(range(n), domain=Binary, dense=False)
        model.rows = ConstraintList()
        x = []
        for v in range(n):
            if time.perf_counter() > deadline:
                return None
            x.append(model.x[v])
        for row in rows:
            if time.perf_counter() > deadline:
                return None
            model.rows.add(LinearExpression([x[v] for v in row]) <= 1)
        if at_least > 0:
            # A row, because the back ends' own cutoff options disagree on ties or do nothing.
            model.rows.add(LinearExpression(x) >= at_least)
        model.size = Objective(expr=LinearExpression(x), sense=maximize)
    return model


@dataclass(frozen=True)
class Matrix:
    """Maximise `costs @ x` over binary x with `rows @ x <= limits`. Column v is vertex v."""

    costs: NDArray[np.float64]
    rows: Any  # a SciPy CSR array
    limits: NDArray[np.float64]


def compile_model(model: Any) -> Matrix:
    """What Pyomo's direct interfaces hand to a solver.

    We hand it over ourselves. Those interfaces start the time limit before translating, give no
    common way to follow a solve, and capture output with threads that can deadlock with HiGHS.
    """
    form = LinearStandardFormCompiler().write(
        model, set_sense=None, column_order=list(model.x.values())
    )
    return Matrix(
        costs=form.c.toarray()[0].astype(float),
        rows=form.A.tocsr().astype(float),
        limits=np.array(form.rhs, dtype=float),
    )
