"""A file of weights beside a graph: a table of vertices and weights, or the weights alone."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Sequence
from functools import partial

from ddbench.formats import side_tables
from ddbench.formats.building.named import complete, in_order
from ddbench.formats.building.simple import Column
from ddbench.formats.choice import Claim, choose
from ddbench.formats.problems import FileError
from ddbench.formats.side_tables import VERTEX_TITLES, WEIGHT_TITLES, Layout, Names, counts_up
from ddbench.formats.text.cells import MISSING, Cell, may_be_grouped
from ddbench.formats.text.table import Table

_UNCLEAR = "the column of weights is not clear; put a header such as 'vertex,weight' above"


def read_side_file(data: bytes, labels: Sequence[Hashable], *, ordered: bool = True) -> Column:
    """The weights in vertex order. Unless the vertices are `ordered`, the file must name them."""
    text, names = re.sub(r"\A\s*\w+ *(=|<-)", "", side_tables.side_text(data)), Names(labels)
    # The commas in a lone column of weights are decimal ones.
    separator = ";" if re.match(r"(?i)weights?\n[-\d,\n]+\Z", text) else None
    table = side_tables.side_table(text, names, separator)
    titles = table.titles  # a row that starts with a vertex is none
    titles = next((k for k in range(titles) if table.row(k)[0].text in names), titles)
    if not len(rows := table[titles:]):
        raise FileError("holds no weights")
    if (rows.separator != " " or titles) and len(rows) > 1 and counts_up(rows.flattened()[1]):
        raise FileError("numbers the vertices, and gives them no weights")
    is_wide = 1 < len(rows) <= 3 and rows.widths.min() >= len(labels)
    found = [*(_layouts(rows.transposed(), names) if is_wide else ()), *_layouts(rows, names)]
    claims = [Claim(x.remedy, x.meaning, partial(_weights, x, names, ordered)) for x in found]
    column = choose(claims, tuple, FileError(_UNCLEAR))
    # 1,420 is a fraction only if another weight shows what the comma is.
    marked = [text for text in column if text and ("," in text or "." in text)]
    is_mixed = len({"," in text for text in marked}) > 1
    if is_mixed or (marked and all(may_be_grouped(text, rows.separator) for text in marked)):
        cause = f"the mark in {max(marked, key=len)} may be for thousands or decimals"
        raise FileError(f"{cause}; save them with no marks for thousands, or with four decimals")
    return [text and text.replace(",", ".") for text in column]


def _layouts(rows: Table, names: Names) -> list[Layout]:
    top = rows.corner(1)[0]
    are_words = all(cell.number is None for cell in top) and top[0].text not in names
    is_titled = len(rows) > 1 and (are_words or not top[0].text)  # pandas' index has no title
    header, rows = (rows.row(0), rows[1:]) if is_titled else ([], rows)
    width = max(len(header), rows.widths[0])
    rows.refuse((rows.widths > width) & (width > 1), "has more cells than the rows above")
    if len(header) == 1 and header[0].title in VERTEX_TITLES:
        return []
    # Rows of a few cells are a table that lacks some vertices, and no wrapped list.
    may_be_list = not 1 < rows.widths[:-1].max(initial=0) < 5
    valued = [each for each in side_tables.layouts(header, rows, names) if each.value is not None]
    found = [x for x in valued if (may_be_list if x.is_list else x.proven or x.key is not None)]
    found = [each for each in found if each.title in WEIGHT_TITLES] or found
    return found if len({each.title for each in found if each.title}) < 2 else []


def _weights(layout: Layout, names: Names, ordered: bool) -> Column:
    texts, n = layout.rows.texts(layout.value or 0), len(names.labels)
    missing = set(filter(MISSING.fullmatch, set(texts)))
    values = [None if text in missing else text for text in texts]
    if layout.key is None:
        column = in_order(values, names.labels, ordered=ordered)
    else:
        column = complete(layout.by_vertex(values, names), names.labels)
    if layout.counts and n not in (cell.whole for cell in layout.counts):
        raise FileError(f"the number at the top is not that of the vertices, {n:,}")
    for total in layout.total:
        found = sum(float(Cell(text).number or 0) for text in texts)
        if not math.isclose(float(total.number or 0), found, rel_tol=1e-6):
            raise FileError("the last number is not the sum of the others")
    return column
