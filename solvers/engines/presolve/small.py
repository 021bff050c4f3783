"""Solve all small components in one pass, as setting up a search for each would take far longer."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph, Vertices, weights_or_ones
from ddbench.solvers.engines.presolve.components import by_component
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import Lists, lists_of
from ddbench.solvers.kernels.words import bit_of, bits_below, lowest_bit, without_lowest_bit

MOST_VERTICES = 64  # so that a set is one word

_MOST_NODES = 20_000  # a few milliseconds; the engines are faster on a harder component
_NODES_IN_A_SLICE = 200_000
_LEAST_SHARE = 0.01  # of the vertices; fewer do not repay a copy of the rest
_OPEN, _LEFT_OUT, _CHOSEN = range(3)


class _Search(NamedTuple):
    graph_weights: Ints
    order: Ints  # the graph's vertices, component by component
    starts: Ints  # by component
    place: Ints  # by vertex of the graph: where it is in `order`
    fate: Ints  # by vertex of the graph
    rows: Ints  # from here on, of the component at hand
    weights: Ints
    owed: Ints
    free: Ints  # by depth, as are the rest
    branches: Ints
    taken: Ints
    value: Ints


def without_small_components(graph: Graph) -> Reduction:
    order, starts = by_component(graph)
    sizes = np.diff(starts)
    if sizes[sizes <= MOST_VERTICES].sum() <= _LEAST_SHARE * graph.n:
        return Reduction.none(graph)
    place = Ints(graph.n)
    place[order] = np.arange(graph.n)
    weights = Ints.shared(weights_or_ones(graph), np.int64)
    words = (Ints(MOST_VERTICES + 1, np.int64) for _ in _Search._fields[5:])
    fate, lists, done = Ints(graph.n, np.uint8), lists_of(graph), 0
    search = _Search(weights, Ints.shared(order), Ints.shared(starts), place, fate, *words)
    while (done := _solve_some(lists, search, done, len(sizes))) < len(sizes):
        check_time()
    kept, chosen = (np.flatnonzero(fate.array == x).astype(np.int32) for x in (_OPEN, _CHOSEN))

    def undo(vertices: Vertices) -> Vertices:
        return np.sort(np.concatenate([chosen, kept[vertices]]))

    return Reduction(graph.subgraph(kept), graph.weight_of(chosen), kept, undo)


@kernel
def _solve_some(g: Lists, s: _Search, component: int, components: int) -> int:
    """Go on from this component for a slice of time. Returns the next one."""
    work = 0
    while component < components and work < _NODES_IN_A_SLICE:
        first, size = s.starts[component], s.starts[component + 1] - s.starts[component]
        component += 1
        if size > MOST_VERTICES:
            continue
        for i in range(size):
            v = s.order[first + i]
            s.rows[i], s.weights[i] = 0, s.graph_weights[v]
            for arc in range(g.starts[v], g.starts[v + 1]):
                s.rows[i] |= bit_of(s.place[g.targets[arc]] - first)
        best, nodes = _best_set(s, size)
        work += size + nodes
        for i in range(size if nodes < _MOST_NODES else 0):
            s.fate[s.order[first + i]] = _CHOSEN if best & bit_of(i) else _LEFT_OUT
    return component


@inline
def _best_set(s: _Search, size: int) -> tuple[int, int]:
    """By depth-first branch and bound. Returns the set and the number of nodes."""
    best = best_value = depth = nodes = 0
    s.free[0] = s.branches[0] = bits_below(size)
    while depth >= 0 and nodes < _MOST_NODES:
        if not s.branches[depth]:
            depth -= 1
            continue
        v = lowest_bit(s.branches[depth])
        s.branches[depth] ^= bit_of(v)
        s.free[depth] ^= bit_of(v)
        depth, nodes = depth + 1, nodes + 1
        s.free[depth] = s.free[depth - 1] & ~s.rows[v]
        s.taken[depth] = s.taken[depth - 1] | bit_of(v)
        s.value[depth] = s.value[depth - 1] + s.weights[v]
        if s.value[depth] > best_value:
            best, best_value = s.taken[depth], s.value[depth]
        s.branches[depth] = _uncovered(s, s.free[depth], best_value - s.value[depth])
    return best, nodes


@inline
def _uncovered(s: _Search, left: int, budget: int) -> int:
    """The vertices left once cliques have shared out `budget`. A better set needs one of them."""
    rest = left
    while rest:
        s.owed[lowest_bit(rest)], rest = s.weights[lowest_bit(rest)], without_lowest_bit(rest)
    while left and budget:
        clique, joinable, share = 0, left, min(budget, s.owed[lowest_bit(left)])
        while joinable:
            v = lowest_bit(joinable)
            clique, joinable = clique | bit_of(v), joinable & s.rows[v]
        budget -= share
        while clique:
            v, clique = lowest_bit(clique), without_lowest_bit(clique)
            s.owed[v] -= share
            left ^= bit_of(v) if s.owed[v] <= 0 else 0
    return left
