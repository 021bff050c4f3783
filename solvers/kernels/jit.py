"""How kernels are compiled: the one place that holds Numba's options.

`kernel` marks an entry point that Python calls, and `inline` and `routine` mark the small functions
that it is made of. `primitive` adds an operation in LLVM code. Python owns all memory, so kernels
allocate nothing.

Kernels work on bare addresses and cannot run as Python. So they are compiled even under
NUMBA_DISABLE_JIT, which still holds for the user's own functions.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.imputils import lower_builtin
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import AbstractTemplate, infer_global

from ddbench.core.clock import off_the_clock
from ddbench.solvers.kernels.cache import KernelCache
from ddbench.solvers.kernels.checks import require
from ddbench.solvers.kernels.mode import CHECKED
from ddbench.solvers.kernels.pipeline import Pipeline

F = TypeVar("F", bound=Callable[..., Any])

# Under Python's error model a division by zero raises; under NumPy's it gives 0 with no test.
_OPTIONS = {
    "_nrt": False,
    "error_model": "python" if CHECKED else "numpy",
    "no_cfunc_wrapper": True,
}
_PART = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": Pipeline}
OVERLOAD_OPTIONS = {**_PART, "forceinline": True}  # the `jit_options` of Numba's `overload`

_tuple_types: dict[tuple[Any, ...], Any] = {}


def inline(function: F) -> F:
    """Mark a part of a kernel that is copied into each of its callers."""
    return cast(F, _dispatcher(_Part, function, forceinline=True, **_PART))


def routine(function: F) -> F:
    """Mark a larger part of a kernel, which the compiler may keep as a call."""
    return cast(F, _dispatcher(_Part, function, **_PART))


def kernel(function: F) -> F:
    """Mark an entry point. It is compiled on first use for each argument type, and cached."""
    dispatcher = _dispatcher(_Kernel, function, Pipeline, nogil=True, **_OPTIONS)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


def primitive(
    typing: Callable[..., Any],
    *operators: Any,
    of: type = types.Type,
    needs: tuple[Callable[..., Any], str] | None = None,
) -> Callable[[Callable[..., Any]], Any]:
    """Mark a function of an LLVM builder and some values. Kernels call it without the builder.

    `typing` turns the types of the values into its signature. It also stands for the `operators`,
    when their first operand is `of` this type. It `needs` the values to pass a test, which checked
    mode makes, and reports in the given words if it fails.
    """

    def register(emit: Callable[..., Any]) -> Any:
        def generic(_: Any, kinds: Any, keywords: Any) -> Any:
            return typing(*kinds) if kinds and isinstance(kinds[0], of) else None

        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            if needs is not None:
                test, violation = needs
                require(context, builder, lambda: test(builder, *values), violation)
            return emit(builder, *values)

        for name in (emit, *operators):
            template = type("Typing", (AbstractTemplate,), {"key": name, "generic": generic})
            infer_global(name, types.Function(template))
            lower_builtin(name, of, types.VarArg(types.Any))(lower)
        return emit

    return register


def _dispatcher(kind: Any, function: Any, pipeline_class: Any, **options: Any) -> Any:
    return kind(function, targetoptions=options | {"nopython": True}, pipeline_class=pipeline_class)


class _Part(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Numba would compile a part again for each constant and each narrower integer."""
        return super().get_call_template(
            [_widened(kind) for kind in args], {name: _widened(kind) for name, kind in kws.items()}
        )


def _widened(kind: Any) -> Any:
    is_signed = isinstance(kind, types.Integer) and kind.signed
    return types.int64 if is_signed else types.unliteral(kind)


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def compile(self, sig: Any) -> Any:
        with off_the_clock(), self._cache.lock(sig, self.targetctx), _compiling():
            return super().compile(sig)

    def typeof_pyval(self, value: Any) -> Any:
        return _type_of(value) if isinstance(value, tuple) else super().typeof_pyval(value)


def _type_of(value: Any) -> Any:
    """Numba would work out a tuple's type anew at each call, which takes up to a millisecond."""
    if not isinstance(value, tuple):
        return getattr(value, "_numba_type_", None) or numba.typeof(value)
    key = type(value), *[_type_of(member)._code for member in value]
    if key not in _tuple_types:
        _tuple_types[key] = numba.typeof(value)
    return _tuple_types[key]


@contextmanager
def _compiling() -> Iterator[None]:
    """These settings belong to the whole process, so only one thread at a time may change them."""
    with global_compiler_lock:
        usual, is_disabled = gc.get_threshold(), numba.config.DISABLE_JIT
        gc.set_threshold(200_000)  # the collector would keep scanning the compiler's many objects
        numba.config.DISABLE_JIT = False  # Numba makes its overloads with the ordinary decorator
        try:
            yield
        finally:
            gc.set_threshold(*usual)
            numba.config.DISABLE_JIT = is_disabled
