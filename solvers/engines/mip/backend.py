"""What a back end is, and how its floating-point claims become sets and safe bounds."""

from __future__ import annotations

import logging
import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ddbench.core.deadline import at_most, leave_behind, seconds_left
from ddbench.core.errors import UnavailableError
from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.mip.costs import Costs
from ddbench.solvers.runs import add_stat

T = TypeVar("T")

ABSOLUTE_GAP = 0.99  # costs are whole numbers, so any gap below 1 is a proof
BOUND_TOLERANCE = 1e-3  # a bound of 37.9999 may be 38, blurred by the solver's tolerances
WEIGHTED_TOLERANCE = 1e-5  # the blur grows with the costs, and CBC logs only six digits
MOST_ROUNDS = 8

_SECONDS_LATE = 0.3  # past the time limit, a back end is no longer waited for

_search_thread: ContextVar[ThreadPoolExecutor | None] = ContextVar("search_thread", default=None)

logger = logging.getLogger(__name__)


@dataclass
class Job:
    """One model being solved. Back ends report through it, never straight to the run.

    They speak of costs, and the run of weights. The model may leave out sets that weigh less than
    `at_least`, and it leaves out each of the `excluded` sets with its subsets.
    """

    graph: Graph
    run: Run
    costs: Costs
    at_least: int = 0
    excluded: tuple[list[int], ...] = ()  # all lighter than `at_least`
    pause: Callable[[], None] = lambda: None  # is called at each bound, and may block or raise
    best: list[int] = field(default_factory=list, init=False)  # the costliest set that was offered
    best_cost: int = field(default=0, init=False)
    is_solved: bool = field(default=False, init=False)  # whether no set of the model costs more
    is_given_up: bool = field(default=False, init=False)  # the run may be over, so nothing is heard
    is_whole: Any = field(default=..., init=False)  # picks the integer columns: here, all
    # A back end with several threads may call back from any of them.
    _lock: threading.Lock = field(default_factory=threading.Lock, init=False)

    @property
    def seed(self) -> int:
        """The run's seed, in the range that every back end takes. To CBC, 0 means the clock."""
        return self.run.seed % 1_999_999_999 + 1

    @property
    def least_cost(self) -> int:
        return self.costs.needed_for(self.at_least)

    def count_nodes(self, nodes: int) -> None:
        add_stat(self.run, "nodes", nodes)

    def offer_values(self, values: ArrayLike) -> None:
        """Report the vertices that are set to 1, unless the values are no solution."""
        chosen = np.flatnonzero(np.asarray(values) > 0.5).tolist()
        cost = self.costs.of(chosen)
        with self._lock:
            if not self.is_given_up and cost > self.best_cost and self.graph.is_independent(chosen):
                self.best, self.best_cost = chosen, cost
                self.run.report_set(chosen)

    def offer_bound(self, bound: float) -> None:
        """Report a dual bound. Under a cutoff it says nothing of sets below the cutoff."""
        self.pause()
        # Back ends spell "no bound yet" as a huge or infinite number, of either sign.
        if 0 < bound < self.run.bound:
            blur = BOUND_TOLERANCE + WEIGHTED_TOLERANCE * bound * self.graph.weighted
            with self._lock:
                if not self.is_given_up:
                    self.run.report_bound(self._as_weight(math.floor(bound + blur)))

    def give_up(self) -> None:
        with self._lock:
            self.is_given_up = True

    def prove_optimal(self, cost: float) -> None:
        bound = self._as_weight(self.best_cost)
        if round(cost) != self.best_cost or bound < self.run.objective:
            raise RuntimeError(f"the back end claims the optimum {cost:g} but gave no such set")
        self.is_solved = True
        self.run.report_bound(bound)

    def prove_infeasible(self) -> None:
        if self.run.objective >= self.at_least:
            raise RuntimeError("the back end calls a feasible model infeasible")
        self.run.report_bound(self.at_least - 1)

    def _as_weight(self, bound: int) -> int:
        return max(bound * self.costs.unit, self.at_least - 1)


def rounds(job: Job) -> Iterator[Job]:
    """The models to solve, one after another. With exact costs the first is the only one.

    With rounded costs the costliest set may not be the heaviest, so the next model asks for another
    set that could be heavier. That ends in a proof unless many sets are nearly as good.
    """
    run = job.run
    if not job.costs.exact:
        run.stats["weight_unit"] = job.graph.unscaled(job.costs.unit)
    for _ in range(MOST_ROUNDS):
        yield job
        at_least = max(job.at_least, run.objective + 1)
        if not job.is_solved or run.finished or run.bound < at_least:
            return
        job = replace(job, at_least=at_least, excluded=(*job.excluded, job.best))
    run.stats["ilp_stopped"] = "precision"


def warn_if_unproven(run: Run) -> None:
    if "ilp_stopped" in run.stats:
        logger.warning(
            "the back end cannot tell such fine weights apart, so it stopped with a valid bound "
            "and no proof; hybrid-tuned, clique and dd work in whole numbers"
        )


class Adapter(ABC):
    """A MIP solver, run with the job's seed and threads, to an exact optimum."""

    name: ClassVar[str]
    free_size: ClassVar[int | None] = None  # the most rows or columns that a free licence allows

    @abstractmethod
    def check_available(self) -> None:
        """Raise `UnavailableError` if the back end or its licence is missing."""

    @abstractmethod
    def version(self) -> str: ...

    @abstractmethod
    def solve(self, model: Any, job: Job) -> None:
        """Solve a Pyomo model that has at least one row, until the job's time is up."""

    def hold_licence(self) -> None:  # noqa: B027
        """Check out a licence now, if one is needed, so that solves do not wait for it."""

    def too_large(self) -> UnavailableError:
        return UnavailableError(
            f"the model has more rows or columns than this {self.name} licence allows "
            f"({self.free_size:,}); install a full licence, or use backend=highs"
        )


def built_in_time(build: Callable[[], T]) -> T | None:
    """None if a model takes half of the time left, as handing it over would take the rest."""
    with at_most(seconds_left() / 2):
        return build()
    return None


@contextmanager
def search_thread(*, own: bool = False) -> Iterator[ThreadPoolExecutor]:
    """A thread for native searches. Calls inside this context share it, which saves time."""
    if (kept := _search_thread.get()) is not None and not own:
        yield kept
        return
    pool = ThreadPoolExecutor(1)
    token = _search_thread.set(pool)
    try:
        yield pool
    finally:
        _search_thread.reset(token)
        pool.shutdown(wait=not _is_late())


def run_interruptibly(job: Job, search: Callable[[], T], stop: Callable[[], None]) -> T:
    """Run a native search on another thread, while this one sleeps and can still hear Ctrl-C.

    On a large model, HiGHS and CP-SAT can go on for long without a look at the time.
    """
    with search_thread() as pool:
        running = pool.submit(search)
        try:
            while not running.done() and not _is_late():
                wait([running], timeout=0.05)
        finally:
            while not running.done():
                stop()
                if _is_late():
                    job.give_up()
                    leave_behind(running)
                wait([running], timeout=0.1)
    return running.result()


def _is_late() -> bool:
    return seconds_left() < -_SECONDS_LATE
