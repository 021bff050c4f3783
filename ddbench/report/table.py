"""One table, written for the terminal, Markdown, LaTeX and CSV.

    table = Table(
        name="accuracy",
        title="Accuracy of the classifiers",
        columns=[Column("Measure"), Column("SVM", "{:.3f}".format), Column("RF", "{:.3f}".format)],
        rows=[["Accuracy", Cell(0.9712, bold=True), 0.9504]],
    )
    print(to_terminal(table))
    write_table(table, folder)  # accuracy.md, accuracy.tex and accuracy.csv

Pass plain text and plain numbers: each writer does its own escaping. A table too wide for its
medium is cut into panels between column groups, and each panel repeats the key columns.
"""

from __future__ import annotations

import csv
import io
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ddbench.report import text
from ddbench.report.table_latex import to_latex
from ddbench.report.table_layout import panels, wrap
from ddbench.report.table_model import BLANK, Cell, Column, Row, Table, Value
from ddbench.report.table_terminal import to_terminal

__all__ = [
    "BLANK",
    "Cell",
    "Column",
    "Row",
    "Table",
    "Value",
    "csv_text",
    "to_csv",
    "to_latex",
    "to_markdown",
    "to_terminal",
    "write_table",
]

_MARKDOWN_WIDTH = 125  # characters that a git host shows without scrolling
_WIDEST_GROUP = 14


def to_markdown(table: Table, level: int = 2) -> str:
    """A heading of this level, the table in GitHub's dialect, and the note."""
    parts = [f"{'#' * level} {text.markdown(table.title)}"]
    parts += map(_markdown_panel, panels(table, _MARKDOWN_WIDTH))
    if table.note:
        parts.append(text.markdown(table.note))
    return "\n\n".join(parts) + "\n"


def to_csv(table: Table) -> str:
    """One header line, then the values without the rounding of the other formats."""
    header = [f"{column.group} {column.title}".strip() for column in table.columns]
    return csv_text(header, [*table.rows, *table.footer])


def csv_text(header: Sequence[str], rows: Iterable[Row]) -> str:
    out = io.StringIO()
    lines = itertools.chain([header], rows)
    csv.writer(out, lineterminator="\n").writerows(map(_csv_value, row) for row in lines)
    return out.getvalue()


def write_table(
    table: Table, folder: Path, formats: Iterable[str] = ("md", "latex", "csv")
) -> None:
    """Write NAME.md, NAME.tex and NAME.csv, or those of them that `formats` names."""
    writers: dict[str, tuple[str, Callable[[Table], str]]] = {
        "md": ("md", to_markdown),
        "latex": ("tex", to_latex),
        "csv": ("csv", to_csv),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for suffix, writer in (writers[name] for name in formats):
        (folder / f"{table.name}.{suffix}").write_text(writer(table), "utf-8")


def _csv_value(item: Value | Cell) -> Value:
    value = item.value if isinstance(item, Cell) else item
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return text.spreadsheet(value) if isinstance(value, str) else value


def _markdown_panel(table: Table) -> str:
    def words(cell: Cell) -> str:
        escaped = text.markdown(cell.text or "")
        return f"**{escaped}**" if cell.bold else escaped

    def heading(column: Column) -> str:
        longest = max(_WIDEST_GROUP, *(len(part) + 1 for part in column.group.split(":")))
        lines = [*wrap(column.group, longest), column.title]
        return "<br>".join(text.markdown(line) for line in lines if line)

    lines = [
        map(heading, table.columns),
        (":--" if column.format is None else "--:" for column in table.columns),
        *(map(words, row) for row in table.body + table.foot),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
