"""Work for a distant worker: subproblems to search for a short time, and then to hand back."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

from ddbench.solvers.parallel.frontier import Frontier, Loan, Outcome
from ddbench.solvers.parallel.tree import Searcher, Subproblem

ERRANDS_A_WORKER = 2  # one waits behind the other, so that no worker waits for the network

_STEP = 0.25  # of a slice, between looks at the clock
_SHORTEST, _LONGEST = 0.03, 5.0  # seconds
_SHARE_OF_ELAPSED = 1 / 25  # so the last errand keeps the others waiting for little of the solve
_SECONDS_TO_SEND = 0.002  # for each errand that is under way, or the scheduler would fall behind


@dataclass(frozen=True)
class Errand:
    subproblems: list[Subproblem]
    floor: int
    seconds: float

    def carry_out(self, searcher: Searcher, stop: Callable[[], bool] = lambda: False) -> Outcome:
        """What overruns the time comes back split. After `stop`, it may come back as it was."""
        deadline = time.monotonic() + self.seconds
        searcher.load(self.subproblems)
        while not stop():
            searcher.advance(self.floor, _STEP)
            is_over = searcher.done or searcher.is_crowded or time.monotonic() >= deadline
            if is_over and (rest := searcher.hand_back()) is not None:
                return Outcome(rest, searcher.found, searcher.stats)
        return Outcome(self.subproblems)


def next_errand(
    frontier: Frontier, workers: int, under_way: int, elapsed: float, longest: float
) -> tuple[Loan, Errand] | None:
    """Borrow for one more errand, if there is room for it. They are short while work is scarce."""
    if under_way >= ERRANDS_A_WORKER * workers or (loan := frontier.lend(workers)) is None:
        return None
    is_scarce = under_way + len(frontier) < ERRANDS_A_WORKER * workers
    wanted = 0 if is_scarce else min(elapsed * _SHARE_OF_ELAPSED, _LONGEST)
    seconds = min(max(wanted, _SHORTEST, under_way * _SECONDS_TO_SEND), longest)
    return loan, Errand(loan.subproblems, frontier.floor, seconds)
