"""Calls of a kernel that are too frequent for Numba's dispatch, which looks at every buffer."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any

from numba import typeof

_entry_points: dict[tuple[Any, Hashable], Callable[..., Any]] = {}


def call(kernel: Any, variant: Hashable, *arguments: Any) -> Any:
    """Call the kernel. All calls with the same `variant` must have arguments of the same types."""
    if (kernel, variant) not in _entry_points:
        _entry_points[kernel, variant] = kernel.compile(tuple(map(typeof, arguments)))
    return _entry_points[kernel, variant](*arguments)
