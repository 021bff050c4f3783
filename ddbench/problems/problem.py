"""What an instance and a solution are, which way is better, and how a solution is checked."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

from ddbench.core.errors import InputError
from ddbench.core.interface import MAX_ROUNDED_TOTAL, Goal, Solution
from ddbench.core.sense import Sense, Value

if TYPE_CHECKING:
    from ddbench.problems.misreadings import Notation


class Data(Protocol):
    """What a problem is asked about: a graph, the items of a knapsack, or the stops of a tour."""

    @property
    def n(self) -> int: ...

    @property
    def m(self) -> int: ...

    @property
    def weighted(self) -> bool: ...

    @property
    def hash(self) -> str:
        """Records rely on it, so it never changes."""

    def unscaled(self, value: int, /) -> Value:
        """Solvers compute in whole numbers. This is such a value in the user's units."""

    def uncached(self) -> Self:
        """The same data without what was computed from it, which a timed solver must pay for."""


NO_SOLUTION = [-1]  # stands for an answer that cannot even be translated

D = TypeVar("D", bound=Data)


class Request(NamedTuple):
    """What a single solve may ask, in place of one best solution among all."""

    include: tuple[int, ...] = ()
    exclude: tuple[int, ...] = ()
    target: Value | None = None
    pool: int | None = None

    @property
    def is_forced(self) -> bool:
        return bool(self.include or self.exclude)


@dataclass(frozen=True)
class Problem(ABC, Generic[D]):
    """A solution is a list of whole numbers, such as vertices, choices or the order of a tour."""

    name: ClassVar[str]  # in records, and after --problem
    title: ClassVar[str]  # as in "Maximum clique"
    noun: ClassVar[str] = "solution"
    sense: ClassVar[Sense]
    challenger: ClassVar[str | None] = None  # the solver that tests the claims of users' solvers

    request: Request = field(default=Request(), kw_only=True)

    @abstractmethod
    def goal(self, data: D) -> Goal:
        """How a solution is scored, and the solution and the bound that hold from the start."""

    @abstractmethod
    def fault(self, data: D, solution: Sequence[int]) -> str | None:
        """Why this is no solution, if it is none."""

    def worth(self, data: D, solution: Solution) -> Value:
        """The value of a solution, in the user's units."""
        return data.unscaled(self.goal(data).value(solution))

    def trivial(self, data: D) -> tuple[Value, Value]:
        """The objective and the bound that hold with no solver, in the user's units."""
        goal, unchanged = self.goal(data), Formulation(self, data)
        return unchanged.at_worst(goal.objective), unchanged.at_best(goal.bound)

    def meets(self, value: Value) -> bool:
        """Whether a solution of this value is good enough, as any is if there is no target."""
        target, sign = self.request.target, self.sense.sign
        return target is None or sign * value >= sign * target

    def asking(self, data: D, keywords: Mapping[str, Any]) -> Self:
        """The problem with what the keywords `include`, `exclude`, `target` and `pool` ask."""
        for name in Request._fields:
            if keywords.get(name) is not None:
                raise InputError(f"--{name} is only for independent sets, cliques and covers")
        return self

    def counterexamples(self, data: D, solution: Sequence[int] | None) -> Iterator[tuple[int, str]]:
        """The value of each solution that is quickly made from this one, and how it was made."""
        return iter(())

    def other_readings(self, data: D, listed: Sequence[int], notation: Notation | None) -> str:
        """The end of the message about a wrong answer, if it would be right when read otherwise."""
        return ""

    def describe(self, data: D, solution: Sequence[int] | None) -> dict[str, Any]:
        """The fields of a record that show a solution in the user's terms."""
        return {"solution": None if solution is None else tuple(solution)}

    def solution_in(self, solution: Sequence[Any], positions: Sequence[int] | None) -> list[int]:
        """The reverse of `describe`."""
        return list(solution)

    def start_from(self, data: D, given: Iterable[Any]) -> list[int]:
        """A solution that the caller gives in the terms of `describe`, checked."""
        solution = list(given)
        if fault := self.fault(data, solution):
            raise InputError(f"start is no solution: {fault}")
        return solution

    def formulate(
        self, data: D, solved: str, shuffle: int | None = None, most: int = MAX_ROUNDED_TOTAL
    ) -> Formulation:
        """The instance for a solver of the problem `solved`, renumbered by the seed `shuffle`.

        Weights that are floats become whole ones, which total at most `most`.
        """
        if solved != self.name:
            raise InputError(f"a solver for the problem {solved} cannot solve {self.name}")
        if shuffle is not None:
            raise InputError(f"--shuffle does not apply to the problem {self.name}")
        return Formulation(self, data)


class Formulation:
    """An instance as one solver gets it, and the way back. This base class changes nothing."""

    def __init__(self, problem: Problem[Any], data: Data) -> None:
        self.problem = problem  # that the solver solves
        self._original = data

    @property
    def data(self) -> Any:
        return self._original

    @property
    def identity(self) -> str:
        """A search can go on from a stored state only under the same."""
        return self._original.hash

    def goal(self) -> Goal:
        return self.problem.goal(self._original)

    def to_solver(self, solution: Sequence[int]) -> list[int]:
        return list(solution)

    def from_solver(self, solution: Sequence[int]) -> list[int]:
        """What is not a solution must not become one."""
        return list(solution)

    def at_best(self, value: Any) -> Value:
        """A solver's value in the user's terms and units, as a bound. It may be infinite."""
        return value if abs(value) == math.inf else self._original.unscaled(value)

    def at_worst(self, value: Any) -> Value:
        """The same for the value of a solution, which differs only if weights were rounded."""
        return self.at_best(value)

    def pool(self, solution: Sequence[int]) -> list[list[int]]:
        """As many good solutions as were asked for, the best first. None is worse at the top."""
        return [list(solution)]


@dataclass(frozen=True)
class Instance:
    """A question to answer, with the name, group and family under which reports list it."""

    name: str
    problem: Problem[Any]
    data: Any  # of the problem's own type
    group: str = ""
    family: str | None = None
    complement: bool = False  # `data` is the complement of the graph that was given
    optimum: Value | None = None  # proven earlier, so answers can be checked against it
