"""The components of a kernel, each with a run of its own, and their sum in the user's run."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ddbench.core.clock import cpu_seconds, wall_seconds
from ddbench.core.deadline import at_most
from ddbench.core.graph import Graph, Vertices, as_array
from ddbench.core.interface import Run, Solution
from ddbench.core.weights import Weights
from ddbench.solvers.engines.greedy import first_answer
from ddbench.solvers.engines.presolve.reduction import Reduction
from ddbench.solvers.engines.turns import Turns
from ddbench.solvers.runs import child_run

_REPORT_PAUSE = 20  # times as long as the last report of a set took
_REPORTS_IN_RESERVE = 6  # the search ends this many before the limit, for a last slice and report
_NEGLIGIBLE = 0.01  # seconds


class _Group(NamedTuple):
    vertices: Vertices
    value: int  # of the first set
    bound: int  # the first one


class Pieces:
    """The groups are sets of the kernel's vertices with no edge between any two of them."""

    def __init__(
        self, reduction: Reduction, groups: list[Vertices], start: Solution, run: Run
    ) -> None:
        kernel = self._kernel = reduction.graph
        self._lift, self._run = reduction.lift, run
        self._chosen = np.zeros(kernel.n, bool)
        self._chosen[start] = True
        values = np.where(self._chosen, 1 if kernel.weights is None else kernel.weights, 0)
        shares = first_answer(kernel).shares
        self._size = reduction.offset + int(values.sum())
        self._bound = reduction.offset + int(shares.sum())
        self._groups = _open_groups(groups, values, shares)
        self._next_report, self._reserve = -math.inf, 0.0

    def solve(self, search: Callable[[Graph, Run], Turns], rival: Iterable[object] = ()) -> None:
        """Give each piece a turn in rotation, so that a time-out finds them all bounded.

        `rival` is a search on the whole graph, which gets a turn after each of theirs.
        """
        began = cpu_seconds()
        self._report()
        self._reserve = max(_REPORTS_IN_RESERVE * (cpu_seconds() - began) - _NEGLIGIBLE, 0)
        try:
            with at_most(self._seconds_left):
                self._rotate(search, iter(rival))
        finally:
            self._report()

    @property
    def _seconds_left(self) -> float:
        return self._run.remaining - self._reserve

    def _rotate(self, search: Callable[[Graph, Run], Turns], rival: Iterator[object]) -> None:
        waiting: deque[tuple[Run, Turns]] = deque()
        unopened = ((piece, search(graph, piece)) for graph, piece in self._open())
        while self._size < self._bound and not self._run.finished and self._seconds_left > 0:
            if (turn := next(unopened, None) or (waiting.popleft() if waiting else None)) is None:
                return  # every search has given up
            piece, turns = turn
            goes_on = piece.objective < piece.bound and next(turns, False) is None
            if goes_on and piece.objective < piece.bound:
                waiting.append(turn)
            self._report(when_due=True)
            next(rival, None)

    def _open(self) -> Iterator[tuple[Graph, Run]]:
        graphs = _subgraphs(self._kernel, [group.vertices for group in self._groups])
        for group, graph in zip(self._groups, graphs, strict=True):
            yield graph, self._run_for(group, graph)

    def _run_for(self, group: _Group, graph: Graph) -> Run:
        """The piece is told its first bound only once it is met, as engines go by their own."""
        size, bound = group.value, group.bound

        def add_change(piece: Run) -> None:
            nonlocal size, bound
            if piece.incumbent > size:
                chosen = np.zeros(graph.n, bool)
                chosen[as_array(piece.reported)] = True
                self._chosen[group.vertices] = chosen
                self._size, size = self._size + piece.incumbent - size, piece.incumbent
            if piece.bound < bound:
                self._bound, bound = self._bound - bound + piece.bound, piece.bound
            if size == bound:
                piece.report_bound(bound)
            self._report(when_due=True)

        piece = child_run(self._run, graph, add_change, seconds=self._seconds_left)
        if self._run.cutoff is not None:
            # It must make up what the others lack even at their bounds.
            piece.cutoff = self._run.cutoff - (self._bound - bound)
        piece.report_set(np.flatnonzero(self._chosen[group.vertices]))
        return piece

    def _report(self, when_due: bool = False) -> None:
        """Lifting takes time linear in the whole graph, so a large one is reported rarely."""
        began = wall_seconds()
        if when_due and began < self._next_report:
            return
        if self._size > self._run.incumbent:
            self._run.report_set(self._lift(np.flatnonzero(self._chosen)))
        self._run.report_bound(self._bound)
        self._next_report = began + _REPORT_PAUSE * (wall_seconds() - began)


def _open_groups(groups: list[Vertices], values: Weights, shares: Weights) -> list[_Group]:
    """Those whose first set is below their first bound, from the smallest."""
    groups = sorted(filter(len, groups), key=len)
    if not groups:
        return []
    vertices, starts = np.concatenate(groups), np.cumsum([0, *map(len, groups[:-1])])
    sums = (np.add.reduceat(each[vertices], starts).tolist() for each in (values, shares))
    return [_Group(*group) for group in zip(groups, *sums, strict=True) if group[1] < group[2]]


def _subgraphs(graph: Graph, groups: list[Vertices]) -> Iterator[Graph]:
    """The subgraph of each group, when no edge leaves any of them, in one pass over the edges."""
    if len(groups) <= 1:
        yield from (graph if len(group) == graph.n else graph.subgraph(group) for group in groups)
        return
    edges = graph.subgraph(np.concatenate(groups)).edges
    starts = np.cumsum([0, *map(len, groups)])
    cuts = np.searchsorted(edges[:, 0], starts)
    for i, group in enumerate(groups):
        weights = None if graph.weights is None else graph.weights[group]
        yield Graph(len(group), edges[cuts[i] : cuts[i + 1]] - starts[i], weights=weights)
