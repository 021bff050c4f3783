"""The paths to the open nodes and to the incumbent, as a tree, so that they share their starts."""

from __future__ import annotations

from ddbench.solvers.models.native.mirror import apart, in_python
from ddbench.solvers.models.search.table import Table

EMPTY = 0  # the path with no decision


class Paths(Table):
    """A path is the number of its last link. A choice of 0 needs no link.

    A link is reused once nothing holds it. A new one is held until the next `sweep`.
    """

    def __init__(self, to_beat: int) -> None:
        super().__init__(numbers="choice", places="variable parent holders next")
        self.best, self.incumbent = self.add(), to_beat  # a solution, and its value
        self._free = self._fresh = EMPTY  # two lists, which run through `next`

    @apart
    def extended(self, path: int, variable: int, choice: int) -> int:
        if choice == 0:
            return path
        link = self._free
        if link == EMPTY:
            link = self.add()
        else:
            self._free = self.next[link]
        self.parent[link], self.variable[link], self.choice[link] = path, variable, choice
        self.holders[link], self.next[link], self._fresh = 1, self._fresh, link
        self.hold(path)
        return link

    def hold(self, path: int) -> None:
        self.holders[path] += path != EMPTY

    @apart
    def release(self, path: int) -> None:
        while path != EMPTY:
            self.holders[path] -= 1
            if self.holders[path]:
                return
            self.next[path], self._free = self._free, path
            path = self.parent[path]

    def sweep(self) -> None:
        while self._fresh != EMPTY:
            link, self._fresh = self._fresh, self.next[self._fresh]
            self.release(link)

    def improve(self, path: int, value: int) -> None:
        self.hold(path)
        self.release(self.best)
        self.best, self.incumbent = path, value

    @in_python
    def choices(self, path: int, variables: int) -> list[int]:
        chosen = [0] * variables
        while path != EMPTY:
            chosen[self.variable[path]], path = self.choice[path], self.parent[path]
        return chosen
