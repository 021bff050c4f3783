"""An adjacency matrix as text, with or without the names of its rows and columns."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.formats.building.arrays import from_matrix
from ddbench.formats.building.named import as_labels, whole_values
from ddbench.formats.building.simple import Reading
from ddbench.formats.choice import Claim, Sheet
from ddbench.formats.problems import FileError
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.lines import HEAD_LINES, MAX_UNNAMED_COLUMNS
from ddbench.formats.text.table import WHITE_SPACE, Table, read_table

_WORDS = {"true": 1, "t": 1, "yes": 1, "x": 1, "false": 0, "f": 0, "no": 0, ".": 0, "⋅": 0, "-": 0}
# R writes the column 'New York' as 'New.York', and puts an X before a leading digit.
_ADDED_BY_R = re.compile(r"^X(?=\d)|[\W_]")


class _Square(NamedTuple):
    body: Table
    header: list[str]  # the names of the columns, if the file has them
    names: list[str]  # and those of the rows

    def values(self, size: int) -> NDArray[np.float64]:
        """The top left corner."""
        columns = range(bool(self.names), bool(self.names) + min(size, len(self.body)))
        return values_in(self.body[:size], columns)


def claims(sheet: Sheet) -> Iterator[Claim[Reading]]:
    """A blank row or column is a vertex if the matrix needs it, and otherwise a margin."""
    table, grid = sheet.table, sheet.grid
    if table.widths.max() < 3 and re.fullmatch("[01]{3,}", table.row(-1)[0].text):
        spaced = re.sub(rb"(?m)^ *[01]{3,} *$", lambda x: x[0].replace(b"", b" "), sheet.data)
        table = grid = read_table(spaced)
    top = table.lines[table.titles]
    squares = [*_squares(grid, top), *(_squares(table, top) if table is not grid else ())]
    squares.sort(key=lambda square: not (square.header and square.names))
    for square in squares:
        with suppress(FileError):
            proven = _is_proven(square, is_forced=sheet.is_forced)
            read = partial(_read, sheet, square)
            if _has_doubtful_names(square, table):
                yield Claim("named-matrix", "its first row and column are names", read, proven=True)
                continue
            yield Claim("matrix", "it is an adjacency matrix", read, proven=proven)
            return


def values_in(table: Table, columns: Sequence[int]) -> NDArray[np.float64]:
    """The cells as entries of a matrix, with NaN for a missing one."""
    if table[:9].integers(columns).min() >= 0 and (whole := table.integers(columns)).min() >= 0:
        return whole.astype(float)
    cells, places = table.cells(columns)
    values = [
        np.nan if Cell(x.text).is_missing else _WORDS.get(x.text.lower(), x.number) for x in cells
    ]
    table.refuse(np.array([x is None for x in values])[places].any(axis=1), "expected numbers")
    return np.array(values, float)[places]


def _squares(table: Table, line: int) -> Iterator[_Square]:
    """Each way to make a square. It starts by this line, or after one that counts its rows."""
    last = int(np.searchsorted(table.lines, line))
    filled, below = [cell for cell in table.row(last) if cell.text], len(table) - last - 1
    has_count = 0 < len(filled) < 3 and filled[0].whole in (below, below - 1)
    for top in range(min(last + 1 + has_count, len(table) - 1)):
        width, rows = int(table.widths[top:].max()), len(table) - top
        first = table.row(top) if abs(rows - width) < 2 else []
        if rows == width > 2 and len(first) >= width - 1:
            header = _texts(first[1 - width :])
            if len(first) < width or first[0].number is None or _is_numbering(header):
                yield _Square(table[top + 1 :], header, _names(table[top + 1 :]))
        if rows == width + 1 and len(first) == width:
            yield _Square(table[top + 1 :], _texts(first), [])
        if rows in (width, width - 1):
            yield _Square(table[top:], [], _names(table[top:]) if rows < width else [])


def _names(table: Table) -> list[str]:
    return _texts(list(map(Cell, table.texts(0))))


def _texts(cells: list[Cell]) -> list[str]:
    return list(map(str, whole_values(cells) or ())) or [cell.text for cell in cells]


def _is_proven(square: _Square, *, is_forced: bool) -> bool:
    """Whether the square proves itself. If it is no adjacency matrix at all, it declines.

    The proof is the same names on both sides, more columns than a list of edges has, or entries
    that no such list has: only 0 and 1, or a mirror image about an empty diagonal.
    """
    n, (body, header, names) = len(square.body), square
    has_ids = bool(header) != bool(names) and (header or names)[0].isdigit()
    if n < (1 if is_forced else 2 if header and not has_ids else 3):
        raise FileError("is too small for a matrix")
    for side in filter(None, (header, names)):
        if len(set(side) - {""}) < n or not (Cell(side[0]).is_word or all(map(str.isdigit, side))):
            raise FileError("the names of the rows or columns do not tell them apart")
    is_wide = n > MAX_UNNAMED_COLUMNS
    are_named = bool(names) and set(names) == set(header) and (is_wide or not names[0].isdigit())
    try:
        corner = square.values(HEAD_LINES)
    except FileError:
        is_bare = not (header or names or any(body.row(k)[-1].is_word for k in (0, -1)))
        if is_wide and (are_named or is_bare):  # then it is a matrix with a damaged entry
            return True
        raise
    filled, widths = np.nan_to_num(corner, posinf=0), body.widths - bool(names)
    if body.separator == WHITE_SPACE and widths.min() < n and (widths != np.arange(n) + 1).any():
        raise FileError("a row of the matrix is too short")
    is_triangle = not (np.triu(filled, 1).any() and np.tril(filled, -1).any())
    has_margin = np.isnan(corner).all(axis=1).any() and not np.isnan(corner.diagonal()).all()
    lacks_diagonal = is_triangle and np.isnan(corner).any() and filled.diagonal().any()
    if (has_margin or lacks_diagonal) and not are_named:
        raise FileError("blanks stand around the matrix, or a triangle lacks its diagonal")
    if are_named or np.isin(filled, (0, 1)).all():
        return True
    is_mirrored, diagonal = is_triangle or (filled == filled.T).all(), np.unique(filled.diagonal())
    if len(diagonal) > 1 and not (is_forced or (is_mirrored and (is_wide or not header + names))):
        raise FileError("has neither one value on its diagonal nor a mirror image about it")
    return is_wide or bool(is_mirrored and not diagonal.any())


def _has_doubtful_names(square: _Square, table: Table) -> bool:
    """The first row of a symmetric matrix equals its first column, just as names do."""
    row = table[table.lines < square.body.lines[0]].row(-1) if square.header else []
    if not (square.names and all(map(str.isdigit, square.header)) and len(row) > len(square.body)):
        return False
    ids = sorted(square.header, key=int)
    are_ids = _is_numbering(ids) or (ids == square.header and len(ids) > 5)
    is_entry = row[0].text == "".join(cell.text for cell in square.body.row(0)[1:2])
    return is_entry and not (are_ids and row[0].is_missing)


def _read(sheet: Sheet, square: _Square) -> Reading:
    body, header, names = square
    is_ragged = body.widths[0] == 1 and sheet.grid.widths[-1] > sheet.grid.widths[-2]
    if is_ragged and not (header or sheet.is_forced):
        cause = "this triangle may lack its diagonal; if so, add it"
        raise FileError(cause, choices={"matrix": "if each row ends on the diagonal"})
    matrix = square.values(len(square.body))
    has_two_ends = any((matrix.sum(axis) == 2).all() for axis in (0, 1))
    may_be_incidence = has_two_ends and np.isin(matrix, (0, 1)).all() and (matrix != matrix.T).any()
    if may_be_incidence and not (sheet.is_forced or (header and set(names) == set(header))):
        raise FileError("may be an incidence matrix", choices={"matrix": "if it is of adjacency"})
    # A cross table of edges may lack its first column and its last row, which shifts its diagonal.
    has_loops = np.nan_to_num(matrix.diagonal(), posinf=0).any()
    is_shifted = has_loops and all(map(str.isdigit, header + names))
    if header and set(names) == set(header):
        matrix = matrix[:, np.argsort(header)[np.argsort(np.argsort(names))]]
    elif header and names and (is_shifted or not _is_numbering(header)):
        alike = [_ADDED_BY_R.sub("", name).casefold() for name in names + header]
        if _is_numbering(names) and not is_shifted:
            names = header
        elif alike[: len(names)] != alike[len(names) :]:
            raise FileError(
                "the rows and the columns of the matrix have different names, so it is not an "
                "adjacency matrix; give both the same names, or none"
            )
    return from_matrix(matrix, "matrix", as_labels(names or header) or None, sheet.hints.no_edge)


def _is_numbering(names: list[str]) -> bool:
    """Whether a program made these names up, as 1, 2, 3 or V1, V2, V3."""
    numbers = [re.sub(r"(?i)^(v|x|var|a|col|column|row)_?", "", name) for name in names]
    return any(numbers == list(map(str, range(k, k + len(names)))) for k in (0, 1))
