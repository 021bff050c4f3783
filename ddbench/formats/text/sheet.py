"""A graph file without a signature, as each of the layouts is shown it."""

from __future__ import annotations

import re
from collections.abc import Callable

from ddbench.formats.building.simple import Reading
from ddbench.formats.choice import Claim
from ddbench.formats.registry import Hints
from ddbench.formats.text.table import read_grid

GraphClaim = Claim[Reading]

# NumPy and others write the header as a comment, which matters if the ends do not come first.
_COMMENTED_HEADER = re.compile(
    rb"(?im)^[#%] ?(?=(\w+[\t ,;]+){1,3}(source|src|from)[\t ,;]+(target|dst|to)\b.*\n[^#%])"
)


class Sheet:
    """`usual` is the format that the file's extension suggests."""

    def __init__(
        self, data: bytes, hints: Hints, usual: str | None = None, *, is_printed: bool = False
    ) -> None:
        self.data, self.hints, self.usual = data, hints, usual
        self.is_printed = is_printed  # it stood in brackets, so its first pair is an edge too
        self.is_forced = hints.format is not None
        if b"{" in data:  # networkx ends an edge with a dict, which is to be one cell
            data = re.sub(rb"\{'.*", b"{}", data)
        if b"[,1]" in data[:4096] or b"[1,]" in data[:4096]:  # R prints a matrix with such names
            data = re.sub(rb"\[,(\d+)\]", rb'"V\1"', re.sub(rb"\[(\d+),\]", rb'"\1"', data))
        if mark := _COMMENTED_HEADER.search(data, 0, 4096):
            data = data[: mark.start()] + data[mark.end() :]
        self.grid = read_grid(data, tags=self.is_forced)
        self.table = self.grid.trimmed()


def claim(format: str, meaning: str, read: Callable[[], Reading], *, proven: bool) -> GraphClaim:
    return Claim(flag(format), meaning, read, proven)


def flag(format: str | None) -> str:
    return f"pass --format {format}"
