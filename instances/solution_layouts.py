"""A solution that another program wrote: its vertices, or a 0 or a 1 for each vertex."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise, takewhile
from typing import Any

from ddbench.formats.problems import FileError, library_errors, quoted
from ddbench.formats.side_tables import (
    VERTEX_TITLES,
    counts_rows,
    name_of,
    rows_of,
    side_table,
    side_text,
)
from ddbench.formats.text.cells import Cell

Rows = list[list[Cell]]

_LABELS = {*VERTEX_TITLES, "set", "independentset", "solution", "clique", "cover", "x", "v1"}
_BITS = {"false": 0, "true": 1}
# The first line of a PACE solution, "s vc N SIZE", or of a DIMACS one, "s cqu SIZE".
_STATUS = re.compile(r"(?mi)^[ \t]*s[ \t]+([a-z]+)(?:[ \t]+\d+)?[ \t]+(\d{1,18})[ \t;,]*$")


@dataclass(frozen=True)
class Listing:
    """One reading of a solution, before it is matched with a graph."""

    items: list[Any]
    is_set: bool = False  # the items are surely vertices, and not a vector
    is_cover: bool = False  # the file says that it lists a vertex cover
    count: int | None = None  # the number of vertices that the file says it lists
    total: Cell | None = None  # a number that is left out, and must be the size or the weight
    skips_header: bool = False  # the first row is left out, although it may be a wrong vertex
    meaning: str = "all of it is the solution"
    remedy: str = "put it all in [ ]"


def read_solution(data: bytes, names: set[str]) -> list[Listing]:
    """Each reading of the file. `names` has the graph's labels as text."""
    text = side_text(data)
    if re.match(r'\s*\{\s*"', text) and '"solution"' in text:
        with library_errors("as a run record with a set"):
            found = json.loads(text)["solution"]
            if not isinstance(found, dict | str):
                return [Listing([str(tuple(v) if isinstance(v, list) else v) for v in found])]
            text = found if isinstance(found, str) else json.dumps(found)
    if printed := re.search(r"(?ms)\A\s*graph .*?^solver .*^set\b([^\n]*)", text):  # by `solve`
        return [Listing(re.findall(r'(?<=")[^" ][^"]*(?=")|[^\s"]+', printed[1]), is_set=True)]
    if "s" not in names and (status := _STATUS.search(text)):
        items = _texts(*_rows(text.replace(status[0], "", 1), names)[1])
        return [Listing(items, is_cover=status[1].lower() == "vc", count=int(status[2]))]
    header, rows = _rows(text, names)
    if header and not rows and header[-1].title not in _LABELS:
        raise FileError("lists no vertices; give only those, or a 0 or a 1 for each vertex")
    header = [] if header and header[-1].text.endswith(":") else header  # it is then a label
    if len(rows) == 1 and not re.search(r"[\[({]", text) and _is_sized(rows[0]):
        rows = [[cell] for cell in rows[0]]  # it has the two readings of a column
    widths = set(map(len, rows))
    if len(widths) > 1 and max(widths) == len(header):
        raise FileError("some rows do not have a cell for each title; fill them in")
    listings = list(_columns(header, rows, names)) if len(widths) == 1 and 1 not in widths else []
    is_table = _is_table(header, rows)
    if not listings and (is_table or _repeats_in_columns(rows)):
        raise FileError("the column of vertices is not clear; give it the title 'vertex'")
    is_proven = is_table or (listings and len(header) == len(rows[0]))
    return listings if is_proven else [*_lists(header, rows, names), *listings]


def _rows(text: str, names: set[str]) -> tuple[list[Cell], Rows]:
    """The last row of words above the solution, and its own rows without a label like "set:"."""
    is_numbered = all(name.lstrip("-").isdigit() for name in names)
    if is_numbered and re.fullmatch(r"[0-9 \n]*", text):  # as most long solutions are
        return [], [list(map(Cell, row)) for row in map(str.split, text.split("\n")) if row]

    def is_word(cell: Cell) -> bool:
        return cell.text not in names and cell.is_word and cell.title not in _BITS

    def is_label(cell: Cell) -> bool:  # among names, any other word is a wrong vertex
        return is_word(cell) and (is_numbered or cell.title in _LABELS or cell.title == "size")

    header: list[Cell] = []
    rows: Rows = []
    is_labelled = False
    for line, written in rows_of(side_table(text, names)):
        if all(cell.text in names or cell.text.isdigit() for cell in written):
            rows.append(written)
            continue
        cells = [part for cell in written for part in _parts(cell, names)]
        ends = [k for k, cell in enumerate(cells, 1) if cell.text[-1:] in ":=" and is_word(cell)]
        label = cells[: ends[-1]] if ends else list(takewhile(is_label, cells))
        rest, titles = cells[len(label) :], [cell.title for cell in label if cell.title]
        is_title = any(map(is_label, cells)) and all(map(is_word, cells))
        if not rows and (is_title or not cells[0].text):
            header = cells
        elif not label or titles == ["v"]:
            rows += [rest] if rest else []
        elif _is_remark(titles, rest, names, is_set_off=bool(ends) or not (rows or header)):
            header = header if rows else [Cell(" ".join(_texts(cells)))]
        elif is_labelled or not {*_LABELS, "size", "ans", "mis"}.intersection(titles):
            found = quoted(" ".join(_texts(cells)))
            raise FileError(f"{found} may be the solution; start any other line with #", line)
        else:
            is_labelled, header = True, []
            rows.append(rest)
    return header, rows


def _is_table(header: list[Cell], rows: Rows) -> bool:
    """Whether there are several columns, with titles or with the names of the rows."""
    if not header or len(set(map(len, rows))) != 1 or len(rows[0]) < 2:
        return False
    if len(rows) == 1:
        return not header[0].text or (rows[0][0].quoted and not rows[0][1].quoted)
    return len(header) == len(rows[0]) or counts_rows([row[0] for row in rows])


def _repeats_in_columns(rows: Rows) -> bool:
    """Rows of one length in which a vertex recurs are some table, and not a wrapped list."""
    wide = [row for row in rows if len(row) > 1]
    if len(wide) < 2 or len(set(map(len, wide))) > 1:
        return False
    cells = [cell for row in wide for cell in row]
    return len(set(cells)) < len(cells) and not _marks(cells)


def _is_sized(row: list[Cell]) -> bool:
    """Whether the first number counts the others, which are in order without it and not with it."""
    if len(row) < 3 or row[0].whole != len(row) - 1:
        return False
    size, *others = (cell.whole or 0 for cell in row)
    return others == sorted(others) and size >= others[0]


def _is_remark(label: list[str], rest: list[Cell], names: set[str], *, is_set_off: bool) -> bool:
    """As in "size 3" or "time: 0.2 s". It may have one number, if that is set off."""
    are_items = [cell.text in names or not cell.is_word for cell in rest]
    may_have_one = is_set_off or "size" in label or "weight" in label
    has_items = any(map(all, pairwise(are_items))) if may_have_one else any(are_items)
    return not rest or (not has_items and _LABELS.isdisjoint(label[-1:]))


def _parts(cell: Cell, names: set[str]) -> list[Cell]:
    """A list may mix spaces with commas."""
    if cell.quoted or cell.text in names:
        return [cell]
    return list(map(Cell, re.findall(r"[^\s,;:=]+[:=]?|[:=]", cell.text))) or [cell]


def _lists(header: list[Cell], rows: Rows, names: set[str]) -> Iterator[Listing]:
    items = _texts(*rows)
    top = [row[0] for row in takewhile(lambda row: len(row) == 1, rows)]
    if 0 < len(top) < len(items) and not any(cell.is_word for cell in top):
        # Numbers that stand alone above a list are not in it.
        yield from (Listing(items[len(top) :], total=cell) for cell in top[:3])
        return
    if items[:1] == ["0"] and len(items) == len(rows) == len(names) + 1:
        items, rows = items[1:], rows[1:]  # pandas gives a column the title 0
    yield Listing(items)
    if len(rows) < 2 or (header and header[-1].text.lower() in _LABELS - {"solution"}):
        return
    # A size may stand first or last, and the first line may have the graph's beside it.
    ends = [(rows[0], items[len(rows[0]) :])] if len(rows[0]) <= 1 + (len(rows[1]) != 2) else []
    for row, rest in ends + [(rows[-1], items[:-1])] * (len(rows[-1]) == 1):
        remedy = f"delete the {quoted(' '.join(_texts(row)))}"
        yield from (Listing(rest, total=c, meaning="that is its size", remedy=remedy) for c in row)
    if items[0] == "0" or (rows[0][0].is_word and items[0] not in names):
        remedy, rest = f"delete the line {quoted(items[0])}", items[len(rows[0]) :]
        yield Listing(rest, skips_header=True, meaning="that is a header", remedy=remedy)


def _columns(header: list[Cell], rows: Rows, names: set[str]) -> Iterator[Listing]:
    """A table lists the set in one column, or marks it with 0 and 1."""
    columns = list(zip(*rows, strict=True))
    spare = len(columns) - len(header)
    titles = [""] * spare + [cell.title for cell in header] if spare in (0, 1) else [""]
    keys = [columns[c] for c, title in enumerate(titles) if title in VERTEX_TITLES]
    if spare and len(rows) == 1 and not counts_rows(columns[0]):
        return
    is_counted = counts_rows(columns[0]) and (len(rows) > 1 or titles[-1] in ("x", "0"))
    has_index = is_counted or (bool(header) and not header[0].text)
    vertices = [name_of(cell, names) for cell in (keys[0] if keys else columns[-2])]
    others = [column for column in columns[has_index:] if column not in keys]
    if not keys:
        others = columns[-1:] if len(columns) <= 2 + has_index else []
    markings = [marks for marks in map(_marks, others) if marks]
    if markings and names.issuperset(vertices) and (keys or len(rows) >= min(3, len(names))):
        meaning, remedy = "a column of 0 and 1 marks the set", "keep that column and the vertices"
        for marks in markings:
            yield Listing(
                list(compress(vertices, marks)), is_set=True, meaning=meaning, remedy=remedy
            )
    elif keys and not markings:
        yield Listing(vertices, is_set=True)
    elif has_index and len(columns) == 2:
        remedy = "delete the first column"
        yield Listing(_texts(columns[-1]), meaning="it numbers the rows", remedy=remedy)


def _marks(column: Sequence[Cell]) -> list[float] | None:
    """The column as 0 and 1, if that is all it holds. An ILP solver writes 1 as 0.9999999."""
    bits = [_BITS.get(cell.title, cell.number) for cell in column]
    marks = [-1 if bit is None else round(float(bit), 5) for bit in bits]
    return marks if set(marks) <= {0, 1} else None


def _texts(*rows: Sequence[Cell]) -> list[str]:
    return [cell.text for row in rows for cell in row]
