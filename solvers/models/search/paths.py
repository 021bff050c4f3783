"""The paths to the open nodes and to the incumbent, as a tree, so that they share their starts."""

from __future__ import annotations

import numpy as np

from ddbench.solvers.models.native.mirror import Part, apart, in_python
from ddbench.solvers.models.search.cells import FIRST_ROOM, cells, double

EMPTY = 0  # the path with no decision


class Paths(Part):
    """A path is the number of its last link. A choice of 0 needs no link.

    A link is reused once nothing holds it. A new one is held until the next `sweep`.
    """

    def __init__(self, depth: int, to_beat: int) -> None:
        self.best, self.incumbent = EMPTY, to_beat  # a solution, and its value
        self._depth, self.links, self._room = depth, 1, FIRST_ROOM
        self._free = self._fresh = EMPTY  # two lists, which run through `_next`
        self._choices = cells()
        self._variables, self._parents, self._holders, self._next = (
            cells(dtype=np.int32) for _ in range(4)
        )

    @apart
    def extended(self, path: int, variable: int, choice: int) -> int:
        if choice == 0:
            return path
        link = self._free
        if link != EMPTY:
            self._free = self._next[link]
        else:
            if self.links == self._room:
                self._grow()
            link, self.links = self.links, self.links + 1
        self._parents[link], self._variables[link], self._choices[link] = path, variable, choice
        self._holders[link], self._next[link], self._fresh = 1, self._fresh, link
        self.hold(path)
        return link

    def hold(self, path: int) -> None:
        self._holders[path] += path != EMPTY

    @apart
    def release(self, path: int) -> None:
        while path != EMPTY:
            self._holders[path] -= 1
            if self._holders[path]:
                return
            self._next[path], self._free = self._free, path
            path = self._parents[path]

    def sweep(self) -> None:
        while self._fresh != EMPTY:
            link, self._fresh = self._fresh, self._next[self._fresh]
            self.release(link)

    def improve(self, path: int, value: int) -> None:
        self.hold(path)
        self.release(self.best)
        self.best, self.incumbent = path, value

    @in_python
    def choices(self, path: int) -> list[int]:
        """By variable."""
        chosen = [0] * self._depth
        while path != EMPTY:
            chosen[self._variables[path]], path = self._choices[path], self._parents[path]
        return chosen

    @in_python
    def _grow(self) -> None:
        double(self, "_choices", "_variables", "_parents", "_holders", "_next")
        self._room *= 2
