"""What a table holds, whatever medium it is written in.

Pass plain text and plain numbers, because each medium does its own escaping. A table that is too
wide for its medium is cut into panels between column groups, and each panel repeats the keys.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from ddbench.report import text

Value = str | int | float | Decimal | None  # a weight is a Decimal, which no medium rounds

MISSING = "-"
MARK = "\N{DAGGER}"
FALLBACK_COLUMN = "Memory fallback"


@dataclass(frozen=True)
class Column:
    """A column of text, or of numbers if it has a `format`. Neighbours may share a `group`."""

    title: str
    format: Callable[[Any], str] | None = None
    group: str = ""


@dataclass(frozen=True)
class Cell:
    """A value that needs more than its column's format: bold type, its own text, or a mark."""

    value: Value
    bold: bool = False
    text: str | None = None
    marked: bool = False  # whether it includes a run with a memory fallback


Row = Sequence[Value | Cell]
Filled = tuple[Column, Iterable[Value | Cell]]  # a column and what it holds

BLANK = Cell(None, text="")


def styled(value: Value, bold: bool = False, marked: bool = False) -> Value | Cell:
    """A Cell if the value is bold or marked. Otherwise the bare value, which is much cheaper."""
    return Cell(value, bold, marked=marked) if bold or marked else value


@dataclass(frozen=True)
class Table:
    """`name` is its file name and LaTeX label, which a report fills in. None and NaN are gaps."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    footer: Sequence[Row] = ()
    note: str = ""
    keys: int = 1  # the number of leading columns that identify a row
    bold_means: str = ""
    block_keys: int = 0  # leading columns that are printed once for rows with the same first cell

    @classmethod
    def of(cls, title: str, filled: Sequence[Filled], note: str = "", **fields: Any) -> Table:
        """A table that is given by its columns."""
        rows = list(zip(*(values for _, values in filled), strict=True))
        return cls("", title, [column for column, _ in filled], rows, note=note, **fields)

    @cached_property
    def body(self) -> list[list[Cell]]:
        """The rows as cells, each with its text filled in."""
        return [list(map(_cell, row, self.columns)) for row in self.rows]

    @cached_property
    def foot(self) -> list[list[Cell]]:
        """The footer as cells, each with its text filled in."""
        return [list(map(_cell, row, self.columns)) for row in self.footer]

    @cached_property
    def has_marks(self) -> bool:
        items = itertools.chain(*self.rows, *self.footer)
        return any(item.marked for item in items if type(item) is Cell)

    def notes(self, bold: str = "Bold", mark: str = MARK) -> str:
        """The note and the key to bold type and marks, under the names that a medium gives them."""
        key = f" {bold}: {self.bold_means}." if self.bold_means else ""
        if self.has_marks:
            key += f" A {mark} marks results with a memory fallback, which changes the algorithm."
        return (self.note + key).strip()

    def groups(self) -> list[tuple[str, list[int]]]:
        """Each spanning heading, with the positions of the columns under it."""
        runs = itertools.groupby(range(len(self.columns)), lambda i: self.columns[i].group)
        return [(group, list(positions)) for group, positions in runs]

    def clipped(self, most: int, all_rows: str = "the CSV file") -> Table:
        """The table with at most this many rows, and a note that says where the rest are."""
        if len(self.rows) <= most:
            return self
        note = f"These are the first {most:,} of {len(self.rows):,} rows, and {all_rows} has all."
        return replace(self, rows=self.rows[:most], note=f"{note} {self.note}".strip())

    def select(self, positions: Sequence[int]) -> Table:
        """The table with only these columns."""
        rows, footer = ([[row[i] for i in positions] for row in x] for x in (self.body, self.foot))
        return replace(self, columns=[self.columns[i] for i in positions], rows=rows, footer=footer)

    def in_blocks(self) -> Table:
        """The table with its repeated `block_keys` blank, for media whose rows cannot be sorted."""
        if not (keys := self.block_keys):
            return self
        rows: list[Row] = []
        for _, (first, *rest) in itertools.groupby(self.body, lambda row: row[0].value):
            rows += [first, *([BLANK] * keys + row[keys:] for row in rest)]
        return replace(self, rows=rows)

    def as_data(self) -> Iterator[Sequence[Any]]:
        """The headings and then all rows, for media that hold values and cannot show a mark.

        If any cell is marked, one more column names the solvers that are marked in each row.
        """
        headings = [f"{column.group} {column.title}".strip() for column in self.columns]
        yield headings + [FALLBACK_COLUMN] * self.has_marks
        for row in itertools.chain(self.rows, self.footer):
            values = [item.value if isinstance(item, Cell) else item for item in row]
            if self.has_marks:  # such a cell stands under a solver's heading, or holds its name
                cells = zip(row, self.columns, strict=True)
                names = (c.group or str(x.value) for x, c in cells if type(x) is Cell and x.marked)
                values.append(", ".join(dict.fromkeys(names)))
            yield values


def _cell(item: Value | Cell, column: Column) -> Cell:
    if isinstance(item, Cell):
        if item.text is not None:
            return item
        return Cell(item.value, bool(item.bold), _cell(item.value, column).text, bool(item.marked))
    if item is None or (isinstance(item, float) and math.isnan(item)):
        return Cell(None, text=MISSING)
    if isinstance(item, str) or column.format is None:
        return Cell(item, text=text.printable(str(item)))
    return Cell(item, text=column.format(item))
