"""Describe a solver and its options, and find out whether it can run here."""

from __future__ import annotations

import dataclasses
import inspect
from contextlib import suppress
from typing import Any

from ddbench.core.checks import choices
from ddbench.core.errors import InputError
from ddbench.core.interface import Solver
from ddbench.core.options import option_fields, option_types
from ddbench.plugins.programs.solver import ExternalSolver
from ddbench.plugins.specs import create_solver


def describe_installed(name: str) -> dict[str, Any]:
    """A plug-in that cannot be loaded is listed too, and hides no other solver."""
    try:
        return describe(create_solver(name))
    except (InputError, ImportError) as error:
        return _entry(name, "", Solver, str(error), {})


def describe(solver: Solver) -> dict[str, Any]:
    if isinstance(solver, ExternalSolver):
        description = solver.description or f"Runs {' '.join(solver.command)}"
        plain: dict[str, Any] = {"help": "", "choices": [], "unavailable": []}
        options = {name: {"value": value, **plain} for name, value in solver.options.items()}
    else:
        description = inspect.cleandoc(type(solver).__doc__ or "").partition("\n")[0]
        options = {field.name: _describe_option(solver, field) for field in option_fields(solver)}
    return _entry(solver.spec, description, solver, _obstacle(solver), options)


def _entry(name: str, about: str, solver: Any, reason: str | None, options: Any) -> dict[str, Any]:
    facts = {key: getattr(solver, key) for key in ("problem", "takes_weights", "takes_threads")}
    state = {"available": reason is None, "reason": reason}
    return {"name": name, "description": about, **facts, **state, "options": options}


def _describe_option(solver: Solver, field: dataclasses.Field[Any]) -> dict[str, Any]:
    allowed, unavailable = choices(option_types(type(solver))[field.name]), []
    for choice in allowed:
        with suppress(InputError):  # the choice clashes with the value of another option
            if _obstacle(dataclasses.replace(solver, **{field.name: choice})) is not None:
                unavailable.append(choice)
    value, help = getattr(solver, field.name), field.metadata.get("help", "")
    return {"value": value, "help": help, "choices": allowed, "unavailable": unavailable}


def _obstacle(solver: Solver) -> str | None:
    try:
        solver.check_available()
    except (InputError, ImportError) as error:
        return str(error)
    return None
