"""How kernels are compiled: the one place that holds Numba's options.

`kernel` marks an entry point that Python calls, and `inline` and `routine` mark the small functions
that it is made of. Python owns all memory, so kernels allocate nothing.

Kernels work on bare addresses and cannot run as Python. So they are compiled even under
NUMBA_DISABLE_JIT, which still holds for the user's own functions.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

from ddbench.core.clock import off_the_clock
from ddbench.solvers.kernels.cache import KernelCache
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


def inline(function: F) -> F:
    """Mark a part of a kernel that is copied into each of its callers."""
    return cast(F, _dispatcher(CPUDispatcher, function, forceinline=True, **_PART))


def routine(function: F) -> F:
    """Mark a larger part of a kernel, which the compiler may keep as a call."""
    return cast(F, _dispatcher(CPUDispatcher, function, **_PART))


def kernel(function: F) -> F:
    """Mark an entry point. It is compiled on first use for each argument type, and cached."""
    dispatcher = _dispatcher(_Kernel, function, Pipeline, nogil=True, **_OPTIONS)
    dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


def _dispatcher(kind: Any, function: Any, pipeline_class: Any, **options: Any) -> Any:
    return kind(function, targetoptions=options | {"nopython": True}, pipeline_class=pipeline_class)


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def compile(self, sig: Any) -> Any:
        with off_the_clock(), self._cache.lock(sig, self.targetctx), _compiling():
            return super().compile(sig)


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
