"""A file of weights beside a graph: a table of vertices and weights, or the weights alone."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Sequence
from functools import partial

from ddbench.formats.building.columns import Column, complete, in_order
from ddbench.formats.choice import Claim, choose
from ddbench.formats.problems import FileError
from ddbench.formats.side_layouts import VERTEX_TITLES, WEIGHT_TITLES, Layout, counts_rows, layouts
from ddbench.formats.side_tables import side_table, side_text
from ddbench.formats.text.cells import Cell, may_be_grouped
from ddbench.formats.text.table import Row

_UNCLEAR = "the column of weights is not clear; put a header such as 'vertex,weight' above"


def read_side_file(data: bytes, labels: Sequence[Hashable], *, ordered: bool = True) -> Column:
    """The weights in vertex order. Unless the vertices are `ordered`, the file must name them."""
    text, names = re.sub(r"\A\s*\w+ *(=|<-)", "", side_text(data)), set(map(str, labels))
    # The commas in a lone column of weights are decimal ones.
    table = side_table(text, names, ";" if re.match(r"(?i)weights?\n[-\d,\n]+\Z", text) else None)
    titles = table.titles()  # a row that starts with a vertex is none
    titles = next((k for k in range(titles) if table.row(k)[0].text in names), titles)
    if not (rows := table[titles:].rows()):
        raise FileError("holds no weights")
    has_room = table.separator != " " or titles
    if has_room and len(rows) > 1 and counts_rows([cell for row in rows for cell in row.cells]):
        raise FileError("numbers the vertices, and gives them no weights")
    if table.separator == " " and any(" " in name for name in names):
        rows = [_with_whole_name(row, names) for row in rows]
    is_wide = 1 < len(rows) <= 3 and min(len(row.cells) for row in rows) >= len(labels)
    found = _layouts(table[titles:].transposed().rows(), names) if is_wide else []
    read = partial(_weights, labels=labels, names=names, ordered=ordered)
    claims = [Claim(x.remedy, x.meaning, partial(read, x)) for x in found + _layouts(rows, names)]
    return _with_points(choose(claims, tuple, FileError(_UNCLEAR)), table.separator)


def _with_whole_name(row: Row, names: set[str]) -> Row:
    name = " ".join(cell.text for cell in row.cells[:-1])
    return Row(row.line, [Cell(name), row.cells[-1]]) if name in names else row


def _layouts(rows: list[Row], names: set[str]) -> list[Layout]:
    top = rows[0].cells
    is_titled = all(cell.number is None for cell in top) and top[0].text not in names
    is_titled |= not top[0].text  # as pandas titles its index
    header, rows = (top, rows[1:]) if is_titled and len(rows) > 1 else ([], rows)
    width = max(len(header), len(rows[0].cells))
    for line, cells in rows if width > 1 else ():
        if len(cells) > width:
            raise FileError(f"has {len(cells)} cells, and the rows above have {width}", line)
    if len(header) == 1 and header[0].title in VERTEX_TITLES:
        return []
    found = [each for each in layouts(header, rows, names) if _may_be_weights(each)]
    found = [each for each in found if each.title in WEIGHT_TITLES] or found
    return found if len({each.title for each in found if each.title}) < 2 else []


def _may_be_weights(layout: Layout) -> bool:
    """Rows of a few cells are a table that lacks some vertices, sooner than a wrapped list."""
    if layout.is_list:
        return len(layout.rows) == 1 or not 1 < len(layout.rows[0].cells) < 5
    return bool(layout.values) and (bool(layout.keys) or layout.proven)


def _weights(layout: Layout, labels: Sequence[Hashable], names: set[str], ordered: bool) -> Column:
    values = [None if cell.is_missing else cell.text for cell in layout.values]
    if layout.keys:
        column = complete(layout.by_vertex(values, labels, names), labels)
    else:
        column = in_order(values, labels, ordered=ordered)
    if layout.count and len(labels) not in (cell.whole for cell in layout.count):
        raise FileError(f"the number at the top is not that of the vertices, {len(labels):,}")
    if layout.total:
        total, *parts = (float(cell.number or 0) for cell in (*layout.total, *layout.values))
        if not math.isclose(total, sum(parts), rel_tol=1e-6):
            raise FileError("the last number is not the sum of the others")
    return column


def _with_points(column: Column, separator: str) -> Column:
    """1,420 is a fraction only if another weight shows what the comma is."""
    marked = [text for text in column if text and ("," in text or "." in text)]
    marks = {mark for mark in ",." if any(mark in text for text in marked)}
    if len(marks) == 2 or (marks and all(may_be_grouped(text, separator) for text in marked)):
        example = next((text for text in marked if "," in text), marked[0])
        raise FileError(
            f"the mark in {example} may be for thousands or decimals; save the weights without "
            "marks for thousands, or with four decimals"
        )
    return [text and text.replace(",", ".") for text in column]
