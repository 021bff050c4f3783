"""Which way is better."""

from __future__ import annotations

import math
from collections.abc import Iterable
from enum import StrEnum
from functools import cached_property

# Of a solution, or of a bound. It is infinite where there is no solution, or no bound.
Value = int | float

_EXACT_DIGITS = 15  # a longer value is a sum of floats, whose last digits depend on their order
_BLUR = 1e-12


class Sense(StrEnum):
    MAX = "max"
    MIN = "min"

    @cached_property
    def sign(self) -> int:
        """Values times this are to be maximised."""
        return 1 if self is Sense.MAX else -1

    @property
    def nothing(self) -> float:
        """The objective while there is no solution. As a bound, it says that there is none."""
        return -self.sign * math.inf

    @property
    def beyond(self) -> str:
        """The word for a better value."""
        return "above" if self is Sense.MAX else "below"

    @property
    def short_of(self) -> str:
        return "below" if self is Sense.MAX else "above"

    def is_better(self, value: Value, other: Value) -> bool:
        """Of two bounds, the better value is the weaker."""
        is_beyond = value > other if self is Sense.MAX else value < other
        if is_beyond is True:  # and no column of a table
            return not (_is_blurred(value, other) or _is_blurred(other, value))
        return is_beyond

    def best(self, values: Iterable[Value]) -> Value:
        return (max if self is Sense.MAX else min)(values, default=self.nothing)


def _is_blurred(value: Value, other: Value) -> bool:
    """Whether a sum of floats may be this other value, added up or written down otherwise."""
    if not (isinstance(value, float) and isinstance(other, int | float)):
        return False
    is_near = value - abs(value) * _BLUR < other < value + abs(value) * _BLUR
    return is_near and float(f"{value:.{_EXACT_DIGITS}g}") != value
