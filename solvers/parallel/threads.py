"""Threads as workers. Kernels release Python's global lock, so they do run side by side."""

from __future__ import annotations

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from ddbench.solvers.parallel.frontier import Frontier, Loan, Outcome
from ddbench.solvers.parallel.tree import OutOfRoomError, Searcher
from ddbench.solvers.parallel.workers import Workers

SLICE = 1.0  # the fraction of a slice that a thread works before it looks up
_SECONDS_IDLE = 0.01
_LARGEST_LOAN = 64


@dataclass
class _Slot:
    """A searcher with its loan. Between slices it is put down, and any thread may take it up."""

    searcher: Searcher
    loan: Loan | None = None
    lent_at: float = 0.0


class Threads(Workers):
    """One of the threads works only while the solver waits for it, so `count` cores are used.

    The solver's own thread holds no subproblems, as Ctrl-C can stop it at any instruction.
    A loan is settled after `patience` seconds at the latest, so that a checkpoint can see its work.
    """

    def __init__(self, count: int, patience: float = math.inf) -> None:
        self._count, self._patience = count, patience
        self._slots: dict[Frontier, list[_Slot]] = {}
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
        while self._slots:
            frontier, slots = self._slots.popitem()  # first, so that none is ever handed back twice
            for slot in slots:
                if not self._settle(frontier, slot) and (loan := slot.loan):
                    frontier.settle(loan, Outcome(loan.subproblems, stats=slot.searcher.stats))
        self._raise_failure()

    def _raise_failure(self) -> None:
        for helper in self._helpers:
            if helper.done():
                helper.result()

    def _drop_if_finished(self, frontier: Frontier | None) -> None:
        """Free the searchers of a piece that is closed, as there may be thousands of pieces."""
        if frontier is not None and frontier.run.bound <= frontier.run.objective:
            self._slots.pop(frontier, None)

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
            slots = self._slots.setdefault(frontier, [])
            if not (slots and slots[-1].loan) and not len(frontier):
                self._news.wait(_SECONDS_IDLE)
                return
            slot = slots.pop() if slots else None
        slot = slot or _Slot(frontier.tree.searcher())
        try:
            self._search(frontier, slot)
        except OutOfRoomError:
            frontier.is_abandoned = True
            return
        with self._news:
            slots.insert(len(slots) if slot.loan else 0, slot)
            self._news.notify_all()

    def _search(self, frontier: Frontier, slot: _Slot) -> None:
        fraction, searcher = SLICE, slot.searcher
        while fraction > 0 and (slot.loan or self._borrow(frontier, slot)):
            fraction = searcher.advance(frontier.floor, fraction)
            frontier.offer(searcher.found)
            # The stock is filled before anyone waits for it: that is how work is taken from others.
            is_wanted = len(frontier) < self._count - 1
            is_due = time.monotonic() - slot.lent_at > self._patience
            if searcher.done or is_wanted or is_due or searcher.is_crowded:
                self._settle(frontier, slot)

    def _borrow(self, frontier: Frontier, slot: _Slot) -> bool:
        """Take some of the subproblems, and leave enough for the other threads."""
        for loan in frontier.lend(min(1 + len(frontier) // (2 * self._count), _LARGEST_LOAN)):
            slot.loan, slot.lent_at = loan, time.monotonic()
            slot.searcher.load(loan.subproblems)
        return slot.loan is not None

    def _settle_all(self, frontier: Frontier) -> bool:
        lent = [slot for slot in self._slots.get(frontier, ()) if slot.loan]
        settled = [self._settle(frontier, slot) for slot in lent]
        return all(settled)

    def _settle(self, frontier: Frontier, slot: _Slot) -> bool:
        if slot.loan is None or (rest := slot.searcher.hand_back()) is None:
            return False
        frontier.settle(slot.loan, Outcome(rest, slot.searcher.found, slot.searcher.stats))
        slot.loan = None
        return True
