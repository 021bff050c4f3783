"""The bound of the clique search: which vertices must be branched on to beat a given size.

An independent set has at most one vertex in each clique, so k cliques need no branching when more
than k vertices are wanted. Two steps then spare further vertices. Recolouring moves them into the
cliques. Unit propagation shows that a vertex and some of the cliques cannot all contribute, which
is the MaxSAT bound of Li and Quan; a clique serves in one such proof only.
"""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.engines.clique.primitives import LANES, TABLE_SIZE, get, put, thin_sets
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.bitsets import (
    Bits,
    Sets,
    count,
    empty,
    first,
    first_or_end,
    with_vertex,
    without,
    without_first,
)
from ddbench.solvers.kernels.jit import inline
from ddbench.solvers.kernels.words import bits_below, choose, lowest_bit, without_lowest_bit

# Sets of cliques are masks in one integer. The last cliques are the smallest, so most useful.
KEPT_CLIQUES = TABLE_SIZE - 1
_MOST_LEFT = 128  # with more vertices left over, sparing a few does not repay trying each

COLOURING, RECOLOURING, PROPAGATION = range(3)


class Cover(NamedTuple):
    """Working memory."""

    cliques: Sets
    excluded: Sets  # by each step of a propagation
    forced: Ints  # the clique that each step took its vertex from


def new_cover(words: int) -> Cover:
    return Cover(Sets(TABLE_SIZE, words), Sets(TABLE_SIZE, words), Ints(TABLE_SIZE))


@inline
def branching_set(cover: Cover, rows: Sets, free: Bits, size: int, strength: int) -> Bits:
    """Vertices of `free` without which it holds no independent set of more than `size`."""
    left, movable = _colour(cover.cliques, rows, free, size)
    if not left or count(left) > _MOST_LEFT:
        return left
    kept = min(size, KEPT_CLIQUES)
    if strength >= RECOLOURING:
        left = _recolour(cover.cliques, kept, rows, left, movable)
    if left and strength >= PROPAGATION:
        left = _absorb(cover, kept, rows, left)
    return left


@inline
def _colour(cliques: Sets, rows: Sets, left: Bits, size: int) -> tuple[Bits, Bits]:
    """Build cliques greedily. Returns the vertices left, and those that could join a clique."""
    movable = empty(left)
    skipped = max(size - KEPT_CLIQUES, 0)
    for i in range(size):
        if not left:
            break
        before, common = left, rows[first(left)]
        left = without_first(left)
        joinable = left & common
        # Nearly every clique has up to three vertices, so these are found without a jump.
        # The second is the first or second candidate, whichever leads on to a third.
        others = without_first(joinable)
        row, other_row = _first_row(rows, joinable), _first_row(rows, others)
        swap = bool(others & other_row) & (not joinable & row)
        left ^= _first_alone(choose(swap, others, joinable))
        row = choose(swap, other_row, row)
        common &= row
        joinable &= row
        row = _first_row(rows, joinable)
        left ^= _first_alone(joinable)
        common &= row
        joinable &= row
        while joinable:
            left ^= _first_alone(joinable)
            row = rows[first(joinable)]
            common &= row
            joinable &= row
        put(cliques, max(i - skipped, 0), before ^ left)
        movable |= common
    return left, movable


@inline
def _first_alone(vertices: Bits) -> Bits:
    """The set of the first vertex, if there is one."""
    return vertices ^ without_first(vertices)


@inline
def _first_row(rows: Sets, vertices: Bits) -> Bits:
    """The neighbours of the first vertex. If there is none, the last row: it holds everything."""
    return rows[first_or_end(vertices)]


@inline
def _thin_cliques(cliques: Sets, size: int, allowed: Bits) -> tuple[int, int]:
    """Masks of the cliques with no allowed vertex, and with at most one. Later bits are junk."""
    emptied = thin = start = 0
    while start < size:
        none, few = thin_sets(cliques, start, allowed)
        emptied |= none << start
        thin |= few << start
        start += LANES
    return emptied, thin


@inline
def _recolour(cliques: Sets, size: int, rows: Sets, left: Bits, movable: Bits) -> Bits:
    """Put vertices into cliques whose one obstacle can move elsewhere. Returns the others."""
    every = bits_below(size)
    waiting = left
    while waiting:
        v = first(waiting)
        waiting = without_first(waiting)
        _, thin = _thin_cliques(cliques, size, ~rows[v])
        stuck, _ = _thin_cliques(cliques, size, movable & ~rows[v])
        hopeful = thin & ~stuck & every
        while hopeful:
            home = lowest_bit(hopeful)
            hopeful = without_lowest_bit(hopeful)
            members = get(cliques, home)
            obstacle = first(members & ~rows[v])
            refuges = _thin_cliques(cliques, size, ~rows[obstacle])[0] & every
            if refuges:
                refuge = lowest_bit(refuges)
                put(cliques, refuge, get(cliques, refuge) | members & ~rows[v])
                put(cliques, home, with_vertex(members & rows[v], v))
                left = without(left, v)
                break
    return left


@inline
def _absorb(cover: Cover, size: int, rows: Sets, left: Bits) -> Bits:
    """The vertices that propagation cannot refute. Those of one clique share their proof."""
    unused = bits_below(size)
    branches = empty(left)
    while left:
        used, joinable = 0, left
        while joinable:
            v = first(joinable)
            rest = without_first(joinable)
            left ^= joinable ^ rest
            proof = _refute(cover, size, rows, v, unused, used)
            if proof:
                used |= proof
                rest &= rows[v]
            else:
                branches |= joinable ^ rest
            joinable = rest
        unused &= ~used
    return branches


@inline
def _refute(cover: Cover, size: int, rows: Sets, v: int, unused: int, shared: int) -> int:
    """A mask of unused cliques that no independent set with v meets all of, or 0.

    The `shared` ones are spent on this proof already, so they are tried first.
    """
    allowed, steps = ~rows[v], 0
    while True:
        emptied, thin = _thin_cliques(cover.cliques, size, allowed)
        if emptied & unused:
            return _explain(cover, _pick(emptied & unused, shared), steps)
        if not thin & unused:
            return 0
        clique = _pick(thin & unused, shared)
        unused ^= 1 << clique
        excluded = allowed & rows[first(get(cover.cliques, clique) & allowed)]
        cover.excluded[steps], cover.forced[steps] = excluded, clique
        allowed ^= excluded
        steps += 1


@inline
def _pick(cliques: int, preferred: int) -> int:
    return int(lowest_bit(choose(cliques & preferred != 0, cliques & preferred, cliques)))


@inline
def _explain(cover: Cover, emptied: int, steps: int) -> int:
    """The emptied clique and those whose forced vertices led to it."""
    proof, involved = 1 << emptied, get(cover.cliques, emptied)
    while steps:
        steps -= 1
        clique = cover.forced[steps]
        members = get(cover.cliques, clique)
        matters = bool(cover.excluded[steps] & involved)
        proof |= int(matters) << clique
        involved |= choose(matters, members, empty(members))
    return proof
