"""Rows of numbers below a header, as DIMACS, METIS and Matrix Market have them."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ddbench.formats.text.lines import Line
from ddbench.formats.text.table import BLOCK_BYTES, WHITE_SPACE, Integers, Table, one_of, split

__all__ = ["Integers", "NumberRows", "NumberedEdges", "one_of", "out_of_range", "rows_after"]


class NumberRows(Table):
    @property
    def block(self) -> bytes:
        return self.text

    def initials(self, column: int) -> NDArray[np.uint8]:
        """The first character of a field of each row."""
        return np.frombuffer(self.text, np.uint8)[self.starts[self.first + column]]

    def lengths(self, column: int) -> Integers:
        return self.ends[self.first + column] - self.starts[self.first + column]

    def pairs(self, column: int) -> Integers:
        return self.integers([column, column + 1], padded=True)

    def values(self, column: int) -> list[int | str]:
        """A field of each row, exactly: as a whole number if it is a plain one, or else as text."""
        integers = self.integers([column], padded=True)[:, 0].tolist()
        return [x if x >= 0 else self.row(row)[column].text for row, x in enumerate(integers)]


class NumberedEdges:
    """Collects rows `u v` whose vertices run from 1 to n, or else from 0 to n - 1."""

    def __init__(self, n: int) -> None:
        self.n = n
        self._pieces = [np.empty((0, 2), np.int64)]
        self._zero: NumberRows | None = None  # the first rows that name the vertex 0
        self._highest = -1

    def add(self, rows: NumberRows, column: int, shape: str, values: int) -> None:
        """The ends start at `column`, and up to `values` numbers may follow them."""
        stray = f"expected '{shape}'"
        rows.refuse((rows.widths < column + 2) | (rows.widths > column + 2 + values), stray)
        for extra in range(column + 2, int(rows.widths.max(initial=0))):
            valued = rows[rows.widths > extra]
            valued.refuse(~one_of(valued.initials(extra), b"0123456789+-.nNiI"), stray)
        pairs = rows.pairs(column)
        self._highest = max(self._highest, int(pairs.max(initial=-1)))
        if pairs.min(initial=1) < 1 or self._highest > self.n:
            lower, higher = pairs.min(axis=1), pairs.max(axis=1)
            rows.refuse(lower < 0, f"{stray} with vertices from 1 to {self.n}")
            rows.refuse(higher > self.n, out_of_range(self.n))
            self._zero = self._zero or rows[lower == 0]
        if self._zero and self._highest == self.n:
            self._zero.refuse(np.ones(1, np.bool_), out_of_range(self.n))
        self._pieces.append(pairs)

    def pairs(self) -> Integers:
        """All edges, in the file's own numbers."""
        return np.concatenate(self._pieces)


def out_of_range(n: int) -> str:
    return f"a vertex is out of range: the header allows 1 to {n}"


def rows_after(data: bytes, header: Line, size: int = BLOCK_BYTES) -> Iterator[NumberRows]:
    """Blocks of about `size` bytes. Commas separate fields only if they do so in the header."""
    gaps = b';",' if b"," in re.split(rb"[#%]", header.text)[0] else b';"'
    start, line = header.end + 1, header.number + 1
    while start < len(data):
        end = data.find(b"\n", start + size) + 1 or len(data)
        block = data[start:end]
        if any(gap in block for gap in gaps):
            block = block.translate(bytes.maketrans(gaps, b" " * len(gaps)))
        if b"#" in block or b"%" in block:
            block = re.sub(rb"[#%].*", b"", block)
        block = block.removesuffix(b"\n") + b"\n"
        starts, ends, widths = split(block, WHITE_SPACE)
        spans = np.append(starts, 0), np.append(ends, 0)  # with the spare cell
        lines = np.arange(line, line + len(widths))
        rows = NumberRows(block, WHITE_SPACE, *spans, widths.cumsum() - widths, widths, lines)
        yield rows[widths > 0]
        start, line = end, line + len(widths)
