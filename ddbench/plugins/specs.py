"""From a spec to a solver: a built-in one, an entry point, or a file."""

from __future__ import annotations

import dataclasses
import inspect
import os
import re
from collections.abc import Iterable
from pathlib import Path
from pkgutil import resolve_name

from ddbench.core.errors import InputError, UnavailableError
from ddbench.core.interface import Solver
from ddbench.core.options import build, option_fields, split_options, suggest
from ddbench.core.toml_file import is_toml
from ddbench.problems.modelling.model import Model
from ddbench.solvers.registry import BUILT_IN, solver_class_of

ENTRY_POINT_GROUP = "ddbench.solvers"

# Each solver file in this folder can be named without its path and suffix.
SHIPPED_FILES = Path(__file__).parent / "programs" / "shipped"

_PATH_AND_REST = re.compile(r"(.*?\.(?:py|(?i:toml)))(:.*)?", re.DOTALL)


def solver_names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *sorted(_plugins()), *_shipped()]))


def as_solver(given: object) -> str | Solver:
    """A spec or a `Solver` object. A path becomes a spec."""
    if isinstance(given, type) and issubclass(given, Model):
        return solver_class_of(given)()
    if isinstance(given, type) and issubclass(given, Solver):
        raise InputError(f"solver must be an object, not a class: write {given.__name__}()")
    if not isinstance(given, str | os.PathLike | Solver):
        raise InputError(
            "solver must be a spec such as 'dd', a solver file or an object of a subclass of "
            f"ddbench.Solver, not {given!r}"
        )
    return given if isinstance(given, Solver) else os.fsdecode(given)


def as_solvers(given: object) -> list[str | Solver]:
    """The same, from one of them or from several."""
    is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes | dict | Solver)
    return list(map(as_solver, given if is_several else [given]))  # type: ignore[call-overload]


def created(solver: str | Solver) -> Solver:
    return create_solver(solver) if isinstance(solver, str) else solver


def is_built_in(solver: str | Solver) -> bool:
    """A user's class is not, whatever its name. A spec is by its name, which no file may take."""
    if isinstance(solver, str):
        return split_path(solver)[0] is None and solver.strip().partition(":")[0] in BUILT_IN
    return f"{type(solver).__module__}:{type(solver).__qualname__}" in BUILT_IN.values()


def digests_of(solver: Solver) -> dict[str, str]:
    """Of the code or the solver file of a user's solver, by which an edit to it is noticed."""
    from ddbench.plugins.classes.digest import code_digest
    from ddbench.plugins.programs.solver import ExternalSolver

    if isinstance(solver, ExternalSolver):
        return solver.digests
    return {} if is_built_in(solver) else {"code": code_digest(solver)}


def create_solver(spec: str) -> Solver:
    """The solver of a spec such as `dd:width=256`, `mine.toml:depth=3` or `mine.py:Greedy`."""
    path, rest = split_path(spec)
    if path is None:
        name, _, options = spec.strip().partition(":")
        return _named(name, split_options(spec, options))
    if is_toml(path):
        solver = _from_solver_file(path, split_options(spec, rest[1:]))
    else:
        from ddbench.plugins.classes.importer import class_in_file

        name, _, options = rest[1:].partition(":")
        if "=" in name:
            name, options = "", rest[1:]
        solver = _built(class_in_file(path, name.strip() or None), split_options(spec, options))
    if (name := solver.spec.partition(":")[0]) in BUILT_IN:
        raise InputError(f"{spec}: {name!r} is a built-in solver; choose another name")
    return solver


def split_path(spec: str) -> tuple[Path | None, str]:
    """The file that a spec starts with, if any, and the rest of the spec from its colon on."""
    match = _PATH_AND_REST.fullmatch(spec.strip())
    if match is None or "=" in match[1].partition(":")[2]:  # as in `tool:config=a.toml`
        return None, spec
    return Path(match[1]).expanduser(), match[2] or ""


def _named(name: str, options: dict[str, str]) -> Solver:
    if name in BUILT_IN:
        cls: type[Solver] = resolve_name(BUILT_IN[name])
        return build(name, cls, options)
    if name in (plugins := _plugins()):
        return _built(_plugin_class(name, plugins[name]), options)
    if name in (shipped := _shipped()):
        return _from_solver_file(shipped[name], options)
    choices = suggest(name, solver_names())
    raise InputError(f"unknown solver {name!r}; {choices}, or name a .py or .toml file")


def _from_solver_file(path: Path, options: dict[str, str]) -> Solver:
    from ddbench.plugins.programs.solver_file import read_solver_file

    return read_solver_file(path, options)


def _built(cls: type[Solver], options: dict[str, str]) -> Solver:
    """An object of a user's class."""
    for field in option_fields(cls):
        if field.default is dataclasses.MISSING:
            raise InputError(f"{cls.__name__} must give its option {field.name!r} a default")
    try:
        return build(cls.name, cls, options)
    except InputError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{cls.__name__} cannot be created: {cause}") from error


def _shipped() -> dict[str, Path]:
    return dict(sorted((file.stem, file) for file in SHIPPED_FILES.glob("*.toml")))


def _plugins() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {point.name: point.value for point in entry_points(group=ENTRY_POINT_GROUP)}


def _plugin_class(name: str, target: str) -> type[Solver]:
    try:
        cls = resolve_name(target)
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise UnavailableError(f"solver {name!r} cannot be loaded from {target}: {cause}") from None
    if not (isinstance(cls, type) and issubclass(cls, Solver)) or inspect.isabstract(cls):
        raise UnavailableError(f"{target} must be a subclass of ddbench.Solver with a solve method")
    if getattr(cls, "name", None) != name:
        raise UnavailableError(f"{target} must set name = {name!r}, as its entry point is called")
    return cls
