"""Find the vertices that the cells of a table name."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ddbench.formats.text.cells import Cell
from ddbench.formats.text.lines import HEAD_LINES
from ddbench.formats.text.table import Integers, Table

WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")
MISSING_VERTEX = (
    "a vertex is a missing value; delete the row, or pass --keep-na (keep_na=True in Python) "
    "if it is a name"
)


class Vertices(NamedTuple):
    labels: Sequence[Hashable]  # numbers in order, or names as they first appear
    places: Integers  # for each cell, its position among the labels

    @property
    def are_numbers(self) -> bool:
        return not self.labels or isinstance(self.labels[0], int)


def as_labels(names: Sequence[str]) -> Sequence[Hashable]:
    """The names as numbers if all are whole numbers, or else as they are."""
    return list(map(int, names)) if all(map(WHOLE_NUMBER.fullmatch, names)) else names


def vertices_in(table: Table, columns: Sequence[int]) -> Vertices:
    if table[:9].integers(columns).min(initial=0) >= 0:
        numbers = table.integers(columns)
        if numbers.min(initial=0) >= 0:
            return numbered(numbers)
    cells, places = table.cells(columns)
    if (wholes := whole_values(cells)) is not None:
        return numbered(np.array(wholes, np.int64)[places])
    order = {name: place for place, name in enumerate(dict.fromkeys(cell.text for cell in cells))}
    return Vertices(list(order), np.array([order[cell.text] for cell in cells], np.int32)[places])


def whole_values(cells: Sequence[Cell]) -> list[int] | None:
    """7.0 and 7e0 are 7. The name 007 stays as it is, unless 7 occurs too."""
    wholes = []
    for cell in cells:
        if (whole := cell.whole) is None:
            return None
        wholes.append(whole)
    is_padded = any(cell.text[:1] == "0" and cell.text[1:2].isdigit() for cell in cells)
    return None if is_padded and len(set(wholes)) == len({c.text for c in cells}) else wholes


def numbered(numbers: Integers) -> Vertices:
    if numbers.min(initial=0) < 0 or numbers.max(initial=0) > 4 * numbers.size:
        used, places = np.unique(numbers, return_inverse=True)
    else:
        present = np.zeros(numbers.max(initial=0) + 1, np.bool_)
        present[numbers] = True
        used, places = np.flatnonzero(present), (present.cumsum(dtype=np.int32) - 1)[numbers]
    return Vertices(used.tolist(), places.reshape(numbers.shape))


def is_unique(table: Table, column: int) -> bool:
    parts = table[:HEAD_LINES], table  # most columns fail at once
    return all(len(vertices_in(part, [column]).labels) == len(part) > 0 for part in parts)


def counts_rows(table: Table, column: int) -> bool:
    """Whether the column numbers the rows from 0 or from 1, in any order."""
    labels = vertices_in(table, [column]).labels if is_unique(table, column) else [None]
    return labels[0] in (0, 1) and labels[-1] == len(table) - (labels[0] == 0)


def is_numbering(row: Sequence[Cell]) -> bool:
    """Whether these are the titles 0, 1, ... that pandas gives columns that have none."""
    return len(row) > 1 and all(cell.text == str(k) for k, cell in enumerate(row))
