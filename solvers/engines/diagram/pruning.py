"""The cover bound of `dd-tuned`. It is the clique search's, with weights or without."""

from __future__ import annotations

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ddbench.solvers.engines.clique import cover, shares
from ddbench.solvers.engines.clique.cover import Cover
from ddbench.solvers.engines.clique.shares import Shares
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import Bits, Sets, recast
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.weights import by_weights


class WeightedCover(NamedTuple):
    names: Ints  # 0, 1, 2 and so on, since a diagram keeps its weights by its own numbers
    shares: Shares


AnyCover: TypeAlias = Cover | WeightedCover


def new_cover(words: int, weighted: bool) -> AnyCover:
    if weighted:
        return WeightedCover(Ints.of(np.arange(64 * words)), shares.new_shares(words))
    return cover.new_cover(words)


@inline
def _by_count(
    weights: None, c: Cover, rows: Sets, state: Bits, to_beat: int, strength: int
) -> tuple[Bits, int]:
    return cover.branching_set(c, rows, state, to_beat, strength), 0


@inline
def _by_weight(
    weights: Any, c: Any, rows: Sets, state: Bits, to_beat: int, strength: int
) -> tuple[Bits, int]:
    """Vertices without which the state cannot beat `to_beat`, and the work that weights added."""
    return shares.branching_set(weights, c.names, c.shares, rows, state, to_beat, strength)


@inline
def _narrow_cover(weights: None, c: Cover, like: Sets) -> Cover:
    return Cover(recast(c.cliques, like), recast(c.excluded, like), c.forced)


@inline
def _narrow_shares(weights: Any, c: Any, like: Sets) -> AnyCover:
    s = c.shares
    narrow = Shares(
        owed=s.owed,
        homes=recast(s.homes, like),
        cliques=recast(s.cliques, like),
        share=s.share,
        share_before=s.share_before,
        listed=s.listed,
        allowed=recast(s.allowed, like),
        met=recast(s.met, like),
        alive=recast(s.alive, like),
        loose=recast(s.loose, like),
        forced=s.forced,
        status=s.status,
    )
    return WeightedCover(c.names, narrow)


needed_vertices = by_weights(_by_count, _by_weight)
narrowed_cover = by_weights(_narrow_cover, _narrow_shares)
