"""Vertex weights in kernels. `None` stands for a graph without them, and is a type of its own.

So one source is compiled twice, and the kernel for graphs without weights pays nothing for them.
Numba drops the other branch of `if weights is None` when `weights` is an argument that is None.
With weights it compiles both, so `by_weights` is for branches that need different types.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numba.core import types
from numba.extending import overload

from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import OVERLOAD_OPTIONS, inline
from ddbench.solvers.kernels.words import wide

F = TypeVar("F", bound=Callable[..., Any])

VertexWeights: TypeAlias = Ints | None


def weights_of(graph: Graph) -> VertexWeights:
    return None if graph.weights is None else Ints.of(graph.weights, np.int64)


def by_weights(plain: Callable[..., Any], weighted: F) -> F:
    """A part of a kernel that is `plain` if its first argument is None, and else `weighted`."""

    def either(*arguments: Any) -> Any:
        raise NotImplementedError("this runs only inside a kernel")

    def choose(*arguments: Any) -> Any:
        chosen: Any = plain if arguments[0] == types.none else weighted
        return chosen.py_func

    overload(either, jit_options=OVERLOAD_OPTIONS, strict=False)(choose)
    return cast(F, either)


@inline
def weight(weights: VertexWeights, v: int) -> int:
    return int(wide(1)) if weights is None else int(weights[v])
