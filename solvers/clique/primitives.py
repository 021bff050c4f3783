"""What the clique search needs beyond `bitsets`: views, and tables that test many sets at once.

A table is `Sets(TABLE_SIZE, words)`, used only through `get`, `put` and `thin_sets`. Small sets
lie in it word by word, so that one vector holds the same word of several sets.
"""

from __future__ import annotations

from collections.abc import Callable
from operator import setitem
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic, overload

from ddbench.solvers.bitsets import Bits, Sets, count
from ddbench.solvers.bittypes import I64

LANES = 8
TABLE_SIZE = 64


@intrinsic  # type: ignore[untyped-decorator]
def view(_: Any, sets: Any, start: Any) -> Any:
    """`view(sets, start)[i]` is `sets[start + i]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.gep(values[0], [builder.mul(values[1], I64(sets.item.words))])

    return sets(sets, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def lowest_bit(_: Any, mask: Any) -> Any:
    """The position of the lowest bit of an integer that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def choose(_: Any, test: Any, yes: Any, no: Any) -> Any:
    """`yes if test else no`, for a test that the processor could not predict."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choice = builder.select(*values)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return yes(types.boolean, yes, yes), generate


def get(table: Sets, index: int) -> Bits:
    """A set of the table."""
    raise NotImplementedError


def put(table: Sets, index: int, bits: Bits) -> None:
    """Store a set in the table."""
    raise NotImplementedError


def thin_sets(table: Sets, start: int, allowed: Bits) -> tuple[int, int]:
    """Masks of which `LANES` sets from `start` on have no allowed member, and at most one."""
    raise NotImplementedError


def _cell(builder: Any, table: Any, index: Any, word: int) -> Any:
    return builder.gep(table, [builder.add(index, I64(word * TABLE_SIZE))], inbounds=True)


@intrinsic  # type: ignore[untyped-decorator]
def _gather(_: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = table.item.llvm
        bits = whole(0)
        for i in range(table.item.words):
            word = builder.zext(builder.load(_cell(builder, *values, i)), whole)
            bits = builder.or_(bits, builder.shl(word, whole(64 * i)))
        return bits

    return table.item(table, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _scatter(_: Any, table: Any, index: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for i in range(bits.words):
            word = builder.trunc(builder.lshr(values[2], bits.llvm(64 * i)), I64)
            builder.store(word, _cell(builder, values[0], values[1], i))
        return context.get_dummy_value()

    return types.none(table, types.int64, bits), generate


@intrinsic  # type: ignore[untyped-decorator]
def _thin_in_lanes(_: Any, table: Any, start: Any, allowed: Any) -> Any:
    """One vector lane for each set. LLVM splits the vectors to suit the processor."""
    lanes = ir.VectorType(I64, LANES)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        mask = builder.bitcast(values[2], allowed.vector)
        folded = repeated = zero = lanes(None)
        for i in range(allowed.words):
            address = builder.bitcast(_cell(builder, values[0], values[1], i), lanes.as_pointer())
            word = builder.shuffle_vector(mask, mask, ir.VectorType(ir.IntType(32), LANES)(i))
            rest = builder.and_(builder.load(address, align=8), word)
            repeated = builder.or_(repeated, builder.and_(folded, rest))
            folded = builder.or_(folded, rest)
        several = builder.or_(repeated, builder.and_(folded, builder.add(folded, lanes(-1))))
        tests = [builder.icmp_unsigned("==", vector, zero) for vector in (folded, several)]
        masks = [builder.zext(builder.bitcast(test, ir.IntType(LANES)), I64) for test in tests]
        return context.make_tuple(builder, signature.return_type, masks)

    return types.UniTuple(types.int64, 2)(table, types.int64, allowed), generate


def _thin_one_by_one(table: Sets, start: int, allowed: Bits) -> tuple[int, int]:
    emptied = thin = 0
    for i in range(LANES):
        size = count(table[start + i] & allowed)
        emptied |= int(size == 0) << i
        thin |= int(size <= 1) << i
    return emptied, thin


def _define(function: Any, by_word: Callable[..., Any], by_set: Callable[..., Any]) -> None:
    def choose(*arguments: Any) -> Any:
        return by_word if arguments[0].item.is_scalar else by_set

    options = {"forceinline": True, "_nrt": False, "no_cfunc_wrapper": True}
    overload(function, jit_options=options, strict=False)(choose)


_define(get, lambda table, i: _gather(table, i), lambda table, i: table[i])
_define(put, lambda t, i, bits: _scatter(t, i, bits), lambda t, i, bits: setitem(t, i, bits))
_define(thin_sets, lambda table, i, allowed: _thin_in_lanes(table, i, allowed), _thin_one_by_one)
