"""Tables as CSV."""

from __future__ import annotations

import csv
import io
import itertools
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from ddbench.report import text
from ddbench.report.content.table import Cell, Row, Table, Value

if TYPE_CHECKING:
    import pandas as pd


def to_csv(table: Table) -> str:
    """One line of headings, then the values without the rounding of the other media."""
    return _csv_text(*table.as_data())


def frame_to_csv(frame: pd.DataFrame) -> str:
    return _csv_text(list(frame.columns), frame.itertuples(index=False, name=None))


def _csv_text(header: Sequence[str], rows: Iterable[Row]) -> str:
    out = io.StringIO()
    lines = itertools.chain([header], rows)
    csv.writer(out, lineterminator="\n").writerows(map(_csv_value, row) for row in lines)
    return out.getvalue()


def _csv_value(item: Value | Cell) -> Value:
    if isinstance(item, float):
        return "" if math.isnan(item) else f"{item:.12g}"
    if isinstance(item, Decimal):
        return text.exact(item).replace(",", "")
    if isinstance(item, str):
        return text.spreadsheet(item)
    return _csv_value(item.value) if isinstance(item, Cell) else item
