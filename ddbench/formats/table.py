"""The rows of an edge list as arrays: with NumPy if the ends are numbers, else line by line."""

from __future__ import annotations

import csv
import io
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count

import numpy as np

from ddbench.formats.fields import Ints, Mask, joined, rows_from
from ddbench.formats.layout import INTEGER, Layout, split
from ddbench.formats.text import MAX_DIGITS, Line


@dataclass(frozen=True)
class Table:
    ends: Ints  # a pair a row: the vertices' own numbers, or places in `names`
    names: list[str] | None
    lines: Ints
    widths: Ints
    tags: tuple[int, ...] = ()  # lines that may be comments, or edges of a name like #python

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Mask) -> Table:
        return replace(self, ends=self.ends[rows], lines=self.lines[rows], widths=self.widths[rows])

    def numeric_rows(self) -> Mask:
        if self.names is None:
            return np.ones(len(self), np.bool_)
        numeric = np.array([bool(INTEGER.fullmatch(name)) for name in self.names], np.bool_)
        return np.asarray(numeric[self.ends].all(axis=1))

    def incomplete_rows(self) -> Mask:
        blank = self.names.index("") if self.names and "" in self.names else -1
        return np.asarray((self.ends == blank).any(axis=1))

    def vertices(self) -> tuple[Sequence[Hashable], Ints]:
        """The labels in use, and the rows as places among them."""
        if self.ends.max(initial=0) > 4 * self.ends.size:
            used, places = np.unique(self.ends, return_inverse=True)
        else:
            present = np.bincount(self.ends.ravel()) > 0
            used, places = np.flatnonzero(present), (np.cumsum(present) - 1)[self.ends]
        labels = used.tolist() if self.names is None else [self.names[v] for v in used.tolist()]
        return labels, places.reshape(-1, 2)

    def with_numbers(self) -> Table:
        """Names such as 7.0 or 7e0 as the numbers they spell. Names such as 007 stay as they are."""
        if self.names is None or not self.numeric_rows().all():
            return self
        values = [Decimal(name if INTEGER.fullmatch(name) else 0) for name in self.names]
        if any(value != int(value) or value >= 10**MAX_DIGITS for value in values):
            return self
        padded = any(name[:1] == "0" and name[1:2].isdigit() for name in self.names)
        if padded and len(set(values)) == len(values):
            return self
        return replace(self, ends=np.array(list(map(int, values)), np.int64)[self.ends], names=None)


def read_table(data: bytes, layout: Layout, *, tags_are_names: bool) -> Table:
    first = layout.first or Line(1, b"", len(data), len(data))
    table = _numeric_table(data, first, layout)
    return _text_table(data, first, layout, tags_are_names) if table is None else table


def _numeric_table(data: bytes, first: Line, layout: Layout) -> Table | None:
    delimiter = (layout.delimiter or ";").encode()
    if layout.delimiter and not _has_plain_cells(data, first.start, delimiter):
        return None
    ends, lines, widths = [], [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    for rows in rows_from(data, first.start, first.number, delimiter):
        if (rows.widths <= max(layout.columns)).any() or b"{" in rows.block:
            return None
        ends.append(rows.integers(rows.first[:, None] + np.array(layout.columns)))
        padded = [(rows.initials(c) == ord("0")) & (rows.lengths(c) > 1) for c in layout.columns]
        if (ends[-1] < 0).any() or np.any(padded):
            return None
        lines.append(rows.lines)
        widths.append(rows.widths)
    return Table(joined(ends), None, np.concatenate(lines), np.concatenate(widths))


def _has_plain_cells(data: bytes, start: int, delimiter: bytes) -> bool:
    """Whether no cell is empty or holds a space, so that the delimiter may count as a space."""
    odd = {b" ", b"\t", b'"', 2 * delimiter, b"\n" + delimiter, delimiter + b"\n"} - {delimiter}
    return all(data.find(piece, max(start - 1, 0)) < 0 for piece in odd)


def _text_table(data: bytes, first: Line, layout: Layout, tags_are_names: bool) -> Table:
    source, target = layout.columns
    delimiter, least = layout.delimiter, max(layout.columns) + 1
    places: dict[str, int] = defaultdict(count().__next__)
    records, tags = array("q"), []
    stream = io.BytesIO(data)
    stream.seek(first.start)
    for number, line in enumerate(io.TextIOWrapper(stream, "utf-8"), first.number):
        if not line[0].isalnum():
            text = line.strip(' \t\n,;"')
            if not text:
                continue
            if text[0] in "#%" and not line.startswith('"'):
                if not (text[1:2].isalnum() and _fits(text, layout)):
                    continue
                tags.append(number)
                if not tags_are_names:
                    continue
        try:
            cells = split(line, delimiter)
        except csv.Error:
            cells = []
        width = len(cells)
        if width < least:
            cells = [""] * least
        records.extend((places[cells[source]], places[cells[target]], number, width))
    columns = np.frombuffer(records, np.int64).reshape(-1, 4)
    # Padding and the spelling of accents are evened out once a name, not once a row.
    names: dict[str, int] = defaultdict(count().__next__)
    even = np.array([names[unicodedata.normalize("NFC", raw.strip())] for raw in places], np.int64)
    return Table(even[columns[:, :2]], list(names), columns[:, 2], columns[:, 3], tuple(tags))


def _fits(text: str, layout: Layout) -> bool:
    return len(text.split(layout.delimiter)) == len(layout.sample[-1])
