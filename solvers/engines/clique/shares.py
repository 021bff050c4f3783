"""The bound of the clique search under weights: which vertices must be branched on to beat a total.

Each clique has a share, and a vertex is covered once the shares of its cliques add up to its
weight. An independent set meets a clique at most once, so covered vertices cannot beat the sum of
the shares. Unit propagation then covers more. If a vertex and some cliques cannot all contribute,
the vertex is paid an amount that each of those cliques gives up. This is MaxSAT reasoning with
split weights, as in Jiang, Li, Liu and Manyà (2018).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.solvers.engines.clique.cover import PROPAGATION, RECOLOURING
from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.bitsets import (
    Bits,
    Sets,
    count,
    empty,
    first,
    single,
    with_vertex,
    without,
    word_count,
)
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.words import choose, wide

_MOST_MASK_WORDS = 8  # a set of cliques is called a mask; past its size, the last cliques are kept
_MOST_LEFT = 128  # with more vertices left over, sparing a few does not repay trying each
_MOST_VISITS = 2_000_000  # of one node, so that the search can pause on time
_VISITS_IN_A_UNIT = 8  # of the search's work


class _Status(Scalars):
    visits: int  # to a vertex, by the propagations of this node


class Shares(NamedTuple):
    """Working memory."""

    owed: Ints  # by vertex: the part of its weight that is not covered
    homes: Sets  # by vertex: the mask of its cliques
    cliques: Sets
    share: Ints  # by clique
    share_before: Ints  # by clique: what it had before the vertex that is being tried
    listed: Ints
    # By step of a propagation: the state before it, and the clique that it took a vertex from.
    allowed: Sets
    met: Sets  # the cliques of the vertices that are taken
    alive: Sets  # the cliques that are met or have an allowed vertex,
    loose: Sets  # and those that are met or have several
    forced: Ints
    status: _Status


def new_shares(words: int) -> Shares:
    mask_words = min(words, _MOST_MASK_WORDS)
    n, most = 64 * words, 64 * mask_words + 1
    return Shares(
        owed=Ints(n, np.int64),
        homes=Sets(n, mask_words),
        cliques=Sets(most, words),
        share=Ints(most, np.int64),
        share_before=Ints(most, np.int64),
        listed=Ints(n + 1),
        allowed=Sets(most, words),
        met=Sets(most, mask_words),
        alive=Sets(most, mask_words),
        loose=Sets(most, mask_words),
        forced=Ints(most),
        status=_Status(),
    )


@inline
def branching_set(
    weights: Ints, names: Ints, s: Shares, rows: Sets, free: Bits, total: int, strength: int
) -> tuple[Bits, int]:
    """Vertices without which `free` has no independent set heavier than `total`, and the work."""
    for v in free:
        s.owed[v] = weights[names[v]]
    left, size = _cover(s, rows, free, total)
    s.status.visits = 0
    if left and strength >= RECOLOURING and count(left) <= _MOST_LEFT:
        left = _absorb(s, size, rows, free, left, strength >= PROPAGATION)
    return left, size + s.status.visits // _VISITS_IN_A_UNIT


@inline
def _cover(s: Shares, rows: Sets, left: Bits, total: int) -> tuple[Bits, int]:
    """Build cliques until the total is shared out. Returns what is left, and the cliques kept."""
    most, built = 64 * word_count(s.homes[0]), 0
    while left and total > 0:
        joinable, clique, size, share = left, empty(left), 0, total
        while joinable:
            v = s.listed[size] = first(joinable)
            clique, size, share = with_vertex(clique, v), size + 1, min(share, s.owed[v])
            joinable &= rows[v]
        for i in range(size):
            v = s.listed[i]
            s.owed[v] -= share
            left ^= choose(s.owed[v] == 0, single(left, v), empty(left))
        s.cliques[built % most], s.share[built % most] = clique, share
        built, total = built + 1, total - share
    return left, min(built, most)


@inline
def _absorb(s: Shares, size: int, rows: Sets, free: Bits, left: Bits, propagate: bool) -> Bits:
    """The vertices that the cliques cannot pay for."""
    funded, branches = _index(s, size, free), empty(left)
    for v in left:
        for clique in range(size):
            s.share_before[clique] = s.share[clique]
        allowed = without(free & ~branches & ~rows[v], v)
        is_paid, rest = _pay(s, rows, v, allowed, funded, propagate)
        if is_paid:
            funded = rest
        else:
            branches = with_vertex(branches, v)
            for clique in range(size):
                s.share[clique] = s.share_before[clique]
    return branches


@inline
def _index(s: Shares, size: int, free: Bits) -> Bits:
    """Fill in `homes`, and return the mask of all cliques."""
    every = empty(s.homes[0])
    for v in free:
        s.homes[v] = every
    for clique in range(size):
        bit = single(every, clique)
        every |= bit
        for v in s.cliques[clique]:
            s.homes[v] |= bit
    return every


@inline
def _pay(
    s: Shares, rows: Sets, v: int, allowed: Bits, funded: Bits, propagate: bool
) -> tuple[bool, Bits]:
    """Take v and what must follow, until conflicts have paid for it. Returns the funded cliques."""
    owed, step = s.owed[v], wide(0)
    _begin_step(s, step, allowed, s.homes[v])
    while owed and s.status.visits < _MOST_VISITS:
        emptied, thin = funded & ~s.alive[step], funded & ~s.loose[step]
        if emptied:
            owed, funded, step = _spend(s, _richest(s, emptied), owed, funded, step)
        elif propagate and thin:
            clique = s.forced[step] = _richest(s, thin)
            u = first(s.cliques[clique] & s.allowed[step])
            allowed, met = without(s.allowed[step] & ~rows[u], u), s.met[step] | s.homes[u]
            step += 1
            _begin_step(s, step, allowed, met)
        else:
            break
    return owed == 0, funded


@inline
def _begin_step(s: Shares, step: int, allowed: Bits, met: Bits) -> None:
    alive = loose = met
    for u in allowed:
        loose |= alive & s.homes[u]
        alive |= s.homes[u]
    s.allowed[step], s.met[step], s.alive[step], s.loose[step] = allowed, met, alive, loose
    s.status.visits += count(allowed) + 16


@inline
def _richest(s: Shares, cliques: Bits) -> int:
    best = most = wide(0)
    for clique in cliques:
        best, most = choose(s.share[clique] > most, clique, best), max(s.share[clique], most)
    return int(best)


@inline
def _spend(s: Shares, emptied: int, owed: int, funded: Bits, steps: int) -> tuple[int, Bits, int]:
    """Pay from the emptied clique and those that led to it. Also returns the step to go on from."""
    involved, amount, size = s.cliques[emptied], min(owed, s.share[emptied]), 0
    for step in range(steps - 1, -1, -1):
        clique, s.listed[size] = s.forced[step], step
        matters = bool(s.allowed[step] & ~s.allowed[step + 1] & involved)
        involved |= choose(matters, s.cliques[clique], empty(involved))
        amount, size = min(amount, choose(matters, s.share[clique], amount)), size + matters
    funded = _charge(s, emptied, amount, funded)
    for i in range(size):
        clique = s.forced[s.listed[i]]
        funded = _charge(s, clique, amount, funded)
        steps = choose(s.share[clique] == 0, wide(s.listed[i]), steps)
    return owed - amount, funded, steps


@inline
def _charge(s: Shares, clique: int, amount: int, funded: Bits) -> Bits:
    s.share[clique] -= amount
    return funded ^ choose(s.share[clique] == 0, single(funded, clique), empty(funded))
