"""DataFrames in which no whole number is rounded."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import pandas as pd

EXACT_IN_A_FLOAT = 2**53
_ROUNDED = EXACT_IN_A_FLOAT, math.inf


def exact_frame(rows: Sequence[Sequence[Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Beside a float or a gap, pandas makes whole numbers floats. Here large ones stay objects."""
    frame = pd.DataFrame(rows, columns=columns, dtype=object)
    for place in range(len(columns)):
        with suppress(OverflowError):  # a wrong answer may claim more than a float can hold
            typed = pd.Series(frame.iloc[:, place].tolist(), dtype=None if rows else object)
            is_rounded = typed.dtype == "float64" and typed.abs().between(*_ROUNDED, "left").any()
            if not is_rounded:
                frame.isetitem(place, typed)
    return frame
