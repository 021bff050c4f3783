"""`ddbench.Set` in compiled code: a vector of words, whose number is part of its type."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl, lower_builtin
from numba.extending import intrinsic, models, register_model
from numpy.typing import NDArray

from ddbench.problems.modelling.sets import Set
from ddbench.solvers.kernels.jit import OVERLOAD_OPTIONS

I64 = ir.IntType(64)

# Unlike a kernel, a model may allocate, so all code that handles its values counts references.
OPTIONS = OVERLOAD_OPTIONS | {"_nrt": True}


class SetType(types.IterableType):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"Set{64 * words}")

    @property
    def iterator_type(self) -> _Members:
        return _Members(self.words)


class _Members(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"members of Set{64 * words}", types.int64)


class SetListType(types.Type):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.item = SetType(words)
        super().__init__(f"list of {self.item}")


@register_model(SetType)
class _SetModel(models.PrimitiveModel):  # type: ignore[misc]
    """In memory it is an array, which unlike a vector needs no alignment."""

    def __init__(self, manager: Any, kind: SetType) -> None:
        super().__init__(manager, kind, ir.VectorType(I64, kind.words))

    def get_data_type(self) -> Any:
        return ir.ArrayType(I64, self.fe_type.words)

    def as_data(self, builder: Any, value: Any) -> Any:
        return builder.load(_spilled(builder, value, self.get_data_type()))

    def from_data(self, builder: Any, value: Any) -> Any:
        return builder.load(_spilled(builder, value, self.be_type), align=8)


@register_model(_Members)
class _MembersModel(models.StructModel):  # type: ignore[misc]
    """It names all its words, since a generator saves them while it is suspended."""

    def __init__(self, manager: Any, kind: _Members) -> None:
        words, cell = (
            types.EphemeralArray(types.int64, kind.words),
            types.EphemeralPointer(types.int64),
        )
        super().__init__(manager, kind, [("words", words), ("index", cell), ("rest", cell)])


@register_model(SetListType)
class _SetListModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: SetListType) -> None:
        super().__init__(
            manager, kind, [("rows", types.CPointer(kind.item)), ("size", types.int64)]
        )


def words_of(members: Set, words: int) -> NDArray[np.int64]:
    return np.frombuffer(members.bits.to_bytes(8 * words, "little"), np.int64)


def _spilled(builder: Any, value: Any, form: Any) -> Any:
    """The address of a copy, as that of another form."""
    return builder.bitcast(cgutils.alloca_once_value(builder, value), form.as_pointer())


def _as_number(builder: Any, members: Any) -> Any:
    return builder.bitcast(members, ir.IntType(64 * members.type.count))


def _alone(builder: Any, like: Any, member: Any) -> Any:
    """The set of this one member, or the empty set if it is out of range."""
    form, words = like.type, like.type.count
    first = builder.insert_element(form(None), member, I64(0))
    everywhere = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), words)(None))
    place = builder.sub(everywhere, form([64 * word for word in range(words)]))
    is_here = builder.icmp_unsigned("<", place, form([64] * words))
    return builder.select(is_here, builder.shl(form([1] * words), place), form(None))


def _primitive(emit: Callable[..., Any], result: Any = None, other: Any = None) -> Any:
    """A function of a set and another operand. A type of None stands for that of the set."""

    def typed(_: Any, members: Any, operand: Any) -> Any:
        signature = (result or members)(members, other or members)
        return signature, lambda context, builder, _, values: emit(builder, *values)

    return intrinsic(typed)


_and = _primitive(lambda builder, a, b: builder.and_(a, b))
_or = _primitive(lambda builder, a, b: builder.or_(a, b))
_xor = _primitive(lambda builder, a, b: builder.xor(a, b))
_less = _primitive(lambda builder, a, b: builder.and_(a, builder.not_(b)))
_single = _primitive(_alone, other=types.int64)
_meet = _primitive(
    lambda builder, a, b: cgutils.is_not_null(builder, _as_number(builder, builder.and_(a, b))),
    types.boolean,
)
_count = _primitive(
    lambda builder, a, _: builder.trunc(builder.ctpop(_as_number(builder, a)), I64), types.int64
)
_first = _primitive(
    lambda builder, a, _: builder.trunc(
        builder.cttz(_as_number(builder, a), cgutils.false_bit), I64
    ),
    types.int64,
)


def _only(like: Any, member: int) -> Any:
    members = _single(like, member)
    if not members:
        raise IndexError("a Set cannot hold this member")
    return members


@intrinsic  # type: ignore[untyped-decorator]
def _row(_: Any, sets: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row = builder.gep(builder.extract_value(values[0], 0), values[1:])
        return context.unpack_value(builder, sets.item, row)

    return sets.item(sets, types.int64), generate


def _item(sets: Any, index: int) -> Any:
    if not -sets.size <= index < sets.size:
        raise IndexError("list index out of range")
    return _row(sets, index + sets.size if index < 0 else index)


def define(names: list[Any], body: Callable[..., Any], owner: type = SetType) -> None:
    """Let `body` stand for these methods, operators or functions of an `owner`."""

    @functools.wraps(body)
    def choose(*operands: Any) -> Any:
        return body if isinstance(operands[0], owner) else None

    for name in names:
        target = (owner, name) if isinstance(name, str) else (name,)
        register = extending.overload_method if isinstance(name, str) else extending.overload
        register(*target, jit_options=OPTIONS, strict=False)(choose)


define([operator.and_, operator.iand], lambda a, b: _and(a, b))
define([operator.or_, operator.ior], lambda a, b: _or(a, b))
define([operator.xor, operator.ixor], lambda a, b: _xor(a, b))
define([operator.sub, operator.isub], lambda a, b: _less(a, b))
define([bool, operator.truth], lambda a: _meet(a, a))
define([operator.not_], lambda a: not _meet(a, a))
define([operator.eq], lambda a, b: not a ^ b)
define([operator.ne], lambda a, b: bool(a ^ b))
define([operator.le], lambda a, b: not a - b)
define([operator.ge], lambda a, b: not b - a)
define([operator.contains], lambda a, member: _meet(a, _single(a, member)))
define([len], lambda a: _count(a, a))
define(["only"], _only)
define(["plus"], lambda a, member: a | a.only(member))
define(["minus"], lambda a, member: a - a.only(member))
define(["first"], lambda a: _first(a, a) if a else -1)
define([len], lambda sets: sets.size, SetListType)
define([operator.getitem], _item, SetListType)
extending.make_attribute_wrapper(SetListType, "size", "size")


@lower_builtin(bool, SetType)  # type: ignore[untyped-decorator]
def _branch_on(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return cgutils.is_not_null(builder, _as_number(builder, values[0]))


@lower_builtin("getiter", SetType)  # type: ignore[untyped-decorator]
def _members(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    members = context.make_helper(builder, signature.return_type)
    members.words = _spilled(builder, values[0], I64)
    members.index = cgutils.alloca_once_value(builder, I64(0))
    members.rest = cgutils.alloca_once_value(builder, builder.load(members.words))
    return members._getvalue()


@lower_builtin("iternext", _Members)  # type: ignore[untyped-decorator]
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
    result.yield_(builder.add(builder.shl(index, I64(6)), builder.cttz(rest, cgutils.false_bit)))
    builder.store(builder.and_(rest, builder.sub(rest, I64(1))), members.rest)
