"""The workers of a Dask cluster, at work on one solve."""

from __future__ import annotations

import math
import pickle
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any

from ddbench import __version__
from ddbench.core.errors import InputError, ProgramError
from ddbench.runner.cluster.remote_worker import cancellation
from ddbench.runner.cluster.scheduler import Cluster, outcome_of
from ddbench.solvers.parallel.frontier import Frontier, Loan, Outcome
from ddbench.solvers.parallel.tasks import Task, next_tasks
from ddbench.solvers.parallel.threads import Threads
from ddbench.solvers.parallel.tree import OutOfRoomError
from ddbench.solvers.parallel.workers import Workers

TURNS_AT_HOME = 4  # of each search, since many end sooner than a message would come back
SECONDS_OF_A_TURN = 0.04  # two slices, so that the other searches leave this machine mostly idle
_SECONDS_TO_FETCH = 1.0  # an outcome, after which its task is done again
_MOST_DEATHS = 8  # of tasks in a row


def carry_out(tree: bytes, task: Task, version: str) -> tuple[Outcome | None, float]:
    """On a worker: the outcome, or None if the search must give up, and the CPU time that it took.

    The packed tree goes with each task, so that any worker can take any.
    """
    if version != __version__:
        raise RuntimeError(f"a worker has ddbench {__version__}, and not {version}")
    searcher, began, outcome = _RECENT.searcher(tree), time.thread_time(), None
    with suppress(OutOfRoomError):
        outcome = task.carry_out(searcher, cancellation())
    return outcome, time.thread_time() - began


class _RecentSearchers(threading.local):
    """A worker outlives the solve, so each of its threads keeps only its last few searchers."""

    def __init__(self) -> None:
        self.searcher = lru_cache(4)(lambda tree: pickle.loads(zlib.decompress(tree)).searcher())


_RECENT = _RecentSearchers()


class ClusterWorkers(Workers):
    """A thread of its own deals out tasks, so that the solver's other searches never delay one.

    No task lasts much longer than `patience` seconds, so that a checkpoint can see its work.
    """

    def __init__(self, cluster: Cluster, patience: float = math.inf) -> None:
        self.cpu_time = 0.0  # of the workers
        self.most_workers = 1
        self._cluster, self._patience = cluster, patience
        self._home, self._turns_at_home = Threads(1), dict[Frontier, int]()
        self._current: tuple[Frontier, bytes] | None = None
        self._packed: dict[Frontier, bytes] = {}
        self._sent: dict[Any, tuple[Frontier, Loan]] = {}
        self._deaths, self._began = 0, time.monotonic()
        self._is_closing = False
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="ddbench-dealer")
        self._dealing = self._thread.submit(self._deal)

    def turn(self, frontier: Frontier) -> None:
        if frontier not in self._packed:
            self._home.turn(frontier)
            turns = self._turns_at_home[frontier] = self._turns_at_home.get(frontier, 0) + 1
            if turns >= TURNS_AT_HOME and self._home.recall(frontier):
                self._packed[frontier] = zlib.compress(pickle.dumps(frontier.tree), 1)
            return
        self._current = frontier, self._packed[frontier]
        self._cluster.finished.put(None)  # so that the dealer looks at it at once
        if wait([self._dealing], SECONDS_OF_A_TURN).done:
            try:
                self._dealing.result()
            except InputError as error:  # the run ends as an error, and keeps its set and bound
                raise ProgramError(str(error)) from None

    def close(self) -> None:
        self._is_closing = True
        self._cluster.finished.put(None)
        self._thread.shutdown()
        self._home.close()
        self._sent.clear()  # Dask cancels a task once nothing refers to it

    def _deal(self) -> None:
        while not self._is_closing:
            if self._current is not None:
                self._send_tasks(*self._current)
            self._settle_next()
            while not self._cluster.finished.empty():
                self._settle_next()

    def _settle_next(self) -> None:
        if (future := self._cluster.next_finished()) in self._sent:
            answer = outcome_of(future, _SECONDS_TO_FETCH * 2**self._deaths)
            self._settle(*self._sent.pop(future), answer)

    def _send_tasks(self, frontier: Frontier, tree: bytes) -> None:
        workers, elapsed = self._cluster.threads, time.monotonic() - self._began
        self.most_workers = max(self.most_workers, workers)
        busy, longest = len(self._sent), min(self._patience, frontier.run.remaining / 2)
        if frontier.wants_work and busy < workers:
            for loan, task in next_tasks(frontier, workers - busy, busy, elapsed, longest):
                job = partial(carry_out, tree, task, __version__)
                self._sent[self._cluster.submit(job)] = frontier, loan

    def _settle(
        self, frontier: Frontier, loan: Loan, answer: tuple[Outcome | None, float] | None
    ) -> None:
        outcome, seconds = answer or (Outcome(loan.subproblems), 0.0)
        self.cpu_time += seconds
        self._deaths = 0 if answer else self._deaths + 1
        if outcome is None:
            frontier.is_abandoned = True
        else:
            frontier.settle(loan, outcome)
        if self._deaths >= _MOST_DEATHS:
            raise InputError("the cluster's workers keep dying on this graph; see their logs")
