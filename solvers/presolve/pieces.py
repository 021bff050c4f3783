"""The components of a kernel, each with a run of its own, and their sum in the user's run."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator

import numpy as np

from ddbench.core.clock import wall_seconds
from ddbench.core.graph import Graph, Vertices
from ddbench.core.interface import Run
from ddbench.solvers.presolve.reduction import Reduction
from ddbench.solvers.turns import Turns

_REPORT_PAUSE = 20  # times as long as the last report of a set took


class Pieces:
    """The groups are sets of the kernel's vertices with no edge between any two of them."""

    def __init__(self, reduction: Reduction, groups: list[Vertices], run: Run) -> None:
        kernel = reduction.graph
        self._kernel, self._groups = kernel, sorted(groups, key=len)
        self._lift, self._run = reduction.lift, run
        self._chosen = np.zeros(kernel.n, bool)
        self._size = reduction.offset
        self._bound = reduction.offset + kernel.weight_of(range(kernel.n))
        self._next_report = -math.inf

    def solve(self, start: list[int], task: Callable[[Graph, Run], Turns]) -> None:
        """Give each piece a turn in rotation, so that a time-out finds them all bounded."""
        self._chosen[start] = True
        self._size += self._kernel.weight_of(start)
        self._report()
        waiting: deque[tuple[Run, Turns]] = deque()
        unopened = ((piece, task(graph, piece)) for graph, piece in self._open())
        try:
            while self._size < self._bound and not self._run.finished:
                if (
                    turn := next(unopened, None) or (waiting.popleft() if waiting else None)
                ) is None:
                    break  # every search has given up
                piece, turns = turn
                goes_on = piece.objective < piece.bound and next(turns, False) is None
                if goes_on and piece.objective < piece.bound:
                    waiting.append(turn)
                self._report(when_due=True)
        finally:
            self._report()

    def _open(self) -> Iterator[tuple[Graph, Run]]:
        for group, graph in zip(self._groups, _subgraphs(self._kernel, self._groups), strict=True):
            yield graph, self._run_for(group, graph)

    def _run_for(self, group: Vertices, graph: Graph) -> Run:
        start = np.flatnonzero(self._chosen[group]).tolist()
        size, bound = graph.weight_of(start), graph.weight_of(range(graph.n))

        def add_change(piece: Run) -> None:
            nonlocal size, bound
            if piece.objective > size:
                chosen = np.zeros(len(group), bool)
                chosen[piece.solution] = True
                self._chosen[group] = chosen
                self._size += piece.objective - size
            self._bound -= bound - piece.bound
            size, bound = piece.objective, piece.bound
            self._report(when_due=True)

        run = self._run
        piece = Run(
            graph.n, run.remaining, run.seed, add_change, weights=graph.weights, threads=run.threads
        )
        piece.stats = run.stats
        piece.report_set(start)
        return piece

    def _report(self, when_due: bool = False) -> None:
        """Lifting takes time linear in the whole graph, so a large one is reported rarely."""
        began = wall_seconds()
        if when_due and began < self._next_report:
            return
        if self._size > self._run.objective:
            self._run.report_set(self._lift(np.flatnonzero(self._chosen)))
        self._run.report_bound(self._bound)
        self._next_report = began + _REPORT_PAUSE * (wall_seconds() - began)


def _subgraphs(graph: Graph, groups: list[Vertices]) -> Iterator[Graph]:
    """The subgraph of each group, when no edge joins two of them, in one pass over the edges."""
    if len(groups) == 1:
        yield graph
        return
    place = np.argsort(np.concatenate(groups))
    edges = Graph(graph.n, place[graph.edges]).edges
    starts = np.cumsum([0, *map(len, groups)])
    cuts = np.searchsorted(edges[:, 0], starts)
    for i, group in enumerate(groups):
        weights = None if graph.weights is None else graph.weights[group]
        yield Graph(len(group), edges[cuts[i] : cuts[i + 1]] - starts[i], weights=weights)
