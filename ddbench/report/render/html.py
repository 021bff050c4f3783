"""Tables and figures as fragments of HTML, for the report's page and for notebooks.

A fragment has no style sheet, script or id, so it cannot affect the page that holds it.
"""

from __future__ import annotations

import base64
import re
from decimal import Decimal
from html import escape as escape_html

from tabulate import tabulate

from ddbench.report import text
from ddbench.report.content.plot import Plot
from ddbench.report.content.table import MARK, Cell, Column, Table

_PIXELS_PER_POINT = 130 / 72
_TABLE = '<table cellpadding="4" style="text-align:right;white-space:nowrap">'
_MARK = f"<sup>{MARK}</sup>"
_LEFT = '<div class="text" style="text-align:left">{}</div>'


def to_html(table: Table, link: bool = False) -> str:
    """A table element. With `link`, the first cell of each row links to the runs behind it."""
    rows = [list(map(_cell, row, table.columns)) for row in table.body + table.foot]
    for row, (first, *_) in zip(rows, table.body if link else (), strict=False):
        anchor = f'<a href="#runs" data-column="{escape(table.columns[0].title)}">'
        row[0] = _LEFT.format(f"{anchor}{escape(first.text or '')}</a>{_MARK * first.marked}")
    titles = [escape(c.title) if c.format else _LEFT.format(escape(c.title)) for c in table.columns]
    # With no alignment, tabulate does not pad and style every cell, which would triple the page.
    markup = tabulate(rows, titles, "unsafehtml", stralign=None, disable_numparse=True)
    heading, *lines = (line for line in markup.splitlines() if line.startswith("<tr>"))
    # tabulate has no spanning headings and no footer, so the sections are put together here.
    sections = {
        "thead": [*_spanning_headings(table), heading],
        "tbody": lines[: len(table.body)],
        "tfoot": lines[len(table.body) :],
    }
    inside = ("\n".join([f"<{tag}>", *part, f"</{tag}>"]) for tag, part in sections.items() if part)
    return f"{_TABLE}{''.join(inside)}</table>"


def figure_html(plot: Plot, svg: bytes) -> str:
    """A figure element with the caption and the picture itself."""
    points = float(re.findall(rb'width="([\d.]+)pt"', svg)[0])
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return (
        f'<figure style="width:{points * _PIXELS_PER_POINT:.0f}px;max-width:100%;margin:0">'
        f"<figcaption><b>{escape(plot.title)}.</b> {escape(plot.caption)}</figcaption>"
        f'<img style="width:100%" alt="{escape(plot.title)}" src="{source}"></figure>'
    )


def escape(words: str) -> str:
    return escape_html(text.printable(words))


def _cell(cell: Cell, column: Column) -> str:
    words = escape(cell.text or "")
    words = (f"<b>{words}</b>" if cell.bold else words) + _MARK * cell.marked
    if column.format is None:
        return _LEFT.format(words)
    if isinstance(cell.value, Decimal):
        return f'<data value="{cell.value}">{words}</data>'
    if isinstance(cell.value, int | float):
        return f'<data value="{cell.value:.9g}">{words}</data>'  # the page sorts by this value
    return words


def _spanning_headings(table: Table) -> list[str]:
    rule = '<div style="text-align:center;border-bottom:1px solid">{}</div>'
    groups = table.groups()
    cells = "".join(
        f'<th colspan="{len(positions)}">{rule.format(escape(name)) if name else ""}</th>'
        for name, positions in groups
    )
    return [f'<tr class="groups">{cells}</tr>'] if any(name for name, _ in groups) else []
