"""A dense core that is tied to a sparse fringe: graphs that suit the hybrid and neither part.

The linear relaxation is weak on the core and nearly tight on the fringe. Diagrams drown in the
fringe's many sets, but after one vertex of the core is chosen, little else of the core is left.
"""

from __future__ import annotations

import numpy as np
from numpy.random import RandomState

from ddbench.core.graph import Graph

_CORE_DENSITY = 0.9


def core_and_fringe(n: int, rng: RandomState) -> Graph:
    """Each is half of the vertices. The fringe has a mean degree of 2, and half as many ties."""
    core, fringe = n // 2, n - n // 2
    if not core:
        return Graph(n)
    dense = np.argwhere(np.triu(rng.random_sample((core, core)) < _CORE_DENSITY, 1))
    sparse = core + rng.randint(fringe, size=(fringe, 2), dtype=np.int64)
    ties = rng.randint((0, core), (core, n), (fringe // 2, 2), np.int64)
    return Graph(n, np.concatenate([dense, sparse, ties]))
