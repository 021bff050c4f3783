"""The clique-cover bound: an independent set takes at most one vertex from each clique."""

from __future__ import annotations

from ddbench.solvers.bitsets import Bits, Sets, first, without_first
from ddbench.solvers.jit import inline


@inline
def uncovered(adjacency: Sets, vertices: Bits, cliques: int) -> Bits:
    """What is left after this many greedy cliques. Any larger independent set takes one of it."""
    for _ in range(cliques):
        if not vertices:
            break
        candidates = vertices
        while candidates:
            vertices ^= candidates ^ without_first(candidates)
            candidates &= adjacency[first(candidates)]
    return vertices
