"""The one reader of tables: text to rows of cells, whatever program saved it.

Cells are separated by tabs, semicolons, bars, commas or white space, and quoted as in CSV. A table
holds only where its cells stand, so that a million rows need no million objects.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ddbench.formats.problems import FileError, quoted
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.lines import MAX_TITLE_LINES, head
from ddbench.formats.text.numbers import BLOCK_BYTES, Integers, Mask, one_of, whole_numbers

SEPARATORS = "\t;|,"  # in order of preference
WHITE_SPACE = " "
CELLS_AT_ONCE = 1 << 16

# Each is matched after a line feed. Excel's #N/A is no comment.
_COMMENT = re.compile(rb"\n[ \t]*+(?!#N/A|#[A-Z/0]+[!?])[#%].*")
_COMMENT_BUT_NO_TAG = re.compile(rb"\n[ \t]*+[#%](?![\w\x80-\xff]).*")
_LAST_COMMENT = re.compile(rb'(?m)[ \t][#%](?:[ \t][^"\n]*)?$|^([-+.\d \t,;]*\d[ \t]+)[#%].*')
_SPACED = re.compile(r"[\d\t]+( +[\d\t]+)+|[^\t ]+ [^\t]+")  # not by tabs alone
_RULE = re.compile(rb"\n[ |+:]*+[-=]{2}[-= \t|+:]*+(?=\n)")  # as below a header in Markdown


class Row(NamedTuple):
    line: int
    cells: list[Cell]


@dataclass(frozen=True)
class Table:
    """Rows of cells. `table[1:]` and `table[mask]` are tables too."""

    text: bytes
    separator: str
    starts: Integers  # the byte at which each cell starts; the last cell is a spare blank one
    ends: Integers  # the byte after each cell
    first: Integers  # each row's first cell
    widths: Integers  # how many cells each row has
    lines: Integers  # each row's line in the file

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Mask) -> Table:
        return replace(
            self, first=self.first[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def row(self, index: int) -> list[Cell]:
        cells = slice(self.first[index], self.first[index] + self.widths[index])
        spans = zip(self.starts[cells].tolist(), self.ends[cells].tolist(), strict=True)
        return [Cell.of(self.text[start:end]) for start, end in spans]

    def rows(self) -> Iterator[Row]:
        return (Row(line, self.row(index)) for index, line in enumerate(self.lines.tolist()))

    def integers(self, columns: Sequence[int]) -> Integers:
        """These columns as numbers, with -1 for a cell that is not plain digits, such as 007."""
        characters = np.frombuffer(self.text, np.uint8)
        found = np.empty(len(self) * len(columns), np.int64)
        for part, starts, ends in self._spans(columns):
            found[part] = whole_numbers(characters, starts, ends)
            found[part][(characters[starts] == ord("0")) & (ends > starts + 1)] = -1
        return found.reshape(len(self), len(columns))

    def cells(self, columns: Sequence[int]) -> tuple[list[Cell], Integers]:
        """The distinct cells of these columns, and for each row their positions in that list."""
        seen: dict[bytes, int] = defaultdict(count().__next__)
        found, text = np.empty(len(self) * len(columns), np.int64), self.text
        for part, starts, ends in self._spans(columns):
            found[part] = [
                seen[text[a:b]] for a, b in zip(starts.tolist(), ends.tolist(), strict=True)
            ]
        return list(map(Cell.of, seen)), found.reshape(len(self), len(columns))

    def fault(self, row: int, message: str) -> FileError:
        """An error that quotes a row and has its line."""
        start = self.text.rfind(b"\n", 0, self.starts[self.first[row]]) + 1
        found = quoted(self.text[start : self.text.index(b"\n", start)])
        return FileError(f"{message}, found {found}", int(self.lines[row]))

    def titles(self) -> int:
        """How many rows at the top are words that do not fit the rows below, and recur in none.

        A header that has a cell for each column is no title.
        """
        sample = [self.row(index) for index in range(min(len(self), 3 * MAX_TITLE_LINES))]
        for index, row in enumerate(sample[: min(MAX_TITLE_LINES, len(self) - 1)]):
            words = {cell.text for cell in row if cell.is_word}
            below = sample[index + 1 :]
            recurs = any(cell.text in words for other in below for cell in other)
            if not words or (recurs and len(row) < 4) or len(row) == len(below[-1]):
                return index
        return max(min(MAX_TITLE_LINES, len(self) - 1), 0)

    def trimmed(self) -> Table:
        """Without empty rows, blank columns on the left, and the blank cells that end a row."""
        is_filled = self.ends > self.starts
        if is_filled[:-1].all():
            return self
        filled = np.flatnonzero(is_filled)
        left, right = np.searchsorted(filled, [self.first, self.first + self.widths])
        table, left, right = self[left < right], left[left < right], right[left < right]
        first = table.first + (filled[left] - table.first).min(initial=len(is_filled))
        return replace(table, first=first, widths=filled[right - 1] + 1 - first)

    def transposed(self) -> Table:
        width = int(self.widths.max())
        cells = np.append(self._places(range(width)).T, -1)
        first, widths = np.arange(width) * len(self), np.full(width, len(self))
        spans = self.starts[cells], self.ends[cells]
        return Table(self.text, self.separator, *spans, first, widths, self.lines[:1].repeat(width))

    def _places(self, columns: Sequence[int]) -> Integers:
        """A row that is too short gets the spare blank cell."""
        wanted = np.array(columns, np.int64)
        return np.where(wanted < self.widths[:, None], self.first[:, None] + wanted, -1)

    def _spans(self, columns: Sequence[int]) -> Iterator[tuple[slice, Integers, Integers]]:
        step = CELLS_AT_ONCE // (len(columns) + 1) + 1
        for row in range(0, len(self), step):
            cells = self[row : row + step]._places(columns).ravel()
            part = slice(row * len(columns), (row + step) * len(columns))
            yield part, self.starts[cells], self.ends[cells]


def read_table(data: bytes, separator: str | None = None) -> Table:
    """The rows that hold something, without comments. `data` is as `encoding.decoded` gives it."""
    return read_grid(data, separator).trimmed()


def read_grid(data: bytes, separator: str | None = None, *, tags: bool = False) -> Table:
    """The rows with all their blank cells. With `tags`, #python is a cell and not a comment."""
    text = b"\n%b\n" % data
    if b"#" in text or b"%" in text:
        text = (_COMMENT_BUT_NO_TAG if tags else _COMMENT).sub(b"\n", text)
    if b"#" in text or b"%" in text:
        text = _LAST_COMMENT.sub(rb"\1", text)
    text = _RULE.sub(b"\n", text, count=3) if re.search(rb"--|==", text[:4096]) else text
    separator = separator or _separator(text)
    if separator != ";" and b";" in text:
        text = re.sub(rb"(?<!;);++[ \t]*+\n", b"\n", text)
    blocks, start, line = [], 0, 0
    while start < len(text):
        end = text.find(b"\n", start + BLOCK_BYTES) + 1 or len(text)
        starts, ends, widths = _split(text[start:end], separator)
        used = np.flatnonzero(widths)
        blocks.append((starts + start, ends + start, widths[used], used + line))
        start, line = end, line + len(widths)
    blocks.append(tuple(np.zeros(size, np.int64) for size in (1, 1, 0, 0)))  # the spare cell
    size = np.int32 if len(text) < 2**31 else np.int64
    starts, ends, widths, lines = (np.concatenate(x, dtype=size) for x in zip(*blocks, strict=True))
    return Table(text, separator, starts, ends, widths.cumsum(dtype=size) - widths, widths, lines)


def _separator(text: bytes) -> str:
    """The mark that splits most of the first rows. Those at the very top may be titles."""
    rows = [re.sub(r'"[^"]*"|\([^()]*\)', "x", line.text.decode()[:4096]) for line in head(text)]
    # A comma is a decimal one if something else separates its number from the cell before.
    rows = [re.sub(r"(?<=[\s;|])-?\d+,\d+(?=[\s;|eE]|$)", "0", row) for row in rows]
    inner = [row.strip(WHITE_SPACE + SEPARATORS) for row in rows]
    lower = inner[min(MAX_TITLE_LINES, len(rows) // 2) :]

    def splits(mark: str) -> list[int]:
        return [sum(mark in row for row in part) for part in (lower, inner, rows)]

    best = max(SEPARATORS, key=splits)
    is_mixed = best == "\t" and any(map(_SPACED.fullmatch, lower))
    is_rare = 2 * splits(best)[0] < splits(WHITE_SPACE)[0] or not splits(best)[2]
    return WHITE_SPACE if is_mixed or is_rare else best


def _split(block: bytes, separator: str) -> tuple[Integers, Integers, Integers]:
    """The starts and ends of the cells of some whole lines, and how many each line has."""
    characters = np.frombuffer(block, np.uint8)
    is_break = characters == ord("\n")
    marks = one_of(characters, b" \t\v\f" if separator == WHITE_SPACE else separator.encode())
    if b'"' in block:
        marks = marks & ~_in_quotes(characters, np.flatnonzero(is_break))
    ends = np.flatnonzero(marks | is_break)
    starts, is_last = np.append(0, ends[:-1] + 1), is_break[ends]
    is_padding = one_of(characters, b" \t".replace(separator.encode(), b""))
    if separator != WHITE_SPACE and (is_padding[starts] | is_padding[ends - 1]).any():
        solid = np.append(-1, np.flatnonzero(~is_padding))
        starts = solid[np.searchsorted(solid, starts)]
        ends = np.maximum(solid[np.searchsorted(solid, ends) - 1] + 1, starts)
    is_kept = ends > starts
    if separator != WHITE_SPACE:  # a blank cell counts, unless it is the whole line
        is_kept |= ~(is_last & np.append(True, is_last[:-1]))
    return starts[is_kept], ends[is_kept], np.diff(is_kept.cumsum()[is_last], prepend=0)


def _in_quotes(characters: NDArray[np.uint8], breaks: Integers) -> Mask:
    """A line with an odd quote counts as quoted throughout, so it is one cell and fits no table."""
    inside = np.logical_xor.accumulate(characters == ord('"'))
    after, lengths = inside[breaks], np.diff(breaks, prepend=-1)
    before = np.append(False, after[:-1])
    return np.asarray((inside ^ before.repeat(lengths)) | (before ^ after).repeat(lengths))
