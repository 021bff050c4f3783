"""Work for a distant worker: subproblems to search for a short time, and then to hand back."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

from ddbench.solvers.parallel.frontier import Frontier, Loan, Outcome
from ddbench.solvers.parallel.tree import Searcher, Subproblem

_STEP = 0.25  # of a slice, between looks at the clock
_WHILE_SCARCE, _SHORTEST, _LONGEST = 0.03, 0.5, 5.0  # seconds; a round trip takes about 0.025
_FRACTION_OF_ELAPSED = 1 / 25  # so the last task keeps the others waiting for little of the solve
_SECONDS_TO_SEND = 0.012  # for each task that is under way, or the scheduler would fall behind
_LARGEST_LOAN = 1024


@dataclass(frozen=True)
class Task:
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


def next_tasks(
    frontier: Frontier, idle: int, busy: int, elapsed: float, longest: float
) -> list[tuple[Loan, Task]]:
    """Deal the frontier out among the idle workers.

    So what one task hands back goes out again whole, unless others are waiting for a part of it.
    If even that leaves some idle, the tasks are short, and soon come back split.
    """
    loans = frontier.lend(idle * _LARGEST_LOAN, idle)
    usual = min(max(elapsed * _FRACTION_OF_ELAPSED, _SHORTEST), _LONGEST)
    wanted = _WHILE_SCARCE if len(loans) < idle else usual
    seconds = min(max(wanted, (busy + len(loans)) * _SECONDS_TO_SEND), longest)
    return [(loan, Task(loan.subproblems, frontier.floor, seconds)) for loan in loans]
