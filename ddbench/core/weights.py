"""Vertex weights as whole numbers, so that no sum or comparison is ever rounded."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddbench.core.errors import InputError

Weights = NDArray[np.int64]

MAX_TOTAL = 2**62
# Results with decimals are floats, which print and compare exactly up to this many digits.
MAX_DIGITS = 15


def whole_weights(values: Any, labels: Sequence[Hashable]) -> tuple[Weights, int]:
    """`weights, decimals`: each value times 10 ** decimals, with the fewest decimals that serve.

    A value is a number or its text. A float stands for its shortest digits, and so does its long
    printing: numpy.savetxt writes 1.2 as 1.199999999999999956e+00.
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
        numbers, decimals = _scaled(values, labels)
    total = sum(map(abs, numbers))
    if decimals and total >= 10**MAX_DIGITS:
        raise InputError(
            f"the weights have too many digits: with {decimals} decimals their total needs "
            f"{len(str(total))}, and {MAX_DIGITS} can be kept exactly; round them"
        )
    if total > MAX_TOTAL:
        raise InputError(f"the weights add up to {total:.3g}, over the limit of 2^62 (4.6e+18)")
    weights = np.array(numbers, dtype=np.int64)
    weights.flags.writeable = False
    return weights, decimals


def _scaled(values: Any, labels: Sequence[Hashable]) -> tuple[list[int], int]:
    parts = [
        (value, 0) if type(value) is int and abs(value) <= MAX_TOTAL else _digits(value, label)
        for value, label in zip(values, labels, strict=True)
    ]
    decimals = max((places for _, places in parts), default=0)
    return [number * 10 ** (decimals - places) for number, places in parts], decimals


def _digits(value: Any, label: Hashable) -> tuple[int, int]:
    """`number, places` such that the value is number / 10 ** places."""
    if isinstance(value, str) and value.isascii() and value.isdigit() and len(value) <= MAX_DIGITS:
        return int(value), 0
    subject = f"the weight of vertex {label!r}"
    try:
        text = str(value)
        exact = Decimal(text if text.isascii() and "_" not in text else "nan")
    except InvalidOperation:
        exact = Decimal("nan")
    except ValueError:  # Python refuses to print a huge integer
        exact = Decimal("inf")
    if exact.is_nan():
        raise InputError(f"{subject} is {text[:40]!r}, which is not a number")
    if exact.copy_abs() > MAX_TOTAL:
        raise InputError(f"{subject} is {exact:.3g}, over the limit of 2^62 (4.6e+18)")
    sign, digits, exponent = exact.as_tuple()
    figures = "".join(map(str, digits)).rstrip("0")
    if not figures:
        return 0, 0
    places = len(figures) - len(digits) - int(exponent)
    if places > 0 and len(figures) > MAX_DIGITS and (short := _shortest(exact)) != exact:
        return _digits(short, label)
    if places > 0 and max(places, len(figures)) > 2 * MAX_DIGITS:
        raise InputError(f"{subject}, {text[:40]}, has too many digits; round the weights")
    return (-1) ** sign * int(figures) * 10 ** max(-places, 0), max(places, 0)


def _shortest(exact: Decimal) -> Decimal:
    """The shortest digits of the float that this is a printing of, or else the number itself."""
    number = float(exact)
    if Decimal(f"{number:.{len(exact.as_tuple().digits) - 1}e}") != exact:
        return exact
    single = np.float32(number)
    return Decimal(str(single if float(single) == number else number))
