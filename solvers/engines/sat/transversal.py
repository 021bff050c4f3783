"""Decide by clause learning whether a set has a vertex in every clique of a partition."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solution
from ddbench.solvers.engines.sat.encoding import Encoding
from ddbench.solvers.engines.sat.formula import with_clauses, without_links, without_padding
from ddbench.solvers.engines.sat.search import SatSearch, turns_of


class Transversal:
    """`start` is a set whose vertices are tried first. The run only counts the conflicts."""

    def __init__(
        self, graph: Graph, clique_of: NDArray[np.int32], start: Solution, run: Run
    ) -> None:
        self._graph, self._clique_of, self._run = graph, clique_of, run
        self._encoding = Encoding(graph, clique_of)
        self._short = without_links(without_padding(without_padding(self._encoding.formula, 3), 2))
        self._search = SatSearch(self._short, self._encoding.assignment(start))
        self.solution: list[int] | None = None  # if there is one, once the turns have ended

    def turns(self) -> Iterator[float]:
        yield from turns_of(self._search, self._graph, self._run)
        if (model := self._search.model) is None:
            return
        # The links get their values once all other variables have theirs.
        variables = np.flatnonzero(np.bincount(self._short.literals >> 1))
        units = 2 * variables + ~model[variables]
        whole = SatSearch(with_clauses(self._encoding.formula, units), model)
        yield from turns_of(whole, self._graph, self._run)
        assert whole.model is not None
        self.solution = self._encoding.solution(whole.model)

    def most_troubled(self) -> list[int]:
        """The cliques, from that whose variables were in the most conflicts of late."""
        activity = self._search.activity[self._encoding.literal_of >> 1]
        least = np.full(self._clique_of.max() + 1, np.iinfo(np.int64).max)
        np.minimum.at(least, self._clique_of, activity)
        return list(np.argsort(-least, kind="stable").tolist())
