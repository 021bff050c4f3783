"""The one rule for a file that does not state its layout, be it a graph, weights or a solution.

Each layout that might fit makes a claim, and its parser must then account for every row and every
column, or decline with a reason. A layout that proves itself, by a header that names its columns
or by counts that add up, outranks those that would accept anything. If the best that accept agree,
that is the result. Otherwise the file is refused, and the message names each reading.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from ddbench.formats.problems import DoubtError, FileError

T = TypeVar("T")


@dataclass(frozen=True)
class Claim(Generic[T]):
    """One way to read a file. It is worded as "`remedy` if `meaning`"."""

    remedy: str  # the flag or the edit that selects it, as in "pass --format edgelist"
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
