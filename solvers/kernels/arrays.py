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
from numba.core import cgutils, types
from numba.core.imputils import lower_builtin
from numba.extending import NativeValue, intrinsic, models, register_model, unbox
from numpy.typing import ArrayLike

from ddbench.solvers.kernels.checks import require
from ddbench.solvers.kernels.jit import primitive
from ddbench.solvers.kernels.mode import CHECKED

I64 = ir.IntType(64)


class Buffer:
    """A contiguous NumPy array that can be passed to a kernel."""

    array: Any
    _numba_type_: BufferType

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        return self.array[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        self.array[index] = value

    def grow(self, size: int) -> None:
        """Lengthen in place, so that there are never two copies. Earlier slices become invalid."""
        self.array.resize((size, *self.array.shape[1:]), refcheck=False)


class Ints(Buffer):
    """An array of integers that are zero at first. Untouched pages cost no memory."""

    def __init__(self, size: int, dtype: Any = np.int32) -> None:
        self.array, self._numba_type_ = np.zeros(size, dtype), _ints_type(dtype)

    @classmethod
    def of(cls, values: ArrayLike, dtype: Any = np.int32) -> Ints:
        ints = cls(np.size(values), dtype)
        ints[:] = np.ravel(values)
        return ints

    @classmethod
    def shared(cls, values: ArrayLike, dtype: Any = np.int32) -> Ints:
        """As `of`, but a contiguous array of the right type is not copied."""
        ints = cls.__new__(cls)
        ints.array, ints._numba_type_ = np.asarray(values, dtype).ravel(), _ints_type(dtype)
        return ints


@functools.cache
def _ints_type(dtype: Any) -> BufferType:
    return BufferType(numba.from_dtype(np.dtype(dtype)))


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
        self.array = np.zeros(len(self._numba_type_.fields), np.int64)
        self._values = self.array.data
        for name, value in values.items():
            setattr(self, name, value)


def _cell_property(index: int) -> property:
    def store(scalars: Scalars, value: int) -> None:
        scalars._values[index] = int(value)

    return property(lambda scalars: scalars._values[index], store)


class BufferType(types.CPointer):  # type: ignore[misc]
    """Integers or bitsets. As a C pointer, it gets the types of its subscripts from Numba."""

    def __init__(self, item: Any) -> None:
        super().__init__(item)
        self.item = item
        self.cell = ir.IntType(item.bitwidth) if isinstance(item, types.Integer) else I64
        self.cells_per_item = item.bitwidth // self.cell.width


class ScalarsType(types.Record):  # type: ignore[misc]
    """As a record, it gets its attributes from Numba."""


@register_model(BufferType)
class _BufferModel(models.PrimitiveModel):  # type: ignore[misc]
    """A pointer, or in checked mode a pointer and the number of cells behind it."""

    def __init__(self, manager: Any, kind: BufferType) -> None:
        pointer = kind.cell.as_pointer()
        value = ir.LiteralStructType([pointer, I64]) if CHECKED else pointer
        super().__init__(manager, kind, value)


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


@unbox(BufferType)  # type: ignore[untyped-decorator]
@unbox(ScalarsType)  # type: ignore[untyped-decorator]
def _unbox(kind: Any, value: Any, c: Any) -> Any:
    """In NumPy's binary interface, the address of the data follows the header of the object."""
    builder, is_buffer = c.builder, isinstance(kind, BufferType)
    pointer = kind.cell.as_pointer() if is_buffer else c.context.get_value_type(kind)
    array = c.pyapi.object_getattr_string(value, "array")
    native = builder.load(
        cgutils.pointer_add(builder, array, object.__basicsize__, pointer.as_pointer())
    )
    if CHECKED and is_buffer:
        size = c.pyapi.object_getattr_string(array, "size")
        native = cgutils.make_anonymous_struct(builder, [native, c.pyapi.long_as_longlong(size)])
        c.pyapi.decref(size)
    c.pyapi.decref(array)
    return NativeValue(native)


def _item_at(context: Any, builder: Any, kind: BufferType, buffer: Any, index: Any) -> Any:
    cells = kind.cells_per_item
    address = cells_at(context, builder, buffer, builder.mul(index, I64(cells)), cells)
    return builder.bitcast(address, context.get_value_type(kind.item).as_pointer())


@lower_builtin(operator.getitem, BufferType, types.Integer)  # type: ignore[untyped-decorator]
def _load(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    return builder.load(_item_at(context, builder, kind, *values), align=kind.cell.width // 8)


@lower_builtin(operator.setitem, BufferType, types.Integer, types.Any)  # type: ignore[untyped-decorator]
def _store(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind, (*place, item) = signature.args[0], values
    builder.store(item, _item_at(context, builder, kind, *place), align=kind.cell.width // 8)


@intrinsic  # type: ignore[untyped-decorator]
def view(_: Any, buffer: Any, start: Any) -> Any:
    """The buffer from `start` on: `view(buffer, start)[i]` is `buffer[start + i]`."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        skipped = builder.mul(values[1], I64(buffer.cells_per_item))
        pointer = cells_at(context, builder, values[0], skipped, count=0)
        if not CHECKED:
            return pointer
        length = builder.sub(builder.extract_value(values[0], 1), skipped)
        return cgutils.make_anonymous_struct(builder, [pointer, length])

    return buffer(buffer, types.int64), generate


def part_of_arena(cell: Any) -> Any:
    """A primitive that cuts `Ints` of this type out of an arena: `Scalars` with a longer array."""

    def cut(builder: Any, scalars: Any, start: Any, length: Any) -> Any:
        part = builder.gep(builder.bitcast(scalars, BufferType(cell).cell.as_pointer()), [start])
        return cgutils.make_anonymous_struct(builder, [part, length]) if CHECKED else part

    return primitive(lambda scalars, *_: BufferType(cell)(scalars, types.int64, types.int64))(cut)


@primitive(lambda ints, index: types.none(ints, types.int64))
def prefetch(builder: Any, ints: Any, index: Any) -> Any:
    """Have `ints[index]` brought into the cache, without waiting for it. No index can do harm."""
    cell = builder.gep(builder.extract_value(ints, 0) if CHECKED else ints, [index])
    kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
    hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(hint, [builder.bitcast(cell, cgutils.voidptr_t), *map(cgutils.int32_t, (0, 3, 1))])
    return cgutils.voidptr_t(None)
