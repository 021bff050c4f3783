"""The one reader of tables: text to rows of cells, whatever program saved it.

Cells are separated by tabs, semicolons, bars, commas or white space, and quoted as in CSV. A table
holds only where its cells stand, so that a million rows need no million objects.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ddbench.formats.problems import FileError, quoted
from ddbench.formats.text.cells import Cell
from ddbench.formats.text.lines import HEAD_LINES, MAX_DIGITS, MAX_TITLE_LINES, head

SEPARATORS = "\t;|,"  # in order of preference
WHITE_SPACE = " "
BLOCK_BYTES = 1 << 18
CELLS_AT_ONCE = 1 << 15

Integers = NDArray[np.signedinteger]
Mask = NDArray[np.bool_]

# Each is matched after a line feed. Excel's #N/A is no comment.
_COMMENT = re.compile(rb"\n[ \t]*+(?!#N/A|#[A-Z/0]+[!?])[#%].*")
_COMMENT_BUT_NO_TAG = re.compile(rb"\n[ \t]*+[#%](?![\w\x80-\xff]).*")
_LAST_COMMENT = re.compile(rb'(?m)[ \t][#%](?:[ \t][^"\n]*)?$|^([-+.\d \t,;]*\d[ \t]+)[#%].*')
_QUOTED_BLANKS = re.compile(rb'\n""([,;\t ]"")*+(?=\n)')
_SPACED = re.compile(r"[\d\t]+( +[\d\t]+)+|[^\t ]+ [^\t]+")  # not by tabs alone
_RULE = re.compile(rb"\n([ |+:]*+[-=]{2}[-= \t|+:]*+|```\w*)(?=\n)")  # as Markdown has them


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

    def __getitem__(self, rows: slice | Mask | Integers) -> Table:
        if isinstance(rows, np.ndarray) and rows.dtype == np.bool_ and rows.all():
            return self
        chosen = self.first[rows], self.widths[rows], self.lines[rows]
        return Table(self.text, self.separator, self.starts, self.ends, *chosen)

    def row(self, index: int) -> list[Cell]:
        cells = slice(self.first[index], self.first[index] + self.widths[index])
        spans = zip(self.starts[cells].tolist(), self.ends[cells].tolist(), strict=True)
        return [Cell.of(self.text[start:end]) for start, end in spans]

    def rows(self) -> Iterator[tuple[int, list[Cell]]]:
        """The line and the cells of each row."""
        return zip(self.lines.tolist(), map(self.row, range(len(self))), strict=True)

    def corner(self, rows: int) -> list[list[Cell]]:
        """The first cells of the first rows."""
        top = replace(self[:rows], widths=np.minimum(self.widths[:rows], HEAD_LINES))
        return [cells for _, cells in top.rows()]

    def initials(self, column: int) -> NDArray[np.uint8]:
        """The first character of a cell of each row."""
        return np.frombuffer(self.text, np.uint8)[self.starts[self.first + column]]

    def texts(self, column: int) -> list[str]:
        """The text of a cell of each row."""
        written = b"\n".join(self._joined(*spans) for _, *spans in self._spans([column]))
        if b'"' in written or not written.isascii():
            return [Cell.of(cell).text for cell in written.split(b"\n")]
        return written.decode().split("\n")[: len(self)]

    def values(self, column: int) -> list[int | str]:
        """The same, but with whole numbers for plain ones."""
        return [int(x) if x.isdecimal() and len(x) <= MAX_DIGITS else x for x in self.texts(column)]

    def integers(self, columns: Sequence[int], *, padded: bool = False) -> Integers:
        """These columns as numbers, with -1 for a cell that is not digits. 007 is `padded`.

        To save memory, they have 32 bits if all fit.
        """
        characters = np.frombuffer(self.text, np.uint8)
        found: Integers = np.zeros(len(self) * len(columns), np.int32)
        for part, starts, ends in self._spans(columns):
            lengths = np.minimum(ends - starts, MAX_DIGITS + 1).astype(np.uint8)
            longest, places = min(int(lengths.max()), MAX_DIGITS), ends.astype(np.intp)
            found = found if longest < 10 else found.astype(np.int64, copy=False)
            values = found[part]
            bad = (lengths > MAX_DIGITS) | (lengths == 0)
            if not padded:
                bad |= (characters.take(starts) == ord("0")) & (lengths > 1)
            for place in range(longest, 0, -1):
                digits = characters.take(places - place, mode="clip") - np.uint8(ord("0"))
                digits *= lengths >= place
                bad |= digits > 9
                values *= 10
                values += digits
            values[bad] = -1
        return found.reshape(len(self), len(columns))

    def cells(self, columns: Sequence[int]) -> tuple[list[Cell], Integers]:
        """The distinct cells of these columns, and for each row their positions in that list."""
        seen: dict[bytes, int] = defaultdict(count().__next__)
        found = np.empty(len(self) * len(columns), np.int32)
        for part, starts, ends in self._spans(columns):
            written = self._joined(starts, ends).split(b"\n")
            found[part] = np.fromiter(map(seen.__getitem__, written), np.int32)
        return list(map(Cell.of, seen)), found.reshape(len(self), len(columns))

    def refuse(
        self,
        bad: Mask | np.bool_,
        message: str,
        choices: dict[str, str] | None = None,
        error: type[FileError] = FileError,
    ) -> None:
        """Raise at the first bad row, if there is one."""
        if bad.any():
            start = self.text.rfind(b"\n", 0, self.starts[self.first[bad.argmax()]]) + 1
            found = quoted(self.text[start : self.text.index(b"\n", start)])
            raise error(f"{message}, found {found}", int(self.lines[bad.argmax()]), choices)

    @cached_property
    def titles(self) -> int:
        """How many rows at the top are words that do not fit the rows below, and recur in none.

        A header that has a cell for each column is no title.
        """
        sample = self.corner(2 * MAX_TITLE_LINES)
        for index, row in enumerate(sample[: min(MAX_TITLE_LINES, len(self) - 1)]):
            words = {cell.text for cell in row if cell.is_word}
            recurs = any(cell.text in words for other in sample[index + 1 :] for cell in other)
            fits = len(row) == max(map(len, sample[index + 1 :])) or len(row) == len(sample[-1]) > 1
            # Among names, a pair of names may be a row that has lost its last cell.
            is_pair = len(words) == 2 and sample[-1][0].is_word and " " not in row[0].text
            if not words or fits or (len(row) < 4 and (recurs or is_pair)):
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

    def detached(self) -> Table:
        """The same rows without the cells of any others, which can then be freed."""
        cells = np.append(self.flattened()[1].first, -1)
        first = self.widths.cumsum() - self.widths
        return replace(self, starts=self.starts[cells], ends=self.ends[cells], first=first)

    def transposed(self) -> Table:
        width = int(self.widths.max())
        cells = np.append(self._places(range(width)).reshape(-1, width).T, -1)
        first, widths = np.arange(width) * len(self), np.full(width, len(self))
        spans = self.starts[cells], self.ends[cells]
        return Table(self.text, self.separator, *spans, first, widths, self.lines[:1].repeat(width))

    def flattened(self, skip: int = 0, step: int = 1) -> tuple[Integers, Table]:
        """A row for each cell of the slices `[skip::step]`, and the row that it comes from."""
        counts = np.maximum(self.widths - skip + step - 1, 0) // step
        rows = np.arange(len(self), dtype=self.first.dtype).repeat(counts)
        first = (self.first + skip - step * (counts.cumsum() - counts)).astype(rows.dtype)[rows]
        first += np.arange(0, step * len(rows), step, dtype=rows.dtype)
        ones = np.broadcast_to(1, len(rows))
        return rows, replace(self, first=first, widths=ones, lines=self.lines.repeat(counts))

    def _joined(self, starts: Integers, ends: Integers) -> bytes:
        """These cells, one on a line. To split them again is faster than to slice each."""
        lengths = ends - starts + 1
        stops = lengths.cumsum()
        places = np.arange(stops[-1]) + (ends + 1 - stops).repeat(lengths)
        characters = np.frombuffer(self.text, np.uint8).take(places)
        characters[stops - 1] = ord("\n")
        return bytes(characters[:-1])

    def _places(self, columns: Sequence[int]) -> Integers:
        """A row that is too short gets the spare blank cell."""
        wanted = np.array(columns, np.intp)[:, None]
        places = self.first + wanted
        if max(columns, default=0) >= self.widths.min():
            places[wanted >= self.widths] = -1
        return places.T.ravel()

    def _spans(self, columns: Sequence[int]) -> Iterator[tuple[slice, Integers, Integers]]:
        step = CELLS_AT_ONCE // (len(columns) + 1) + 1
        for row in range(0, len(self) if columns else 0, step):
            cells = self[row : row + step]._places(columns)
            part = slice(row * len(columns), (row + step) * len(columns))
            yield part, self.starts.take(cells), self.ends.take(cells)


def read_table(data: bytes, separator: str | None = None) -> Table:
    """The rows that hold something, without comments. `data` is as `encoding.decoded` gives it."""
    return read_grid(data, separator).trimmed()


def read_grid(data: bytes, separator: str | None = None, *, tags: bool = False) -> Table:
    """The rows with all their blank cells. With `tags`, #python is a cell and not a comment."""
    text = b"\n%b\n" % data
    if end := max(text.rfind(b"#"), text.rfind(b"%")) + 1:
        end = text.index(b"\n", end)  # most files have comments only at the top
        top = (_COMMENT_BUT_NO_TAG if tags else _COMMENT).sub(b"\n", text[:end])
        text = _LAST_COMMENT.sub(rb"\1", top) + memoryview(text)[end:]
    if b'"' in text:
        text = _QUOTED_BLANKS.sub(lambda row: row[0].replace(b'"', b""), text)
    text = _RULE.sub(b"\n", text, count=3) if re.search(rb"--|==|```", text[:4096]) else text
    separator = separator or _separator(text)
    for mark in {b";", b","} - {separator.encode()}:
        if mark in text:  # it may end the rows
            text = re.sub(rb"%b(?<!%b{2})%b*+[ \t]*+\n" % (mark, mark, mark), b"\n", text)
    return split(text, separator)


def split(text: bytes, separator: str, line: int = 0) -> Table:
    """The text ends with a line feed, and starts on this line of its file."""
    size: Any = np.int32 if len(text) < 2**31 else np.int64
    marks = b" \t\v\f" if separator == WHITE_SPACE else separator.encode()
    # Room for as many cells as there can be. What stays unused takes no memory.
    most_rows = text.count(b"\n")
    spans = np.zeros((2, most_rows + sum(text.count(x) for x in marks if x in text) + 1), size)
    widths, start, cells, rows = np.zeros(most_rows, size), 0, 0, 0
    while start < len(text):
        end = text.find(b"\n", start + BLOCK_BYTES) + 1 or len(text)
        starts, ends, counts = _split(text[start:end], marks)
        spans[:, cells : cells + len(ends)] = starts + start, ends + start
        widths[rows : rows + len(counts)] = counts
        start, cells, rows = end, cells + len(ends), rows + len(counts)
    starts, ends = spans[:, : cells + 1]  # with the spare cell
    lines, widths = np.arange(line, line + rows, dtype=size)[widths > 0], widths[widths > 0]
    return Table(text, separator, starts, ends, widths.cumsum(dtype=size) - widths, widths, lines)


def one_of(characters: NDArray[np.uint8], allowed: bytes) -> Mask:
    return np.asarray(reduce(np.logical_or, (characters == code for code in allowed)))


def _separator(text: bytes) -> str:
    """The mark that splits most of the first rows. Those at the very top may be titles."""
    rows = [
        re.sub(r'"[^"]*"|\([^()]*\)', "x", line.text[:4096].decode(errors="ignore"))
        for line in head(text)
    ]
    # A comma is a decimal one if something else separates its number from the other cells.
    start = r"(?<![^\s;|])" if re.search(r"\w;+\w", "\n".join(rows)) else r"(?<=[\s;|])"
    rows = [re.sub(start + r"-?\d+,\d+(?=[\s;|eE]|$)", "0", row) for row in rows]
    inner = [row.strip(WHITE_SPACE + SEPARATORS) for row in rows]
    top = min(MAX_TITLE_LINES, len(rows) // 2)

    def splits(mark: str) -> list[int]:
        """Marks that only pad the rows, or end them, come last."""
        lower, between = sum(mark in row for row in rows[top:]), sum(mark in row for row in inner)
        return [lower * bool(between), between, lower]

    best = max(SEPARATORS, key=splits)
    is_mixed = best == "\t" and (
        any(_SPACED.fullmatch(row.strip(" ")) for row in rows[top:])
        or (text.rfind(b" ") > 1024 and re.search(rb"\n\d+ +\d[^\t\n]*\n", text[1024:]))
    )
    is_rare = 2 * splits(best)[0] < sum(WHITE_SPACE in row for row in inner[top:])
    return WHITE_SPACE if is_mixed or is_rare or not any(splits(best)) else best


def _split(block: bytes, marks: bytes) -> tuple[Integers, Integers, Integers]:
    """The starts and ends of the cells of some whole lines, and how many each line has."""
    characters = np.frombuffer(block, np.uint8)
    is_break, is_mark = characters == ord("\n"), one_of(characters, marks)
    if b'"' in block:
        is_mark &= ~_in_quotes(characters, np.flatnonzero(is_break))
    ends = np.flatnonzero(is_mark | is_break)
    starts, lasts = np.append(0, ends[:-1] + 1), np.flatnonzero(is_break.take(ends))
    widths = np.diff(lasts, prepend=-1)
    if b" " in marks:
        is_cell = starts < ends
    else:
        is_padding = one_of(characters, b" \t".replace(marks, b""))
        if is_padding.any() and (is_padding[starts] | is_padding[ends - 1]).any():
            solid = np.append(-1, np.flatnonzero(~is_padding))
            starts = solid[np.searchsorted(solid, starts)]
            ends = np.maximum(solid[np.searchsorted(solid, ends) - 1] + 1, starts)
        is_cell = (starts < ends) | (widths > 1).repeat(widths)  # a blank line has no cell
    if is_cell.all():
        return starts, ends, widths
    return starts[is_cell], ends[is_cell], np.diff(is_cell.cumsum()[lasts], prepend=0)


def _in_quotes(characters: NDArray[np.uint8], breaks: Integers) -> Mask:
    """A line with an odd quote counts as quoted throughout, so it is one cell and fits no table."""
    inside = np.logical_xor.accumulate(characters == ord('"'))
    after, lengths = inside[breaks], np.diff(breaks, prepend=-1)
    before = np.append(False, after[:-1])
    return np.asarray((inside ^ before.repeat(lengths)) | (before ^ after).repeat(lengths))
