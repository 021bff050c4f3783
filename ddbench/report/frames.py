"""DataFrames in which no whole number is rounded."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

EXACT_IN_A_FLOAT = 2**53


def exact_frame(rows: Sequence[Sequence[Any]], columns: Sequence[str]) -> pd.DataFrame:
    """Beside a float or a gap, pandas makes whole numbers floats. Here large ones stay objects."""
    frame = pd.DataFrame(rows, columns=columns)
    for place, kind in enumerate(frame.dtypes):
        if kind == "float64" and frame.iloc[:, place].abs().max() >= EXACT_IN_A_FLOAT:
            frame.isetitem(place, pd.Series([row[place] for row in rows], dtype=object))
    return frame
