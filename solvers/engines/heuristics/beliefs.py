"""Max-sum belief propagation, for large graphs with few short cycles.

A vertex's belief is what the best set gains by holding it, and is exact on a tree. Along each edge
it tells the other end what that one would cost it. Each belief is fed back ever more strongly,
which is called reinforcement, so that the messages settle on one set.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ddbench.core.deadline import slices
from ddbench.core.graph import Graph
from ddbench.solvers.engines.mip.costs import costs_of
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import kernel

_FRACTION_BITS = 16  # of a belief, and of the feedback
_NOISE = 0.005  # of each weight, to break ties


class Beliefs:
    def __init__(self, graph: Graph, seed: int) -> None:
        noise = 1 + _NOISE * np.random.default_rng(seed % 2**63).random(graph.n)
        self._beliefs = Ints.of(noise * (costs_of(graph).values << _FRACTION_BITS), np.int64)
        self._graph, self._ends = graph, Ints.shared(graph.edges)
        self._messages, self._fed_back = Ints(2 * graph.m, np.int64), Ints(graph.n, np.int64)

    @property
    def levels(self) -> NDArray[np.int64]:
        return np.asarray(self._beliefs.array)

    def sweep(self, feedback: float) -> None:
        for first, last in slices(self._graph.m):
            _pass_messages(self._ends, self._messages, self._beliefs, first, last)
        _reinforce(self._beliefs, self._fed_back, self._graph.n, int(feedback * 2**_FRACTION_BITS))


@kernel
def _pass_messages(ends: Ints, messages: Ints, beliefs: Ints, first: int, last: int) -> None:
    """A message moves halfway to its new value, as it would otherwise swing."""
    for edge in range(first, last):
        u, v = ends[2 * edge], ends[2 * edge + 1]
        to_u, to_v = messages[2 * edge], messages[2 * edge + 1]
        more_to_u = max(beliefs[v] + to_v, 0) - to_u >> 1
        more_to_v = max(beliefs[u] + to_u, 0) - to_v >> 1
        messages[2 * edge], messages[2 * edge + 1] = to_u + more_to_u, to_v + more_to_v
        beliefs[u] -= more_to_u
        beliefs[v] -= more_to_v


@kernel
def _reinforce(beliefs: Ints, fed_back: Ints, n: int, feedback: int) -> None:
    for v in range(n):
        more = (beliefs[v] >> _FRACTION_BITS // 2) * feedback >> _FRACTION_BITS // 2
        beliefs[v] += more - fed_back[v]
        fed_back[v] = more
