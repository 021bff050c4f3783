"""The sets that a model's states may hold. Compiled, each is a few words in registers."""

from __future__ import annotations

import functools
import operator
from collections.abc import Iterable, Iterator


class Set:
    """An immutable set of whole numbers from 0 to `size` - 1.

    It has `in`, `len`, `& | - ^`, `== <= >=`, and iteration from the lowest member up. Compiled
    methods cannot call this class, and make their sets from others.
    """

    __slots__ = ("bits", "size")

    def __init__(self, size: int, members: Iterable[int] = ()) -> None:
        self.size, self.bits = operator.index(size), 0
        for member in members:
            self.bits |= self._bit(member)

    def plus(self, member: int) -> Set:
        """The set with this member."""
        return from_bits(self.size, self.bits | self._bit(member))

    def minus(self, member: int) -> Set:
        """The set without this member."""
        return from_bits(self.size, self.bits & ~self._bit(member))

    def only(self, member: int) -> Set:
        """A set of the same size that holds just this member."""
        return from_bits(self.size, self._bit(member))

    def first(self) -> int:
        """The lowest member, or -1 if there is none."""
        return (self.bits & -self.bits).bit_length() - 1

    def _bit(self, member: int) -> int:
        if not 0 <= member < self.size:
            raise IndexError(f"a Set of size {self.size} cannot hold {member}")
        return 1 << operator.index(member)

    def __and__(self, other: Set) -> Set:
        return from_bits(max(self.size, other.size), self.bits & other.bits)

    def __or__(self, other: Set) -> Set:
        return from_bits(max(self.size, other.size), self.bits | other.bits)

    def __xor__(self, other: Set) -> Set:
        return from_bits(max(self.size, other.size), self.bits ^ other.bits)

    def __sub__(self, other: Set) -> Set:
        return from_bits(max(self.size, other.size), self.bits & ~other.bits)

    def __le__(self, other: Set) -> bool:
        return not self.bits & ~other.bits

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Set) and self.bits == other.bits

    def __hash__(self) -> int:
        return hash(self.bits)

    def __contains__(self, member: int) -> bool:
        return bool(member >= 0 and self.bits >> operator.index(member) & 1)

    def __len__(self) -> int:
        return self.bits.bit_count()

    def __iter__(self) -> Iterator[int]:
        return iter(_members(self.bits))

    def __repr__(self) -> str:
        return "{" + ", ".join(map(str, self)) + "}"


@functools.lru_cache(4096)
def _members(bits: int) -> tuple[int, ...]:
    return tuple(place for place, digit in enumerate(bin(bits)[:1:-1]) if digit == "1")


def from_bits(size: int, bits: int) -> Set:
    made = object.__new__(Set)
    made.size, made.bits = size, bits
    return made
