"""A crew of threads. Kernels release Python's global lock, so they do run side by side."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from ddbench.solvers.parallel.crew import Crew
from ddbench.solvers.parallel.frontier import Frontier, Loan, Outcome
from ddbench.solvers.parallel.tree import OutOfRoomError, Searcher

SLICE = 1.0  # the share of a slice that a thread works before it looks up
_SECONDS_IDLE = 0.01
_LARGEST_LOAN = 64


@dataclass
class _Desk:
    """A searcher with its loan. Between slices it is put down, and any thread may take it up."""

    searcher: Searcher
    loan: Loan | None = None
    lent_at: float = 0.0


class Threads(Crew):
    """One of the threads works only while the solver waits for it, so `count` cores are used.

    The solver's own thread holds no subproblems, as Ctrl-C can stop it at any instruction.
    A loan is settled after `patience` seconds at the latest, so that a checkpoint can see its work.
    """

    def __init__(self, count: int, patience: float = math.inf) -> None:
        self._count, self._patience = count, patience
        self._desks: dict[Frontier, list[_Desk]] = {}
        self._current: Frontier | None = None
        self._is_closing = False
        self._news = threading.Condition()
        self._pool = ThreadPoolExecutor(count, thread_name_prefix="ddbench-search")
        self._helpers = [self._pool.submit(self._help) for _ in range(count - 1)]

    def turn(self, frontier: Frontier) -> None:
        with self._news:
            if frontier is not self._current:
                self._drop_if_finished(self._current)
                self._current = frontier
                self._news.notify_all()
        self._pool.submit(self._work, frontier).result()
        self._raise_failure()

    def recall(self, frontier: Frontier) -> bool:
        """Settle the loans that no thread is working on. Returns whether all could be."""
        return self._pool.submit(self._settle_all, frontier).result()

    def close(self) -> None:
        with self._news:
            self._is_closing = True
            self._news.notify_all()
        self._pool.shutdown()
        while self._desks:
            frontier, desks = self._desks.popitem()  # first, so that none is ever handed back twice
            for desk in desks:
                if not self._settle(frontier, desk) and (loan := desk.loan):
                    frontier.settle(loan, Outcome(loan.subproblems, stats=desk.searcher.stats))
        self._raise_failure()

    def _raise_failure(self) -> None:
        for helper in self._helpers:
            if helper.done():
                helper.result()

    def _drop_if_finished(self, frontier: Frontier | None) -> None:
        """Free the searchers of a piece that is closed, as there may be thousands of pieces."""
        if frontier is not None and frontier.run.bound <= frontier.run.objective:
            self._desks.pop(frontier, None)

    def _help(self) -> None:
        while True:
            with self._news:
                self._news.wait_for(
                    lambda: (
                        self._is_closing or (self._current is not None and self._current.wants_work)
                    )
                )
                if self._is_closing or (frontier := self._current) is None:
                    return
            self._work(frontier)

    def _work(self, frontier: Frontier) -> None:
        """Search for one slice, or wait a moment if all the work is in other hands."""
        with self._news:
            desks = self._desks.setdefault(frontier, [])
            if not (desks and desks[-1].loan) and not len(frontier):
                self._news.wait(_SECONDS_IDLE)
                return
            desk = desks.pop() if desks else None
        desk = desk or _Desk(frontier.tree.searcher())
        try:
            self._search(frontier, desk)
        except OutOfRoomError:
            frontier.is_abandoned = True
            return
        with self._news:
            desks.insert(len(desks) if desk.loan else 0, desk)
            self._news.notify_all()

    def _search(self, frontier: Frontier, desk: _Desk) -> None:
        share, searcher = SLICE, desk.searcher
        while share > 0 and (desk.loan or self._borrow(frontier, desk)):
            share = searcher.advance(frontier.floor, share)
            frontier.offer(searcher.found)
            # The stock is filled before anyone waits for it: that is how work is taken from others.
            is_wanted = len(frontier) < self._count - 1
            is_due = time.monotonic() - desk.lent_at > self._patience
            if searcher.done or is_wanted or is_due or searcher.is_crowded:
                self._settle(frontier, desk)

    def _borrow(self, frontier: Frontier, desk: _Desk) -> bool:
        """Take a share of the subproblems that leaves enough for the other threads."""
        for loan in frontier.lend(min(1 + len(frontier) // (2 * self._count), _LARGEST_LOAN)):
            desk.loan, desk.lent_at = loan, time.monotonic()
            desk.searcher.load(loan.subproblems)
        return desk.loan is not None

    def _settle_all(self, frontier: Frontier) -> bool:
        refused = [
            d for d in self._desks.get(frontier, ()) if d.loan and not self._settle(frontier, d)
        ]
        return not refused

    def _settle(self, frontier: Frontier, desk: _Desk) -> bool:
        if desk.loan is None or (rest := desk.searcher.hand_back()) is None:
            return False
        frontier.settle(desk.loan, Outcome(rest, desk.searcher.found, desk.searcher.stats))
        desk.loan = None
        return True
