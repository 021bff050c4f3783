"""What a solver is, and how it reports while it runs."""

from __future__ import annotations

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, cast

from ddbench.core.clock import wall_seconds
from ddbench.core.options import canonical_spec, check_options

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.core.weights import Weights

Stats = dict[str, int | float | str]
TracePoint = tuple[float, int, int]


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
        self._weights: list[int] | None = None if weights is None else weights.tolist()
        self.time_limit = time_limit
        self.seed = seed
        self.threads = threads
        self.stats: Stats = {}
        self.solution: list[int] | None = []  # None when only a size was claimed
        self.objective = 0
        self.bound = n if self._weights is None else sum(w for w in self._weights if w > 0)
        self.trace: list[TracePoint] = []
        self._on_change = on_change
        self._started = wall_seconds()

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
        solution = [operator.index(v) for v in vertices]
        value = self._value(solution)
        if value > self.objective or (self.solution is None and value == self.objective):
            self.solution, self.objective = solution, value
            self._changed()

    def report_size(self, size: int) -> None:
        """Claim a set of this size, or weight, without showing it. The record is unverified."""
        if size > self.objective:
            self.solution, self.objective = None, int(size)
            self._changed()

    def report_bound(self, bound: int) -> None:
        """Report that no independent set is better than `bound`. The lowest one is kept."""
        if bound < self.bound:
            self.bound = int(bound)
            self._changed()

    def _value(self, solution: list[int]) -> int:
        if (weights := self._weights) is None:
            return len(solution)
        if not solution or (min(solution) >= 0 and max(solution) < len(weights)):
            return sum(map(weights.__getitem__, solution))
        # A vertex that the graph lacks counts too, so that the set is kept and found to be wrong.
        return sum(weights[v] if 0 <= v < len(weights) else 1 for v in solution)

    def _changed(self) -> None:
        self.trace.append((round(self.elapsed, 6), self.objective, self.bound))
        if self._on_change is not None:
            self._on_change(self)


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
