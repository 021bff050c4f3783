"""What a branch and bound must offer so that its work can be spread over workers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ddbench.core.graph import Graph
from ddbench.core.interface import Stats


class Subproblem(NamedTuple):
    """An open node of a search tree. Each kind of tree says what its `path` and `state` hold."""

    path: tuple[int, ...]
    state: int
    bound: int  # no set below the node is better


@dataclass(frozen=True)
class Tree(ABC):
    """One kind of search on one graph. It holds no progress, so any worker can be sent it."""

    graph: Graph

    # Checkpoints file subproblems under this name, so a change in their meaning needs a new one.
    kind: ClassVar[str]

    @abstractmethod
    def root(self, bound: int) -> Subproblem: ...

    @abstractmethod
    def searcher(self) -> Searcher: ...


class Searcher(ABC):
    """The memory of one worker, and the subproblems that it is working through."""

    found: list[int]  # the best set that beat its floor, if any has since `load`
    stats: Stats  # the counters since `load`

    @abstractmethod
    def load(self, subproblems: Sequence[Subproblem]) -> None:
        """Take these, to be searched from the first.

        Nothing learnt from earlier ones may prune them, as that outcome may have been lost.
        """

    @abstractmethod
    def advance(self, floor: int, fraction: float) -> float:
        """Look for sets above `floor`, for this fraction of a slice. Returns what is unused."""

    @property
    @abstractmethod
    def done(self) -> bool: ...

    @abstractmethod
    def hand_back(self) -> list[Subproblem] | None:
        """Stop, and return all that is not yet searched. Only then is `found` up to date.

        Returns None, and does not stop, at a moment when its work could not be kept.
        """

    @property
    def is_crowded(self) -> bool:
        """Whether it holds so many subproblems that it should hand them back."""
        return False


class OutOfRoomError(Exception):
    """A dive has outgrown its memory, so this search will never finish."""


class DepthFirstSearcher(Searcher):
    """A searcher that works on one subproblem at a time."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def load(self, subproblems: Sequence[Subproblem]) -> None:
        self._waiting, self.found, self.stats = deque(subproblems), [], {}
        self._current: Subproblem | None = None
        self._found_value = 0

    def advance(self, floor: int, fraction: float) -> float:
        while fraction > 0 and not self.done:
            floor = max(floor, self._found_value)
            if self._current is None:
                self._current = self._waiting.popleft()
                self._begin(self._current, floor)
            fraction, is_finished = self._search(floor, fraction)
            if is_finished:
                self._current = None
        return fraction

    @property
    def done(self) -> bool:
        return self._current is None and not self._waiting

    def hand_back(self) -> list[Subproblem] | None:
        rest = [] if self._current is None else self._split(self._current)
        return None if rest is None else [*rest, *self._waiting]

    def _keep(self, found: list[int]) -> None:
        if found and (value := self._graph.weight_of(found)) > self._found_value:
            self.found, self._found_value = found, value

    def _count(self, counter: str, amount: int) -> None:
        self.stats[counter] = int(self.stats.get(counter, 0)) + amount

    @abstractmethod
    def _begin(self, subproblem: Subproblem, floor: int) -> None: ...

    @abstractmethod
    def _search(self, floor: int, fraction: float) -> tuple[float, bool]:
        """Returns the fraction not used, and whether the subproblem is finished."""

    @abstractmethod
    def _split(self, subproblem: Subproblem) -> list[Subproblem] | None:
        """What is left of the subproblem that is being searched."""
