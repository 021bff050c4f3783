"""DataFrames in which no whole number is rounded."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

EXACT_IN_A_FLOAT = 2**53


def exact_frame(rows: Sequence[Sequence[Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Beside a float or a gap, pandas makes whole numbers floats. Here large ones stay objects."""
    frame = pd.DataFrame(rows, columns=columns, dtype=object)
    for place in range(len(columns)):
        column = frame.iloc[:, place]
        with suppress(OverflowError):  # a wrong answer may claim more than a float can hold
            typed = pd.Series(column.tolist(), dtype=None if rows else object)
            if (
                typed.dtype != "float64"
                or not typed.abs().between(EXACT_IN_A_FLOAT, math.inf, "left").any()
            ):
                frame.isetitem(place, typed)
    return frame
