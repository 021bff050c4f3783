"""The memory of the search: arrays that Python allocates, and doubles when they are full."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ddbench.solvers.models.native.mirror import Part, in_python
from ddbench.solvers.models.native.states import FIRST_ROOM, States

INFINITY = 2**61  # beyond any path's value, and yet three such numbers add up within a word


def cells(size: int = FIRST_ROOM, dtype: Any = np.int64) -> Any:
    """A memoryview, which Python reads as plain ints and compiled code as a bare address."""
    return np.zeros(size, dtype).data


class Table(Part):
    """Columns that grow together. Each of `numbers` takes a word, and each of `places` half."""

    def __init__(self, numbers: str = "", places: str = "", **others: Any) -> None:
        self.size, self.room = 0, FIRST_ROOM
        vars(self).update({name: cells() for name in numbers.split()}, **others)
        vars(self).update({name: cells(dtype=np.int32) for name in places.split()})

    def add(self) -> int:
        """A new row, whose cells may hold anything."""
        if self.size == self.room:
            self.grow()
        self.size += 1
        return self.size - 1

    @in_python
    def grow(self) -> None:
        self.room *= 2
        if self.room > 2**30:
            raise MemoryError
        for name, column in vars(self).items():
            if isinstance(column, States):
                column.rows = _doubled(column.rows)
            elif isinstance(column, memoryview):
                setattr(self, name, _doubled(np.asarray(column)).data)

    if TYPE_CHECKING:

        def __getattr__(self, column: str) -> Any: ...


def _doubled(old: Any) -> Any:
    new = np.zeros((2 * len(old), *old.shape[1:]), old.dtype)  # untouched pages cost no memory
    new[: len(old)] = old
    return new
