"""What solutions are worth. Whole numbers of modest size are plain, and any others are Decimals.

A float could not tell two large weights apart that differ by 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Context, Decimal
from typing import Any

import numpy as np

from ddbench.core.sense import Sense, Value

_PLAIN_BELOW = 10**6  # so a difference of 1 still shows in a mean ratio over many graphs
_SETTLED = Context(prec=24)


def value_columns(**columns: Sequence[Value]) -> dict[str, Sequence[Value | Decimal]]:
    """These columns in one type of number. A float stands for the digits that it prints as."""
    distinct = set().union(*columns.values())
    if all(isinstance(value, int) and abs(value) < _PLAIN_BELOW for value in distinct):
        return dict(columns)
    exact = {value: Decimal(str(value)) for value in distinct}
    return {name: [exact[value] for value in column] for name, column in columns.items()}


def plain(value: Value | Decimal) -> Value:
    """The value as a record has it."""
    if not isinstance(value, Decimal):
        return value
    return int(value) if value.is_finite() and value == int(value) else float(value)


def are_decimals(values: Any) -> bool:
    return bool(np.asarray(values).dtype == object)


def settled(values: Any) -> Any:
    """A Series or DataFrame of means without their rounding errors, so that equal ones tie."""
    if not are_decimals(values):
        return values.round(12)
    return values.map(_SETTLED.plus) if values.ndim == 1 else values.apply(settled)


def group_means(values: Any, keys: Any) -> Any:
    groups = values.groupby(keys, observed=True)
    if not are_decimals(values):
        return groups.mean()
    return groups.sum().div(groups.size().astype(object), axis=0)


def ratios(sense: Sense, values: Any, goals: Any) -> Any:
    """How near each value comes to its goal: value / goal, or goal / value when minimising.

    So 1 is the goal and less is worse, either way. Between negative numbers the quotient is turned
    over. It is 0 if the signs differ or one number is infinite, as in Berthold's primal gap.
    """
    low, high = map(np.asarray, (values, goals)[:: sense.sign])
    part, whole = np.where(high > 0, low, -high), np.where(high > 0, high, -low)
    has_quotient = (part > 0) & (whole > 0) & (part < math.inf) & (whole < math.inf)
    one: Any = Decimal(1) if are_decimals(low) else 1
    return np.where(has_quotient, part, 1 * (low == high)) / np.where(has_quotient, whole, one)


def gaps(sense: Sense, values: Any, goals: Any) -> Any:
    """How far each value falls short of its goal, from 0 to 1."""
    return np.maximum(1 - ratios(sense, values, goals), 0).astype(float)


def as_floats(shares: Any) -> Any:
    """Ratios as floats. One that is below 1 stays so, however close it is."""
    floats = shares.astype(float)
    return floats.mask((shares < 1) & (floats == 1), math.nextafter(1, 0))
