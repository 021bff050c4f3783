"""`ddbench.check_model`: look for the mistakes in a model that would give a false optimum."""

from __future__ import annotations

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.options import require_range
from ddbench.problems.modelling.model import Model, defines
from ddbench.problems.modelling.paths import prepared
from ddbench.solvers.models.checking import THOROUGH
from ddbench.solvers.models.solver import ModelSolver


def check_model(model: Model, steps: int = THOROUGH, seed: int = 0) -> int:
    """Test a model's merge, bound, dominance and ILP against exact diagrams of small subproblems.

    A counterexample is raised as an `InputError`. Every solve starts with a brief form of this.

    Args:
        model: An instance. One of 10 to 20 variables shows mistakes best.
        steps: About how often to call the model's `step`.
        seed: For the random choice of subproblems.

    Returns:
        The number of states that passed.
    """
    if not isinstance(model, Model):
        raise InputError(f"model must be an object of a subclass of ddbench.Model, not {model!r}")
    require_range("steps", steps := checked("steps", steps, int), 1)
    solver = ModelSolver("hybrid" if defines(model, "ilp") else "dd")
    return solver.check(prepared(model), steps, checked("seed", seed, int))
