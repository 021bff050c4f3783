"""Split lines of numbers into fields with NumPy, a block at a time so that memory stays small."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ddbench.formats.problems import FileError, quoted
from ddbench.formats.text.lines import MAX_DIGITS, Line

BLOCK_BYTES = 1 << 18

Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class NumberRows:
    """The lines of one block of text, split into fields that are numbered through the block."""

    block: bytes
    starts: Integers  # the byte at which each field starts
    ends: Integers  # the byte after each field
    lines: Integers  # each row's line number in the file
    first: Integers  # the number of each row's first field
    widths: Integers  # how many fields each row has

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, chosen: Mask) -> NumberRows:
        if chosen.all():
            return self
        return replace(
            self, lines=self.lines[chosen], first=self.first[chosen], widths=self.widths[chosen]
        )

    @property
    def characters(self) -> NDArray[np.uint8]:
        return np.frombuffer(self.block, np.uint8)

    def initials(self, column: int) -> NDArray[np.uint8]:
        """The first character of a field of each row."""
        return self.characters[self.starts[self.first + column]]

    def lengths(self, column: int) -> Integers:
        return self.ends[self.first + column] - self.starts[self.first + column]

    def integers(self, fields: Integers) -> Integers:
        """The values of these fields; -1 for any that is not a whole number from 0 up."""
        return whole_numbers(self.characters, self.starts[fields], self.ends[fields])

    def values(self, column: int) -> list[int | str]:
        """A field of each row, exactly: as a whole number if it is a plain one, or else as text."""
        fields = self.first + column
        integers = self.integers(fields)
        values: list[int | str] = integers.tolist()
        for row in np.flatnonzero(integers < 0).tolist():
            text = self.block[self.starts[fields[row]] : self.ends[fields[row]]]
            values[row] = text.decode(errors="replace")
        return values

    def pairs(self, column: int) -> Integers:
        """This column and the next, which every row must have."""
        return self.integers(np.stack([self.first + column, self.first + column + 1])).T

    def refuse(self, bad: Mask, message: str) -> None:
        """Raise at the first bad row, if there is one."""
        if bad.any():
            row = int(bad.argmax())
            start = self.starts[self.first[row]]
            text = self.block[start : self.block.index(b"\n", start)]
            raise FileError(f"{message}, found {quoted(text)}", int(self.lines[row]))


class NumberedEdges:
    """Collects rows `u v` whose vertices run from 1 to n, or else from 0 to n - 1."""

    def __init__(self, n: int) -> None:
        self.n = n
        self._pieces: list[Integers] = []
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
        return joined(self._pieces)


def whole_numbers(characters: NDArray[np.uint8], starts: Integers, ends: Integers) -> Integers:
    """The values of these pieces of text; -1 for any that is not a whole number from 0 up."""
    lengths = ends - starts
    values = np.zeros(ends.shape, np.int64)
    bad = (lengths > MAX_DIGITS) | (lengths == 0)
    for place in range(min(int(lengths.max(initial=0)), MAX_DIGITS), 0, -1):
        digits = characters.take(ends - place, mode="clip") - np.uint8(ord("0"))
        digits *= lengths >= place
        bad |= digits > 9
        values *= 10
        values += digits
    values[bad] = -1
    return values


def out_of_range(n: int) -> str:
    return f"a vertex is out of range: the header allows 1 to {n}"


def one_of(characters: NDArray[np.uint8], allowed: bytes) -> Mask:
    return np.frombuffer(characters.tobytes().translate(_membership(allowed)), np.bool_)


def rows_after(data: bytes, header: Line, *, blank: bool = False) -> Iterator[NumberRows]:
    """The rows below a header. Commas separate fields only if they do so in the header."""
    separators = b';",' if b"," in re.split(rb"[#%]", header.text)[0] else b';"'
    return rows_from(data, header.end + 1, header.number + 1, separators, blank=blank)


def rows_from(
    data: bytes, start: int, line: int, separators: bytes, *, blank: bool = False
) -> Iterator[NumberRows]:
    """NumberRows without their # and % comments; blank lines count as rows only if `blank`."""
    while start < len(data):
        end = data.find(b"\n", start + BLOCK_BYTES) + 1 or len(data)
        block = b" %b%b" % (data[start:end], b"" if data[end - 1] == ord("\n") else b"\n")
        rows, comments = _split(block, line, separators)
        yield rows[~comments if blank else rows.widths > 0]
        start, line = end, line + len(rows)


def _split(block: bytes, line: int, separators: bytes) -> tuple[NumberRows, Mask]:
    commented = b"#" in block or b"%" in block
    if commented:
        block = re.sub(rb"[#%].*", b"%", block)
    characters = np.frombuffer(block, np.uint8)
    gaps = one_of(characters, b" \t\n\v\f" + separators)
    bounds = np.flatnonzero(gaps[1:] != gaps[:-1]) + 1
    starts, ends = bounds[::2].copy(), bounds[1::2].copy()
    breaks = np.flatnonzero(characters == ord("\n"))
    stops = np.searchsorted(starts, breaks)
    widths = np.diff(stops, prepend=0)
    first = stops - widths
    remarks = np.zeros(len(breaks), np.bool_)
    if commented:
        remarks = (characters[breaks - 1] == ord("%")) & gaps[breaks - 2]
        widths -= remarks
    rows = NumberRows(block, starts, ends, np.arange(line, line + len(breaks)), first, widths)
    return rows, remarks & (widths == 0)


@cache
def _membership(allowed: bytes) -> bytes:
    return bytes(code in allowed for code in range(256))


def joined(pieces: list[Integers]) -> Integers:
    """Join the edges of all blocks into one array."""
    return np.concatenate(pieces) if pieces else np.empty((0, 2), np.int64)
