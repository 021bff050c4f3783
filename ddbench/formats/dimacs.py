"""DIMACS text and binary, and PACE, which is DIMACS without the letter e."""

from __future__ import annotations

import re
from itertools import islice

import numpy as np

from ddbench.formats.fields import Ints, Mask, Rows, joined, one_of, rows_after, set_bits
from ddbench.formats.listing import Reading, check_count, simplify
from ddbench.formats.problems import FileError, NotAGraphError, check_size, quoted
from ddbench.formats.text import MAX_TITLE_LINES, Line, head, last_line, lines

COMMENTS = b"#%cC"

_PACE_PROBLEMS = b"td|tw|ds|vc|cep"
_PROBLEMS = b"edges?|col|band|clq|clique|mis|graph|sp|" + _PACE_PROBLEMS
_HEADER = re.compile(rb"p (?:(%b) )?(\d+) (\d+)" % _PROBLEMS)
_HEADER_START = re.compile(rb"p (?:(?:%b)\b|[a-z]+ \d+ \d+)" % _PROBLEMS)
_EDGE = re.compile(rb"e \d+ \d+")
_PREAMBLE_LENGTH = re.compile(rb"[ \t]*(\d{1,9})[ \t\r]*\n")


def is_dimacs(data: bytes) -> bool:
    """By its header or, so that the lack of one is reported, by its edge lines."""
    start = [_plain(line) for line in head(data, COMMENTS)]
    if any(map(_HEADER_START.match, start[: MAX_TITLE_LINES + 1])):
        return True
    return 2 * sum(bool(_EDGE.match(text)) for text in start) > len(start)


def read_dimacs(data: bytes) -> Reading:
    header = _find_header(data)
    problem, n, promised = _parse_header(header)
    pieces: list[Ints] = []
    weights, directed, lettered = 0, False, None
    for block in rows_after(data, header):
        rows = block[~one_of(block.initials(0), b"cC")]
        letters = np.where(rows.lengths(0) == 1, rows.initials(0) | 0x20, np.uint8(0))
        # Vertex weights (n, v), fixed colours (f) and a generator's parameters (d, x).
        about_vertices = one_of(letters, b"nvfdx")
        weights += _vertex_weights(rows[about_vertices], letters[about_vertices] == ord("n"), n)
        rows, letters = rows[~about_vertices], letters[~about_vertices]
        if not len(rows):
            continue
        rows.refuse(letters == ord("p"), "a file has one 'p' line")
        if lettered is None:
            lettered = not one_of(rows.initials(0), b"0123456789")[0]
        if lettered:
            rows.refuse(~one_of(letters, b"ea"), "expected 'e U V' or a comment starting with c")
            directed |= bool((letters == ord("a")).any())
        pieces.append(rows.edges(int(lettered), n, "e U V" if lettered else "U V", values=1))
        weights += int(np.count_nonzero(rows.widths > 2 + lettered))
    name = "pace" if re.fullmatch(_PACE_PROBLEMS, problem) else "dimacs"
    reading = simplify(name, range(1, n + 1), joined(pieces), directed=directed, weights=weights)
    return check_count(reading, promised, last_line(data))


def _vertex_weights(rows: Rows, weighted: Mask, n: int) -> int:
    if not len(rows):
        return 0
    rows.refuse(rows.widths < 2, "expected 'e U V' or a comment starting with c")
    nodes = rows[weighted]
    vertices = nodes.integers(nodes.first + 1)
    nodes.refuse((vertices < 1) | (vertices > n), f"expected 'n V WEIGHT' with V from 1 to {n}")
    return len(nodes) + int(np.count_nonzero(one_of(rows.initials(0), b"vV")))


def _plain(line: Line) -> bytes:
    return b" ".join(line.words).lower()


def _find_header(data: bytes) -> Line:
    for line in islice(lines(data, COMMENTS), MAX_TITLE_LINES + 1):
        text = _plain(line)
        if _HEADER_START.match(text) or _HEADER.match(text):
            return line
        if _EDGE.match(text) or len(line.numbers) == 2:
            raise FileError("an edge comes before any 'p edge N M' line; add that", line.number)
    raise FileError("there is no 'p edge N M' line at the top; is this a DIMACS file?")


def _parse_header(header: Line) -> tuple[bytes, int, int]:
    text = _plain(header)
    if text.startswith((b"p cnf", b"p wcnf")):
        raise NotAGraphError("is a formula, not a graph", header.number)
    match = _HEADER.fullmatch(text)
    if not match:
        raise FileError(f"expected 'p edge N M', found {quoted(header.text)}", header.number)
    n, m = int(match[2]), int(match[3])
    check_size(n, m // 2, header.number)
    return match[1] or b"", n, m


def is_binary_dimacs(data: bytes) -> bool:
    """The preamble's length, the preamble, then a first row in which at most one bit is set."""
    length = _PREAMBLE_LENGTH.match(data)
    if not length:
        return False
    end = length.end() + int(length[1])
    has_header = re.search(rb"(?im)^p\s", data[length.end() : end])
    return bool(has_header) and data[end : end + 1] in (b"", b"\x00", b"\x80")


def read_binary_dimacs(data: bytes) -> Reading:
    length = _PREAMBLE_LENGTH.match(data)
    if not length:
        raise FileError("binary DIMACS starts with the length of its preamble", 1)
    end = length.end() + int(length[1])
    _, n, promised = _parse_header(_find_header(b"\n" + data[length.end() : end]))
    whole, part = divmod(n, 8)
    expected, found = (whole + 1) * (4 * whole + part), max(len(data) - end, 0)
    if found < expected or data[end + expected :].strip():
        raise FileError(
            f"{n:,} vertices take {expected:,} bytes of binary DIMACS but the file has {found:,}: "
            "it is truncated or was copied as text; get a whole copy"
        )
    matrix = np.frombuffer(data[end : end + expected], np.uint8)
    check_size(n, int(np.bitwise_count(matrix).sum()))
    bits = set_bits(matrix, 8)
    starts = binary_row_starts(n)
    rows = np.searchsorted(starts, bits, side="right") - 1
    pairs = np.column_stack([rows, bits - starts[rows]])
    if (pairs[:, 1] > pairs[:, 0]).any():
        raise FileError("the binary matrix has bits above its diagonal, so it is damaged")
    return check_count(simplify("dimacs-binary", range(1, n + 1), pairs), promised, None)


def binary_row_starts(n: int) -> Ints:
    """The first bit of each row of the lower triangle, and the end: rows fill whole bytes."""
    return 8 * np.concatenate([[0], np.cumsum(np.arange(n) // 8 + 1)])
