"""Path lengths, which count vertices or add up their weights.

Numba drops the other branch of `if weights is None` when `weights` is an argument that is None. The
search uses that wherever weights make a difference, so its unweighted kernel has no trace of them.
"""

from __future__ import annotations

import numpy as np

from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Bits, count
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.weights import VertexWeights


def new_lengths(size: int, weighted: bool) -> Ints:
    return Ints(size, np.int64 if weighted else np.int32)


@inline
def total(weights: VertexWeights, vertices: Bits) -> int:
    if weights is None:
        return int(count(vertices))
    result = 0
    for vertex in vertices:
        result += weights[vertex]
    return result
