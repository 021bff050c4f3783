"""All the code that some methods of a class reach: a digest of it, and a copy to compile.

It goes by bytecode, so a class in a notebook is served like one in a file.
"""

from __future__ import annotations

import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from ddbench.core.graph import Graph
from ddbench.problems.modelling.model import METHODS, Model, defines
from ddbench.problems.modelling.sets import Set


class Code:
    """`wrap` is applied to a copy of each function, and the copies call one another through it."""

    def __init__(
        self, cls: type, entries: Iterable[str], wrap: Callable[[Any], Any] = lambda copy: copy
    ) -> None:
        self._parents, self._wrap, self._hash = cls.__mro__, wrap, hashlib.sha256()
        self._packages = {owner.__module__.partition(".")[0] for owner in cls.__mro__}
        self._packages -= sys.stdlib_module_names
        self.wrapped: dict[FunctionType, Any] = {}  # by the original
        self.modules: set[str] = set()  # whose code was reached
        self.copies: list[FunctionType] = []
        self.names = list(entries)  # every name in the code; some are attributes of the object
        self.methods: dict[str, Any] = {}
        self.functions: set[str] = set()  # the names of methods and of properties
        for name in self.names:  # the list grows meanwhile
            member = inspect.getattr_static(cls, name, None)
            if isinstance(member, FunctionType):
                self.methods[name] = self._translated(member, [])
            elif isinstance(member, property | cached_property):
                self._translated(member.fget if isinstance(member, property) else member.func, [])
            else:
                continue
            self.functions.add(name)

    @property
    def digest(self) -> str:
        return self._hash.hexdigest()

    def _translated(self, value: Any, names: list[str]) -> Any:
        """What the copy of a function that mentions these `names` sees in place of the value."""
        plain = getattr(value, "py_func", value)  # of a function under Numba's decorator
        if isinstance(plain, FunctionType) and self._is_source(plain.__module__):
            return plain if hasattr(plain, "has_overload") else self._copy(plain)
        is_class = isinstance(value, type) and (value in self._parents or issubclass(value, Model))
        if is_class or (isinstance(value, ModuleType) and self._is_source(value.__name__)):
            stand_in = ModuleType(value.__name__)
            self.modules.add(value.__module__ if is_class else value.__name__)
            for name in filter(lambda name: hasattr(value, name), names):
                others = [other for other in names if other != name]
                setattr(stand_in, name, self._translated(getattr(value, name), others))
            return stand_in
        self._hash.update(repr(described(plain)).encode())
        return value

    def _is_source(self, module: str | None) -> bool:
        """Other libraries are left as they are."""
        return is_users_own(module) or (module or "").partition(".")[0] in self._packages

    def _copy(self, function: FunctionType) -> Any:
        if function in self.wrapped:
            self._hash.update(b"%d" % list(self.wrapped).index(function))
            return self.wrapped[function]
        code, scope = function.__code__, {"__name__": __name__}
        names = list(dict.fromkeys(_names_in(code)))
        self.names += [name for name in names if name not in self.names]
        self._hash.update(repr(described((code, function.__defaults__))).encode())
        cells = tuple(CellType() for _ in code.co_freevars)
        copy = FunctionType(code, scope, function.__name__, function.__defaults__, cells)
        vars(copy).update(vars(function))
        self.copies.append(copy)
        self.modules.add(function.__module__)
        self.wrapped[function] = self._wrap(copy)
        for name in filter(function.__globals__.__contains__, names):
            scope[name] = self._translated(function.__globals__[name], names)
        for cell, original in zip(cells, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # the variable has no value yet
                cell.cell_contents = self._translated(original.cell_contents, names)
        return self.wrapped[function]


def compiled_methods(model: Model) -> list[str]:
    """Without long arcs, `order` is asked beforehand, in Python."""
    in_python = {"root", "ilp", "features"} | (set() if defines(model, "pending") else {"order"})
    return [name for name in METHODS if name not in in_python]


def attributes_of(model: Model) -> list[str]:
    """Those that compiled methods may read."""
    code = Code(type(model), compiled_methods(model))
    names = (name for name in code.names if name not in code.methods)
    return [name for name in names if hasattr(type(model), name) or hasattr(model, name)]


def described(value: Any, around: tuple[int, ...] = ()) -> object:
    """The value in plain terms. Those of different values differ, in every process."""
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, int | float | str | bytes | range | Set | None):
        return value
    if id(value) in around:  # it holds itself
        return around.index(id(value))
    parts = [described(part, (*around, id(value))) for part in _parts(value)]
    name = getattr(value, "__name__", type(value).__name__)
    return name, sorted(map(repr, parts)) if isinstance(value, set | frozenset) else parts


def _parts(value: Any) -> Iterable[Any]:
    if isinstance(value, tuple | list | set | frozenset | dict | np.ndarray):
        return value.items() if isinstance(value, dict) else list(value)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, value.co_consts
    if isinstance(value, FunctionType) and is_users_own(value.__module__):
        return value.__code__, value.__defaults__, inspect.getclosurevars(value)[:2]
    if isinstance(value, type):
        return [item for item in vars(value).items() if isinstance(item[1], int | float | tuple)]
    if isinstance(value, ModuleType) or inspect.isroutine(value):
        return ()
    if isinstance(value, Graph):  # its pickle depends on what it has cached
        return [value.hash]
    try:
        return [pickle.dumps(value, protocol=4)]
    except Exception:  # as for an object whose class was defined in a script
        return [type(value), getattr(value, "__dict__", None) or repr(value)]


def is_users_own(module: str | None) -> bool:
    """Whether it is neither Python's, nor ours, nor installed."""
    if (module or "").partition(".")[0] in {"ddbench", *sys.stdlib_module_names}:
        return False
    folders = Path(getattr(sys.modules.get(module or ""), "__file__", None) or "").parts
    return module == "__main__" or {"site-packages", "dist-packages"}.isdisjoint(folders)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
