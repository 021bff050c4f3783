"""Compile the methods of plain Python objects: a model, and the parts of the search.

Compiled code sees an object as the address of its mirror, a block of words that holds its
attributes. Its type is named by a digest of its code and of its attributes' types, and the kernel
cache goes by that name, so an edit is noticed.
"""

from __future__ import annotations

import functools
import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from types import CodeType, FunctionType
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.errors import TypingError
from numba.core.imputils import lower_builtin, lower_getattr_generic, lower_setattr_generic
from numba.core.runtime import rtsys
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import models, register_model

from ddbench.core.clock import off_the_clock
from ddbench.core.errors import InputError
from ddbench.problems.modelling.code import Code, compiled_methods
from ddbench.problems.modelling.model import Model
from ddbench.solvers.kernels.jit import _widened, kernel
from ddbench.solvers.models.native.fields import as_words, load_field, word_at
from ddbench.solvers.models.native.sets import OPTIONS

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = OPTIONS | {"boundscheck": True, "error_model": "python"}  # test indices and divisors
_SCALARS = {types.int64: int, types.boolean: bool}

# By the name of an object's type, as a type itself must stay small enough to be stored.
_fields: dict[str, dict[str, tuple[int, Any]]] = {}  # the first word and the type of each
_methods: dict[str, dict[str, Any]] = {}


class Part:
    """A part of the search. Compiled code shares its numbers, memoryviews, states and parts."""


def in_python(method: F) -> F:
    """Mark a method, without arguments or result, for which compiled code calls the interpreter."""
    method.has_overload = True  # type: ignore[attr-defined]
    return method


def apart(method: F) -> F:
    """Mark a method that is not to be copied into its callers."""
    method.is_apart = True  # type: ignore[attr-defined]
    return method


class Mirror:
    """The compiled form of a part that has a method `run`, and of all that the part holds."""

    def __init__(self, part: Part, set_words: int) -> None:
        self._set_words, self._is_in_python = set_words, False
        self._blocks: dict[int, tuple[Any, Any, Any]] = {}  # by id: an object, its type and words
        self._kept: list[object] = []  # what the blocks point to
        self._numbers: list[Any] = []  # the attributes that either side may change
        self._arrays: list[Any] = []  # and those that Python may replace
        self._type, [self._address] = self._field(part)

    def compiled(self) -> Callable[[], None]:
        """The part's `run`, which can be called once."""
        entry: Any = _run
        try:
            with off_the_clock():
                rtsys.initialize(entry.targetctx)
                return functools.partial(self._enter, entry.compile((self._type,)))
        except TypingError as error:  # a method compiles, but its result is of the wrong kind
            raise _refusal("the model's search", error) from error

    def _enter(self, entry: Callable[[int], None]) -> None:
        try:
            entry(self._address)
        except (ArithmeticError, LookupError, ValueError) as error:
            if self._is_in_python:
                raise
            raise InputError(
                f"the compiled model failed with {type(error).__name__}: {error}; to see where, "
                "put compiled = False in its class"
            ) from None
        finally:
            self._kept.clear()  # its callbacks refer to this mirror, which would keep all alive

    def _field(self, value: Any) -> tuple[Any, list[int]]:
        if isinstance(value, Part | Model):
            if id(value) not in self._blocks:
                self._blocks[id(value)] = value, *self._block(value)
            _, kind, words = self._blocks[id(value)]
            return kind, [words.ctypes.data]
        return as_words(value, self._set_words, self._kept)

    def _block(self, owner: Any) -> tuple[Any, Any]:
        cls: Any = type(owner)
        is_model = isinstance(owner, Model)
        code = _compilable(cls, compiled_methods(owner)) if is_model else _code_of_part(cls)
        fields: dict[str, tuple[int, Any]] = {}
        words: list[int] = []
        for name in code.names if is_model else [*vars(owner), *code.methods]:
            method = code.methods.get(name)
            if isinstance(method, FunctionType):
                self._kept.append(callback := functools.partial(self._call, getattr(owner, name)))
                fields[name] = len(words), _CALLBACK
                words.append(id(callback))
            elif method is None and (hasattr(type(owner), name) or hasattr(owner, name)):
                kind, own = self._field(getattr(owner, name))
                if kind is not None:
                    fields[name] = len(words), kind
                    words += own
        digest = hashlib.sha256(repr((code.digest, fields)).encode()).hexdigest()[:24]
        kind = _Object(f"{type(owner).__name__}_{digest}", is_constant=is_model)
        _fields.setdefault(kind.name, fields)
        _methods.setdefault(kind.name, code.methods)
        block = np.array(words, np.int64)
        for name, (place, own) in () if is_model else fields.items():
            if own in _SCALARS:
                self._numbers.append((owner, name, block.data, place, _SCALARS[own]))
            elif not isinstance(own, _Object | _Callback):
                self._arrays.append((owner, name, block.data, place))
        return kind, block

    def _call(self, method: Callable[[], None]) -> None:
        """Call a method with the objects up to date, and pass on what it changes."""
        for part, name, words, place, cast in self._numbers:
            setattr(part, name, cast(words[place]))
        held = [_memory_of(getattr(part, name)) for part, name, _, _ in self._arrays]
        self._is_in_python = True
        method()
        self._is_in_python = False
        for part, name, words, place, _ in self._numbers:
            words[place] = getattr(part, name)
        for (part, name, words, place), old in zip(self._arrays, held, strict=True):
            if _memory_of(new := getattr(part, name)) is not old:
                own = self._field(new)[1]
                words[place : place + len(own)] = np.array(own, np.int64).data


def _memory_of(array: Any) -> object:
    return getattr(array, "rows", array)


@functools.cache
def _code_of_part(cls: type) -> Code:
    return _compilable(cls, [name for name in dir(cls) if not name.startswith("_")])


def _compilable(cls: type, entries: list[str]) -> Code:
    def compiled(function: Any) -> Any:
        return numba.njit(**options | {"forceinline": not hasattr(function, "is_apart")})(function)

    # The kernels' own pipeline leaves out passes that comprehensions and closures need.
    options = _OPTIONS | ({"pipeline_class": None} if issubclass(cls, Model) else {})
    with off_the_clock():
        code = Code(cls, entries, compiled)
    for copy in code.copies:  # machine code is linked by name
        copy.__qualname__ = f"{copy.__name__}_{code.digest[:16]}"
    return code


@kernel
def _run(part: Any) -> None:
    part.run()


class _Object(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, is_constant: bool) -> None:
        self.is_constant = is_constant
        super().__init__(name)


class _Method(types.Callable):  # type: ignore[misc]
    """A bound method, whose value is the address of its object's mirror."""

    def __init__(self, owner: _Object, method: str) -> None:
        self.owner, self.method = owner, method
        super().__init__(f"{owner.name}.{method}")

    @property
    def _function(self) -> Any:
        return types.Dispatcher(_methods[self.owner.name][self.method])

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        kws = {name: _widened(kind) for name, kind in dict(kws).items()}
        try:
            signature = self._function.get_call_type(
                context, (self.owner, *map(_widened, args)), kws
            )
        except Exception as error:
            if not self.owner.is_constant or isinstance(error, InputError):
                raise
            subject = f"{self.owner.name.rpartition('_')[0]}.{self.method}"
            raise _refusal(subject, error, self._function.dispatcher.py_func.__code__) from None
        return signature.as_method()

    def get_call_signatures(self) -> Any:
        return (), True

    def get_impl_key(self, sig: Any) -> Any:
        return self._function.get_impl_key(sig)


def _refusal(subject: str, error: Exception, code: CodeType | None = None) -> InputError:
    """Numba's message runs to pages. Its first cause and its first place are what matters."""
    message = re.sub(r"\x1b\[\d+m|_[0-9a-f]{16,}", "", str(error))
    lines = [line.strip() for line in message.splitlines() if line.strip()]
    lines = [line for line in lines if "Failed in" not in line] or [type(error).__name__]
    cause = f"{lines[0]} {lines[1][4:]}" if lines[0].endswith("signature:") else lines[0]
    cause = next((line[13:] for line in lines if line.startswith("TypingError: ")), cause)
    if "'super'" in cause or "LOAD_SUPER" in cause:
        cause = "in place of super(), name the class, as in Knapsack.bound(self, state, depth)"
    place = ""
    if code is not None:
        places = re.findall(r'File "(?!.*/(?:numba|models/native)/)(.*)", line (\d+)', message)
        file, line = places[0] if places else (code.co_filename, code.co_firstlineno)
        place = f" ({code.co_filename if file.startswith('<') else file}, line {line})"
    return InputError(
        f"{subject} cannot be compiled{place}: {cause}; change it, or put compiled = False in "
        "the class to run it as Python"
    )


class _Callback(_Method):
    """A Python function, whose value is its address."""

    def get_call_type(self, context: Any, args: Any, kws: Any) -> Any:
        return types.none(self).replace(args=(), recvr=self)

    def get_impl_key(self, sig: Any) -> Any:
        return in_python


_CALLBACK = _Callback(_Object("python", is_constant=True), "callback")

for _kind in _Object, _Method, _Callback:
    register_model(_kind)(models.OpaqueModel)


@numba.extending.unbox(_Object)  # type: ignore[untyped-decorator]
def _unbox(kind: Any, address: Any, c: Any) -> Any:
    return numba.extending.NativeValue(c.pyapi.long_as_voidptr(address))


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = _Object

    def generic_resolve(self, owner: _Object, name: str) -> Any:
        with suppress(KeyError):
            return _fields[owner.name][name][1]
        if name in _methods[owner.name]:
            return _Method(owner, name)
        raise TypingError(f"{name} is no method, number, array of numbers, Set or list of Sets")


@lower_getattr_generic(_Object)  # type: ignore[untyped-decorator]
def _get(context: Any, builder: Any, owner: _Object, block: Any, name: str) -> Any:
    if name not in _fields[owner.name]:
        return block
    place, kind = _fields[owner.name][name]
    is_constant = owner.is_constant or isinstance(kind, _Object)
    return load_field(context, builder, kind, block, place, is_constant=is_constant)


@lower_setattr_generic(_Object)  # type: ignore[untyped-decorator]
def _set(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    owner, given = signature.args
    if owner.is_constant:
        raise TypingError("a model cannot change its attributes")
    word = context.cast(builder, values[1], given, types.int64)
    builder.store(word, word_at(builder, values[0], _fields[owner.name][name][0]))


@lower_builtin(in_python, _Callback)  # type: ignore[untyped-decorator]
def _call_python(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """An exception, as from Ctrl-C, ends the kernel and reaches its caller."""
    python = context.get_python_api(builder)
    lock = python.gil_ensure()
    result = python.call_function_objargs(values[0], [])
    python.decref(result)
    python.gil_release(lock)
    with builder.if_then(cgutils.is_null(builder, result), likely=False):
        context.call_conv.return_exc(builder)
    return ir.IntType(8).as_pointer()(None)
