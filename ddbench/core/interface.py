"""What a solver is, and how it reports while it runs."""

from __future__ import annotations

import math
import operator
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias, cast

from ddbench.core.clock import wall_seconds
from ddbench.core.options import canonical_spec, check_options
from ddbench.core.sense import Sense, Value

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ddbench.core.graph import Graph

Stats = dict[str, int | float | str]
TracePoint = tuple[float, int, int]
# A large set stays an array, as a list of a million vertices is slow to make, weigh and send.
Solution: TypeAlias = "list[int] | NDArray[np.integer]"

_LONG = 1000  # vertices; below it, a list is as fast
MAX_ROUNDED_TOTAL = 2**60  # of floats as whole weights; presolve wants room above it


class TargetReachedError(Exception):
    """Leaves a solver from within its report, so that none has to look for the target itself."""


@dataclass(frozen=True)
class Goal:
    """What a run needs to know of its problem. Values are whole, or infinite where none exists."""

    sense: Sense
    value: Callable[[Solution], int]  # of any list, as only the last solution is checked
    solution: Solution | None  # one that holds from the start, such as the empty set
    bound: Value  # that holds from the start
    is_set: bool = False  # the order within a solution means nothing
    target: int | None = None  # no solution of a worse value is wanted
    # Under rounded weights, one that has this value may still fall just short.
    meets_target: Callable[[Solution], bool] = lambda solution: False

    @property
    def objective(self) -> Value:
        return self.sense.nothing if self.solution is None else self.value(self.solution)


class Run:
    """One solve in progress, through which a solver reports its solutions and bounds.

    A solver should report each improvement at once, because what it has reported survives a
    time-out or a crash. It never declares optimality: the run is optimal when the bound has met
    the objective.

    `solution` is the best so far and `objective` is its value: the size of a set, or on a weighted
    graph its sum of `graph.weights`. They hold the caller's starting solution, if there is one,
    when the solver begins. `bound` is the tightest bound so far, which for a vertex cover is a
    lower bound. `seed` is the random seed to use, `threads` is the number of threads that the
    solver may use, `memory_limit` is in MB, and `stats` is a dictionary for its own counters.

    Under a target, `objective` is the value to beat: it starts at `cutoff`, just short of the
    target, and `incumbent` is the value of `solution`. The report that reaches it does not return.
    """

    def __init__(
        self,
        goal: Goal,
        time_limit: float | None = None,
        seed: int = 0,
        on_change: Callable[[Run], None] | None = None,
        *,
        threads: int = 1,
        memory_limit: float | None = None,
    ) -> None:
        self.goal, self._sign = goal, goal.sense.sign
        self.time_limit, self.memory_limit = time_limit, memory_limit
        self.seed, self.threads = seed, threads
        self.stats: Stats = {}
        self.reported = goal.solution  # `solution`, in the form in which it came
        self._listed: tuple[object, list[int]] = None, []  # an array, and the same as a list
        self.incumbent, self.bound = cast(int, goal.objective), cast(int, goal.bound)
        self.cutoff = None if goal.target is None else goal.target - self._sign
        self.is_reached = False
        self.trace: list[TracePoint] = []
        self._on_change = on_change
        self._started = wall_seconds()

    @property
    def solution(self) -> list[int] | None:
        """The best so far, or None if there is none or only its value was claimed."""
        reported, listed = self.reported, self._listed
        if reported is None or isinstance(reported, list):
            return reported
        if listed[0] is not reported:
            listed = self._listed = reported, reported.tolist()
        return listed[1]

    @solution.setter
    def solution(self, vertices: list[int] | None) -> None:
        self.reported = vertices

    @property
    def objective(self) -> int:
        if self.cutoff is None or self._is_better(self.incumbent, self.cutoff):
            return self.incumbent
        return self.cutoff

    @objective.setter
    def objective(self, value: int) -> None:
        self.incumbent = value

    @property
    def elapsed(self) -> float:
        """Wall-clock seconds since the solve began."""
        return wall_seconds() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left: never negative, and infinite with no limit."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed)

    @property
    def finished(self) -> bool:
        """Whether to stop, because the question is answered or the time is up."""
        is_proven = self._sign * self.bound <= self._sign * self.objective
        return is_proven or self.is_reached or self.remaining <= 0

    def report_solution(self, solution: Iterable[int]) -> None:
        """Report a solution. The best one is kept."""
        own = _own_copy(solution, self.goal.is_set)
        value = self.goal.value(own)
        is_first_shown = self.reported is None and value == self.incumbent
        if self._is_better(value, self.incumbent) or is_first_shown:
            self.reported, self.incumbent = own, value
            self._changed()
            if self.cutoff is not None and value == self.objective and self.goal.meets_target(own):
                self.is_reached = True
                raise TargetReachedError

    def report_set(self, vertices: Iterable[int]) -> None:
        """Report a solution that is a set of the vertices 0 to n - 1. The best one is kept."""
        self.report_solution(vertices)

    def report_size(self, size: int) -> None:
        """Claim a solution of this value without showing it. The record is unverified."""
        if self._is_better(int(size), self.incumbent):
            self.reported, self.incumbent = None, int(size)
            self._changed()

    def report_bound(self, bound: Value) -> None:
        """Report that no solution is better than `bound`. The tightest one is kept."""
        sign = self._sign
        bound = bound.item() if hasattr(bound, "item") else bound  # NumPy would round or overflow
        whole = bound if abs(bound) == math.inf else sign * math.floor(sign * bound)
        if self.cutoff is not None and self._is_better(self.cutoff, whole):
            whole = self.cutoff  # a search that prunes with it knows nothing of what lies beyond
        if sign * whole < sign * self.bound:
            self.bound = cast(int, whole)
            self._changed()

    def _is_better(self, value: Value, other: Value) -> bool:
        return self._sign * value > self._sign * other

    def _changed(self) -> None:
        self.trace.append((round(self.elapsed, 6), self.incumbent, self.bound))
        if self._on_change is not None:
            self._on_change(self)


def _own_copy(vertices: Any, is_set: bool) -> Solution:
    numpy = sys.modules.get("numpy")  # reading records does without it
    if numpy and type(vertices) is numpy.ndarray and vertices.dtype.kind == "i":
        if is_set and vertices.ndim == 1 and len(vertices) >= _LONG:
            return cast("Solution", vertices.copy())
        vertices = vertices.tolist()
    return [operator.index(v) for v in vertices]


class _ClassName:
    """The name of a solver that neither sets nor inherits one."""

    def __get__(self, solver: object, cls: type) -> str:
        return cls.__name__.lower()


@dataclass(frozen=True)
class Solver(ABC):
    """The base class of every solver. A subclass defines `solve`.

    Records know a solver by `name`, which by default is the name of its class in lower case.

    To give a solver options, make the subclass a frozen dataclass. Each field needs a default and
    is an int, float, bool, str or Literal, optionally `| None`. Types are checked when the solver
    is built; check ranges in `__post_init__` and raise `InputError`. `ddbench solvers` shows the
    first line of the subclass's docstring.

    `problem` is what the solver itself solves: "independent-set", "clique" or "cover". Asked for
    another of the three, it gets an equivalent graph, and ddbench translates its answer back.

    A solver that optimises the sum of `graph.weights` sets `takes_weights`; any other is refused on
    a weighted graph. The weights that it sees are whole and positive, and floats are rounded to
    total at most `max_total_weight`. One that can use `run.threads` threads sets `takes_threads`;
    any other is run, and recorded, with one.
    """

    name: ClassVar[str] = cast("str", _ClassName())
    problem: ClassVar[str] = "independent-set"
    takes_weights: ClassVar[bool] = False
    takes_threads: ClassVar[bool] = False
    max_total_weight = MAX_ROUNDED_TOTAL
    # A built-in solver that sets this loads each part when it first needs it, off the clock. A
    # single solve then skips `warm_up`, which loads all that any graph of this size could need.
    _loads_on_demand: ClassVar[bool] = False

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        own_checks = getattr(cls, "__post_init__", None)

        # Types are checked first, because a subclass's range checks would trip over a wrong one.
        def check(self: Solver, *arguments: Any) -> None:
            check_options(self.name, self)
            if own_checks is not None:
                own_checks(self, *arguments)

        cls.__post_init__ = check  # type: ignore[attr-defined]

    @property
    def spec(self) -> str:
        """The canonical spelling: the name, then each option that differs from its default."""
        return canonical_spec(self.name, self)

    def check_available(self) -> None:  # noqa: B027
        """Raise `InputError` if the solver cannot run on this machine."""

    def check_graph(self, graph: Graph) -> None:  # noqa: B027
        """Raise `InputError`, quickly, if the graph is past a limit of the solver."""

    def warm_up(self, graph: Graph) -> None:  # noqa: B027
        """Import, compile and load what `solve` needs.

        This is not timed, so it may depend on the graph's n and m, and on whether it is weighted,
        but must not work on its edges.
        """

    def versions(self) -> dict[str, str]:
        """The versions of the libraries or programs used, for the record's `environment`."""
        return {}

    def _for(self, problem: str, data: Any) -> Solver:
        """The solver to run. A built-in one may have another method for this problem and size."""
        return self

    @abstractmethod
    def solve(self, graph: Graph, run: Run) -> None:
        """Search until `run.finished`, and report sets and bounds to `run`."""
