"""A file of weights beside a graph: a table of vertices and weights, or the weights alone."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator, Sequence
from functools import partial

from ddbench.formats.building.columns import Column, Entry, by_vertex, in_order
from ddbench.formats.choice import Claim, choose
from ddbench.formats.problems import FileError
from ddbench.formats.side_tables import (
    VERTEX_TITLES,
    counts_rows,
    name_of,
    rows_of,
    side_table,
    side_text,
)
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.table import Row

_WEIGHT_TITLES = ("weight", "weights", "vertexweight", "nodeweight")


def read_side_file(data: bytes, labels: Sequence[Hashable], *, ordered: bool = True) -> Column:
    """The weights in vertex order. Unless the vertices are `ordered`, the file must name them."""
    text, names = re.sub(r"\A\s*\w+ *(=|<-)", "", side_text(data)), set(map(str, labels))
    # The commas in a lone column of weights are decimal ones.
    table = side_table(text, names, ";" if re.match(r"(?i)weights?\n[-\d,\n]+\Z", text) else None)
    titles = table.titles()  # a row that starts with a vertex is none
    titles = next((k for k in range(titles) if table.row(k)[0].text in names), titles)
    rows = rows_of(table[titles:])
    if not rows:
        raise FileError("holds no weights")
    has_room = table.separator != " " or titles
    if has_room and len(rows) > 1 and counts_rows([cell for row in rows for cell in row.cells]):
        raise FileError("numbers the vertices, and gives them no weights")
    if table.separator == " " and any(" " in name for name in names):
        rows = [_with_whole_name(row, names) for row in rows]
    layouts, widest = [rows], max(len(row.cells) for row in rows)
    if len(rows) <= 3 and min(len(row.cells) for row in rows) >= len(labels):
        layouts.insert(0, rows_of(table[titles:].transposed()))
    elif len(rows) < len(labels) and (widest > 4 or widest == len(labels)):  # a wrapped row
        layouts = [[Row(line, [cell]) for line, cells in rows for cell in cells]]
    claims = (claim for layout in layouts for claim in _claims(layout, labels, names, ordered))
    unclear = "the column of weights is not clear; put a header such as 'vertex,weight' above"
    column = choose(list(claims), tuple, FileError(unclear))
    commas = [text for text in column if text and "," in text]
    if commas and (
        any("." in text for text in column if text)
        or (table.separator != ";" and all(re.fullmatch(r"-?[1-9]\d*,\d{3}", c) for c in commas))
    ):
        raise FileError(f"the comma in {commas[0]} may mark thousands or decimals; respell it")
    return [text and text.replace(",", ".") for text in column]


def _with_whole_name(row: Row, names: set[str]) -> Row:
    name = " ".join(cell.text for cell in row.cells[:-1])
    return Row(row.line, [Cell(name), row.cells[-1]]) if name in names else row


def _claims(
    rows: list[Row], labels: Sequence[Hashable], names: set[str], ordered: bool
) -> Iterator[Claim[Column]]:
    top = rows[0].cells
    # pandas numbers the columns that have no names, and some programs start with the count.
    numbers = [cell.whole for cell in top if cell.number is not None]
    is_spare = len(rows) == len(labels) + 1 and numbers in ([], [0], [0, 1], [len(labels)])
    is_titled = not numbers and top[0].text not in names
    header, body = (top, rows[1:]) if len(rows) > 1 and (is_spare or is_titled) else ([], rows)
    width = max(len(header), len(body[0].cells))
    for line, cells in body:
        if len(cells) > width:
            raise FileError(f"has {len(cells)} cells, and the rows above have {width}", line)
    titles = [""] * (width - len(header)) + [cell.title for cell in header]
    columns = [[(cells[c:] or [Cell("")])[0] for _, cells in body] for c in range(min(width, 100))]
    is_marked = all(cell.text in ("n", "v") for cell in columns[0])  # as in DIMACS
    has_index = width > 1 and (not titles[0] if header else width == 3 and counts_rows(columns[0]))
    rest = [c for c in range(has_index or is_marked, width) if titles[c] not in VERTEX_TITLES]
    keys = [c for c in range(width) if titles[c] in VERTEX_TITLES]
    weights = [c for c in rest if titles[c] in _WEIGHT_TITLES] or rest[not keys and len(rest) > 1 :]
    if len(weights) != 1:
        return
    values = [None if cell.is_missing else cell.text for cell in columns[weights[0]]]
    for key in keys or ([abs(weights[0] - 1)] if width > 1 else []):
        vertices = (name_of(cell, names) for cell in columns[key])
        entries = map(Entry, vertices, values, (row.line for row in body))
        remedy = f"title column {key + 1} alone 'vertex'"
        yield Claim(remedy, "it names the vertices", partial(by_vertex, entries, labels))
    if width == 1 or (width == 2 and has_index and counts_rows(columns[0])):
        read = partial(in_order, values, ordered=ordered)
        yield Claim("give the weights alone", "they are in the order of the vertices", read)
