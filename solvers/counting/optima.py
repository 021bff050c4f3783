"""Which method counts or lists the optimal sets of a graph.

Presolve's reductions keep one optimal set and lose others, so none is used. A graph falls into
components, and on each the search and the diagram take turns. If neither ends, the solver finds the
vertices that no optimal set holds, and what is left usually falls apart. Turns are measured in
work, so a graph always gives its sets in the same order.
"""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import islice, pairwise

import numpy as np

from ddbench.core.deadline import check_time
from ddbench.core.graph import Graph, weights_or_ones
from ddbench.core.weights import MAX_TOTAL
from ddbench.problems.clique import Clique
from ddbench.problems.vertex_sets import Members
from ddbench.solvers.counting.probing import best_set, in_play, ranked_sets
from ddbench.solvers.counting.product import Counts, Optima, Product, Rows
from ddbench.solvers.counting.search import CliqueLister
from ddbench.solvers.counting.tracing import Traced
from ddbench.solvers.engines.presolve.components import by_component

_DENSE = 0.25  # from this density on, the search is as good for independent sets as the solver
_MOST_SEARCHED, _MOST_SEARCHED_DEGREE = 300, 20  # on more vertices of lower degree it is hopeless
_SEARCH_TURNS, _DIAGRAM_TURNS = 30, 200  # before the solver is asked
_FIRST_BYTES, _MOST_BYTES = 2**26, 2**30  # of a diagram: before the first set is listed, and later
_LARGE_COMPLEMENT = 10**7  # edges; it would take about as much
_TINY = 40  # vertices; a search usually ends before their components would be found
_MOST_KEPT = 2**14  # sets; more are found again when they are listed
_EMPTY_SET = np.empty((1, 0), np.int32)


def optimal_sets(graph: Graph, *, cliques: bool, to_count: bool) -> Optima:
    """The best cliques or independent sets, under weights that are not negative."""
    if cliques and graph.density < 1 - _DENSE:
        return _Searched(graph, to_count).with_optimum()
    if graph.n <= _TINY:
        search = _Searched(graph if cliques else graph.complement(), to_count)
        if search.advance(1):
            return search
    graph = graph.complement() if cliques else graph
    return _by_components(graph, np.ones(graph.n, bool), to_count=to_count, may_shrink=True)


def best_maximal_sets(graph: Graph, count: int, *, cliques: bool) -> Iterator[Rows]:
    """So many maximal cliques or independent sets, best first and one in a batch."""
    is_dense = graph.density < 1 - _DENSE if cliques else graph.density > _DENSE
    sets = graph.complement() if cliques and not is_dense else graph
    if graph.n and (is_dense or not _is_hopeless(sets)):
        searched = graph if cliques else graph.complement()
        lister = CliqueLister(searched, -MAX_TOTAL, only_maximal=True)
        best, turns = list[tuple[int, list[int]]](), 0
        while not lister.done and (is_dense or (turns := turns + 1) < _DIAGRAM_TURNS + count):
            values, rows = lister.advance()
            for found in zip(values.tolist(), rows.tolist(), strict=True):
                (heapq.heappush if len(best) < count else heapq.heappushpop)(best, found)
            if len(best) == count:
                lister.status.floor = best[0][0] + 1
        if lister.done:
            return (np.array([row], np.int32) for _, row in sorted(best, reverse=True))
    return islice(ranked_sets(sets), count)


def warm_up(weighted: bool) -> None:
    """Load all but the solver."""
    edge = Graph(2, [(0, 1)], weights=[1, 1] if weighted else None)
    optimal_sets(edge, cliques=False, to_count=True)
    list(Traced(edge, _MOST_BYTES).turns(math.inf))


def _by_components(graph: Graph, kept: Members, *, to_count: bool, may_shrink: bool) -> Product:
    """Only the `kept` vertices are used. Components that are numbered alike share their work."""
    names = np.flatnonzero(kept).astype(np.int32)
    inner = graph if kept.all() else graph.subgraph(names)
    is_fixed = (inner.degrees == 0) & (weights_or_ones(inner) > 0)
    order, starts = by_component(inner)
    # In this numbering each component's edges lie together, so none needs a pass over them all.
    inner, shapes = inner.subgraph(order) if len(starts) > 2 else inner, defaultdict(list)
    rows = pairwise(np.searchsorted(inner.edges[:, 0], starts).tolist())
    for (first, last), (low, high) in zip(pairwise(starts.tolist()), rows, strict=True):
        if not is_fixed[order[first]]:
            weights = b"" if inner.weights is None else inner.weights[first:last].tobytes()
            shapes[(inner.edges[low:high] - first).tobytes(), weights].append(order[first:last])
    parts = []
    for (edges, weights), copies in shapes.items():
        piece = Graph(len(copies[0]), np.frombuffer(edges, np.int32).reshape(-1, 2))
        piece = piece.with_weights(np.frombuffer(weights, np.int64)) if weights else piece
        parts.append((_connected(piece, to_count=to_count, may_shrink=may_shrink), names[copies]))
    return Product(graph, names[is_fixed], parts)


def _connected(graph: Graph, *, to_count: bool, may_shrink: bool) -> Optima:
    search = None if _is_hopeless(graph) else _Searched(graph.complement(), to_count)
    if search and search.advance(1 + _SEARCH_TURNS * (graph.density > _DENSE / 2)):
        return search
    is_last_hope = to_count and (not may_shrink or graph.density > _DENSE)
    traced = Traced(graph, _FIRST_BYTES if may_shrink and not to_count else _MOST_BYTES)
    for _ in traced.turns(math.inf if is_last_hope else _DIAGRAM_TURNS + graph.n // 100):
        check_time()
        if search and search.advance(1):
            return search
    if traced.is_complete:
        return traced
    del traced
    if search is None and not to_count:
        return _Solved(graph, may_shrink=may_shrink)
    if may_shrink and graph.density <= _DENSE:
        return _by_components(graph, in_play(graph), to_count=to_count, may_shrink=False)
    if search is None and graph.non_edges > _LARGE_COMPLEMENT:
        raise MemoryError
    return (search or _Searched(graph.complement(), to_count)).with_optimum()


def _is_hopeless(graph: Graph) -> bool:
    is_thin = graph.mean_degree < max(_MOST_SEARCHED_DEGREE, graph.n / 50)
    return graph.n > _MOST_SEARCHED and is_thin


class _Searched:
    """The best cliques of a graph. They are counted as the search comes to them."""

    def __init__(self, graph: Graph, to_count: bool) -> None:
        self._graph, self._to_count, self._lister = graph, to_count, CliqueLister(graph, floor=0)
        self.value, self._count, self._kept = 0, 1, [_EMPTY_SET]
        self._holding = np.zeros(graph.n + 1, np.int64)  # the first counts the padding

    def advance(self, turns: float) -> bool:
        """Returns whether the search is done."""
        while not self._lister.done and (turns := turns - 1) >= 0:
            values, rows = self._lister.advance()
            self._raise_floor(int(values[0]) if len(values) else 0)  # they all weigh the same
            self._count += len(rows)
            if self._to_count:
                np.add.at(self._holding, rows.ravel() + 1, 1)
            if self._count <= _MOST_KEPT:
                self._kept += [rows] if len(rows) else []
            elif not self._to_count:
                self._lister.status.floor = self.value + 1
        return self._lister.done

    def with_optimum(self) -> _Searched:
        if not self.advance(_SEARCH_TURNS):
            self._raise_floor(self._graph.weight_of(best_set(self._graph, Clique())))
        return self

    def _raise_floor(self, floor: int) -> None:
        if floor > self.value:
            self.value = self._lister.status.floor = floor
            self._count, self._kept, self._holding[:] = 0, [], 0

    def tally(self) -> tuple[int, Counts]:
        self.advance(math.inf)
        return self._count, self._holding[1:].astype(object)

    def batches(self) -> Iterator[Rows]:
        if self._lister.done and self._count <= _MOST_KEPT:
            yield from self._kept
            return
        yield from [_EMPTY_SET] * (self.value == 0)
        lister = CliqueLister(self._graph, self.value)
        while not lister.done:
            if len(rows := lister.advance()[1]):
                yield rows


class _Solved:
    """The sets of a graph that only the solver can close.

    First come those that differ from its answer by swaps. They lie in a part of the graph that
    falls into small pieces, so they come at once, and on a large graph they seldom run out.
    """

    def __init__(self, graph: Graph, *, may_shrink: bool) -> None:
        self._graph, self._may_shrink, self._best = graph, may_shrink, best_set(graph)
        self.value = graph.weight_of(self._best)

    def batches(self) -> Iterator[Rows]:
        graph, is_near = self._graph, self._within_a_swap
        if is_near.all():
            yield from self._every_set()
            return
        yield from _by_components(graph, is_near, to_count=False, may_shrink=False).batches()
        is_far = np.append(~is_near, False)  # the last is for the padding
        yield from filter(len, (rows[is_far[rows].any(axis=1)] for rows in self._every_set()))

    def tally(self) -> tuple[int, Counts]:
        raise NotImplementedError("this stands in only for listing")

    def _every_set(self) -> Iterator[Rows]:
        return self._shrunk.batches() if self._may_shrink else ranked_sets(self._graph, self.value)

    @cached_property
    def _within_a_swap(self) -> Members:
        """The solver's set, and each vertex that could replace its neighbours there at no loss."""
        weights, held = weights_or_ones(self._graph), np.zeros(self._graph.n, np.int64)
        held[self._best] = weights[self._best]
        lost = held.copy()
        np.add.at(lost, self._graph.edges, held[self._graph.edges[:, ::-1]])
        return np.equal(lost, weights)

    @cached_property
    def _shrunk(self) -> Optima:
        return _by_components(self._graph, in_play(self._graph), to_count=False, may_shrink=False)
