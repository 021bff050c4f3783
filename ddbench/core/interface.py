"""What a solver is, and how it reports while it runs."""

from __future__ import annotations

import copy
import math
import operator
import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias, cast

from ddbench.core.clock import wall_seconds
from ddbench.core.options import canonical_spec, check_options

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from ddbench.core.graph import Graph
    from ddbench.core.weights import Weights

Stats = dict[str, int | float | str]
TracePoint = tuple[float, int, int]
# A large set stays an array, as a list of a million vertices is slow to make, weigh and send.
VertexSet: TypeAlias = "list[int] | NDArray[np.integer]"

_LONG = 1000  # vertices; below it, a list is as fast


class Run:
    """One solve in progress, through which a solver reports its sets and bounds.

    A solver should report each improvement at once, because what it has reported survives a
    time-out or a crash. It never declares optimality: the run is optimal when the bound has come
    down to the size of the set.

    `solution` is the best set so far and `objective` is its size. They hold the caller's starting
    set, if there is one, when the solver begins. `bound` is the lowest upper bound so far, `seed`
    is the random seed to use, `threads` is the number of threads that the solver may use, and
    `stats` is a dictionary for its own counters.

    On a weighted graph, `objective` and `bound` are sums of `graph.weights` instead of sizes.
    """

    def __init__(
        self,
        n: int,
        time_limit: float | None = None,
        seed: int = 0,
        on_change: Callable[[Run], None] | None = None,
        *,
        weights: Weights | None = None,
        threads: int = 1,
    ) -> None:
        self._weights = weights
        self.time_limit = time_limit
        self.seed = seed
        self.threads = threads
        self.stats: Stats = {}
        self.reported: VertexSet | None = []  # `solution`, in the form in which it came
        self._listed: tuple[object, list[int]] = None, []  # an array, and the same as a list
        self.objective = 0
        self.bound = n if weights is None else int(weights[weights > 0].sum())
        self.trace: list[TracePoint] = []
        self._on_change = on_change
        self._started = wall_seconds()

    @property
    def solution(self) -> list[int] | None:
        """The best set so far, or None when only its size was claimed."""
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
    def elapsed(self) -> float:
        """Wall-clock seconds since the solve began."""
        return wall_seconds() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left: never negative, and infinite with no limit."""
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.elapsed)

    @property
    def finished(self) -> bool:
        """Whether to stop, because the optimum is proven or the time is up."""
        return self.bound <= self.objective or self.remaining <= 0

    def report_set(self, vertices: Iterable[int]) -> None:
        """Report an independent set, as vertices 0 to n - 1. The best one is kept."""
        solution = _own_copy(vertices)
        value = self._value(solution)
        if value > self.objective or (self.reported is None and value == self.objective):
            self.reported, self.objective = solution, value
            self._changed()

    def report_size(self, size: int) -> None:
        """Claim a set of this size, or weight, without showing it. The record is unverified."""
        if size > self.objective:
            self.reported, self.objective = None, int(size)
            self._changed()

    def report_bound(self, bound: int) -> None:
        """Report that no independent set is better than `bound`. The lowest one is kept."""
        if bound < self.bound:
            self.bound = int(bound)
            self._changed()

    def branch(self) -> Run:
        """A copy that passes its reports on to this run, and hears of none that come here later."""
        branch = copy.copy(self)
        branch.trace, branch._on_change = [], self.learn_from
        return branch

    def learn_from(self, other: Run) -> None:
        """Report the set and the bound of another run on the same graph."""
        is_news = other.objective > self.objective or self.reported is None
        if is_news and other.reported is not None:
            self.report_set(other.reported)
        self.report_bound(other.bound)

    @cached_property
    def _weight_list(self) -> list[int]:
        return [] if self._weights is None else self._weights.tolist()

    def _value(self, solution: VertexSet) -> int:
        if self._weights is None:
            return len(solution)
        if not isinstance(solution, list):
            if solution.min() >= 0 and solution.max() < len(self._weights):
                return int(self._weights[solution].sum())
            return self._value(solution.tolist())
        if not solution:
            return 0
        weights = self._weight_list
        if min(solution) >= 0 and max(solution) < len(weights):
            return sum(map(weights.__getitem__, solution))
        # A vertex that the graph lacks counts too, so that the set is kept and found to be wrong.
        return sum(weights[v] if 0 <= v < len(weights) else 1 for v in solution)

    def _changed(self) -> None:
        self.trace.append((round(self.elapsed, 6), self.objective, self.bound))
        if self._on_change is not None:
            self._on_change(self)


def _own_copy(vertices: Any) -> VertexSet:
    numpy = sys.modules.get("numpy")  # reading records does without it
    if numpy and type(vertices) is numpy.ndarray and vertices.dtype.kind == "i":
        if vertices.ndim == 1 and len(vertices) >= _LONG:
            return cast("VertexSet", vertices.copy())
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

    A solver that maximises the sum of `graph.weights` sets `takes_weights`; any other is refused on
    a weighted graph. The weights that it sees are whole and positive. One that can use
    `run.threads` threads sets `takes_threads`; any other is run, and recorded, with one.
    """

    name: ClassVar[str] = cast("str", _ClassName())
    takes_weights: ClassVar[bool] = False
    takes_threads: ClassVar[bool] = False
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

    @abstractmethod
    def solve(self, graph: Graph, run: Run) -> None:
        """Search until `run.finished`, and report sets and bounds to `run`."""
