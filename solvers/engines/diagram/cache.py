"""States that were opened before. A slot holds one whole state: it may forget, but never errs."""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.engines.diagram.lengths import new_lengths
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Bits, Sets, digest
from ddbench.solvers.kernels.jit import inline

CACHE_WORDS = 1 << 15


class Cache(NamedTuple):
    states: Sets
    values: Ints  # the longest path that the state was opened with
    slots: int


def new_cache(words: int, enabled: bool, weighted: bool) -> Cache:
    slots = CACHE_WORDS // words if enabled else 0
    return Cache(Sets(slots, words), new_lengths(slots, weighted), slots)


@inline
def is_new(cache: Cache, state: Bits, value: int) -> bool:
    """Whether this non-empty state still needs exploring with this path length. Remembers it."""
    if not cache.slots:
        return True
    slot = digest(state) * cache.slots >> 32
    if cache.states[slot] == state and cache.values[slot] >= value:
        return False
    cache.states[slot], cache.values[slot] = state, value
    return True
