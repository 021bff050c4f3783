"""What the data of knapsacks, cuts, time windows and models share."""

from __future__ import annotations

import dataclasses
import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from ddbench.core.sense import Value


@dataclass(frozen=True, eq=False)
class Numbers:
    """An instance whose fields are whole numbers. Its values are scaled by 10 ** `decimals`."""

    decimals: int = field(default=0, kw_only=True)

    weighted = False  # which speaks of the weights of vertices

    @property
    def m(self) -> int:
        return 0

    @cached_property
    def hash(self) -> str:
        """Records rely on it, so it never changes."""
        digest = hashlib.sha256()
        for name in (each.name for each in dataclasses.fields(self) if each.compare):
            numbers = np.asarray(getattr(self, name), "<i8")
            digest.update(numbers.size.to_bytes(8, "little") + numbers.tobytes())
        return digest.hexdigest()[:32]

    def unscaled(self, value: int, /) -> Value:
        scale: int = 10**self.decimals
        return value / scale if self.decimals else value

    def uncached(self) -> Self:
        return self
