"""Fit a table to a width, by wrapping its text and cutting it into panels of columns.

tabulate has no panels. It can wrap, but only at spaces and hyphens and to widths that it is given,
whereas a solver spec should break between its options.
"""

from __future__ import annotations

import re

from rich.cells import cell_len, chop_cells

from ddbench.report import text
from ddbench.report.content.table import Cell, Table

WIDEST_TEXT = 38


def alignments(table: Table) -> list[str]:
    return ["left" if column.format is None else "right" for column in table.columns]


def panels(table: Table, width: int) -> list[Table]:
    """Cut the table into parts that fit `width` characters, between groups where possible."""
    widths = column_widths(table)
    keys = list(range(table.keys))
    parts = [keys.copy()]
    for group, positions in table.groups():
        whole = bool(group) and span(widths, keys + positions) <= width
        for block in [positions] if whole else [[i] for i in positions if i not in keys]:
            if parts[-1] != keys and span(widths, parts[-1] + block) > width:
                parts.append(keys.copy())
            parts[-1] += block
    return [table.select(positions) for positions in parts]


def column_widths(table: Table, widest: int = WIDEST_TEXT, gap: int = 2) -> list[int]:
    """The characters that each column needs if the headings wrap wherever they can."""
    rows = table.body + table.foot
    widths = []
    for i, column in enumerate(table.columns):
        words = [*_pieces(column.title, "-"), *(plain(row[i]) for row in rows)]
        widths.append(min(widest, max([1, *(cell_len(word.rstrip()) for word in words)])))
    for group, positions in table.groups():
        needed = min(widest, max(map(cell_len, _pieces(group, ":")), default=0))
        widths[positions[0]] += max(0, needed - span(widths, positions, gap))
    return widths


def span(widths: list[int], positions: list[int], gap: int = 2) -> int:
    """The width of these columns side by side."""
    return sum(widths[i] + gap for i in positions) - gap


def plain(cell: Cell) -> str:
    """A cell in ASCII, with a star for bold type and an exclamation mark for a mark."""
    return f"{'*' * cell.bold}{cell.text}{'!' * cell.marked}"


def wrap(words: str, width: int, after: str = ":") -> list[str]:
    """Break text into lines at spaces, or after the character `after`."""
    if words.isprintable() and cell_len(words) <= width:
        return [words]
    lines = [""]
    for piece in _pieces(words, after):
        if cell_len((lines[-1] + piece).rstrip()) <= width:
            lines[-1] += piece
        else:
            lines += chop_cells(piece, width)
    return [line.strip() for line in lines if line.strip()] or [""]


def _pieces(words: str, after: str) -> list[str]:
    return re.findall(f"[^ {after}]*[ {after}]|[^ {after}]+", text.printable(words))
