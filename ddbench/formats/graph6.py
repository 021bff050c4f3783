"""graph6: a graph on each line, as a triangular matrix in printable six-bit codes.

A file may mix graph6 and sparse6 lines, so this module reads both. networkx gives the same graphs,
but it handles each bit in Python and is several times slower (see benchmarks/reading.py).
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from itertools import dropwhile

import numpy as np
from numpy.typing import NDArray

from ddbench.formats.building.simple import Reading, simplify
from ddbench.formats.problems import FileError, check_graph_count, check_graph_size, quoted
from ddbench.formats.text.lines import Line, head, lines
from ddbench.formats.text.table import Integers

OFFSET = 63

Codes = NDArray[np.uint8]

_MARK = re.compile(rb">>(graph6|sparse6)<<", re.IGNORECASE)
_GRAPH = re.compile(rb":?[?-~]+")


def matches(data: bytes) -> bool:
    """Ordinary words use the same letters, so the length must fit the vertex count too."""
    start = head(data)
    if any(_MARK.match(line.text.strip()) for line in start):
        return True
    texts = [line.text.strip() for line in dropwhile(_is_title, start)]
    if not texts or 2 * len(texts) < len(start) or not _GRAPH.fullmatch(texts[0]):
        return False
    n, codes = _vertex_count(texts[0])
    return texts[0].startswith(b":") or len(codes) == _length(n)


def read(data: bytes) -> list[Callable[[], Reading]]:
    """Each graph is decoded only when it is wanted."""
    check_graph_count(data.count(b"\n"))
    graphs = dropwhile(_is_title, lines(_MARK.sub(b"", data)))
    return [partial(_decode, line) for line in graphs]


def row_starts(n: int) -> Integers:
    """The first bit of each row of the lower triangle, and then the end."""
    return np.arange(n + 1) * np.arange(-1, n) // 2


def triangle_pairs(codes: Codes, width: int, starts: Integers) -> Integers:
    """The row and column of each 1 in a string of `width`-bit codes, highest bit first."""
    check_graph_size(len(starts) - 1, int(np.bitwise_count(codes).sum()))
    used = np.flatnonzero(codes > 0)
    bits = np.flatnonzero(np.unpackbits(codes[used]).view(np.bool_))
    bits = used[bits >> 3] * width + (bits & 7) - (8 - width)
    counts = np.diff(np.searchsorted(bits, starts), append=len(bits))
    rows, columns = np.arange(len(starts)).repeat(counts), bits - starts.repeat(counts)
    if counts[-1] or (columns > rows).any():
        raise FileError("the padding past the diagonal of the matrix is not zero, so it is damaged")
    return np.stack([rows, columns], dtype=np.int32).T


def _length(n: int) -> int:
    return (n * (n - 1) // 2 + 5) // 6


def _is_title(line: Line) -> bool:
    return len(line.text.split(maxsplit=1)) > 1


def _decode(line: Line) -> Reading:
    text = line.text.strip()
    if not _GRAPH.fullmatch(text):
        raise FileError(f"expected a graph6 or sparse6 graph, found {quoted(text)}", line.number)
    n, codes = _vertex_count(text.removeprefix(b":"))
    if n < 0:
        raise FileError("the line ends within its vertex count", line.number)
    check_graph_size(n, 0, line.number)
    if text.startswith(b":"):
        return simplify("sparse6", range(n), _sparse_pairs(n, codes))
    if len(codes) != _length(n):
        cause = f"{n:,} vertices take {_length(n):,} characters of graph6, not {len(codes):,}"
        raise FileError(f"{cause}: the line is truncated or damaged", line.number)
    return simplify("graph6", range(n), triangle_pairs(codes, 6, row_starts(n)))


def _vertex_count(text: bytes) -> tuple[int, Codes]:
    """The number of vertices, or -1 if the line ends within it, and the codes after it."""
    codes = np.frombuffer(text, np.uint8) - np.uint8(OFFSET)
    start, end = (2, 8) if text.startswith(b"~~") else (1, 4) if text.startswith(b"~") else (0, 1)
    n = sum(int(code) << 6 * place for place, code in enumerate(codes[start:end][::-1]))
    return n if len(codes) >= end else -1, codes[end:]


def _sparse_pairs(n: int, codes: Codes) -> Integers:
    """Each sparse6 item (b, x) adds b to the vertex v, then jumps to x > v or is the edge x-v."""
    width = max(n - 1, 0).bit_length() + 1
    check_graph_size(n, 6 * len(codes) // width // 2)
    ends = np.arange(width, 6 * len(codes) + 1, width)  # the bit after each item
    last, items = (ends - 1) // 6, np.zeros(len(ends), np.int64)
    for back in reversed(range(width // 6 + 2)):
        items <<= 6
        items |= codes.take(last - back, mode="clip")
    items >>= 6 * last + 6 - ends
    x, steps = items & (1 << width - 1) - 1, np.cumsum(items >> width - 1 & 1)
    v = steps + np.maximum.accumulate(np.append(0, x - steps))[:-1]
    is_edge = (x <= v) & (v < n)
    return np.stack([x[is_edge], v[is_edge]], dtype=np.int32).T
