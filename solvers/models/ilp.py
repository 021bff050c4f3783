"""Solve a model's ILP with any back end. A solution counts once the model has replayed it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo
import pyomo.kernel as pmo
from numpy.typing import ArrayLike
from pyomo.common.errors import InfeasibleConstraintException, InvalidExpressionError
from pyomo.core.expr import LinearExpression
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler
from scipy import sparse

from ddbench.core.deadline import at_most
from ddbench.core.graph import Graph
from ddbench.core.interface import Goal, Run
from ddbench.core.sense import Sense
from ddbench.problems.modelling.model import Model
from ddbench.problems.modelling.paths import Subproblem, mistake, replay, report_choices
from ddbench.solvers.engines.mip.backend import (
    ABSOLUTE_GAP,
    BOUND_TOLERANCE,
    WEIGHTED_TOLERANCE,
    Adapter,
    Job,
)
from ddbench.solvers.engines.mip.costs import LARGEST_IN_A_ROW, MIP, Costs
from ddbench.solvers.engines.mip.pausing import Pause

# With larger numbers in a row, back ends have called feasible models infeasible and given false
# bounds. Only their solutions count then.
_LARGEST_TRUSTED = 10**5


def solve_ilp(
    model: Model,
    run: Run,
    node: Subproblem,
    backend: Adapter,
    at_least: float = -math.inf,
    seconds: float = math.inf,
    on_bound: Callable[[float], None] = lambda bound: None,
    pause: Pause = lambda: None,
) -> float:
    """Report solutions through the node, and return a bound on them.

    Paths whose value times the sign is below `at_least` may be left out, and may pass the bound.
    """
    limit = min(run.remaining, seconds)
    own = Run(  # its values are times the sign
        Goal(Sense.MAX, len, None, math.inf),
        None if limit == math.inf else limit,
        run.seed,
        lambda own: on_bound(model._sign * own.bound),
        threads=run.threads,
    )
    own.stats = run.stats
    with at_most(limit):
        try:
            job = _ModelJob(model, node, run, own, at_least)
            job.pause = pause
        except InfeasibleConstraintException:
            own.report_bound(-math.inf)
        if not own.finished:
            backend.solve(job.matrix_model(), job)
    return model._sign * own.bound


class _ModelJob(Job):
    """Back ends expect a positive objective, so a last column, which is fixed, lifts it."""

    def __init__(self, model: Model, node: Subproblem, run: Run, own: Run, at_least: float) -> None:
        self._model, self._node, self._outer = model, node, run
        self._ilp = ilp = model.ilp(node.state, node.depth)
        goals = ilp.component_data_objects(pyo.Objective, True) if hasattr(ilp, "choice") else ()
        if [goal.sense.name[:3] for goal in goals] != [model.sense] or type(ilp.choice) is list:
            wanted = f"`choice` by variable, and one objective, whose sense is {model.sense}"
            raise mistake(model, "ilp", f"must return a Pyomo model with {wanted}")
        try:
            self._form = form = LinearStandardFormCompiler().write(ilp, set_sense=pyo.maximize)
        except InvalidExpressionError as error:
            raise mistake(model, "ilp", f"must be linear: {error}") from None
        bounds = np.array([column.bounds for column in form.columns], float).reshape(-1, 2)
        self._lower = np.nan_to_num(bounds[:, 0], nan=-math.inf, neginf=-math.inf)
        self._upper = np.nan_to_num(bounds[:, 1], nan=math.inf, posinf=math.inf)
        self._prices = prices = form.c.toarray()[0]
        used = prices != 0
        least = prices[used] @ np.where(prices > 0, self._lower, self._upper)[used]
        if not math.isfinite(least):
            raise mistake(model, "ilp", "must give bounds to the variables in its objective")
        # The value of a path is its cost in the back end plus `_base`.
        shift = math.floor(form.c_offset[0] + least) - 1
        self._base, self._lift = model._sign * node.value + shift, form.c_offset[0] - shift
        fits_floats = abs(shift) + abs(least) + abs(prices).sum() < 2**50
        self._is_trusted = fits_floats and abs(form.A.data).max(initial=0) <= _LARGEST_TRUSTED
        is_coarse = abs(prices).max(initial=0) <= MIP.largest
        self._is_precise = self._is_trusted and is_coarse and abs(prices).sum() - least <= MIP.total
        has_cutoff = self._is_precise and abs(prices).max(initial=0) <= LARGEST_IN_A_ROW
        needed = max(at_least - self._base, 0) if has_cutoff else 0
        super().__init__(Graph(len(prices) + 1), own, Costs(np.ones(0, np.int64)), int(needed))
        is_integer = [not column.is_continuous() for column in form.columns]
        is_huge = np.nan_to_num(abs(bounds), posinf=0).max(axis=1) > 2e9  # for CPLEX's integers
        self.is_whole = np.append(is_integer & ~is_huge, True)

    def matrix_model(self) -> Any:
        costs = np.append(self._prices, self._lift)
        rows = sparse.hstack([self._form.A, sparse.csr_array((len(self._form.rhs), 1))])
        # With no cutoff its row holds only the last column, since back ends need some row.
        cutoff = costs if self.at_least else np.append(0 * self._prices, 1)
        rows = sparse.csr_matrix(sparse.vstack([rows, -cutoff[None]]))
        limits = np.append(self._form.rhs, -self.at_least)
        block = pmo.block()
        block.domains = np.append(self._lower, 1), np.append(self._upper, 1), self.is_whole
        block.x = pmo.variable_tuple(
            pmo.variable(pmo.IntegerSet if is_whole else pmo.RealSet, lb=lower, ub=upper)
            for lower, upper, is_whole in zip(*block.domains, strict=True)
        )
        block.rows = pmo.matrix_constraint(rows, ub=limits, x=block.x)
        terms = LinearExpression(linear_coefs=costs.tolist(), linear_vars=list(block.x))
        block.size = pmo.objective(terms, sense=pmo.maximize)
        return block

    def offer_values(self, values: ArrayLike) -> None:
        with self._lock:
            if self.is_given_up:
                return
            for column, value in zip(self._form.columns, np.asarray(values).tolist(), strict=False):
                column.set_value(value if column.is_continuous() else round(value), True)
            solution, chosen = list(self._node.choices), self._ilp.choice
            is_function = not hasattr(chosen, "items")
            for variable, choice in (chosen() if is_function else chosen).items():
                # A variable that no row and no cost holds may have any value.
                solution[variable] = round(pyo.value(choice, exception=False) or 0)
            value, fault = replay(self._model, solution)
            if not fault:
                self.best_cost = max(self.best_cost, self._model._sign * value - self._base)
                report_choices(self._outer, solution)

    def offer_bound(self, bound: float) -> None:
        self.pause()
        if 0 < bound < 1e19:  # back ends spell "no bound yet" as a huge number, of either sign
            self._report(bound + BOUND_TOLERANCE + WEIGHTED_TOLERANCE * (bound + abs(self._lift)))

    def prove_optimal(self, cost: float) -> None:
        if self._is_precise and self.best_cost > cost + 1:
            raise mistake(self._model, "ilp", "values a solution otherwise than the model does")
        (self._report if self._is_precise else self.offer_bound)(cost + ABSOLUTE_GAP + 1e-3)
        if self.run.bound > self.best_cost + self._base:
            self.run.stats["ilp_stopped"] = "precision"

    def prove_infeasible(self) -> None:
        self._report(-math.inf)
        if not self._is_trusted:
            self.run.stats["ilp_stopped"] = "precision"

    def _report(self, bound: float) -> None:
        with self._lock:
            if self._is_trusted and not self.is_given_up:
                bound = max(bound, self.at_least - 1) if self.at_least else bound
                self.run.report_bound(
                    bound if bound == -math.inf else math.floor(bound) + self._base
                )
