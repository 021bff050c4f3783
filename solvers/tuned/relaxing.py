"""The engines that rest on the linear relaxation: its own bound, and the ILP where that is near."""

from __future__ import annotations

import math
from functools import partial
from itertools import count

from ddbench.core.clock import off_the_clock
from ddbench.core.deadline import has_time_for
from ddbench.solvers.engines.mip.pausing import PausingSearch
from ddbench.solvers.engines.mip.rows import model_rows
from ddbench.solvers.engines.relaxation import NANOSECONDS_TO_SWEEP, Relaxation
from ddbench.solvers.engines.turns import take_turn
from ddbench.solvers.paper.ilp import Ilp
from ddbench.solvers.tuned.piece import Piece, Strides
from ddbench.solvers.tuned.subsolvers import run_subsolver

_WORK = 2_000_000  # about four milliseconds
_FIRST_ROUNDS = 2  # of the method, before which its bound says nothing
_WORTHWHILE = 0.05  # of the gap, that it must close to earn the next turn as soon
_FADING = 3  # a stride factor

# The ILP cannot pause before its first relaxation is solved, so it begins once it has earned that.
_FIRST_SECONDS, _SECONDS_FOR_AN_ENTRY = 0.25, 1e-5  # of the matrix
_LIGHT_COLUMN = 10  # entries; past it, each entry costs more in proportion
_LONGER = 3  # each try of a back end that cannot pause

_MOST_SHARE = 1.15  # its time over that of all other engines
_HEAVY_COLUMN = 30  # entries; past it, nodes are so slow that the ILP seldom wins
_NEAR, _FEW_VERTICES = 0.015, 10  # a gap, of the best set and in all, that cuts may well close
_PROGRESS = 0.75  # cuts that bring the gap down to this part of it are working


def relaxation(piece: Piece) -> Strides:
    """Over cliques. It fades with each turn that gains little."""
    search, stride = Relaxation(piece.graph), 1.0
    while _has_time(piece):
        bound = search.bound
        _advance(search, piece)
        is_early = search.rounds < _FIRST_ROUNDS
        stride = 1 if is_early or _has_gained(piece, bound, search) else _FADING * stride
        yield stride


def relaxation_with_cycles(piece: Piece) -> Strides:
    """Odd cycles join when the cliques gain little. They are slow to find, so it goes by rounds."""
    search, stride = Relaxation(piece.graph), 1.0
    while _has_time(piece):
        bound, rounds = search.bound, int(search.rounds) + 1
        while search.rounds < rounds and _has_time(piece):
            _advance(search, piece)
            yield stride
        gains = _has_gained(piece, bound, search)
        stride = _FADING * stride if search.seeks_cycles and not gains else 1
        search.seeks_cycles |= not gains


def _has_time(piece: Piece) -> bool:
    return has_time_for(piece.graph.n + piece.graph.m, NANOSECONDS_TO_SWEEP)


def _advance(search: Relaxation, piece: Piece) -> None:
    take_turn(piece.graph, search.advance, _WORK)
    piece.overall.report_bound(search.bound)


def _has_gained(piece: Piece, bound: int, search: Relaxation) -> bool:
    return bound - search.bound > _WORTHWHILE * (bound - piece.overall.objective)


def ilp(piece: Piece) -> Strides:
    """It earns time while the others work, by how near the bound is, and spends that in turns."""
    solver, account, settings = Ilp(piece.settings.backend), _Account(piece), piece.settings
    yield from account.save(_FIRST_SECONDS)
    if (rows := model_rows(piece.graph, solver.model, lambda: piece.overall.finished)) is None:
        return
    account.column = len(rows.members) / piece.graph.n
    set_up = _SECONDS_FOR_AN_ENTRY * len(rows.members) * max(account.column / _LIGHT_COLUMN, 1)
    for tries in range(1) if solver.can_pause else count():  # or else anew, for ever longer
        first = (_FIRST_SECONDS + set_up) * _LONGER**tries
        yield from account.save(first)
        while not all(run.finished for run in settings.ilps):  # each takes much memory
            yield 1
        settings.close()
        with off_the_clock():
            solver.warm_up(piece.graph)
        seconds = math.inf if solver.can_pause else first
        search = PausingSearch(partial(run_subsolver, solver, piece.graph, piece.run, seconds))
        settings.ilps[piece.overall] = search
        while not search.done:
            yield from account.save(0)
            search.advance(account.credit)
            yield from account.pay()
        settings.close()


class _Account:
    """The seconds that the ILP may spend on a piece."""

    def __init__(self, piece: Piece) -> None:
        self._piece, self.credit, self._spent = piece, 0.0, 0.0
        self.column = 1.0  # the mean number of rows that hold a vertex
        self._last_progress = math.inf, math.inf  # the gap that it left, and the time spent by then

    def save(self, seconds: float) -> Strides:
        """Let the other engines work until more than this is earned."""
        while self.credit <= seconds:
            before = self._piece.seconds
            yield 1
            self.credit += self._share() * (self._piece.seconds - before)

    def pay(self) -> Strides:
        """End the turn in progress, and go on at once, when its length is known."""
        before = self._piece.seconds
        yield 0
        self.credit -= self._piece.seconds - before
        self._spent += self._piece.seconds - before
        if self._gap <= _PROGRESS * self._last_progress[0]:
            self._last_progress = self._gap, max(self._spent, _FIRST_SECONDS)

    @property
    def _size(self) -> int:
        best = self._piece.run.reported
        return 1 if best is None else max(len(best), 1)

    @property
    def _gap(self) -> float:
        """In vertices, less one: the last vertex may well be missing from the best set."""
        run = self._piece.overall
        return max(self._size * (run.bound - run.objective) / max(run.objective, 1) - 1, 1e-9)

    def _share(self) -> float:
        if self._piece.knows_the_optimum:
            return 0
        stalled = max(self._spent / self._last_progress[1], 1)
        within_reach = max(_FEW_VERTICES / stalled**2, 1)  # branching closes far less than cuts
        nearness = min(_NEAR * self._size / self._gap, 1) ** 2 * min(within_reach / self._gap, 1)
        return _MOST_SHARE * nearness * min(_HEAVY_COLUMN / self.column, 1) ** 2
