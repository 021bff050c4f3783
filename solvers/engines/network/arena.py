"""Arenas: NumPy arrays of 64-bit words, which a kernel cuts into the arrays that it works in.

Making a `Buffer` for each of those would take longer than solving a small network does.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from ddbench.solvers.kernels.arrays import I64, IntsType, Scalars, cells_at
from ddbench.solvers.kernels.checks import require
from ddbench.solvers.kernels.mode import CHECKED

Arena: TypeAlias = NDArray[np.int64]

HEADER = 16  # words at the start of an arena, which hold its `Scalars`


class Header(Scalars):
    """The scalars at the start of an arena, as Python sees them."""

    def __init__(self, arena: Arena) -> None:
        self._values = arena.data


def header_reader(kind: type[Header]) -> Any:
    """A part of a kernel that gives the scalars at the start of an arena."""

    def read(_: Any, arena: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            data = context.make_array(arena)(context, builder, values[0]).data
            return builder.bitcast(data, context.get_value_type(kind._numba_type_))

        return kind._numba_type_(arena), generate

    return intrinsic(read)


def _cutter(cell: Any) -> Any:
    def cut(_: Any, array: Any, start: Any, length: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            whole = context.make_array(array)(context, builder, values[0])
            cells = builder.bitcast(whole.data, ir.IntType(cell.bitwidth).as_pointer())
            pointer = builder.gep(cells, [values[1]])
            if not CHECKED:
                return pointer
            end = builder.mul(builder.add(values[1], values[2]), I64(cell.bitwidth // 8))
            inside = builder.icmp_unsigned("<=", end, builder.mul(whole.nitems, whole.itemsize))
            require(context, builder, lambda: inside, "a part is outside its arena")
            return cgutils.make_anonymous_struct(builder, [pointer, values[2]])

        return IntsType(cell)(array, types.int64, types.int64), generate

    return intrinsic(cut)


# `cells(array, start, length)` is a part of an array as `Ints`, counted in cells of 32 bits.
cells, words = _cutter(types.int32), _cutter(types.int64)


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, ints: Any, index: Any) -> Any:
    """Have `ints[index]` brought into the cache, without waiting for it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cell = cells_at(context, builder, values[0], values[1], count=0)
        address = builder.bitcast(cell, cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
        hint = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(hint, [address, *map(cgutils.int32_t, (0, 3, 1))])
        return context.get_dummy_value()

    return types.none(ints, types.int64), generate
