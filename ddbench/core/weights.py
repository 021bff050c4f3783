"""Vertex weights: as whole numbers where those hold them exactly, and else as floats."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddbench.core.errors import InputError

Weights = NDArray[np.int64]

MAX_TOTAL = 2**62
# Results with decimals are floats, which print and compare exactly up to this many digits.
MAX_DIGITS = 15
_FAR_FROM_OVERFLOW = 1e300


class _InexactError(InputError):
    """The values are numbers, but no whole numbers of our size can stand for them."""


def vertex_weights(values: Any, labels: Sequence[Hashable]) -> tuple[NDArray[Any], int]:
    """As `whole_weights` if that is possible, and else floats with no decimals to undo."""
    is_array = isinstance(values, np.ndarray) and values.dtype == np.float64
    numbers = values.tolist() if is_array and values.shape == (len(labels),) else []
    # The usual floats of a loop of solves are spared the reading of their digits.
    if not (any(map(_is_long, numbers)) and sum(map(abs, numbers)) < _FAR_FROM_OVERFLOW):
        try:
            return whole_weights(values, labels)
        except _InexactError:
            if all(str(each).lstrip("+-").isdigit() for each in values):
                raise  # floats would round what was given as exact
        values = list(map(float, map(_number, values, labels)))
        if not (_has_sum(x for x in values if x > 0) and _has_sum(x for x in values if x < 0)):
            raise InputError("the weights add up to more than a float holds (1.8e+308); scale them")
    floats = np.add(values, 0.0)  # a copy, in which -0.0 is 0.0
    floats.flags.writeable = False
    return floats, 0


def _has_sum(numbers: Iterable[float]) -> bool:
    with suppress(OverflowError):
        return math.isfinite(math.fsum(numbers))
    return False


def _is_long(number: float) -> bool:
    """Whether it is neither a whole number nor a short decimal."""
    return not number.is_integer() and float(f"{number:.{MAX_DIGITS}g}") != number


def whole_weights(values: Any, labels: Sequence[Hashable]) -> tuple[Weights, int]:
    """`weights, decimals`: each value times 10 ** decimals, with the fewest decimals that serve.

    A value is a number or its text. A float of any width stands for the digits that it prints as.
    """
    if isinstance(values, str | bytes | dict | set) or not hasattr(values, "__len__"):
        raise InputError(f"weights must be a sequence of numbers, not {type(values).__name__}")
    if getattr(values, "ndim", 1) != 1:
        raise InputError("weights must be a flat sequence, with one number for each vertex")
    if len(values) != len(labels):
        raise InputError(f"{len(values):,} weights were given for {len(labels):,} vertices")
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        numbers, decimals = values.tolist(), 0
    else:
        parts = list(map(_digits, values, labels))
        decimals = max((places for _, places in parts), default=0)
        numbers = [number * 10 ** (decimals - places) for number, places in parts]
    total = sum(map(abs, numbers))
    if decimals and total >= 10**MAX_DIGITS:
        raise _InexactError(
            f"the weights have too many digits: with {decimals} decimals their total needs "
            f"{len(str(total))}, and {MAX_DIGITS} can be kept exactly; round them"
        )
    if total > MAX_TOTAL:
        raise _InexactError(f"the weights add up to {total:.3g}, over the limit of 2^62 (4.6e+18)")
    weights = np.array(numbers, dtype=np.int64)
    weights.flags.writeable = False
    return weights, decimals


def _digits(value: Any, label: Hashable) -> tuple[int, int]:
    """`number, places` such that the value is number / 10 ** places."""
    if type(value) is int and abs(value) <= MAX_TOTAL:
        return value, 0
    if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) <= MAX_DIGITS:
        return int(value), 0
    if isinstance(value, float) and value.is_integer() and abs(value) < 10**MAX_DIGITS:
        return int(value), 0
    exact = _number(value, label)
    if exact.copy_abs() > MAX_TOTAL:
        limit = "over the limit of 2^62 (4.6e+18)"
        raise _InexactError(f"the weight of vertex {label!r} is {exact:.3g}, {limit}")
    sign, digits, exponent = exact.as_tuple()
    figures = "".join(map(str, digits)).rstrip("0")
    if not figures:
        return 0, 0
    places = len(figures) - len(digits) - int(exponent)
    is_long = places > 0 and len(figures) > MAX_DIGITS
    if is_long and (short := _shortest(exact, len(digits))) != exact:
        return _digits(short, label)
    if is_long or places > 2 * MAX_DIGITS:
        raise _InexactError(f"the weight of vertex {label!r} has too many digits; round them")
    return (-1) ** sign * int(figures) * 10 ** max(-places, 0), max(places, 0)


def _number(value: Any, label: Hashable) -> Decimal:
    try:
        text = str(value)
        exact = Decimal(text if text.isascii() and "_" not in text else "nan")
    except InvalidOperation:
        exact = Decimal("nan")
    except ValueError:  # Python refuses to print a huge integer
        text, exact = "huge", Decimal("inf")
    if not exact.is_finite():
        kind = "a number" if exact.is_nan() else "finite"
        raise InputError(f"the weight of vertex {label!r} is {text[:40]!r}, which is not {kind}")
    return exact


def _shortest(exact: Decimal, digits: int) -> Decimal:
    """Undo the long printing of a float: numpy.savetxt writes 1.2 as 1.199999999999999956e+00."""
    number = float(exact)
    return Decimal(str(number)) if Decimal(f"{number:.{digits - 1}e}") == exact else exact
