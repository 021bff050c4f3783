"""What the clique search needs beyond `bitsets`: views, and tables that test many sets at once.

A table is `Sets(TABLE_SIZE, words)`, used only through `get`, `put` and `thin_sets`. Small sets
lie in it word by word, so that one vector holds the same word of several sets.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from operator import setitem
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.core.cgutils import get_or_insert_function
from numba.extending import intrinsic, overload

from ddbench.solvers.kernels.arrays import I64, cells_at
from ddbench.solvers.kernels.bitsets import Bits, Sets, count
from ddbench.solvers.kernels.checks import require
from ddbench.solvers.kernels.jit import OVERLOAD_OPTIONS

I32 = ir.IntType(32)
LANES = 8
TABLE_SIZE = 64


def _indices(values: Iterable[int]) -> Any:
    indices = list(values)
    return ir.VectorType(I32, len(indices))(indices)


def _vector_at(context: Any, builder: Any, buffer: Any, start: Any, kind: Any) -> Any:
    return builder.bitcast(cells_at(context, builder, buffer, start, kind.count), kind.as_pointer())


@intrinsic  # type: ignore[untyped-decorator]
def lower_keys(_: Any, keys: Any, start: Any, mask: Any, step: Any, retired: Any) -> Any:
    """Take `step` from each of 64 keys whose bit is in the mask, and return the highest of them.

    A key equal to `retired` becomes -1 first. A store of that one key would stall the vector load.
    """
    lanes = ir.VectorType(I32, 64)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _vector_at(context, builder, values[0], values[1], lanes)
        halves, *scalars = (builder.bitcast(value, ir.VectorType(I32, 2)) for value in values[2:])
        halves = builder.shuffle_vector(halves, halves, _indices(i // 32 for i in range(64)))
        steps, gone = (builder.shuffle_vector(x, x, _indices([0] * 64)) for x in scalars)
        on_top = builder.shl(halves, _indices(31 - i % 32 for i in range(64)))
        taken = builder.and_(builder.ashr(on_top, lanes(31)), steps)
        old = builder.load(address, align=4)
        old = builder.or_(old, builder.sext(builder.icmp_signed("==", old, gone), lanes))
        lowered = builder.sub(old, taken)
        builder.store(lowered, address, align=4)
        kind = ir.FunctionType(I32, [lanes])
        highest = get_or_insert_function(builder.module, kind, "llvm.vector.reduce.smax.v64i32")
        return builder.sext(builder.call(highest, [lowered]), I64)

    return types.int64(keys, *[types.int64] * 4), generate


@intrinsic  # type: ignore[untyped-decorator]
def transpose(_: Any, words: Any, start: Any) -> Any:
    """Turn over a matrix of 64 by 64 bits, by swapping ever smaller blocks."""
    whole, half = ir.VectorType(I64, 64), ir.VectorType(I64, 32)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address = _vector_at(context, builder, values[0], values[1], whole)
        matrix = builder.load(address, align=8)
        for span in (32, 16, 8, 4, 2, 1):
            upper = [i for i in range(64) if not i & span]
            lower = [i + span for i in upper]
            a, b = (builder.shuffle_vector(matrix, matrix, _indices(x)) for x in (upper, lower))
            differing = builder.xor(builder.lshr(a, half(span)), b)
            swap = builder.and_(differing, half(sum(1 << i for i in upper)))
            a, b = builder.xor(a, builder.shl(swap, half(span))), builder.xor(b, swap)
            matrix = builder.shuffle_vector(a, b, _indices(map((upper + lower).index, range(64))))
        builder.store(matrix, address, align=8)
        return context.get_dummy_value()

    return types.none(words, types.int64), generate


def get(table: Sets, index: int) -> Bits:
    """A set of the table."""
    raise NotImplementedError


def put(table: Sets, index: int, bits: Bits) -> None:
    """Store a set in the table."""
    raise NotImplementedError


def thin_sets(table: Sets, start: int, allowed: Bits) -> tuple[int, int]:
    """Masks of which `LANES` sets from `start` on have no allowed member, and at most one."""
    raise NotImplementedError


def _cell(context: Any, builder: Any, values: Any, word: int, count: int = 1) -> Any:
    """The address of one word of `count` sets. The first two values are a table and an index."""
    table, index = values[:2]
    inside = builder.icmp_unsigned("<=", index, I64(TABLE_SIZE - count))
    require(context, builder, lambda: inside, "an index is outside its table")
    return cells_at(context, builder, table, builder.add(index, I64(word * TABLE_SIZE)), count)


@intrinsic  # type: ignore[untyped-decorator]
def _gather(_: Any, table: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        whole = table.item.llvm
        bits = whole(0)
        for i in range(table.item.words):
            word = builder.zext(builder.load(_cell(context, builder, values, i)), whole)
            bits = builder.or_(bits, builder.shl(word, whole(64 * i)))
        return bits

    return table.item(table, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def _scatter(_: Any, table: Any, index: Any, bits: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for i in range(bits.words):
            word = builder.trunc(builder.lshr(values[2], bits.llvm(64 * i)), I64)
            builder.store(word, _cell(context, builder, values, i))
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
            address = builder.bitcast(_cell(context, builder, values, i, LANES), lanes.as_pointer())
            word = builder.shuffle_vector(mask, mask, _indices([i] * LANES))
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

    overload(function, jit_options=OVERLOAD_OPTIONS, strict=False)(choose)


_define(get, lambda table, i: _gather(table, i), lambda table, i: table[i])
_define(put, lambda t, i, bits: _scatter(t, i, bits), lambda t, i, bits: setitem(t, i, bits))
_define(thin_sets, lambda table, i, allowed: _thin_in_lanes(table, i, allowed), _thin_one_by_one)
