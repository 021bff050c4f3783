"""Sets of vertices for kernels, and the arrays of them that Python allocates.

In a kernel, `sets[i]` is a value that supports `& | ^ ~ == !=`, truth, `for v in bits` and the
primitives here. The word count is part of its type, so that it can live in registers, and each
count compiles its own kernel. A small set is one wide LLVM integer, which becomes plain scalar
code, and a larger one is a vector. Every operation is defined for all arguments and stays inside
the set's own words.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cache, reduce
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl, lower_builtin
from numba.extending import intrinsic, models, register_model

from ddbench.core.deadline import slices
from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.solvers.kernels.arrays import I64, Buffer, BufferType, Ints
from ddbench.solvers.kernels.jit import kernel, primitive
from ddbench.solvers.kernels.words import GOLDEN_RATIO, lowest_bit, without_lowest_bit

Bits: TypeAlias = Any  # exists only inside kernels

WORD_COUNTS = (1, 2, 4, 5, 8, 16, 64, 256)
MAX_VERTICES = 64 * WORD_COUNTS[-1]
_MOST_SCALAR_WORDS = 5


def words_for(n: int) -> int:
    """The smallest compiled size that holds n vertices."""
    return next(words for words in WORD_COUNTS if 64 * words >= n)


def check_size(solver: str, n: int) -> None:
    if n > MAX_VERTICES:
        raise InputError(
            f"{solver} searches graphs of up to {MAX_VERTICES:,} vertices, not {n:,}; "
            "hybrid-tuned reduces a large sparse graph first"
        )


class Sets(Buffer):
    """Bitsets of one word count, empty at first. Untouched pages cost no memory."""

    def __init__(self, size: int, words: int) -> None:
        self.array, self.words = np.zeros((size, words), np.uint64), words
        self._numba_type_ = _sets_type(words)

    def as_ints(self) -> Ints:
        """The same memory, as `Ints` of 64 bits."""
        return Ints.shared(self.array.view(np.int64), np.int64)

    def members(self, index: int) -> list[int]:
        bits = np.unpackbits(self.array[index].view(np.uint8), bitorder="little")
        return list(np.flatnonzero(bits).tolist())

    def assign(self, index: int, vertices: Iterable[int]) -> None:
        bits = np.zeros(64 * self.words, np.uint8)
        bits[list(vertices)] = 1
        self.array[index] = np.packbits(bits, bitorder="little").view(np.uint64)


def adjacency(graph: Graph, words: int | None = None, order: Sequence[int] | None = None) -> Sets:
    """The open neighbourhood of each vertex. With an `order`, vertices go by their places in it."""
    rows = Sets(max(graph.n, 1), words or words_for(graph.n))
    places = Ints.of(np.arange(graph.n) if order is None else np.argsort(order))
    ends, cells = Ints.shared(graph.edges), rows.as_ints()
    for start, stop in slices(graph.m):
        _set_bits(ends, start, stop, places, cells, rows.words)
    return rows


@kernel
def _set_bits(ends: Ints, start: int, stop: int, places: Ints, cells: Ints, words: int) -> None:
    for end in range(2 * start, 2 * stop):
        tail, head = places[ends[end]], places[ends[end ^ 1]]
        cells[tail * words + (head >> 6)] |= 1 << (head & 63)


class _BitsType(types.IterableType):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.words, self.bitwidth = words, 64 * words
        self.is_scalar, self.vector = words <= _MOST_SCALAR_WORDS, ir.VectorType(I64, words)
        self.llvm = ir.IntType(self.bitwidth) if self.is_scalar else self.vector
        super().__init__(f"Bits{words}")

    @property
    def iterator_type(self) -> _MembersType:
        return _MembersType(self.words)


@cache
def _sets_type(words: int) -> BufferType:
    return BufferType(_BitsType(words))


class _MembersType(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"Members{words}", types.int64)


@register_model(_BitsType)
class _BitsModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _BitsType) -> None:
        super().__init__(manager, kind, kind.llvm)


@register_model(_MembersType)
class _MembersModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _MembersType) -> None:
        cell = types.EphemeralPointer(types.uint64)
        super().__init__(manager, kind, [("words", cell), ("index", cell), ("rest", cell)])


def _is_scalar(bits: Any) -> bool:
    return isinstance(bits.type, ir.IntType)


def _length(bits: Any) -> int:
    """In words."""
    return int(bits.type.width // 64 if _is_scalar(bits) else bits.type.count)


def _zeros(builder: Any, name: str, value: Any) -> Any:
    """The trailing (cttz) or leading (ctlz) zeros of an integer. Zero has as many as its width."""
    return builder.trunc(getattr(builder, name)(value, cgutils.false_bit), I64)


def _spill(builder: Any, bits: Any) -> Any:
    """The words of a set in memory, where a variable can index them."""
    slot = cgutils.alloca_once(builder, ir.ArrayType(I64, _length(bits)))
    builder.store(bits, builder.bitcast(slot, bits.type.as_pointer()), align=8)
    return builder.bitcast(slot, I64.as_pointer())


def _words(builder: Any, bits: Any) -> list[Any]:
    """Of a small set."""
    return [builder.trunc(builder.lshr(bits, bits.type(64 * i)), I64) for i in range(_length(bits))]


def _word(builder: Any, bits: Any, index: Any) -> Any:
    if not _is_scalar(bits):  # the index wraps around, which costs one AND and keeps it inside
        inside = builder.urem(index, I64(_length(bits)))
        return builder.load(builder.gep(_spill(builder, bits), [inside]))
    result, *others = _words(builder, bits)
    for i, other in enumerate(others, 1):
        result = builder.select(builder.icmp_unsigned("==", index, I64(i)), other, result)
    return result


def _sum_words(builder: Any, bits: Any, add: Callable[[Any, Any], Any]) -> Any:
    """Fold `add(total, word)` over the words."""
    if _is_scalar(bits):
        return reduce(add, _words(builder, bits), I64(0))
    words, cell = _spill(builder, bits), cgutils.alloca_once_value(builder, I64(0))
    with cgutils.for_range(builder, I64(_length(bits))) as loop:
        builder.store(add(builder.load(cell), builder.load(builder.gep(words, [loop.index]))), cell)
    return builder.load(cell)


def _used_words(builder: Any, bits: Any) -> Any:
    """An integer with a bit for each word of a vector that is not zero."""
    lanes, words = builder.icmp_unsigned("!=", bits, bits.type(None)), _length(bits)
    return builder.zext(builder.bitcast(lanes, ir.IntType(words)), ir.IntType(max(words, 64)))


def _holds(builder: Any, bits: Any, vertex: Any) -> Any:
    return builder.icmp_unsigned("<", vertex, I64(64 * _length(bits)))


def _operation(
    result: Any, other: Any = None, *operators: Any, needs: Any = None
) -> Callable[[Callable[..., Any]], Any]:
    """A primitive of a set and perhaps an `other` operand. `Bits` stands for the set's type."""

    def typing(bits: Any, *_: Any) -> Any:
        returned, *operands = (bits if kind is Bits else kind for kind in (result, Bits, other))
        return returned(*filter(None, operands))

    return primitive(typing, *operators, of=_BitsType, needs=needs)


_INSIDE = _holds, "a position is outside its set"


@_operation(types.boolean, None, bool, operator.truth)
def _any(builder: Any, bits: Any) -> Any:
    return cgutils.is_not_null(builder, bits if _is_scalar(bits) else _used_words(builder, bits))


@_operation(types.boolean, None, operator.not_)
def _none(builder: Any, bits: Any) -> Any:
    return builder.not_(_any(builder, bits))


_operation(types.boolean, Bits, operator.ne)(lambda code, a, b: _any(code, code.xor(a, b)))
_operation(types.boolean, Bits, operator.eq)(lambda code, a, b: _none(code, code.xor(a, b)))
_operation(Bits, None, operator.invert)(lambda code, bits: code.not_(bits))
_operation(Bits, Bits, operator.and_, operator.iand)(lambda code, a, b: code.and_(a, b))
_operation(Bits, Bits, operator.or_, operator.ior)(lambda code, a, b: code.or_(a, b))
_operation(Bits, Bits, operator.xor, operator.ixor)(lambda code, a, b: code.xor(a, b))


@_operation(types.boolean, types.int64, needs=_INSIDE)
def has(builder: Any, bits: Any, vertex: Any) -> Any:
    word = _word(builder, bits, builder.lshr(vertex, I64(6)))
    return builder.trunc(builder.lshr(word, builder.and_(vertex, I64(63))), ir.IntType(1))


@_operation(types.int64)
def first_or_end(builder: Any, bits: Any) -> Any:
    """The lowest member, or 64 times the word count if there is none."""
    if _is_scalar(bits):
        return _zeros(builder, "cttz", bits)
    used = _used_words(builder, bits)
    index = _zeros(builder, "cttz", builder.or_(used, used.type(1 << _length(bits) - 1)))
    within = _zeros(builder, "cttz", _word(builder, bits, index))
    return builder.add(builder.shl(index, I64(6)), within)


@_operation(types.int64, needs=(_any, "the set is empty"))
def first(builder: Any, bits: Any) -> Any:
    return first_or_end(builder, bits)


@_operation(types.int64, needs=(_any, "the set is empty"))
def last(builder: Any, bits: Any) -> Any:
    def highest(value: Any) -> Any:
        return builder.sub(I64(value.type.width - 1), _zeros(builder, "ctlz", value))

    if _is_scalar(bits):
        return highest(bits)
    used = _used_words(builder, bits)
    index = highest(builder.or_(used, used.type(1)))
    return builder.add(builder.shl(index, I64(6)), highest(_word(builder, bits, index)))


@_operation(types.int64)
def count(builder: Any, bits: Any) -> Any:
    return _sum_words(builder, bits, lambda total, word: builder.add(total, builder.ctpop(word)))


@_operation(types.int64)
def digest(builder: Any, bits: Any) -> Any:
    """A 32-bit hash."""

    def mix(total: Any, word: Any) -> Any:
        folded = builder.xor(builder.xor(total, builder.lshr(total, I64(29))), word)
        return builder.mul(folded, GOLDEN_RATIO)

    return builder.lshr(_sum_words(builder, bits, mix), I64(32))


@_operation(types.int64)
def word_count(builder: Any, bits: Any) -> Any:
    """A compile-time constant."""
    return I64(_length(bits))


@_operation(Bits)
def empty(builder: Any, like: Any) -> Any:
    return like.type(None)


@_operation(Bits, types.int64, needs=_INSIDE)
def single(builder: Any, like: Any, vertex: Any) -> Any:
    bit, index = builder.shl(I64(1), builder.and_(vertex, I64(63))), builder.lshr(vertex, I64(6))
    result, words = like.type(None), _length(like)
    if words == 1:
        return bit
    if not _is_scalar(like):
        cells = _spill(builder, result)
        builder.store(bit, builder.gep(cells, [builder.urem(index, I64(words))]))
        return builder.load(builder.bitcast(cells, like.type.as_pointer()), align=8)
    for i in range(words):
        word = builder.select(builder.icmp_unsigned("==", index, I64(i)), bit, I64(0))
        result = builder.or_(result, builder.shl(builder.zext(word, like.type), like.type(64 * i)))
    return result


@_operation(Bits, types.int64, needs=_INSIDE)
def with_vertex(builder: Any, bits: Any, vertex: Any) -> Any:
    return builder.or_(bits, single(builder, bits, vertex))


@_operation(Bits, types.int64, needs=_INSIDE)
def without(builder: Any, bits: Any, vertex: Any) -> Any:
    return builder.and_(bits, builder.not_(single(builder, bits, vertex)))


@_operation(Bits)
def without_first(builder: Any, bits: Any) -> Any:
    """The empty set stays empty."""
    if _is_scalar(bits):
        return without_lowest_bit(builder, bits)
    return without(builder, bits, first_or_end(builder, bits))


@primitive(lambda sets: BufferType(types.int64)(sets))
def as_words(builder: Any, sets: Any) -> Any:
    """The memory of `Sets`, as `Ints` of 64 bits."""
    return sets


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def narrowed(_: Any, memory: Any, words: Any) -> Any:
    """The same memory, with all `Sets` in this named tuple as sets of a constant word count."""

    def retyped(kind: Any) -> Any:
        if isinstance(kind, types.BaseNamedTuple):
            return types.BaseTuple.from_types(list(map(retyped, kind)), kind.instance_class)
        is_sets = isinstance(kind, BufferType) and isinstance(kind.item, _BitsType)
        return _sets_type(words.literal_value) if is_sets else kind

    return retyped(memory)(memory, words), lambda context, builder, signature, values: values[0]


@lower_builtin("getiter", _BitsType)  # type: ignore[untyped-decorator]
def _members(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    members = context.make_helper(builder, signature.return_type)
    members.words = _spill(builder, values[0])
    members.index = cgutils.alloca_once_value(builder, I64(0))
    members.rest = cgutils.alloca_once_value(builder, builder.load(members.words))
    return members._getvalue()


@lower_builtin("iternext", _MembersType)  # type: ignore[untyped-decorator]
@iternext_impl(RefType.UNTRACKED)  # type: ignore[untyped-decorator]
def _next_member(context: Any, builder: Any, signature: Any, values: Any, result: Any) -> None:
    members = context.make_helper(builder, signature.args[0], values[0])
    test, advance, done = (builder.append_basic_block() for _ in range(3))
    builder.branch(test)
    with builder.goto_block(test):
        rest, index = builder.load(members.rest), builder.load(members.index)
        more = builder.icmp_unsigned("<", index, I64(signature.args[0].words - 1))
        builder.cbranch(builder.and_(cgutils.is_null(builder, rest), more), advance, done)
    with builder.goto_block(advance):
        following = builder.add(index, I64(1))
        builder.store(following, members.index)
        builder.store(builder.load(builder.gep(members.words, [following])), members.rest)
        builder.branch(test)
    builder.position_at_end(done)
    result.set_valid(cgutils.is_not_null(builder, rest))
    result.yield_(builder.add(builder.shl(index, I64(6)), lowest_bit(builder, rest)))
    builder.store(without_lowest_bit(builder, rest), members.rest)
