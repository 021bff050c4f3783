"""Tables as CSV."""

from __future__ import annotations

import csv
import io
import math
from decimal import Decimal
from typing import Any

from ddbench.report import text
from ddbench.report.content.table import Column, Table


def to_csv(table: Table) -> str:
    """One line of headings, then the values without the rounding of the other media."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(map(_csv_value, row) for row in table.as_data())
    return out.getvalue()


def frame_to_csv(frame: Any) -> str:
    return to_csv(Table.of("", [(Column(name), frame[name].tolist()) for name in frame]))


def _csv_value(value: object) -> object:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    if isinstance(value, Decimal):
        return text.exact(value).replace(",", "")
    return text.spreadsheet(value) if isinstance(value, str) else value
