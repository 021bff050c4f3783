"""A digest of a solver's Python code, so that runs made before an edit are not reused in silence.

A module that can be imported is judged by its source. A script or a notebook also holds code that
is no part of the solver, so there only the bytecode and the values that the solver uses count.
Comments, line numbers and file names never affect the digest.
"""

from __future__ import annotations

import dis
import hashlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ddbench.core.interface import Solver
from ddbench.core.options import option_fields
from ddbench.plugins.classes.importer import importer_of
from ddbench.plugins.classes.sources import RESERVED, Sources

_SCALARS = int | float | str | bytes | None
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


def code_digest(solver: Solver) -> str:
    """Covers the class and what it uses of the user's own code, but not the options in its spec."""
    options = {field.name for field in option_fields(solver)}
    state = [v for k, v in vars(solver).items() if k not in options or not isinstance(v, _SCALARS)]
    modules = {cls.__module__ for cls in type(solver).__mro__ if _is_users(cls)}
    parts = _Describer({"__main__", *modules}).describe_all(type(solver), *state)
    return hashlib.sha256(ascii(list(parts)).encode()).hexdigest()[:12]


def _is_users(cls: type) -> bool:
    return cls.__module__.partition(".")[0] not in ("ddbench", "abc", "builtins")


class _Describer:
    def __init__(self, modules: set[str]) -> None:
        self._modules = modules
        self._seen: dict[int, object] = {}  # it keeps each object alive, so no id is used twice
        self._digests: dict[str, str | None] = {}

    def describe_all(self, *values: Any) -> Iterator[object]:
        for value in values:
            yield from self._describe(value)

    def _describe(self, value: Any) -> Iterator[object]:
        if isinstance(value, _SCALARS):
            yield value
        elif isinstance(value, tuple):
            yield list(self.describe_all(*value))
        elif isinstance(value, set | frozenset):
            yield sorted(map(ascii, self.describe_all(*value)))
        elif id(value) not in self._seen:
            self._seen[id(value)] = value
            yield from self._describe_once(value)

    def _describe_once(self, value: Any) -> Iterator[object]:
        if isinstance(value, list | dict):
            yield list(self.describe_all(*(value.items() if isinstance(value, dict) else value)))
        elif isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            yield hashlib.sha256(value.tobytes()).hexdigest()
        elif isinstance(value, CodeType):
            yield value.co_code, value.co_names, list(self.describe_all(*value.co_consts))
            yield from map(self._source_digest, _operands(value, "IMPORT_NAME"))
        elif isinstance(value, ModuleType):
            yield self._source_digest(value.__name__)
        elif isinstance(value, property):
            yield from self._describe(value.fget)
        elif isinstance(value, type | FunctionType):
            if digest := self._source_digest(value.__module__ or ""):
                yield digest
            elif value.__module__ in self._modules:
                yield from self.describe_all(*_contents(value))
        elif inspect.getattr_static(value, "__wrapped__", None):
            yield from self._describe(value.__wrapped__)  # a decorated or compiled function
        elif type(value).__module__ in self._modules:
            yield from self.describe_all(type(value), getattr(value, "__dict__", None))

    def _source_digest(self, module: str) -> str | None:
        if module not in self._digests:
            self._digests[module] = None
            with suppress(ImportError, OSError, ValueError):
                if sources := _users_sources(module, is_solvers=module in self._modules):
                    self._digests[module] = sources.digest
        return self._digests[module]


def _users_sources(module: str, *, is_solvers: bool) -> Sources | None:
    """The source of a module that the user wrote. An installed one counts if it has the solver."""
    if importer := importer_of(module):
        return importer.sources
    package = module.partition(".")[0]
    if not package or package in RESERVED or package == "__main__":
        return None
    spec = find_spec(module if module in sys.modules else package)
    if spec is None or not (spec.origin or "").endswith(".py"):
        return None
    file = Path(spec.origin or "")
    is_installed = not _LIBRARY_FOLDERS.isdisjoint(file.parts)
    if is_installed and not is_solvers:
        return None
    folder = file.parents[spec.name.count(".") + (file.name == "__init__.py")]
    return Sources.read(folder, file, only_package=package if is_installed else None)


def _contents(value: type | FunctionType) -> Iterator[object]:
    if isinstance(value, type):
        yield from value.__bases__
        for name, member in sorted(vars(value).items()):
            if callable(member) or not name.startswith("__"):
                yield member
        return
    yield value.__code__
    yield value.__defaults__
    yield tuple((value.__kwdefaults__ or {}).values())
    yield getattr(value, "__wrapped__", None)
    yield from (value.__globals__.get(name) for name in _operands(value.__code__, "LOAD_GLOBAL"))
    for cell in value.__closure__ or ():
        with suppress(ValueError):  # the variable has no value yet
            yield cell.cell_contents


def _operands(code: CodeType, operation: str) -> Iterator[str]:
    """The names to which this code, or a function defined inside it, applies an operation."""
    yield from (op.argval for op in dis.get_instructions(code) if op.opname == operation)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _operands(constant, operation)
