"""States as rows of words, and the few functions that depend on a value's type.

Each is written twice: in Python, and as the machine code that stands for it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from numba.core import cgutils, types
from numba.core.errors import TypingError
from numba.extending import intrinsic, models, overload, overload_method, register_model

from ddbench.problems.modelling.model import State
from ddbench.problems.modelling.sets import Set, from_bits
from ddbench.solvers.kernels.arrays import I64
from ddbench.solvers.kernels.checks import require
from ddbench.solvers.models.native.sets import OPTIONS, SetType, define, words_of

FIRST_ROOM = 1024  # of any array that grows

_VECTOR = types.Array(types.int64, 1, "C", readonly=True)
_MIX, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)


class States:
    """An array of states with the parts of `like`. A vector that is read points into its row."""

    def __init__(self, like: State, set_words: int, size: int) -> None:
        self.like, self.set_words = like, set_words
        self.lengths = [set_words if type(part) is Set else np.size(part) for part in like]
        self._places = list(map(slice, accumulate([0, *self.lengths]), accumulate(self.lengths)))
        self.rows = np.zeros((size, sum(self.lengths)), np.int64)

    def alike(self, size: int = FIRST_ROOM) -> States:
        return States(self.like, self.set_words, size)

    def row(self, index: int) -> Any:
        row = self.rows[index]
        row.flags.writeable = False
        return row

    def __getitem__(self, index: int) -> State:
        return self._state_in(self.row(index))

    def __setitem__(self, index: int, state: State) -> None:
        for place, part in zip(self._places, state, strict=True):
            words = words_of(part, self.set_words) if type(part) is Set else part
            np.copyto(self.rows[index, place], words)

    def own(self, index: int, state: State) -> State:
        """The state, with copies of its vectors in this row, which the caller may change."""
        if np.ndarray not in map(type, state):
            return state
        self[index] = state
        return self._state_in(self.rows[index])

    def _state_in(self, row: Any) -> State:
        def part(words: Any, like: Any) -> Any:
            if type(like) is Set:
                return from_bits(64 * len(words), int.from_bytes(words, "little"))
            return words.item() if type(like) is int else words

        return tuple(map(part, (row[place] for place in self._places), self.like))


class StatesType(types.Type):  # type: ignore[misc]
    """Its value is an address, the number of rows, and the length of each part."""

    def __init__(self, states: States) -> None:
        kinds = {int: types.int64, Set: SetType(states.set_words), np.ndarray: _VECTOR}
        self.state = types.Tuple([kinds[type(part)] for part in states.like])
        super().__init__(f"States of {self.state}")

    def locate(self, context: Any, builder: Any, states: Any, index: Any) -> tuple[Any, Any]:
        """The address and the length of each part of a row, and those of the whole row."""
        data, size, *stated = cgutils.unpack_tuple(builder, states, 2 + len(self.state))
        require(context, builder, lambda: builder.icmp_unsigned("<", index, size), "no such state")
        lengths = [  # a constant where possible, so that loops over a row are unrolled
            length if kind == _VECTOR else I64(kind.bitwidth // 64)
            for kind, length in zip(self.state, stated, strict=True)
        ]
        *starts, total = accumulate(lengths, builder.add, initial=I64(0))
        row = builder.gep(data, [builder.mul(index, total)])
        addresses = [builder.gep(row, [start]) for start in starts]
        return list(zip(addresses, lengths, strict=True)), (row, total)


@register_model(StatesType)
class _StatesModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: StatesType) -> None:
        lengths = [(f"length{i}", types.int64) for i in range(1 + len(kind.state))]
        super().__init__(manager, kind, [("data", types.CPointer(types.int64)), *lengths])


def array_at(context: Any, builder: Any, kind: Any, data: Any, *shape: Any) -> Any:
    """An array in memory that Python owns, so that no references are counted."""
    array = context.make_array(kind)(context, builder)
    item = I64(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides = list(accumulate(shape[:0:-1], builder.mul, initial=item))[::-1]
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=item, meminfo=None
    )
    return array._getvalue()


@intrinsic  # type: ignore[untyped-decorator]
def _row(_: Any, states: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return array_at(context, builder, _VECTOR, *states.locate(context, builder, *values)[1])

    return _VECTOR(states, types.int64), generate


def _load(_: Any, states: Any, index: Any, *, vector: Any = _VECTOR) -> Any:
    state = types.Tuple([vector if kind == _VECTOR else kind for kind in states.state])

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places, parts = states.locate(context, builder, *values)[0], []
        for kind, (address, length) in zip(state, places, strict=True):
            if kind == vector:
                parts.append(array_at(context, builder, kind, address, length))
            else:
                form = context.get_value_type(kind).as_pointer()
                parts.append(builder.load(builder.bitcast(address, form), align=8))
        return context.make_tuple(builder, state, parts)

    return state(states, types.int64), generate


_read = intrinsic(lambda _, states, index: _load(_, states, index))
_lend = intrinsic(lambda _, states, i: _load(_, states, i, vector=_VECTOR.copy(readonly=False)))


@intrinsic  # type: ignore[untyped-decorator]
def _store(_: Any, states: Any, index: Any, state: Any) -> Any:
    if any(isinstance(part, types.Float) for part in state):
        raise TypingError("a state must hold whole numbers")

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        for i, (address, length) in enumerate(states.locate(context, builder, *values[:2])[0]):
            part = builder.extract_value(values[2], i)
            if states.state[i] != _VECTOR:
                builder.store(part, builder.bitcast(address, part.type.as_pointer()), align=8)
                continue
            vector = context.make_array(_VECTOR)(context, builder, part)
            with builder.if_then(builder.icmp_signed("!=", vector.nitems, length), likely=False):
                message = "a vector's length differs from that in the root's state"
                context.call_conv.return_user_exc(builder, ValueError, (message,))
            cgutils.raw_memmove(builder, address, vector.data, length, 8)
        return context.get_dummy_value()

    return types.none(states, types.int64, states.state), generate


@overload_method(StatesType, "own", jit_options=OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _own(states: Any, index: Any, state: Any) -> Any:
    def copied(states: Any, index: int, state: State) -> State:
        states[index] = state
        return _lend(states, index)

    return copied if _VECTOR in states.state.types else lambda states, index, state: state


define(["row"], lambda states, index: _row(states, index), StatesType)
define([operator.getitem], lambda states, index: _read(states, index), StatesType)
define([operator.setitem], lambda states, index, state: _store(states, index, state), StatesType)


def _compiled_as(choose: Callable[..., Any], function: Any) -> Any:
    """In compiled code, stand for the function that `choose` returns for the arguments' types."""
    function.has_overload = True
    overload(function, jit_options=OPTIONS, strict=False)(choose)
    return function


def _digest(row: Any) -> Any:
    total = np.uint64(0)
    for i in range(len(row)):  # a sum of independent terms, which the processor overlaps
        term = (np.uint64(row[i]) ^ np.uint64(i) * _MIX) * _MIX
        total += term ^ term >> _HALF
    return np.int64(total * _MIX >> _HALF)


def _same(a: Any, b: Any) -> bool:
    difference = 0
    for i in range(len(a)):
        difference |= a[i] ^ b[i]
    return difference == 0


def _whole(number: Any) -> Any:
    if not isinstance(number, types.Integer | types.Boolean):
        raise TypingError(f"gains, choices and ranks must be whole numbers, not {number}")
    return lambda number: np.int64(number)


def _pair(rank: Any) -> Any:
    return (lambda rank: rank) if isinstance(rank, types.BaseTuple) else lambda rank: (rank, 0)


digest = _compiled_as(lambda row: _digest, lambda row: hash(row.tobytes()))
same = _compiled_as(lambda a, b: _same, lambda a, b: a.tobytes() == b.tobytes())
whole = _compiled_as(_whole, lambda number: operator.index(number + 0))
as_pair = _compiled_as(_pair, lambda rank: rank if isinstance(rank, tuple) else (rank, 0))
