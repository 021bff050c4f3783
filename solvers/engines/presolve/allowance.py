"""How much of a time limit presolve may take."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager

from ddbench.core.deadline import has_time_for, seconds_left
from ddbench.core.graph import Graph
from ddbench.solvers.engines.greedy import has_large_cliques

_KEPT_FOR_THE_SEARCH, _KEPT_BY_THE_LP = 0.8, 0.5
_NANOSECONDS_TO_SET_UP = 200  # for each vertex and edge: to load the graph, and to pack the rest


class Allowance:
    """The time for one round of reductions after another. A round must pay its way.

    It may go on while the search after it would still have most of the time, for each vertex that
    is left, that it would have had without the round. So a round that removes nothing gets a fifth
    of the time, and one that is about to remove everything gets it all.
    """

    def __init__(self) -> None:
        self._seconds, self._is_spent, self._kept = math.inf, False, _KEPT_FOR_THE_SEARCH

    def begins(self, graph: Graph) -> bool:
        """Whether to begin a round. Later rounds are slower, so none follows one that was cut."""
        self._graph, self._seconds = graph, seconds_left()
        return not self._is_spent and has_time_for(graph.n + graph.m, _NANOSECONDS_TO_SET_UP)

    def is_spent(self, removed: int, n: int) -> bool:
        """Whether to stop the round, which has removed so many of its n vertices."""
        if self._seconds < math.inf:
            fraction_left = 1 - removed / max(n, 1)
            self._is_spent |= seconds_left() < self._kept * fraction_left * self._seconds
        return self._is_spent

    @contextmanager
    def for_the_lp(self) -> Iterator[None]:
        """The LP rule removes nothing until it ends, and then it may remove all. So it gets half.

        But it fixes vertices only where a set holds half of the weight, which cliques may rule out.
        """
        if self._seconds < math.inf and not has_large_cliques(self._graph):
            self._kept = _KEPT_BY_THE_LP
        yield
        self._kept = _KEPT_FOR_THE_SEARCH
