"""measurements.csv: the training data in a versioned file, from which to train a model again."""

from __future__ import annotations

import csv
import dataclasses
import io
import math
from collections.abc import Sequence
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.formats.problems import FileError
from ddbench.formats.text.encoding import decoded
from ddbench.ml.features import FEATURES
from ddbench.ml.measurements import FELL_BACK, STATUSES, Measurement, Timing, without

SCHEMA = 1
FILE_NAME = "measurements.csv"

_TIMING = [field.name for field in dataclasses.fields(Timing)]
COLUMNS = (
    *("schema", "instance", "hash", "family"),
    *FEATURES,
    "feature_time",
    *(f"{solver}_{name}" for solver in ("ilp", "dd") for name in _TIMING),
    "environment",
)

# A spreadsheet runs text that starts like this, unless an apostrophe comes first.
_NEEDS_APOSTROPHE = ("=", "+", "-", "@", "\t", "\r", " ", "'")
_LARGEST = 1e18  # far above any feature, and safe to square in single precision


def measurements_text(rows: Sequence[Measurement]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(COLUMNS)
    for row in rows:
        names = row.instance, row.hash, row.family
        timings = *dataclasses.astuple(row.ilp), *dataclasses.astuple(row.dd)
        cells = SCHEMA, *names, *row.features, row.feature_time, *timings, row.environment
        writer.writerow(map(_as_text, cells))
    return out.getvalue()


def read_measurements(path: Path) -> list[Measurement]:
    """Read the file, also if a spreadsheet has saved it with another separator or encoding."""
    try:
        text = decoded(path.read_bytes()).decode()
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}); check the path") from None
    except FileError as error:
        raise InputError(f"{path} is damaged or is not text; save it as CSV in UTF-8") from error
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    lines = (cells for cells in ([cell.strip() for cell in line] for line in reader) if any(cells))
    try:
        if not (header := [name.lower() for name in next(lines, [])]):
            raise ValueError("the file is empty")
        rows = [_row(header, cells) for cells in lines]
    except (ValueError, csv.Error) as error:
        wanted = f"the {FILE_NAME} that `ddbench train` writes, or a results folder"
        raise InputError(f"{path}, line {reader.line_num}: {error}; expected {wanted}") from None
    return [row for row, _ in without(rows, lambda row: row[1], FELL_BACK)]


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_NEEDS_APOSTROPHE) else cell


def _row(header: list[str], line: list[str]) -> tuple[Measurement, str]:
    """The measurement, and the solvers that an earlier release noted a memory fallback of."""
    if any(line[len(header) :]):
        raise ValueError("the row is longer than the header")
    cells = {name: cell.removeprefix("'") for name, cell in zip(header, line, strict=False)}
    if "schema" in cells and _number(cells, "schema") > SCHEMA:
        raise ValueError(f"format {cells['schema']} is a later release's, so upgrade ddbench")
    if missing := [name for name in COLUMNS if name not in cells]:
        raise ValueError(f"the column {missing[0]} is missing")
    names = cells["instance"], cells["hash"], cells["family"]
    features = tuple(_number(cells, name) for name in FEATURES)
    timings = _timing(cells, "ilp"), _timing(cells, "dd")
    seconds = _number(cells, "feature_time")
    row = Measurement(*names, features, seconds, *timings, cells["environment"])
    return row, cells.get("memory_fallback", "")


def _timing(cells: dict[str, str], solver: str) -> Timing:
    status = cells[f"{solver}_status"].lower()
    if status not in STATUSES:
        raise ValueError(f"{solver}_status is {status!r}, not one of {', '.join(STATUSES)}")
    time, gap, runs = (_number(cells, f"{solver}_{name}") for name in ("time", "gap", "runs"))
    limit = _number(cells, f"{solver}_limit") if cells[f"{solver}_limit"] else None
    return Timing(cells[f"{solver}_solver"], status, time, gap, int(runs), limit)


def _number(cells: dict[str, str], name: str) -> float:
    """Whole numbers stay int, so that a table is written back as it was read."""
    text = cells[name]
    try:
        value = int(text) if text.isdigit() else float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST or (value < 0 and name != "assortativity"):
        raise ValueError(f"{name} is {text!r}, which is not a number like 12 or 0.5")
    return value
