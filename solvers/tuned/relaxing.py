"""The engines that rest on the linear relaxation: its own bound, and the ILP where that is near."""

from __future__ import annotations

import math
from functools import partial
from itertools import count

from ddbench.core.clock import off_the_clock, wall_seconds
from ddbench.solvers.engines.mip.pausing import PausingSearch
from ddbench.solvers.engines.relaxation import Relaxation
from ddbench.solvers.engines.turns import take_turn
from ddbench.solvers.paper.ilp import Ilp
from ddbench.solvers.tuned.piece import Piece, Strides
from ddbench.solvers.tuned.subsolvers import run_subsolver

_WORK = 2_000_000  # about four milliseconds
_WORTHWHILE = 0.05  # of the gap, that a turn must close to earn the next one as soon
_FIRST_ROUNDS = 2  # of the method, before which its bound says nothing

_FIRST_SECONDS = 0.4  # that the ILP must have earned before it begins
_MOST_SHARE = 2  # its time over that of all other engines
_NEAR = 3  # vertices; with a wider gap, that share falls with the square of it


def relaxation(piece: Piece) -> Strides:
    """Its stride doubles with each turn that gains little."""
    search, run, stride = Relaxation(piece.graph), piece.overall, 1.0
    while True:
        bound = search.bound
        take_turn(piece.graph, search.advance, _WORK)
        run.report_bound(search.bound)
        gains = bound - search.bound > _WORTHWHILE * (bound - run.objective)
        stride = 1 if gains or search.rounds < _FIRST_ROUNDS else 2 * stride
        yield stride


def ilp(piece: Piece) -> Strides:
    """It earns time while the others work, by how near the bound is, and spends that in turns."""
    solver, shared = Ilp(piece.settings.backend), piece.settings.ilps
    credit, earned_until = 0.0, wall_seconds()

    def earn(seconds: float) -> Strides:
        nonlocal credit, earned_until
        while credit <= seconds:
            yield 1
            credit += _share(piece) * (wall_seconds() - earned_until)
            earned_until = wall_seconds()

    for tries in count():
        yield from earn(_FIRST_SECONDS * 3**tries)
        while not all(run.finished for run in shared):  # one at a time, as each takes much memory
            yield 1
        piece.settings.close()
        with off_the_clock():
            solver.warm_up(piece.graph)
        # CBC is a program of its own and cannot pause, so it begins anew for ever longer.
        seconds = credit if solver.backend == "cbc" else math.inf
        work = partial(run_subsolver, solver, piece.graph, piece.run, seconds=seconds)
        search = shared[piece.overall] = PausingSearch(lambda pause, work=work: work(pause=pause))
        while not search.done:
            yield from earn(0)
            began = wall_seconds()
            search.advance(credit)
            earned_until = wall_seconds()
            credit -= earned_until - began
        piece.settings.close()
        if seconds == math.inf:
            return


def _share(piece: Piece) -> float:
    run = piece.overall
    gap = (run.bound - run.objective) * len(piece.run.reported) / max(run.objective, 1)
    return _MOST_SHARE * min(_NEAR / max(gap, 1), 1) ** 2
