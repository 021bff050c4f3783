"""The one Pyomo model, and the matrix that the embedded back ends take from it.

The model is in the matrix form of Pyomo's kernel layer. With an expression for each row, building
and translating it took several times as long as HiGHS needs for one of the hybrid's subproblems.
"""

from __future__ import annotations

import weakref
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyomo.common.gc_manager import PauseGC
from pyomo.core import maximize
from pyomo.core.expr import LinearExpression
from pyomo.core.kernel.block import block
from pyomo.core.kernel.matrix_constraint import matrix_constraint
from pyomo.core.kernel.objective import objective
from pyomo.core.kernel.set_types import IntegerSet
from pyomo.core.kernel.variable import variable, variable_tuple
from scipy.sparse import csr_matrix

from ddbench.core.deadline import in_time
from ddbench.core.weights import Weights
from ddbench.solvers.engines.mip.costs import coarse_cutoff
from ddbench.solvers.engines.mip.rows import Rows


class _OfNewItems:
    """A Pyomo container that is filled with items made for it, so that none needs checking.

    Pyomo's test of each item's type and owner was half the cost of building a small model.
    """

    def _owned(self, items: Iterable[Any]) -> list[Any]:
        owned, owner = list(in_time(items)), weakref.ref(self)
        for place, item in enumerate(owned):
            item._parent, item._storage_key = owner, place
        return owned


class _Variables(_OfNewItems, variable_tuple):  # type: ignore[misc]
    def _init(self, args: tuple[Iterable[Any]]) -> None:
        self._data = self._owned(args[0])


class _Constraints(_OfNewItems, matrix_constraint):  # type: ignore[misc]
    """An object for each row is made only on demand, as most back ends take the matrix."""

    def _init(self, args: tuple[Iterable[Any]]) -> None:
        self._rows = args[0]
        del self._data

    @cached_property
    def _data(self) -> list[Any]:
        return self._owned(self._rows)


def build_model(
    costs: Weights, rows: Rows, at_least: int = 0, excluded: Sequence[list[int]] = ()
) -> Any:
    """Choose the costliest vertices, at most one of each row and costing about `at_least` or more.

    For each of the `excluded` sets, some vertex outside it must be chosen.
    """
    n, columns, starts = len(costs), rows.members, rows.starts
    values, limits = np.ones(len(columns)), np.ones(len(rows))
    demands: list[tuple[NDArray[Any], int]]
    demands = [(np.isin(np.arange(n), vertices, invert=True), 1) for vertices in excluded]
    if at_least > 0:
        # A row, because the back ends' own cutoff options disagree on ties or do nothing.
        demands.append(coarse_cutoff(costs, at_least))
    for row, least in demands:
        used = np.flatnonzero(row)
        columns, starts = np.append(columns, used), np.append(starts, len(columns) + len(used))
        values, limits = np.append(values, -1.0 * row[used]), np.append(limits, -least)
    matrix = csr_matrix((values, columns, starts), shape=(len(limits), n))
    with PauseGC():
        model = block()
        chosen = [variable(IntegerSet, lb=0, ub=1) for _ in in_time(range(n))]
        model.x = _Variables(chosen)
        model.rows = _Constraints(matrix, ub=limits, x=chosen)
        priced = in_time(zip(costs.tolist(), chosen, strict=True))
        terms = [x if cost == 1 else cost * x for cost, x in priced]
        model.size = objective(LinearExpression(terms), sense=maximize)
    return model


@dataclass(frozen=True)
class Matrix:
    """Maximise `costs @ x` with `rows @ x <= limits`. For a graph, x[v] is binary for vertex v."""

    costs: NDArray[np.float64]
    rows: Any  # a SciPy CSR matrix
    limits: NDArray[np.float64]
    lower: NDArray[np.float64]
    upper: NDArray[np.float64]
    is_whole: NDArray[np.bool_]

    @property
    def kinds(self) -> list[str]:
        """Binary, integer or continuous, as Gurobi and CPLEX spell them."""
        is_binary = (self.lower == 0) & (self.upper == 1)
        return list(np.where(self.is_whole, np.where(is_binary, "B", "I"), "C").tolist())


def compile_model(model: Any) -> Matrix:
    """What Pyomo's direct interfaces would hand to a solver.

    We hand it over ourselves. Those interfaces start the time limit before translating, give no
    common way to follow a solve, and capture output with threads that can deadlock with HiGHS.
    """
    costs = np.array(model.size.expr.linear_coefs, dtype=float)
    binary = np.zeros(len(costs)), np.ones(len(costs)), np.ones(len(costs), bool)
    return Matrix(costs, model.rows.A, model.rows.ub, *getattr(model, "domains", binary))
