"""The open subproblems of one search.

A worker only borrows subproblems. They leave the frontier at the moment when their outcome enters
it, so at every moment the best set and the frontier together account for the whole tree. A loan
that is never settled can therefore delay a proof, but never fake one.
"""

from __future__ import annotations

import heapq
import itertools
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ddbench.core.interface import Run, Stats
from ddbench.solvers.parallel.tree import Subproblem, Tree
from ddbench.solvers.runs import add_stat

# Past this many subproblems, new ones go first, which keeps their number down.
_MOST_RANKED = 50_000


@dataclass(frozen=True, eq=False)
class Loan:
    subproblems: list[Subproblem]


@dataclass(frozen=True)
class Outcome:
    """What became of a loan."""

    rest: Sequence[Subproblem]  # all that is still open below its subproblems
    found: Sequence[int] = ()
    stats: Stats = field(default_factory=dict)


class Frontier:
    """Any thread may call its methods, except `report`, which is for the solver's own thread."""

    def __init__(self, tree: Tree, run: Run, subproblems: Sequence[Subproblem]) -> None:
        self.tree, self.run = tree, run
        self.is_abandoned = False  # no further work is wanted, though subproblems may be open
        self._lock = threading.Lock()
        self._ranked: list[tuple[int, int, Subproblem]] = []  # a heap: best bound, then newest
        self._urgent: list[Subproblem] = []  # a stack
        self._loans: set[Loan] = set()
        self._serial = itertools.count()
        self._best: list[int] = []
        self._best_value = 0
        self._stats: list[Stats] = []
        self._add(subproblems)

    def __len__(self) -> int:
        """The number of subproblems that can be borrowed."""
        return len(self._ranked) + len(self._urgent)

    @property
    def floor(self) -> int:
        """The value to beat. It is always that of a set which the run or the frontier holds."""
        return max(self.run.objective, self._best_value)

    @property
    def wants_work(self) -> bool:
        return not (self.is_abandoned or self.run.finished)

    def lend(self, most: int, loans: int = 1) -> list[Loan]:
        """Deal up to `most` of the next subproblems out in turn, which mixes large and small."""
        with self._lock:
            taken: list[Subproblem] = []
            floor = self.floor
            while len(self) and len(taken) < most:
                first = self._urgent.pop() if self._urgent else heapq.heappop(self._ranked)[2]
                if first.bound > floor:
                    taken.append(first)
            dealt = [Loan(taken[i::loans]) for i in range(min(loans, len(taken)))]
            self._loans.update(dealt)
            return dealt

    def settle(self, loan: Loan, outcome: Outcome) -> None:
        self.offer(outcome.found)
        with self._lock:
            self._add(outcome.rest)
            self._loans.remove(loan)
            self._stats.append(outcome.stats)

    def offer(self, found: Sequence[int]) -> None:
        value = self.tree.graph.weight_of(found)
        with self._lock:
            if value > self._best_value:
                self._best, self._best_value = list(found), value

    def snapshot(self) -> tuple[list[Subproblem], list[int]]:
        """All open subproblems, the lent ones first, and the best set that a worker has found."""
        with self._lock:
            lent, urgent = list(self._lent()), self._urgent[::-1]
            ranked, best = self._ranked.copy(), self._best
        return [*lent, *urgent, *(entry[2] for entry in sorted(ranked))], best

    def report(self) -> None:
        """Pass the workers' best set, the bound and the counters on to the run."""
        with self._lock:
            highest = (entry[2] for entry in self._ranked[:1])
            bounds = [each.bound for each in itertools.chain(highest, self._urgent, self._lent())]
            bound, best, stats = max([self.floor, *bounds]), self._best, self._stats
            self._stats = []
        self.run.report_set(best)
        self.run.report_bound(bound)
        for key, value in (item for each in stats for item in each.items()):
            if isinstance(value, str):
                self.run.stats[key] = value
            else:
                add_stat(self.run, key, value)

    def _lent(self) -> Iterable[Subproblem]:
        return (subproblem for loan in self._loans for subproblem in loan.subproblems)

    def _add(self, subproblems: Sequence[Subproblem]) -> None:
        for subproblem in reversed(subproblems):
            if len(self._ranked) < _MOST_RANKED:
                heapq.heappush(self._ranked, (-subproblem.bound, -next(self._serial), subproblem))
            else:
                self._urgent.append(subproblem)
