"""A local search for an independent set with one vertex in each clique of a partition.

It always holds one vertex of each clique, and moves an end of a random conflict to the best other
vertex of its clique. This is Rosin's ULSA (2014) for binary constraint problems.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import Ints, Scalars, view
from ddbench.solvers.kernels.chance import first_state, random_below
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.words import wide

MOST_VERTICES = 8192  # the adjacency matrix takes a byte for each pair

_LANES = 64  # rows are padded to whole vectors
_NO_MOVE = 1 << 40
_VERTEX_BITS, _TIE_BITS = 16, 8  # a move is its change in conflicts, a random tie-break, a vertex


class _Status(Scalars):
    conflicts: int  # the length of `_State.conflicts`
    fewest: int  # the conflicts of the best choice
    time: int
    random: int


class _State(NamedTuple):
    """The vertices are numbered clique by clique."""

    cliques: int
    stride: int
    matrix: Ints  # 1 for each edge between two cliques
    starts: Ints  # by clique: its first vertex
    clique_of: Ints
    choice: Ints  # by clique
    moved_at: Ints  # by clique
    blockers: Ints  # by vertex: its chosen neighbours, modulo 256, which only guides the search
    conflicts: Ints  # pairs of cliques whose choices are adjacent
    best: Ints  # by clique
    status: _Status


class TransversalSearch:
    def __init__(self, graph: Graph, clique_of: NDArray[np.int32], seed: int) -> None:
        self._order = np.argsort(clique_of, kind="stable")
        self._graph, cliques = graph.subgraph(self._order), clique_of[self._order]
        starts = np.concatenate([[0], np.cumsum(np.bincount(cliques))])
        count, stride, choice = len(starts) - 1, -(-graph.n // _LANES) * _LANES, starts[:-1]
        u, v = self._graph.edges[np.not_equal(*cliques[self._graph.edges].T)].T
        matrix = Ints(graph.n * stride, np.uint8)
        rows = matrix.array.reshape(graph.n, stride)
        rows[u, v] = rows[v, u] = 1
        pairs, conflicts = np.argwhere(np.triu(rows[np.ix_(choice, choice)])), Ints(2 * graph.m)
        conflicts[: pairs.size] = pairs.ravel()
        self._state = _State(
            cliques=count,
            stride=stride,
            matrix=matrix,
            starts=Ints.of(starts),
            clique_of=Ints.of(cliques),
            choice=Ints.of(choice),
            moved_at=Ints(count, np.int64),
            blockers=Ints.of(rows[choice].sum(axis=0, dtype=np.uint8), np.uint8),
            conflicts=conflicts,
            best=Ints.of(choice),
            status=_Status(conflicts=len(pairs), fewest=len(pairs), random=first_state(seed)),
        )

    @property
    def size(self) -> int:
        """The best set has at least this many vertices."""
        return self._state.cliques - self._state.status.fewest

    @property
    def best(self) -> list[int]:
        """The best choice, without one end of each of its conflicts."""
        chosen, edges = np.zeros(self._graph.n, bool), self._graph.edges
        chosen[self._state.best.array] = True
        chosen[edges[chosen[edges].all(axis=1), 0]] = False
        return list(self._order[chosen].tolist())

    def run(self, steps: int) -> None:
        _search(self._state, steps)


@kernel
def _search(s: _State, steps: int) -> None:
    status = s.status
    for _ in range(steps):
        if status.conflicts == 0:
            return
        move = _choose_move(s, random_below(status, status.conflicts))
        status.time += 1
        if move < _NO_MOVE:
            _move_to(s, move & (1 << _VERTEX_BITS) - 1)
        if status.conflicts < status.fewest:
            status.fewest = status.conflicts
            for clique in range(s.cliques):
                s.best[clique] = s.choice[clique]


@inline
def _choose_move(s: _State, conflict: int) -> int:
    """Move the end that has waited longer, unless that makes things worse and the other may."""
    older, newer = s.conflicts[2 * conflict], s.conflicts[2 * conflict + 1]
    if s.moved_at[older] > s.moved_at[newer]:
        older, newer = newer, older
    move = _best_move(s, older)
    if move >> _VERTEX_BITS + _TIE_BITS > 0 and s.moved_at[newer] != s.status.time:
        move = min(move, _best_move(s, newer))
    return move


@inline
def _best_move(s: _State, clique: int) -> int:
    current, best = s.choice[clique], _NO_MOVE
    salt, before = random_below(s.status, 1 << 24) | 1, wide(s.blockers[current])
    for v in range(s.starts[clique], s.starts[clique + 1]):
        tie = (v + 1) * salt >> 16 & (1 << _TIE_BITS) - 1
        move = ((s.blockers[v] - before << _TIE_BITS | tie) << _VERTEX_BITS) | v
        best = min(best, _NO_MOVE if v == current else move)
    return best


@inline
def _move_to(s: _State, v: int) -> None:
    clique = s.clique_of[v]
    old, new = view(s.matrix, s.choice[clique] * s.stride), view(s.matrix, v * s.stride)
    s.choice[clique], s.moved_at[clique] = v, s.status.time
    blockers = s.blockers
    for u in range(s.stride):
        blockers[u] += new[u] - old[u]
    kept = 0
    for i in range(s.status.conflicts):
        one, other = s.conflicts[2 * i], s.conflicts[2 * i + 1]
        s.conflicts[2 * kept], s.conflicts[2 * kept + 1] = one, other
        kept += (one != clique) & (other != clique)
    for other in range(s.cliques):
        if new[s.choice[other]]:
            s.conflicts[2 * kept], s.conflicts[2 * kept + 1] = other, clique
            kept += 1
    s.status.conflicts = kept
