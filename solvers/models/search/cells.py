"""Arrays of whole numbers, which Python reads as plain ints and compiled code as bare addresses."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

from ddbench.solvers.models.native.states import FIRST_ROOM as FIRST_ROOM
from ddbench.solvers.models.native.states import States

Cells: TypeAlias = Any  # a memoryview


def cells(size: int = FIRST_ROOM, dtype: Any = np.int64) -> Cells:
    return np.zeros(size, dtype).data


def double(owner: object, *names: str) -> None:
    """Give these cells or states twice the room. Untouched pages cost no memory."""
    for name in names:
        held = getattr(owner, name)
        old = held.rows if isinstance(held, States) else np.asarray(held)
        if len(old) >= 2**30:
            raise MemoryError  # places are stored in 32 bits
        new = np.zeros((2 * len(old), *old.shape[1:]), old.dtype)
        new[: len(old)] = old
        if isinstance(held, States):
            held.rows = new
        else:
            setattr(owner, name, new.data)
