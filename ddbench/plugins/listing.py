"""Describe a solver and its options, and find out whether it can run here."""

from __future__ import annotations

import dataclasses
import inspect
from contextlib import suppress
from typing import Any, TypedDict

from ddbench.core.checks import checked, choices
from ddbench.core.errors import InputError, UnavailableError
from ddbench.core.interface import Solver
from ddbench.core.options import option_fields, option_types
from ddbench.plugins.programs.solver import ExternalSolver
from ddbench.plugins.specs import create_solver


class OptionInfo(TypedDict):
    value: Any
    help: str
    choices: list[Any]
    unavailable: list[Any]


class SolverInfo(TypedDict):
    name: str
    description: str
    problem: str
    takes_weights: bool
    takes_threads: bool
    available: bool
    reason: str | None
    options: dict[str, OptionInfo]


def loaded(spec: object) -> Solver:
    try:
        return create_solver(checked("a solver spec", spec, str))
    except ImportError as error:
        raise UnavailableError(f"solver {spec} cannot be loaded: {error}") from None


def describe_installed(name: str) -> SolverInfo:
    """A plug-in that cannot be loaded is listed too, and hides no other solver."""
    try:
        return describe(loaded(name))
    except InputError as error:
        return SolverInfo(
            name=name,
            description="",
            problem=Solver.problem,
            takes_weights=False,
            takes_threads=False,
            available=False,
            reason=str(error),
            options={},
        )


def describe(solver: Solver) -> SolverInfo:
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
        problem=solver.problem,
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
