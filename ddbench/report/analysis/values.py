"""What sets are worth. Sizes are plain numbers, and weights are Decimals in columns of objects.

A float could not tell two large weights apart that differ by 1.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Context, Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

from ddbench.core.sense import Value
from ddbench.records.result import Result

if TYPE_CHECKING:
    import pandas as pd

DIGITS = 12  # means are rounded to this many decimals, so that equal ones compare as equal

_SETTLED = Context(prec=24)
_JUST_BELOW_1 = math.nextafter(1, 0)


class Words(NamedTuple):
    """How a report speaks of the value of a set."""

    size: str
    Size: str
    larger: str
    largest: str
    smaller: str


SIZES = Words("size", "Size", "larger", "largest", "smaller")
WEIGHTS = Words("weight", "Weight", "heavier", "heaviest", "lighter")


def trivial_bound(result: Result) -> Value:
    """The bound of a run before its solver reported any."""
    return result.n if result.total_weight is None else result.total_weight


def decimals(values: Iterable[Value]) -> list[Decimal]:
    """A float stands for the digits that it prints as."""
    return [Decimal(str(value)) for value in values]


def plain(value: Decimal) -> Value:
    """The weight as a record has it."""
    return int(value) if value == int(value) else float(value)


def are_weights(values: Any) -> bool:
    """Whether a Series or DataFrame holds Decimals."""
    return bool(values.to_numpy().dtype == object)


def settled(values: Any) -> Any:
    """A Series or DataFrame of means without their rounding errors."""
    return _each(values, _SETTLED.plus) if are_weights(values) else values.round(DIGITS)


def group_means(values: Any, keys: Any) -> Any:
    groups = values.groupby(keys)
    if not are_weights(values):
        return groups.mean()
    return groups.sum().div(groups.size().astype(object), axis=0)


def share(part: Any, whole: pd.Series) -> Any:
    """`part / whole`, row by row. Where the whole is 0, so is the part, and the share too."""
    return part.div(whole.where(whole > 0, 1), axis=0)


def as_ratios(values: Any) -> Any:
    """Shares as floats. One that is below 1 stays so, however close it is."""
    floats = values.astype(float)
    return floats.mask((values < 1) & (floats == 1), _JUST_BELOW_1)


def _each(values: Any, function: Any) -> Any:
    return values.map(function) if values.ndim == 1 else values.apply(_each, args=(function,))
