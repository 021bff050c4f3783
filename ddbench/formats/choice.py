"""The one rule for a file that does not state its layout, be it a graph, weights or a solution.

Each layout that might fit makes a claim, and its parser must then account for every row and every
column, or decline with a reason. A layout that proves itself, by a header that names its columns
or by counts that add up, outranks those that would accept anything. If the best that accept agree,
that is the result. Otherwise the file is refused, and the message names each reading.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from typing import Generic, NamedTuple, TypeVar

from ddbench.formats.problems import DoubtError, FileError
from ddbench.formats.registry import Hints
from ddbench.formats.text.table import read_grid

T = TypeVar("T")
# NumPy and others write the header as a comment, which matters if the ends do not come first.
_COMMENTED_HEADER = re.compile(
    rb"(?im)^[#%] ?(?=(\w+[\t ,;]+){1,3}(source|src|from)[\t ,;]+(target|dst|to)\b.*\n[^#%])"
)


class Claim(NamedTuple, Generic[T]):
    """One way to read a file. It is worded as "`remedy` if `meaning`"."""

    remedy: str  # the edit that selects it, or for a graph's layout the name of its format
    meaning: str  # as in "every row is an edge"
    read: Callable[[], T]  # declines by raising a FileError
    proven: bool = False  # if it then declines, the file is damaged, and no lesser claim is heard


def choose(claims: Sequence[Claim[T]], key: Callable[[T], Hashable], unclaimed: FileError) -> T:
    """The one reading of a file. Two readings are the same if their keys are equal.

    If every claim declines, the first reason is raised, and if there is no claim, `unclaimed`.
    """
    accepted: list[tuple[Claim[T], T]] = []
    reasons = []
    for claim in [claim for claim in claims if claim.proven] or claims:
        try:
            accepted.append((claim, claim.read()))
        except DoubtError:
            raise
        except FileError as reason:
            reasons.append(reason)
    if not accepted:
        raise [*reasons, unclaimed][0]
    if len(accepted) > 1 and len({key(result) for _, result in accepted}) > 1:
        ways = dict.fromkeys(f"{claim.remedy} if {claim.meaning}" for claim, _ in accepted)
        raise DoubtError(f"can be read in more than one way: {', or '.join(ways)}")
    return accepted[0][1]


class Sheet:
    """A graph file as each layout is shown it. Its extension suggests the format `usual`."""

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
