"""Floats as the whole weights that a solver needs, and what is then known of their sums."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Every float is a whole multiple of 2 ** -1074, so Python's integers add floats without error.
_FINEST = 1074
_ONE = 1 << _FINEST


class Rounding:
    """Positive floats, rounded up to whole steps of 2 ** `exponent` that total at most `most`.

    A set never weighs more than its steps, so a bound on steps is a bound on weights. Each sum is
    counted on from that of the `fixed` floats, and is rounded only once, like that of math.fsum.
    """

    def __init__(self, floats: NDArray[Any], most: int, fixed: NDArray[Any]) -> None:
        self._total, self._fixed = _exact_sum(floats), _exact_sum(fixed)
        room = max(most - len(floats), 1)  # each may gain a step
        self._bits = (self._total // room).bit_length()
        self.exponent = self._bits - _FINEST
        steps = np.ceil(np.ldexp(floats, -self.exponent)).astype(np.int64)
        self.weights = np.maximum(steps, 1)  # the least may have underflowed
        self.weights.flags.writeable = False
        self._excess = (sum(self.weights.tolist()) << self._bits) - self._total

    def with_most(self, steps: int, sign: int) -> float:
        """`fixed` plus `sign` times the most that a set of so many steps weighs."""
        return self._with(steps << self._bits, sign)

    def with_least(self, steps: int, sign: int) -> float:
        return self._with((steps << self._bits) - self._excess, sign)

    def _with(self, weight: int, sign: int) -> float:
        return (self._fixed + sign * max(min(weight, self._total), 0)) / _ONE


def _exact_sum(floats: NDArray[Any]) -> int:
    """In multiples of the least float. Each round adds what the rounds before it have left out."""
    terms, total = floats.tolist(), 0
    while part := math.fsum(terms):
        numerator, denominator = part.as_integer_ratio()
        total += numerator << _FINEST + 1 - denominator.bit_length()
        terms.append(-part)
    return total
