"""The memory that Python allocates and kernels work in: `Ints` and `Scalars`.

A kernel sees an array as a bare address, which takes one register and needs no test for negative
indices. In checked mode the length travels with the address, and every access is tested against it.
"""

from __future__ import annotations

import functools
import operator
from typing import Any, ClassVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.imputils import lower_builtin
from numba.extending import NativeValue, intrinsic, models, register_model, unbox
from numpy.typing import ArrayLike, DTypeLike

from ddbench.solvers.kernels.checks import require
from ddbench.solvers.kernels.mode import CHECKED

I64 = ir.IntType(64)


class Buffer:
    """A NumPy array that can be passed to a kernel."""

    def __init__(self, array: Any, kind: Any) -> None:
        self._numba_type_ = kind
        self._hold(array)

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        return self.array[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        self.array[index] = value

    def grow(self, size: int) -> None:
        """Lengthen in place, so that there are never two copies. Earlier slices become invalid."""
        self.array.resize((size, *self.array.shape[1:]), refcheck=False)
        self._hold(self.array)

    def _hold(self, array: Any) -> None:
        self.array, self.address, self.cells = array, array.ctypes.data, array.size


class Ints(Buffer):
    """An array of integers that are zero at first. Untouched pages cost no memory."""

    def __init__(self, size: int, dtype: DTypeLike = np.int32) -> None:
        super().__init__(np.zeros(size, dtype), _ints_type(np.dtype(dtype)))

    @classmethod
    def of(cls, values: ArrayLike, dtype: DTypeLike = np.int32) -> Ints:
        ints = cls(np.size(values), dtype)
        ints[:] = np.ravel(values)
        return ints

    @classmethod
    def shared(cls, values: ArrayLike, dtype: DTypeLike = np.int32) -> Ints:
        """As `of`, for a kernel that only reads. An array of the right type is not copied."""
        ints = cls.__new__(cls)
        Buffer.__init__(ints, np.asarray(values, dtype).ravel(), _ints_type(np.dtype(dtype)))
        return ints


@functools.cache
def _ints_type(dtype: Any) -> IntsType:
    return IntsType(numba.from_dtype(dtype))


class Scalars:
    """Named 64-bit integers that both Python and kernels read and write as attributes.

    A subclass declares them as annotations. They are zero unless the constructor sets them.
    """

    _numba_type_: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        names = list(cls.__annotations__)
        fields = [(name, {"type": types.int64, "offset": 8 * i}) for i, name in enumerate(names)]
        cls._numba_type_ = ScalarsType(fields, 8 * len(names), aligned=True)
        for index, name in enumerate(names):
            setattr(cls, name, _cell_property(index))

    def __init__(self, **values: int) -> None:
        array = np.zeros(len(self._numba_type_.fields), np.int64)
        self._values, self.address = array.data, array.ctypes.data
        for name, value in values.items():
            setattr(self, name, value)


def _cell_property(index: int) -> property:
    return property(
        lambda self: self._values[index],
        lambda self, value: self._values.__setitem__(index, int(value)),
    )


class BufferType(types.Type):  # type: ignore[misc]
    """What Numba knows of a `Buffer`: the integer type of a cell, and the cells in an item."""

    dtype: Any
    cells_per_item = 1


class IntsType(types.CPointer, BufferType):  # type: ignore[misc]
    """As a C pointer, it gets the types of `ints[i]` and `ints[i] = x` from Numba."""


class ScalarsType(types.Record):  # type: ignore[misc]
    """As a record, it gets its attributes from Numba."""


class BufferModel(models.PrimitiveModel):  # type: ignore[misc]
    """A pointer, or in checked mode a pointer and the number of cells behind it."""

    def __init__(self, manager: Any, kind: BufferType) -> None:
        pointer = ir.IntType(kind.dtype.bitwidth).as_pointer()
        super().__init__(
            manager, kind, ir.LiteralStructType([pointer, I64]) if CHECKED else pointer
        )


register_model(IntsType)(BufferModel)


@register_model(ScalarsType)
class _ScalarsModel(models.PrimitiveModel):  # type: ignore[misc]
    """Always a pointer. Numba's model of a record would copy the values into a tuple."""

    def __init__(self, manager: Any, kind: ScalarsType) -> None:
        super().__init__(manager, kind, ir.ArrayType(ir.IntType(8), kind.size).as_pointer())


def cells_at(context: Any, builder: Any, buffer: Any, start: Any, count: int = 1) -> Any:
    """The address of `count` cells from `start` on. All access to a buffer goes through here."""
    if not CHECKED:
        return builder.gep(buffer, [start], inbounds=True)
    pointer, length = (builder.extract_value(buffer, i) for i in range(2))
    inside = builder.and_(
        builder.icmp_signed(">=", start, I64(0)),
        builder.icmp_signed("<=", start, builder.sub(length, I64(count))),
    )
    require(context, builder, lambda: inside, "an index is out of range")
    return builder.gep(pointer, [start])


def _with_length(builder: Any, pointer: Any, length: Any) -> Any:
    pair = ir.LiteralStructType([pointer.type, I64])(ir.Undefined)
    return builder.insert_value(builder.insert_value(pair, pointer, 0), length, 1)


def _attribute(c: Any, value: Any, name: str) -> Any:
    attribute = c.pyapi.object_getattr_string(value, name)
    number = c.pyapi.long_as_ulonglong(attribute)
    c.pyapi.decref(attribute)
    return number


@unbox(BufferType)  # type: ignore[untyped-decorator]
def _unbox_buffer(kind: Any, value: Any, c: Any) -> Any:
    cell = ir.IntType(kind.dtype.bitwidth)
    pointer = c.builder.inttoptr(_attribute(c, value, "address"), cell.as_pointer())
    if CHECKED:
        return NativeValue(_with_length(c.builder, pointer, _attribute(c, value, "cells")))
    return NativeValue(pointer)


unbox(IntsType)(_unbox_buffer)


@unbox(ScalarsType)  # type: ignore[untyped-decorator]
def _unbox_scalars(kind: Any, value: Any, c: Any) -> Any:
    address = _attribute(c, value, "address")
    return NativeValue(c.builder.inttoptr(address, c.context.get_value_type(kind)))


@lower_builtin(operator.getitem, IntsType, types.Integer)  # type: ignore[untyped-decorator]
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.load(cells_at(context, builder, *values))


@lower_builtin(operator.setitem, IntsType, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    builder.store(values[2], cells_at(context, builder, *values[:2]))


@intrinsic  # type: ignore[untyped-decorator]
def view(_: Any, buffer: Any, start: Any) -> Any:
    """The buffer from `start` on: `view(buffer, start)[i]` is `buffer[start + i]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        skipped = builder.mul(values[1], I64(buffer.cells_per_item))
        pointer = cells_at(context, builder, values[0], skipped, count=0)
        if not CHECKED:
            return pointer
        length = builder.sub(builder.extract_value(values[0], 1), skipped)
        return _with_length(builder, pointer, length)

    return buffer(buffer, types.int64), generate
