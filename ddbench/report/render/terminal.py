"""Tables and reports as plain text, with headings that span columns."""

from __future__ import annotations

import dataclasses
import textwrap
from collections.abc import Iterable
from itertools import zip_longest
from typing import TYPE_CHECKING

from rich.cells import cell_len, set_cell_size

from ddbench.report import text
from ddbench.report.content.table import Cell, Column, Table
from ddbench.report.render import layout
from ddbench.report.render.layout import WIDEST_TEXT, wrap

if TYPE_CHECKING:
    from ddbench.report.content.document import Document

TERMINAL_WIDTH = 100


def terminal_report(document: Document) -> str:
    """The main tables and then the verdict, which comes last so that it stays in view."""
    tables, omitted = document.for_terminal()
    closing = "".join(_paragraph(line) + "\n" for line in omitted + document.verdict)
    heading = text.printable(document.words.title).upper() + "\n"
    return "\n".join([heading, *map(to_terminal, tables), closing])


def to_terminal(table: Table) -> str:
    """A table as lines of at most TERMINAL_WIDTH characters."""
    notes = _paragraph(table.notes(bold="Star", mark="!"))
    parts = [_paragraph(table.title), *_panels(table.in_blocks()), notes]
    return "\n\n".join(filter(None, parts)) + "\n"


def _paragraph(words: str) -> str:
    return textwrap.fill(text.printable(words), TERMINAL_WIDTH, break_on_hyphens=False)


def _panels(table: Table) -> list[str]:
    """The table in one piece if closer columns or wrapped text make it fit, or else in panels."""
    for widest, gap in ((WIDEST_TEXT, 2), (WIDEST_TEXT, 1), (28, 1), (20, 1)):
        piece = table if gap > 1 else _without_commas(table)
        widths = layout.column_widths(piece, widest, gap)
        if _total(piece, widths, gap) <= TERMINAL_WIDTH:
            return [_grid(piece, widths, gap)]
    return [_grid(p, layout.column_widths(p), 2) for p in layout.panels(table, TERMINAL_WIDTH)]


def _without_commas(table: Table) -> Table:
    def shorter(cell: Cell) -> Cell:
        digits = (cell.text or "").replace(",", "")
        return cell if isinstance(cell.value, str) else dataclasses.replace(cell, text=digits)

    rows, footer = ([list(map(shorter, row)) for row in part] for part in (table.body, table.foot))
    return dataclasses.replace(table, rows=rows, footer=footer)


def _total(table: Table, widths: list[int], gap: int) -> int:
    return sum(layout.span(widths, positions, gap) + 2 for _, positions in table.groups()) - 2


def _grid(table: Table, widths: list[int], gap: int) -> str:
    """Columns of one group are `gap` apart, and the groups are two spaces apart."""
    groups, spare = table.groups(), TERMINAL_WIDTH - _total(table, widths, gap)
    # Spare room keeps headings on one line, starting with those that need the least of it.
    needs = (cell_len(c.title) - width for c, width in zip(table.columns, widths, strict=True))
    for need, i in sorted((need, i) for i, need in enumerate(needs)):
        if 0 < need <= spare:
            widths[i], spare = widths[i] + need, spare - need
    titles = (wrap(column.title, widths[i], after="-") for i, column in enumerate(table.columns))
    rows = _side_by_side(titles, bottom=True)
    for part in filter(None, (table.body, table.foot)):
        rows.append(["-" * width for width in widths])
        for row in part:
            rows += _side_by_side(map(wrap, map(layout.plain, row), widths))
    spans = [layout.span(widths, positions, gap) for _, positions in groups]
    names = [[*wrap(g, n), "-" * n] if g else [] for (g, _), n in zip(groups, spans, strict=True)]
    lines = [list(map(set_cell_size, line, spans)) for line in _side_by_side(names, bottom=True)]
    for words in rows:
        cells = list(map(_padded, words, widths, table.columns))
        lines.append([(" " * gap).join(cells[i] for i in positions) for _, positions in groups])
    return "\n".join("  ".join(line).rstrip() for line in lines)


def _padded(words: str, width: int, column: Column) -> str:
    space = " " * (width - cell_len(words))
    return space + words if column.format else words + space


def _side_by_side(cells: Iterable[list[str]], bottom: bool = False) -> list[list[str]]:
    """Turn cells of several lines into lines of several cells."""
    step = -1 if bottom else 1
    return list(map(list, zip_longest(*(cell[::step] for cell in cells), fillvalue="")))[::step]
