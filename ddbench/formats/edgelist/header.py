"""Find the header of a table of edges, and the columns that may hold the two ends."""

from __future__ import annotations

import re
from itertools import permutations
from typing import NamedTuple

from ddbench.formats.building.named import is_numbering, is_unique
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.lines import HEAD_LINES, MAX_TITLE_LINES
from ddbench.formats.text.table import WHITE_SPACE, Table

_ID = "(node|vertex)?(id|name|label)?"
_ENDS = (
    f"(source|src|from|origin){_ID} (target|tgt|dst|dest|destination|to){_ID}",
    r"([a-z]+)(1(id)? \1(2)|a(id)? \1b|0 \1(1))(id)?",
    f"u v|i j|a b|start{_ID} end{_ID}|parent{_ID} child{_ID}|child{_ID} parent{_ID}",
    "row col(umn)?|left right|(node|vertex) neighbou?r",
)
_INDEX = re.compile(r"unnamed0\d*|index|level0|row(names?|id)?|(edge|link)(id|no)?")
WEIGHT = re.compile(r"(edge|node|vertex)?(w|weights?|value|cost|profit|score|length|dist(ance)?)")
_ATTRIBUTE = re.compile(f"{WEIGHT.pattern}|t|time(stamp)?|date|year|type|kind|colou?r|label")


class Columns(NamedTuple):
    body: Table
    free: list[int]  # the columns that no title explains; the ends are the first two
    titles: list[str]  # one for each column, or none
    are_named: bool = False  # the titles say that those two are the ends


def find_columns(table: Table) -> Columns:
    """The columns below a row that cannot be an edge, or else below any titles."""
    top = table.titles
    for index, (_, row) in enumerate(table[: MAX_TITLE_LINES + 1].rows()):
        end = table.ends[table.first[index] + len(row) - 1]
        is_open = table.separator != WHITE_SPACE and table.text[end] == ord(table.separator)
        lacks_title = is_open and table.widths[-1] == len(row) + 1  # of its last column
        columns = under(row + [Cell("")] * bool(lacks_title), table[index + 1 :])
        if columns and _is_header(row, columns) and (index <= top or columns.are_named):
            return columns
        if index >= top and " " not in row[0].text and all(cell.text for cell in row):
            break
    return Columns(table[top:], list(range(table.widths[top:].max())), [])


def under(row: list[Cell], body: Table) -> Columns | None:
    """The columns, if this row can be their header."""
    titles, widths = [cell.title for cell in row], set(body.widths[:HEAD_LINES].tolist())
    is_too_long = body.separator == WHITE_SPACE and len(row) > max(widths, default=2)
    if widths == {len(row) + 1} and _has_row_names(row, body):
        titles.insert(0, "")  # R, and pandas when it prints, give these no title
    elif is_too_long or len(row) < min(widths, default=0):
        return None
    if titles[:2] == ["", ""] and all(titles[2:]):  # as pandas stacks a matrix
        return Columns(body, [0, 1], titles, are_named=True)
    free = [k for k, title in enumerate(titles) if not _ATTRIBUTE.fullmatch(title)]
    stems = [re.sub(r"(?<!\d)\d++$|.$", "", titles[k]) for k in free[:30]]
    # A third title of their kind, as in V1 V2 V3, shows that two are not named as a pair.
    rare = [k for k, stem in zip(free, stems, strict=False) if stems.count(stem) < 3]
    for pattern in _ENDS:
        for u, v in permutations(rare, 2):
            if re.fullmatch(pattern, f"{titles[u]} {titles[v]}"):
                return Columns(body, [u, v], titles, are_named=True)
    while free and (_INDEX.fullmatch(titles[free[0]]) or (free[0], titles[0]) == (0, "")):
        free.pop(0)
    return Columns(body, free, titles)


def describes_vertices(titles: list[str]) -> bool:
    """Whether a header is like `node,weight` or `Id,Label`."""
    has_vertices = any(re.fullmatch("(node|vertex)(id)?|id|name", title) for title in titles)
    return has_vertices and any(map(_ATTRIBUTE.fullmatch, titles))


def name_ends(titles: list[str]) -> bool:
    """Whether two of these titles are such as `source` and `target`."""
    return any(re.fullmatch(x, " ".join(pair)) for x in _ENDS for pair in permutations(titles, 2))


def _has_row_names(row: list[Cell], body: Table) -> bool:
    """Otherwise two words above three columns are only a title."""
    is_named = name_ends([cell.title for cell in row[:9]])
    has_weight = _ATTRIBUTE.fullmatch(row[-1].title) and body.separator != WHITE_SPACE
    return bool(row[0].quoted or is_numbering(row) or is_named or has_weight) and is_unique(body, 0)


def _is_header(row: list[Cell], columns: Columns) -> bool:
    below = columns.body.corner(MAX_TITLE_LINES)
    numbers = [cell for cell in row if cell.number is not None]
    if numbers and not is_numbering(numbers):
        return False
    titles = columns.titles
    if not titles[0] or {"source", "target"} <= set(titles) or describes_vertices(titles):
        return True
    shapes = {_shape(cell.title) for cells in below for cell in cells}
    if below and columns.are_named and shapes.isdisjoint(_shape(titles[k]) for k in columns.free):
        return True  # but 'u v' and 'v1 v2' are edges among names of their kind
    if len(numbers) == len(row):
        return bool(below) and not any(cell.text.isdigit() for cells in below for cell in cells[:2])
    return any(
        title.is_word and column and all(cell.number is not None for cell in column)
        for title, *column in zip(row, *below, strict=False)
    )


def _shape(title: str) -> str:
    return re.sub(r"^[a-z]$", "a", re.sub(r"\d+", "0", title))
