"""What a program's sets and numbers are worth: sizes, or weights if the graph has them."""

from __future__ import annotations

import math
from collections.abc import Collection
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ddbench.core.graph import Graph

_TOLERANCE = Fraction(1, 10**6)  # solvers print 34 as 33.9999999


def value_of(graph: Graph, vertices: Collection[int]) -> int:
    """As a `Run` counts them, so that vertices which the graph lacks count too."""
    if (weights := graph.weights) is None:
        return len(vertices)
    return sum(int(weights[v]) if 0 <= v < graph.n else 1 for v in vertices)


def stated_value(text: str, *, is_bound: bool, cover_of: int | None, weighted: bool) -> int | None:
    """The value of a set, or a bound on it, from a printed number. None if it is not finite.

    `cover_of` is the value of the whole graph, if the number is about a cover. A weight that was
    printed without its last digits, as in 3.43832e+11, is taken to claim as little as it may.
    Raises ValueError if the text is no number.
    """
    if not math.isfinite(float(text)):
        return None
    try:
        printed = Decimal(text)
    except InvalidOperation:
        raise ValueError(text) from None
    # A float has the same value as a tiny number, which as a fraction could take long to build.
    number = Fraction(printed) if float(text) else Fraction()
    of_set = number if cover_of is None else cover_of - number
    if weighted and number and (lost := int(printed.as_tuple().exponent)) > 0:
        of_set += 10**lost if is_bound else -(10**lost)
    return math.floor(of_set + _TOLERANCE)
