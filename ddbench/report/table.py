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
import dataclasses
import io
import itertools
import math
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from ddbench.report import text

Value = str | int | float | None

MISSING = "-"
TERMINAL_WIDTH = 100
PAGE_WIDTH = 125  # characters across a page of LaTeX or Markdown
_WIDEST_TEXT = 38
_ROWS_IN_A_FLOAT = 45


@dataclass(frozen=True)
class Column:
    """A column of text, or of numbers if `format` is given. Neighbours may share a `group`."""

    title: str
    format: Callable[[Any], str] | None = None
    group: str = ""


@dataclass(frozen=True)
class Cell:
    """A value that needs more than its column's format: bold type, or words of its own."""

    value: Value
    bold: bool = False
    text: str | None = None


Row = Sequence[Value | Cell]


@dataclass(frozen=True)
class Table:
    """`name` is the file stem and LaTeX label. None and NaN are missing values."""

    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    footer: Sequence[Row] = ()
    note: str = ""
    keys: int = 1  # how many leading columns name a row

    def clipped(self, most: int) -> Table:
        """The first rows alone, with a note that says so."""
        if len(self.rows) <= most:
            return self
        note = f"First {most:,} of {len(self.rows):,} rows; the CSV file has all. {self.note}"
        return dataclasses.replace(self, rows=self.rows[:most], note=note.strip())

    def cells(self, rows: Iterable[Row]) -> list[list[Cell]]:
        """These rows as cells, each with its text filled in."""
        return [list(itertools.starmap(_cell, zip(row, self.columns, strict=True))) for row in rows]

    def groups(self) -> list[tuple[str, list[int]]]:
        """Each run of columns under one heading, with their positions."""
        runs = itertools.groupby(range(len(self.columns)), lambda i: self.columns[i].group)
        return [(group, list(positions)) for group, positions in runs]


def to_terminal(table: Table, width: int = TERMINAL_WIDTH) -> str:
    """Plain text no wider than `width`. A star stands for bold."""
    parts = [textwrap.fill(text.one_line(table.title), width)]
    parts += ["\n".join(lines) for lines in _terminal_panels(table, width)]
    if table.note:
        parts.append(textwrap.fill(text.one_line(table.note.replace("Bold:", "*:")), width))
    return "\n\n".join(parts) + "\n"


def to_markdown(table: Table, level: int = 2) -> str:
    """A heading of this level, the table in GitHub's dialect, and the note."""
    parts = [f"{'#' * level} {text.markdown(table.title)}"]
    parts += [_markdown_panel(panel) for panel in panels(table, PAGE_WIDTH)]
    if table.note:
        parts.append(text.markdown(table.note))
    return "\n\n".join(parts) + "\n"


def to_latex(table: Table) -> str:
    """Floats to \\input. They need booktabs and graphicx, and longtable past 45 rows."""
    parts = []
    for number, panel in enumerate(panels(table, PAGE_WIDTH), start=1):
        words = f"{table.title}. {table.note}" if number == 1 else f"{table.title} (continued)."
        label = table.name if number == 1 else f"{table.name}-{number}"
        caption = f"\\caption{{{text.latex(words.strip())}}}\\label{{tab:{label}}}"
        parts.append(_latex_panel(panel, caption))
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


def is_long(table: Table) -> bool:
    """Whether LaTeX sets it as a longtable, because a float would overrun the page."""
    lines = (max(len(str(cell.text)) for cell in row) for row in table.cells(table.rows))
    return sum(length // _WIDEST_TEXT + 1 for length in lines) > _ROWS_IN_A_FLOAT


def panels(table: Table, width: int) -> list[Table]:
    """The table cut into parts that fit `width` characters, where possible between groups."""
    widths = _widths(table)

    def fits(positions: list[int]) -> bool:
        return sum(widths[i] + 2 for i in positions) - 2 <= width

    keys = list(range(table.keys))
    parts = [keys.copy()]
    for group, positions in table.groups():
        whole = bool(group) and fits(keys + positions)
        for block in [positions] if whole else [[i] for i in positions if i not in keys]:
            if parts[-1] != keys and not fits(parts[-1] + block):
                parts.append(keys.copy())
            parts[-1] += block
    return [_select(table, positions) for positions in parts]


def _cell(item: Value | Cell, column: Column) -> Cell:
    cell = item if isinstance(item, Cell) else Cell(item)
    if cell.text is not None:
        return cell
    if _is_missing(cell.value):
        return Cell(None, text=MISSING)
    if isinstance(cell.value, str) or column.format is None:
        return Cell(cell.value, cell.bold, text.one_line(str(cell.value)))
    return Cell(cell.value, cell.bold, column.format(cell.value))


def _is_missing(value: Value) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _csv_value(item: Value | Cell) -> Value:
    value = item.value if isinstance(item, Cell) else item
    if isinstance(value, str):
        return text.spreadsheet(value)
    if _is_missing(value):
        return ""
    return f"{value:.12g}" if isinstance(value, float) else value


def _select(table: Table, positions: list[int]) -> Table:
    return dataclasses.replace(
        table,
        columns=[table.columns[i] for i in positions],
        rows=[[row[i] for i in positions] for row in table.rows],
        footer=[[row[i] for i in positions] for row in table.footer],
    )


def _starred(table: Table, rows: Sequence[Row]) -> list[list[str]]:
    return [[f"{'*' if cell.bold else ''}{cell.text}" for cell in row] for row in table.cells(rows)]


def _widths(table: Table, widest: int = _WIDEST_TEXT, gap: int = 2) -> list[int]:
    """Characters a column needs when headings wrap between words."""
    body = _starred(table, [*table.rows, *table.footer])
    widths = []
    for i, column in enumerate(table.columns):
        words = [*_heading_words(column), *(row[i] for row in body)]
        widths.append(min(widest, max(1, *map(cell_len, words))))
    for group, positions in table.groups():
        spare = sum(widths[i] + gap for i in positions) - gap
        widths[positions[0]] += max(0, min(widest, cell_len(text.one_line(group))) - spare)
    return widths


def _heading_words(column: Column) -> list[str]:
    return re.findall(r"[^ -]*-|[^ -]+", column.title)


def _wrap(words: str, width: int) -> list[str]:
    words = text.one_line(words)
    if cell_len(words) <= width:
        return [words]
    return textwrap.wrap(words, max(1, width * len(words) // cell_len(words))) or [""]


def _heading(column: Column, width: int) -> list[str]:
    lines = _wrap(column.title, width)
    # textwrap will not break a short word at its hyphen, as the width assumes.
    fits = all(word in " ".join(lines).split() for word in column.title.split())
    return lines if fits else _heading_words(column)


def _terminal_panels(table: Table, width: int) -> list[list[str]]:
    """One piece if tighter columns or wrapped text make it fit, else panels."""
    for widest, gap in ((_WIDEST_TEXT, 2), (_WIDEST_TEXT, 1), (28, 2), (20, 2)):
        widths = _widths(table, widest, gap)
        spans = [sum(widths[i] + gap for i in at) - gap for _, at in table.groups()]
        if sum(spans) + 2 * (len(spans) - 1) <= width and (
            widest == _WIDEST_TEXT or len(spans) == 1
        ):
            return [_terminal_lines(table, widths, gap)]
    return [_terminal_lines(panel, _widths(panel), 2) for panel in panels(table, width)]


def _terminal_lines(table: Table, widths: list[int], gap: int) -> list[str]:
    groups = table.groups()
    spans = [sum(widths[i] + gap for i in positions) - gap for _, positions in groups]

    def side_by_side(blocks: list[list[str]], low: bool = False) -> list[str]:
        padded = [
            _pad(block, width, max(map(len, blocks)), column.format is not None, low)
            for block, width, column in zip(blocks, widths, table.columns, strict=True)
        ]
        return [
            "  ".join((" " * gap).join(line[i] for i in at) for _, at in groups)
            for line in zip(*padded, strict=True)
        ]

    lines = []
    if any(name for name, _ in groups):
        names = [_wrap(name, span) for (name, _), span in zip(groups, spans, strict=True)]
        blocks = [
            _pad([*name, "-" * span * bool(name[0])], span, max(map(len, names)) + 1, False, True)
            for name, span in zip(names, spans, strict=True)
        ]
        lines += map("  ".join, zip(*blocks, strict=True))
    lines += side_by_side(list(map(_heading, table.columns, widths)), low=True)
    for rows in filter(None, (table.rows, table.footer)):
        lines.append("-" * (sum(spans) + 2 * (len(spans) - 1)))
        for row in _starred(table, rows):
            lines += side_by_side(list(map(_wrap, row, widths)))
    return [line.rstrip() for line in lines]


def _pad(block: list[str], width: int, height: int, right: bool, low: bool) -> list[str]:
    """A rectangle with these lines at its left or right, and its top or bottom."""
    blank = [""] * (height - len(block))
    lines = [
        (line, " " * (width - cell_len(line))) for line in (blank + block if low else block + blank)
    ]
    return [space + line if right else line + space for line, space in lines]


def _markdown_panel(table: Table) -> str:
    headings = [filter(None, (column.group, column.title)) for column in table.columns]
    lines = [
        ["<br>".join(map(text.markdown, heading)) for heading in headings],
        [":--" if column.format is None else "--:" for column in table.columns],
    ]
    for row in table.cells([*table.rows, *table.footer]):
        lines.append(
            [("**{}**" if c.bold else "{}").format(text.markdown(c.text or "")) for c in row]
        )
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _latex_panel(table: Table, caption: str) -> str:
    shape = "@{}" + "".join("l" if c.format is None else "r" for c in table.columns) + "@{}"
    head = [r"\toprule", *_latex_head(table), r"\midrule"]
    body = _latex_rows(table, table.rows)
    if table.footer:
        body += [r"\midrule", *_latex_rows(table, table.footer)]
    body.append(r"\bottomrule")
    if is_long(table):
        size = r"\scriptsize" if sum(_widths(table)) > 70 else r"\small"
        opening = rf"{{{size}\setlength{{\tabcolsep}}{{3pt}}\begin{{longtable}}{{{shape}}}"
        top = [opening, caption + r"\\", *head, r"\endfirsthead", *head, r"\endhead"]
        return "\n".join([*top, *body, r"\end{longtable}}"])
    top = [
        r"\begin{table}[!htbp]\centering",
        caption + r"\smallskip",
        r"\small\setlength{\tabcolsep}{4pt}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{shape}}}",
    ]
    return "\n".join([*top, *head, *body, r"\end{tabular}}", r"\end{table}"])


def _latex_head(table: Table) -> list[str]:
    lines = []
    if any(column.group for column in table.columns):
        groups = table.groups()
        spans = [
            rf"\multicolumn{{{len(at)}}}{{c}}{{{_latex_stack(_wrap(name, _WIDEST_TEXT), 'b', 'c')}}}"
            for name, at in groups
        ]
        rules = [rf"\cmidrule(lr){{{at[0] + 1}-{at[-1] + 1}}}" for name, at in groups if name]
        lines += [" & ".join(spans) + r" \\", "".join(rules)]
    titles = [
        _latex_stack(_heading(column, max(width, 8)), "b", "l" if column.format is None else "r")
        for column, width in zip(table.columns, _widths(table), strict=True)
    ]
    return [*lines, " & ".join(titles) + r" \\"]


def _latex_rows(table: Table, rows: Sequence[Row]) -> list[str]:
    def words(cell: Cell) -> str:
        if cell.text == MISSING:
            return "--"
        escaped = _latex_stack(_wrap(cell.text or "", _WIDEST_TEXT), "t", "l")
        return rf"\textbf{{{escaped}}}" if cell.bold else escaped

    return [" & ".join(map(words, row)) + r" \\" for row in table.cells(rows)]


def _latex_stack(lines: list[str], level: str, side: str) -> str:
    stack = r"\\".join(map(text.latex, lines))
    if len(lines) == 1:
        return stack
    return rf"\begin{{tabular}}[{level}]{{@{{}}{side}@{{}}}}{stack}\end{{tabular}}"
