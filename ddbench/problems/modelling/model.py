"""`ddbench.Model`: a problem as a dynamic programme, in plain Python."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any, ClassVar, Literal, Self, TypeAlias

State: TypeAlias = Any  # a tuple of whole numbers, `Set`s and NumPy vectors of whole numbers


class Model(ABC):
    """A problem that is solved by deciding one variable after another. See docs/models.md.

    A subclass holds the data of one instance and defines the five abstract methods. The others are
    optional. Numba compiles them with the search, except `root`, `ilp`, `features` and properties,
    which may be any Python. Every value is a gain or, if `sense` is "min", a cost.
    """

    sense: ClassVar[Literal["max", "min"]] = "max"
    compiled: ClassVar[bool] = True  # else the same search runs as Python, far more slowly
    prunes: ClassVar[bool] = True  # by `bound` inside diagrams, and not only on open nodes
    caches: ClassVar[bool] = True  # paths meet in states so often that dd-tuned remembers them
    problem: ClassVar[str | None] = None  # the built-in one whose instances `of` takes

    @property
    def _sign(self) -> int:
        """Values times this are to be maximised."""
        return 1 if self.sense == "max" else -1

    def _unscaled(self, value: int) -> int | float:
        """A sum of gains in the user's units, for a model that scales its own data."""
        return value

    @classmethod
    def of(cls, instance: Any) -> Self:
        """The model of an instance of `problem`. With it, the class can be given as a solver."""
        raise NotImplementedError

    @abstractmethod
    def depth(self) -> int:
        """The number of variables."""

    @abstractmethod
    def root(self) -> State:
        """The state before any decision. All states have parts of the same kinds and lengths."""

    @abstractmethod
    def choices(self, state: State, variable: int) -> Iterable[int]:
        """The values that the variable may take. With none, the state is a dead end."""

    @abstractmethod
    def step(self, state: State, variable: int, choice: int) -> tuple[State, int]:
        """The next state, and what the choice gains. It may change the state's vectors in place."""

    @abstractmethod
    def merge(self, a: State, b: State) -> State:
        """A state that allows all that either allows. It may change the vectors of `a` in place."""

    def merge_gain(self, state: State, merged: State) -> int:
        """What to add to each arc into `state` when the arc is led to `merged` instead."""
        return 0

    def bound(self, state: State, depth: int) -> float:
        """No way on from this state, with `depth` variables decided, has a better value.

        Where there is no way on, it may be `-math.inf` or, if `sense` is "min", `math.inf`.
        """
        return self._sign * math.inf

    def dominates(self, a: State, b: State) -> bool:
        """Whether `a` ends as well as `b` or better, in one group and after as good a path."""
        return False

    def group(self, state: State) -> Any:
        """A number, set or tuple of these. Only states with the same are tested for dominance."""
        return 0

    def rank(self, state: State, value: int, depth: int) -> int | tuple[int, int]:
        """A layer keeps the nodes of highest rank. By default, those of best bound, then value."""
        return self._sign * value

    def order(self, layer: Any) -> int:
        """The variable of the next layer, by `layer.depth` or, with `pending`, by the states."""
        return layer.depth  # type: ignore[no-any-return]

    def pending(self, state: State) -> Any:
        """The `Set` of variables that the state has yet to decide. All others are 0 and gain 0.

        This makes arcs long: a node waits for a layer that it has to decide. `depth` is then 0.
        """
        return 0

    def can_stop(self, state: State) -> bool:
        """Whether 0 for all the undecided variables is allowed, and gains nothing."""
        return False

    def ilp(self, state: State, depth: int) -> Any:
        """A linear Pyomo model of the ways on, with `choice[v]` for each undecided variable."""
        raise NotImplementedError

    def use_ilp(self, state: State, depth: int) -> bool:
        """Whether `hybrid` gives this subproblem to the ILP, if it is within `n_ilp` variables."""
        return True

    def features(self, state: State, depth: int) -> tuple[float, ...]:
        """Further numbers from which `hybrid-adaptive` learns what a subproblem costs."""
        return ()


METHODS = [name for name in vars(Model) if name[0] != "_" and callable(vars(Model)[name])]


def defines(model: Model, method: str) -> bool:
    return getattr(type(model), method) is not getattr(Model, method)
