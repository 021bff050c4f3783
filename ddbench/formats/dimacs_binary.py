"""Binary DIMACS: the length of a text preamble, the preamble, and a triangular matrix of bits."""

from __future__ import annotations

import re

import numpy as np

from ddbench.formats.building.numbered import rows_after
from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.dimacs import find_header, offering_weights
from ddbench.formats.graph6 import triangle_pairs
from ddbench.formats.problems import FileError
from ddbench.formats.text.table import Integers

_PREAMBLE_LENGTH = re.compile(rb"[ \t]*(\d{1,9})[ \t\r]*\n")
_P_LINE = re.compile(rb"(?im)^p\s")
_MATRIX_START = re.compile(rb"\n[\x00\x80]")


def matches(data: bytes) -> bool:
    return _preamble(data) is not None


def read(data: bytes) -> Reading:
    preamble = _preamble(data)
    if preamble is None:
        raise FileError("expected the length of the preamble, then the preamble, then a matrix", 1)
    end = preamble.stop
    text = b"\n" + data[preamble]
    header, _, n, promised = find_header(text)
    whole, part = divmod(n, 8)
    expected, found = (whole + 1) * (4 * whole + part), max(len(data) - end, 0)
    if found < expected or data[end + expected :].strip():
        raise FileError(
            f"{n:,} vertices take {expected:,} bytes of binary DIMACS but the file has {found:,}: "
            "it is truncated or was copied as text; get a whole copy"
        )
    pairs = triangle_pairs(np.frombuffer(data[end : end + expected], np.uint8), 8, row_starts(n))
    reading = simplify("dimacs-binary", range(1, n + 1), pairs)
    reading = offering_weights(reading, rows_after(text, header))
    # The length shows that the file is whole, so a header that counts other edges only warns.
    m = reading.graph.m
    if promised in (m, len(pairs), 2 * m, 2 * len(pairs)):
        return reading
    return reading.remarking(f"the header promises {promised:,} edges but the matrix has {m:,}")


def _preamble(data: bytes) -> slice | None:
    """Where the preamble is. The matrix after it starts with a row of at most one set bit."""
    length = _PREAMBLE_LENGTH.match(data)
    if not length:
        return None
    start, end = length.end(), length.end() + int(length[1])
    header = _P_LINE.search(data, start, end)
    if not header:
        return None
    # Some published files misstate the length a little.
    matrix = _MATRIX_START.search(data, header.end(), end + 64)
    if matrix:
        return slice(start, matrix.start() + 1)
    return slice(start, end) if data[end : end + 1] in (b"", b"\x00", b"\x80") else None


def row_starts(n: int) -> Integers:
    """The first bit of each row of the lower triangle, and then the end. Rows fill whole bytes."""
    return np.cumsum(8 * (np.arange(-1, n) // 8 + 1), dtype=np.int64)
