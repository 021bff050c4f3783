"""Find the lines of a text that hold data, and their line numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

HEAD_BYTES = 1 << 20
HEAD_LINES = 50
MAX_TITLE_LINES = 10
MAX_UNNAMED_COLUMNS = 4  # of a list of edges: u v weight time
MAX_DIGITS = 18  # what an int64 always holds


class Line(NamedTuple):
    number: int
    text: bytes
    start: int
    end: int

    @property
    def words(self) -> list[bytes]:
        """The first few fields before any comment."""
        return re.findall(rb'[^\s,;"]+', re.split(rb"[#%]", self.text[:1000])[0])

    @property
    def numbers(self) -> list[int]:
        """The fields as whole numbers, or an empty list if any field is something else."""
        words = self.words
        return [int(word) for word in words] if all(map(bytes.isdigit, words)) else []


def lines(data: bytes, comments: bytes = b"#%", after: Line | None = None) -> Iterator[Line]:
    """The lines that are neither blank nor start with one of the `comments` characters."""
    number, counted = 1, 0
    pattern = re.compile(rb'(?m)^[ \t,;"]*+[^\s%b].*' % comments)
    for match in pattern.finditer(data, after.end if after else 0):
        number += data.count(b"\n", counted, match.start())
        counted = match.start()
        yield Line(number, match[0], *match.span())


def head(data: bytes, comments: bytes = b"#%") -> list[Line]:
    """The first data lines, which are enough to recognise a format."""
    end = data.find(b"\n", HEAD_BYTES)
    return list(islice(lines(data if end < 0 else data[:end], comments), HEAD_LINES))


def numeric_header(data: bytes) -> Line | None:
    """The first line if it is all whole numbers, looking past a title."""
    for line in islice(lines(data), MAX_TITLE_LINES + 1):
        if line.numbers:
            return line
        if all(re.fullmatch(rb"[-+.\de]+", word) for word in line.words[:2]) and line.words:
            break
    return None


def line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def last_line(data: bytes) -> int:
    return line_at(data, len(data) - 1)
