"""States as rows of words, and the few functions that depend on a value's type.

Each is written twice: in Python, and as the machine code that stands for it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.errors import TypingError
from numba.core.imputils import impl_ret_borrowed
from numba.extending import intrinsic, models, overload, overload_method, register_model

from ddbench.problems.modelling.model import State
from ddbench.problems.modelling.paths import key_of
from ddbench.problems.modelling.sets import Set, from_bits
from ddbench.solvers.kernels.checks import require
from ddbench.solvers.models.native.sets import I64, OPTIONS, SetType, define, words_of

F = TypeVar("F", bound=Callable[..., Any])

INFINITY = 2**61  # beyond any path's value, and yet three such numbers add up within a word
NUMBER, SET, VECTOR = "nsv"

FIRST_ROOM = 1024  # of any array that grows

_MIX = 0x9E3779B97F4A7C15


class States:
    """An array of states with the parts of `like`. A vector that is read points into its row."""

    def __init__(self, like: State, set_words: int, size: int) -> None:
        kinds = {int: NUMBER, Set: SET, np.ndarray: VECTOR}
        self.kinds, self._like = "".join(kinds[type(part)] for part in like), like
        self.set_words = set_words
        lengths = [set_words if isinstance(part, Set) else np.size(part) for part in like]
        self._places = list(map(slice, np.cumsum([0, *lengths]), np.cumsum(lengths)))
        self.rows = np.zeros((size, sum(lengths)), np.int64)

    def alike(self, size: int = FIRST_ROOM) -> States:
        return States(self._like, self.set_words, size)

    @property
    def description(self) -> list[int]:
        """For compiled code: the address, the number of rows, and the length of each vector."""
        lengths = [len(part) for part in self._like if isinstance(part, np.ndarray)]
        return [self.rows.ctypes.data, len(self.rows), *lengths]

    def __setitem__(self, index: int, state: State) -> None:
        row = self.rows[index]
        for place, part in zip(self._places, state, strict=True):
            row[place] = words_of(part, place.stop - place.start) if type(part) is Set else part

    def __getitem__(self, index: int) -> State:
        row = self.rows[index]
        row.flags.writeable = False
        return self._state_in(row)

    def own(self, index: int, state: State) -> State:
        """The state, with copies of its vectors in this row, which the caller may change."""
        if VECTOR not in self.kinds:
            return state
        self[index] = state
        return self._state_in(self.rows[index])

    def conformed(self, state: State) -> State:
        """The state with the types of those that are read, whatever kind of number it holds."""
        return tuple(part if isinstance(part, Set | np.ndarray) else whole(part) for part in state)

    def _state_in(self, row: Any) -> State:
        def part(words: Any, like: Any) -> Any:
            if type(like) is Set:
                return from_bits(64 * len(words), int.from_bytes(words, "little"))
            return words.item() if type(like) is int else words

        return tuple(map(part, (row[place] for place in self._places), self._like))


class StatesType(types.Type):  # type: ignore[misc]
    def __init__(self, kinds: str, set_words: int) -> None:
        self.kinds, self.set_words = kinds, set_words
        super().__init__(f"States_{kinds}{set_words}")

    def state(self, *, is_writable: bool = False) -> Any:
        vector = types.Array(types.int64, 1, "C", readonly=not is_writable)
        parts = {NUMBER: types.int64, SET: SetType(self.set_words), VECTOR: vector}
        return types.Tuple([parts[kind] for kind in self.kinds])

    def parts(self, context: Any, builder: Any, states: Any, index: Any) -> Iterator[Any]:
        """The kind, the address and the length of each part of a row."""
        data, size, *vectors = cgutils.unpack_tuple(builder, states, 2 + self.kinds.count(VECTOR))
        require(context, builder, lambda: builder.icmp_unsigned("<", index, size), "no such state")
        fixed = {NUMBER: I64(1), SET: I64(self.set_words)}
        lengths = [fixed[kind] if kind in fixed else vectors.pop(0) for kind in self.kinds]
        row_length = I64(0)
        for length in lengths:
            row_length = builder.add(row_length, length)
        address = builder.gep(data, [builder.mul(index, row_length)])
        for kind, length in zip(self.kinds, lengths, strict=True):
            form = ir.VectorType(I64, self.set_words) if kind == SET else I64
            yield kind, builder.bitcast(address, form.as_pointer()), length
            address = builder.gep(address, [length])


@register_model(StatesType)
class _StatesModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: StatesType) -> None:
        lengths = [(f"length{i}", types.int64) for i in range(1 + kind.kinds.count(VECTOR))]
        super().__init__(manager, kind, [("data", types.CPointer(types.int64)), *lengths])


def array_at(context: Any, builder: Any, kind: Any, data: Any, shape: list[Any]) -> Any:
    """An array in memory that Python owns, so that no references are counted."""
    array = context.make_array(kind)(context, builder)
    strides = [I64(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for extent in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], extent))
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()


def _loader(*, is_writable: bool) -> Any:
    def typed(_: Any, states: Any, index: Any) -> Any:
        state = states.state(is_writable=is_writable)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            parts = [
                array_at(context, builder, state[i], address, [length])
                if kind == VECTOR
                else builder.load(address, align=8)
                for i, (kind, address, length) in enumerate(states.parts(context, builder, *values))
            ]
            return context.make_tuple(builder, state, parts)

        return state(states, types.int64), generate

    return intrinsic(typed)


_load, _load_writable = _loader(is_writable=False), _loader(is_writable=True)


@intrinsic  # type: ignore[untyped-decorator]
def _store(typing: Any, states: Any, index: Any, state: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for i, (kind, address, length) in enumerate(states.parts(context, builder, *values[:2])):
            part = builder.extract_value(values[2], i)
            if kind != VECTOR:
                builder.store(part, address, align=8)
                continue
            vector = context.make_array(signature.args[2][i])(context, builder, part)
            with builder.if_then(builder.icmp_signed("!=", vector.nitems, length), likely=False):
                message = "a vector's length differs from that in the root's state"
                context.call_conv.return_user_exc(builder, ValueError, (message,))
            cgutils.raw_memmove(builder, address, vector.data, length, 8)
        return context.get_dummy_value()

    return types.none(states, types.int64, states.state()), generate


@intrinsic  # type: ignore[untyped-decorator]
def _conformed(_: Any, states: Any, state: Any) -> Any:
    if any(isinstance(part, types.Float) for part in state):
        raise TypingError("a state must hold whole numbers")

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return impl_ret_borrowed(context, builder, signature.return_type, values[1])

    return states.state()(states, states.state()), generate


def _own(states: Any, index: Any, state: Any) -> Any:
    def copied(states: Any, index: int, state: State) -> State:
        states[index] = state
        return _load_writable(states, index)

    return copied if VECTOR in states.kinds else lambda states, index, state: state


overload_method(StatesType, "own", jit_options=OPTIONS, strict=False)(_own)
define(["conformed"], lambda states, state: _conformed(states, state), StatesType)
define([operator.getitem], lambda states, index: _load(states, index), StatesType)
define([operator.setitem], lambda states, index, state: _store(states, index, state), StatesType)


def compiled_as(choose: Callable[..., Any]) -> Callable[[F], F]:
    """In compiled code, stand for the function that `choose` returns for the arguments' types."""

    def register(function: F) -> F:
        function.has_overload = True  # type: ignore[attr-defined]
        overload(function, jit_options=OPTIONS, strict=False)(choose)
        return function

    return register


def _leaves(context: Any, builder: Any, kind: Any, value: Any) -> Iterator[tuple[Any, Any]]:
    """Each word of a value with None, and each of its vectors' addresses with their length."""
    if isinstance(kind, types.BaseTuple):
        for i, part in enumerate(kind):
            yield from _leaves(context, builder, part, builder.extract_value(value, i))
    elif isinstance(kind, types.Array):
        vector = context.make_array(kind)(context, builder, value)
        yield vector.data, vector.nitems
    elif isinstance(kind, SetType):
        yield from ((builder.extract_element(value, I64(i)), None) for i in range(kind.words))
    else:
        yield context.cast(builder, value, kind, types.int64), None


@intrinsic  # type: ignore[untyped-decorator]
def _digest(_: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def mixed(total: Any, word: Any) -> Any:
            total = builder.mul(builder.xor(total, word), I64(_MIX))
            return builder.xor(total, builder.lshr(total, I64(32)))

        total = I64(0)
        for word, length in _leaves(context, builder, value, values[0]):
            if length is not None:  # a sum of independent terms, which the processor overlaps
                cell = cgutils.alloca_once_value(builder, I64(0))
                with cgutils.for_range(builder, length) as loop:
                    salt = builder.mul(loop.index, I64(_MIX))
                    term = mixed(salt, builder.load(builder.gep(word, [loop.index])))
                    builder.store(builder.add(builder.load(cell), term), cell)
                word = builder.load(cell)
            total = mixed(total, word)
        return builder.lshr(mixed(total, I64(0)), I64(1))

    return types.int64(value), generate


@intrinsic  # type: ignore[untyped-decorator]
def _same(_: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cell = cgutils.alloca_once_value(builder, I64(0))

        def note(left: Any, right: Any) -> None:
            builder.store(builder.or_(builder.load(cell), builder.xor(left, right)), cell)

        pairs = (list(_leaves(context, builder, *each)) for each in zip((a, b), values))  # noqa: B905
        for (left, length), (right, _) in zip(*pairs, strict=True):
            if length is None:
                note(left, right)
                continue
            with cgutils.for_range(builder, length) as loop:
                note(*(builder.load(builder.gep(each, [loop.index])) for each in (left, right)))
        return cgutils.is_null(builder, builder.load(cell))

    return types.boolean(a, b), generate


@compiled_as(lambda value: lambda value: _digest(value))
def digest(value: Any) -> int:
    """A hash of 63 bits of a number, a set or a tuple such as a state."""
    if isinstance(value, tuple):
        return hash(tuple(map(digest, value))) & 2**63 - 1
    return hash(key_of((value,))) & 2**63 - 1


@compiled_as(lambda a, b: lambda a, b: _same(a, b))
def same(a: State, b: State) -> bool:
    return key_of(a) == key_of(b)


def _whole(number: Any) -> Any:
    if not isinstance(number, types.Integer | types.Boolean):
        raise TypingError(f"gains, choices and ranks must be whole numbers, not {number}")
    return lambda number: np.int64(number)


@compiled_as(_whole)
def whole(number: Any) -> int:
    return operator.index(number + 0)


def _pair(rank: Any) -> Any:
    return (lambda rank: rank) if isinstance(rank, types.BaseTuple) else lambda rank: (rank, 0)


@compiled_as(_pair)
def as_pair(rank: Any) -> Any:
    return rank if isinstance(rank, tuple) else (rank, 0)


@compiled_as(
    lambda number: (
        (lambda number: True) if isinstance(number, types.Float) else lambda number: False
    )
)
def is_float(number: Any) -> bool:
    return isinstance(number, float | np.floating)
