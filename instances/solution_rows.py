"""Tell the rows of a solution from the titles, labels and remarks that a program prints with it."""

from __future__ import annotations

import re
from itertools import pairwise, takewhile

from ddbench.formats.problems import FileError, quoted
from ddbench.formats.side_tables import VERTEX_TITLES, Names, side_table
from ddbench.formats.text.cells import Cell, in_quotes
from ddbench.formats.text.table import Table, split

LABELS = {*VERTEX_TITLES, "set", "independentset", "solution", "clique", "cover", "x", "v1"}


def solution_rows(text: str, names: Names) -> tuple[list[Cell], Table]:
    """The last row of words above the solution, and its own rows without a label like "set:"."""
    table = side_table(text, names)
    if all(cell.isdigit() or cell in names for cell in table.flattened()[1].texts(0)):
        return [], table
    is_numbered = all(name.lstrip("-").isdigit() for name in names.texts)

    def is_word(cell: Cell) -> bool:
        return cell.text not in names and cell.is_word and cell.title not in ("true", "false")

    def is_label(cell: Cell) -> bool:  # among names, any other word is a wrong vertex
        return is_word(cell) and (is_numbered or cell.title in LABELS or cell.title == "size")

    header: list[Cell] = []
    rows: list[list[Cell]] = []
    is_labelled = is_titled = False
    for line, row in table.rows():
        is_in_table = len(row) == len(header) > 1 and is_titled and row != header
        if is_in_table or all(cell.text in names or cell.text.isdigit() for cell in row):
            rows.append(row)
            continue
        cells = [part for cell in row for part in _parts(cell, names)]
        ends = [k for k, cell in enumerate(cells, 1) if cell.text[-1:] in ":=" and is_word(cell)]
        label = cells[: ends[-1]] if ends else list(takewhile(is_label, cells))
        rest, titles = cells[len(label) :], [cell.title for cell in label if cell.title]
        is_title = any(map(is_label, cells)) and all(map(is_word, cells))
        words = " ".join(cell.text for cell in cells)
        if (is_title or not cells[0].text) and all(is_word(x) for above in rows for x in above):
            header, rows = cells, []
            is_titled = any(cell.title in VERTEX_TITLES for cell in header) and cells == row
        elif not label or titles == ["v"]:
            rows += [rest] if rest else []
        elif _is_remark(titles, rest, names, is_set_off=bool(ends) or not (rows or header)):
            header = header if rows else [Cell(words)]
        elif is_labelled or not {*LABELS, "size", "ans", "mis"}.intersection(titles):
            cause = f"{quoted(words)} may be the solution"
            raise FileError(f"{cause}; start any other line with #", line)
        else:
            is_labelled, header = True, []
            rows.append(rest)
    if header and not rows and header[-1].title not in LABELS:
        raise FileError("lists no vertices; give only those, or a 0 or a 1 for each vertex")
    lines = ("\t".join(in_quotes(x.text) if x.quoted else x.text for x in row) for row in rows)
    table = split("\n".join([*lines, ""]).encode(), "\t")
    return [] if header and header[-1].text.endswith(":") else header, table


def _is_remark(label: list[str], rest: list[Cell], names: Names, *, is_set_off: bool) -> bool:
    """As in "size 3" or "time: 0.2 s". It may have one number, if that is set off."""
    are_items = [cell.text in names or not cell.is_word for cell in rest]
    may_have_one = is_set_off or "size" in label or "weight" in label
    has_items = any(map(all, pairwise(are_items))) if may_have_one else any(are_items)
    return not rest or (not has_items and LABELS.isdisjoint(label[-1:]))


def _parts(cell: Cell, names: Names) -> list[Cell]:
    """A list may mix spaces with commas."""
    if cell.quoted or cell.text in names:
        return [cell]
    return list(map(Cell, re.findall(r"[^\s,;:=]+[:=]?|[:=]", cell.text))) or [cell]
