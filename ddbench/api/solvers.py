"""`ddbench.list_solvers`: each solver, its options, and whether it can run here."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ddbench.api.options import SolverLike
from ddbench.plugins.listing import describe, describe_installed
from ddbench.plugins.specs import as_solvers, created, solver_names


def list_solvers(specs: SolverLike | Iterable[SolverLike] | None = None) -> list[dict[str, Any]]:
    """Describe solvers, and find out whether each can run on this machine.

    Args:
        specs: The solvers to describe, as specs such as "ilp:backend=gurobi", paths of solver
            files or `Solver` objects. The default is every built-in and installed solver,
            and each outside program for which ddbench ships a solver file.

    Returns:
        A dictionary for each solver; `pandas.DataFrame` turns the list into a table. Its keys are
        `name` (the canonical spec), `description`, `problem` (the one that the solver itself
        solves), `takes_weights`, `takes_threads`, `available`, `reason` (why it is not available,
        or None) and `options`. That maps each option's name to its `value` (the default, unless the
        spec sets it), its `help`, its `choices` if it takes only a few values, and those of them
        that are `unavailable` here.
    """
    if specs is None:
        return [describe_installed(name) for name in solver_names()]
    return [describe(created(solver)) for solver in as_solvers(specs)]
