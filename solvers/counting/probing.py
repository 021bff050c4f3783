"""What repeated runs of the solver can tell: the vertices in play, and the next best sets."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, filterfalse
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.core.clock import off_the_clock
from ddbench.core.deadline import check_time, seconds_left
from ddbench.core.graph import Graph, weights_or_ones
from ddbench.core.interface import Run, TargetReachedError
from ddbench.core.weights import MAX_TOTAL
from ddbench.problems.independent_set import IndependentSet
from ddbench.problems.problem import Request
from ddbench.problems.vertex_sets import Members, VertexSetProblem, neighbours_among
from ddbench.solvers.counting.product import Rows
from ddbench.solvers.engines.presolve.components import by_component

_FREE, _TAKEN, _BANNED = 0, 1, -1
_MOST_PROBED = 2000  # vertices; a few runs with weights cost less than one for each of more
_SETS = IndependentSet()


class _Subproblem(NamedTuple):
    """It gives its parent's first `place` pivots the fate `usual`, and the next one the other."""

    parent: NDArray[np.int8]
    pivots: NDArray[np.intp]
    usual: int
    place: int
    answer: Members | None = None  # the parent's best set, if that still holds away from the pivot
    is_new: bool = True  # it is not solved yet, and stands for its siblings of lower places too


def best_set(graph: Graph, problem: VertexSetProblem = _SETS) -> NDArray[np.int32]:
    """A solution from the default solver. It is optimal, unless the problem has a target."""
    with off_the_clock():  # late, as most counts do without it
        from ddbench.solvers.tuned.solver import HybridTuned

    solver = HybridTuned()._for(problem.name, graph)
    asked, seconds = problem.formulate(graph, solver.problem), seconds_left()
    run = Run(asked.goal(), None if seconds == math.inf else seconds)
    with suppress(TargetReachedError):
        if not run.finished:
            solver.solve(asked.data, run)
    check_time()
    if run.bound > run.objective and not run.is_reached:
        raise RuntimeError("the solver stopped with no proof")
    return np.array(asked.from_solver(run.solution or []), np.int32)


def in_play(graph: Graph) -> Members:
    """Some vertices that hold every optimal independent set. The weights are not negative."""
    weights, seen, refuted = weights_or_ones(graph), np.zeros(graph.n, bool), list[int]()
    optimum = graph.weight_of(found := best_set(graph))
    seen[found] = True
    scale = min(graph.n + 1, (MAX_TOTAL - graph.n) // max(int(weights.sum()), 1))
    while graph.n > _MOST_PROBED and scale:
        # The others get a bonus. If the best set then has none of them, no optimal set has.
        if seen[found := best_set(graph.with_weights(scale * weights + ~seen))].all():
            return seen
        seen[found] = True
    for v in filterfalse(seen.__getitem__, np.argsort(-graph.degrees).tolist()):
        found = best_set(graph, IndependentSet(request=Request((v,), (*refuted,), optimum)))
        if graph.weight_of(found) == optimum:
            seen[found] = True
        else:
            refuted.append(v)
    return seen


def ranked_sets(graph: Graph, optimum: int | None = None) -> Iterator[Rows]:
    """The maximal independent sets, best first and one in a batch, or all that have the `optimum`.

    This is Lawler's method. Among ties the newest subproblem is first, which keeps the queue short.
    """
    weights, tick = weights_or_ones(graph), count(0, -1)
    is_needed = (weights > 0) | (optimum is None)  # no set is wanted that such a vertex could join
    root = _Subproblem(np.zeros(graph.n, np.int8), np.arange(0), _TAKEN, 0)
    queue = [(-math.inf if optimum is None else -optimum, 0, root)]

    def push(bound: float, subproblem: _Subproblem) -> None:
        if subproblem.place >= 0 and (optimum is None or bound >= optimum):
            heapq.heappush(queue, (-bound, next(tick), subproblem))

    while queue:
        key, _, node = heapq.heappop(queue)
        if node.is_new:
            push(-key, node._replace(place=node.place - 1))
        fates = node.parent.copy()
        fates[node.pivots[: node.place]] = node.usual
        fates[node.pivots[node.place : node.place + 1]] = -node.usual
        free = (fates == _FREE) & ~_near(graph, taken := fates == _TAKEN)
        if (is_needed & ~_near(graph, taken | free)).any():
            continue
        chosen, rest = taken.copy(), np.flatnonzero(free)
        if node.answer is None:
            chosen[_best_among(graph, rest)] = True
        else:
            chosen |= node.answer & free
            for pivot in node.pivots[node.place : node.place + 1]:
                chosen[piece := _piece_around(graph, pivot, rest)] = False
                chosen[_best_among(graph, piece)] = True
        joiners, value = ~_near(graph, chosen), int(weights[chosen].sum())
        if value < -key:  # its turn comes later, and to solve it again then saves memory
            push(value, node._replace(is_new=False))
        elif not len(rest):
            yield np.flatnonzero(chosen).astype(np.int32)[None]
        elif (is_lonely := joiners & is_needed).any():
            v = int(is_lonely.argmax())  # it, or a neighbour, must be taken
            pivots = np.append(v, graph.neighbours(v))
            push(value, _Subproblem(fates, pivots[free[pivots]], _BANNED, free[pivots].sum() - 1))
        else:
            pivots = np.flatnonzero(chosen & free) if (chosen & free).any() else rest[:1]
            # Once a few scattered pivots are taken, the rest of a sparse graph is in small pieces.
            pivots = np.random.RandomState(0).permutation(pivots)
            push(value, _Subproblem(fates, pivots, _TAKEN, len(pivots), chosen))


def _best_among(graph: Graph, vertices: NDArray[np.intp]) -> NDArray[np.intp]:
    return vertices[best_set(graph.subgraph(vertices))] if len(vertices) else vertices


def _piece_around(graph: Graph, vertex: int, others: NDArray[np.intp]) -> NDArray[np.intp]:
    """Those of the others that a path among them joins to the vertex."""
    order, starts = by_component(graph.subgraph(np.append(vertex, others)))
    end = starts.searchsorted(order.argmin(), side="right")
    piece = np.sort(order[starts[end - 1] : starts[end]])
    return others[piece[1:] - 1]


def _near(graph: Graph, members: Members) -> Members:
    """These vertices and their neighbours."""
    return members | (neighbours_among(graph, members) > 0)
