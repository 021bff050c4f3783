"""`ddbench.list_solvers`: each solver, its options, and whether it can run here."""

from __future__ import annotations

import dataclasses
import inspect
import os
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypedDict

from ddbench.core.checks import checked, choices
from ddbench.core.errors import InputError, UnavailableError
from ddbench.core.interface import Solver
from ddbench.core.options import option_fields, option_types
from ddbench.plugins.programs.solver import ExternalSolver
from ddbench.plugins.specs import create_solver, solver_names

SolverLike = str | os.PathLike[str] | Solver


class OptionInfo(TypedDict):
    value: Any
    help: str
    choices: list[Any]
    unavailable: list[Any]


class SolverInfo(TypedDict):
    name: str
    description: str
    takes_weights: bool
    takes_threads: bool
    available: bool
    reason: str | None
    options: dict[str, OptionInfo]


def list_solvers(specs: SolverLike | Iterable[SolverLike] | None = None) -> list[SolverInfo]:
    """Describe solvers, and find out whether each can run on this machine.

    Args:
        specs: The solvers to describe, as specs such as "ilp:backend=gurobi", paths of solver
            files or `Solver` objects. The default is every built-in and installed solver,
            and each outside program for which ddbench ships a solver file.

    Returns:
        A dictionary for each solver; `pandas.DataFrame` turns the list into a table. Its keys are
        `name` (the canonical spec), `description`, `takes_weights`, `takes_threads`, `available`,
        `reason` (why it is not available, or None) and `options`. That maps each option's name to
        its `value` (the default, unless the spec sets it), its `help`, its `choices` if it takes
        only a few values, and those of them that are `unavailable` here.
    """
    if specs is None:
        return [_describe_installed(name) for name in solver_names()]
    given = specs if isinstance(specs, Iterable) and not isinstance(specs, str) else [specs]
    return [_describe(spec if isinstance(spec, Solver) else _create(spec)) for spec in given]


def _create(spec: object) -> Solver:
    try:
        return create_solver(checked("a solver spec", spec, str))
    except ImportError as error:
        raise UnavailableError(f"solver {spec} cannot be loaded: {error}") from None


def _describe_installed(name: str) -> SolverInfo:
    """A plug-in that cannot be loaded is listed too, and hides no other solver."""
    try:
        return _describe(_create(name))
    except InputError as error:
        return SolverInfo(
            name=name,
            description="",
            takes_weights=False,
            takes_threads=False,
            available=False,
            reason=str(error),
            options={},
        )


def _describe(solver: Solver) -> SolverInfo:
    if isinstance(solver, ExternalSolver):
        description = solver.description or f"Runs {' '.join(solver.command)}"
        options = {
            name: OptionInfo(value=value, help="", choices=[], unavailable=[])
            for name, value in solver.options.items()
        }
    else:
        description = inspect.cleandoc(type(solver).__doc__ or "").partition("\n")[0]
        options = {field.name: _describe_option(solver, field) for field in option_fields(solver)}
    reason = _obstacle(solver)
    return SolverInfo(
        name=solver.spec,
        description=description,
        takes_weights=solver.takes_weights,
        takes_threads=solver.takes_threads,
        available=reason is None,
        reason=reason,
        options=options,
    )


def _describe_option(solver: Solver, field: dataclasses.Field[Any]) -> OptionInfo:
    allowed, unavailable = choices(option_types(type(solver))[field.name]), []
    for choice in allowed:
        with suppress(InputError):  # the choice clashes with the value of another option
            if _obstacle(dataclasses.replace(solver, **{field.name: choice})) is not None:
                unavailable.append(choice)
    value, help = getattr(solver, field.name), field.metadata.get("help", "")
    return OptionInfo(value=value, help=help, choices=allowed, unavailable=unavailable)


def _obstacle(solver: Solver) -> str | None:
    try:
        solver.check_available()
    except (InputError, ImportError) as error:
        return str(error)
    return None
