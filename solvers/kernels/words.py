"""Operations on single 64-bit words that Numba lacks. Each is defined for every word."""

from __future__ import annotations

from typing import Any

from numba.core import cgutils, types

from ddbench.solvers.kernels.arrays import I64
from ddbench.solvers.kernels.jit import primitive

GOLDEN_RATIO = I64(0x9E3779B97F4A7C15)  # the usual factor of a multiplicative hash


def _of_words(*kinds: Any) -> Any:
    return types.int64(*[types.int64] * len(kinds))


def _at_most_64(builder: Any, count: Any) -> Any:
    return builder.icmp_unsigned("<=", count, I64(64))


@primitive(_of_words)
def wide(builder: Any, number: Any) -> Any:
    """The number as 64 bits, where a constant or a narrower integer would have another type."""
    return number


@primitive(_of_words)
def bit_count(builder: Any, mask: Any) -> Any:
    return builder.ctpop(mask)


@primitive(_of_words, needs=(cgutils.is_not_null, "no bit is set"))
def lowest_bit(builder: Any, mask: Any) -> Any:
    """The position of the lowest bit. For zero it is 64."""
    return builder.cttz(mask, cgutils.false_bit)


@primitive(_of_words)
def without_lowest_bit(builder: Any, mask: Any) -> Any:
    """`mask & (mask - 1)`, which in Numba would overflow when only the top bit is set."""
    return builder.and_(mask, builder.sub(mask, mask.type(1)))


@primitive(_of_words)
def bit_of(builder: Any, vertex: Any) -> Any:
    """That of a vertex within its word: `1 << vertex % 64`, which in Numba overflows at the top."""
    return builder.shl(I64(1), builder.and_(vertex, I64(63)))


@primitive(_of_words, needs=(_at_most_64, "a bit count is out of range"))
def bits_below(builder: Any, count: Any) -> Any:
    """The lowest `count` bits: `(1 << count) - 1`, which in Numba is undefined from 63 on."""
    mask = builder.not_(builder.shl(I64(-1), builder.and_(count, I64(63))))
    return builder.select(builder.icmp_unsigned("<", count, I64(64)), mask, I64(-1))


@primitive(_of_words)
def mixed(builder: Any, *words: Any) -> Any:
    """A hash of words, from 0 to 2**32 - 1. Its products wrap around, which Numba's may not."""
    state = I64(0)
    for word in words:
        state = builder.mul(builder.xor(state, word), GOLDEN_RATIO)
        state = builder.xor(state, builder.lshr(state, I64(32)))
    return builder.lshr(builder.mul(state, GOLDEN_RATIO), I64(32))


@primitive(lambda test, yes, no: yes(types.boolean, yes, yes))
def choose(builder: Any, test: Any, yes: Any, no: Any) -> Any:
    """`yes if test else no`, for a test that the processor could not predict."""
    choice = builder.select(test, yes, no)
    choice.set_metadata("unpredictable", builder.module.add_metadata([]))
    return choice
