"""A table of optima and best known values, as `--known` takes it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal

from ddbench.formats.problems import FileError
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.table import SEPARATORS, WHITE_SPACE, Row, read_table

# The titles that each column may have, with the preferred one first.
_TITLES = {
    "instance": ("instance", "name", "graph", "file"),
    "hash": ("hash", "instancehash"),
    "weighted": ("weighted",),
    "optimum": ("optimum",),
    "best": ("best", "bestknown"),
}


def read_known_table(data: bytes) -> Iterator[tuple[int, dict[str, Cell]]]:
    """The line and the cells of each row below the header. `data` is decoded."""
    # A spreadsheet's cell may have several lines.
    data = re.sub(rb'(?<=[,;\t\n])("[^"]*")+', lambda cell: cell[0].replace(b"\n", b" "), data)
    header, titles, body = _headed(data)
    body = [row for row in body if row.cells != header]  # files that were joined repeat it
    # R's write.table leaves out the title of its column of row names.
    start = all(len(cells) == len(header) + 1 and cells[0].quoted for _, cells in body)
    for line, cells in body:
        if len(cells) > start + len(header):
            raise FileError("has more cells than the header; quote or remove them", line)
        row = dict(zip((cell.title for cell in header), cells[start:], strict=False))
        yield line, {name: row.get(titles.get(name, "?"), Cell("")) for name in _TITLES}


def known_value(cell: Cell) -> int | Decimal | None:
    """A size, or a number that can only be a weight: 12.000 may be 12 or twelve thousand."""
    if re.fullmatch(r"(\d{1,19}|[1-9]\d{0,2}([, ']\d{3}){1,6})([.,]00?)?", cell.text):
        return int(re.sub(r"[.,]00?$|\D", "", cell.text))
    if cell.number is None or not 0 <= cell.number < 2**63:
        return None
    is_size = cell.whole is not None and not re.fullmatch(r"\d+\.000", cell.text)
    return cell.whole if is_size else cell.number


def _headed(data: bytes) -> tuple[list[Cell], dict[str, str], list[Row]]:
    """The header, which proves the separator, the title of each column, and the rows below."""
    for separator in SEPARATORS + WHITE_SPACE:
        rows = read_table(data, separator).rows()
        for _, header in rows:
            given = {cell.title for cell in header}
            titles = {name: t for name, usual in _TITLES.items() for t in usual[::-1] if t in given}
            if titles.keys() & {"instance", "hash"} and titles.keys() & {"optimum", "best"}:
                return header, titles, list(rows)
    raise FileError(
        "needs a header with the columns instance and optimum, "
        "or instance and best for sizes that are not proven"
    )
