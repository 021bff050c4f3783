"""Counts and lists of solutions, in the terms of the problem and the labels of the graph."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

import numpy as np

from ddbench.core.deadline import at_most
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph, weights_or_ones
from ddbench.core.sense import Sense, Value
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.solvers.counting.optima import best_maximal_sets, optimal_sets
from ddbench.solvers.counting.product import PAD, Optima, Rows, rows_of

Labels = tuple[Hashable, ...]

# A power of two has so many steps that thirds, tenths and the like are whole ones, and tie.
_STEPS = math.lcm(*range(1, 17), 10**4)
_BITS = 46  # of the heaviest weight; the rest of a float may be the noise of arithmetic
_WIDEST_RANGE = 1e6  # of a weight over the best solution, which leaves that about seven digits


@dataclass(frozen=True)
class Count:
    """`status` is "counted", or else "timeout" or "memout", and all other fields are then None."""

    status: Literal["counted", "timeout", "memout"]
    optimum: Value | None = None
    count: int | None = None  # of the optimal solutions
    holding: dict[Hashable, int] | None = field(default=None, repr=False)  # those with each vertex

    def __repr__(self) -> str:
        count = self.count and Decimal(self.count)  # an int refuses to print over 4,300 digits
        return f"Count(status={self.status!r}, optimum={self.optimum}, count={count})"


class Question:
    """The cliques or independent sets of the free vertices stand for the solutions."""

    def __init__(self, problem: VertexSetProblem, graph: Graph, best: int | None = None) -> None:
        """With `best`, so many maximal solutions are wanted, in place of the optimal ones."""
        self._problem, self._graph, self._best = problem, graph, best
        taken, is_free = (problem if best else problem.sharpened(graph)).decided(graph)
        if graph.weights is not None and not best:
            is_free &= graph.weights >= 0
        self._taken, self._kept = taken.nonzero()[0], is_free.nonzero()[0]
        free = graph if len(self._kept) == graph.n else graph.subgraph(self._kept)
        self._free = _in_steps(free) if free.has_floats else free

    def count(self, seconds: float) -> Count:
        problem, graph = self._problem, self._graph
        with suppress(MemoryError):
            with at_most(seconds):
                optima = optimal_sets(self._free, cliques=problem.in_complement, to_count=True)
                holding = np.zeros(graph.n, object)
                count, holding[self._kept] = optima.tally()
                holding[self._taken] = count
                shown = holding if problem.sense is Sense.MAX else count - holding
                by_label = dict(zip(graph.labels, shown.tolist(), strict=True))
                return Count("counted", self._optimum(optima), count, by_label)
            return Count("timeout")
        return Count("memout")

    def _optimum(self, optima: Optima) -> Value:
        problem, graph = self._problem, self._graph
        if graph.has_floats:  # only a solution shows its worth with no rounding
            first = self._solutions(next(optima.batches())[:1])
            return problem.worth(graph, first[first != PAD])
        of_set = optima.value + graph.weight_of(self._taken)
        return graph.unscaled(problem.swap_value(of_set, int(weights_or_ones(graph).sum())))

    def batches(self) -> Iterator[Iterable[Labels]]:
        names, n = self._graph.labels, self._graph.n
        are_numbers = isinstance(names, range) and names == range(n)
        labels = np.fromiter(() if are_numbers else names, object)
        cliques = self._problem.in_complement
        if self._best:
            found = self._unless_blurred(best_maximal_sets(self._free, self._best, cliques=cliques))
        else:
            found = optimal_sets(self._free, cliques=cliques, to_count=False).batches()
        for batch in found:
            for rows in _by_size(self._solutions(batch)):
                yield _tuples(rows if are_numbers else labels.take(rows))

    def _unless_blurred(self, ranked: Iterator[Rows]) -> Iterator[Rows]:
        """Floats are rounded by the heaviest, and a maximal set may have to hold any vertex."""
        for place, batch in enumerate(ranked):
            if place == 0 and self._graph.has_floats:
                sizes, first = np.abs(weights_or_ones(self._graph)), self._solutions(batch)
                least = sizes[sizes > 0].min(initial=math.inf)
                scale = max(sizes[first[first != PAD]].sum(), least)
                for v in self._kept[sizes[self._kept] / _WIDEST_RANGE > scale]:
                    raise InputError(
                        f"the weight of vertex {self._graph.labels[v]!r} dwarfs the best solution, "
                        f"so the others cannot be ranked; settle it with include or exclude"
                    )
            yield batch

    def _solutions(self, sets: Rows) -> Rows:
        if len(self._kept) < self._graph.n:
            taken = np.tile(self._taken, (len(sets), 1))
            sets = np.hstack([np.append(self._kept, PAD)[sets], taken])
        if self._problem.sense is Sense.MAX:
            return sets
        others = np.ones((len(sets), self._graph.n + 1), bool)  # the last column takes the padding
        np.put_along_axis(others, sets, False, axis=1)
        return rows_of(others[:, :-1])


def _by_size(sets: Rows) -> list[Rows]:
    """Those of each size, sorted and with no padding."""
    rows = np.sort(sets)
    if not np.count_nonzero(rows[:, :1] == PAD):
        return [rows]
    padding = np.count_nonzero(rows == PAD, axis=1)
    return [rows[padding == start, start:] for start in np.unique(padding)]


def _tuples(rows: Rows) -> Iterable[Labels]:
    """The fewer lists are made on the way, the faster."""
    is_tall = 0 < rows.shape[1] < len(rows)
    return zip(*rows.T.tolist(), strict=True) if is_tall else map(tuple, rows.tolist())


def _in_steps(graph: Graph) -> Graph:
    """The graph with its floats rounded to the nearest whole weights of the same sign."""
    floats, bits = weights_or_ones(graph), min(_BITS, 60 - graph.n.bit_length())
    exponent = bits - _STEPS.bit_length() - math.frexp(np.abs(floats).max(initial=0))[1]
    steps = np.rint(np.ldexp(floats, exponent) * _STEPS)
    return graph.with_weights(np.where(steps == 0, np.sign(floats), steps).astype(np.int64))
