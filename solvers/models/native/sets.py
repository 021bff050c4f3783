"""`ddbench.Set` in compiled code: the kernels' bitset, made safe for any use, with its methods."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.extending import models, register_model
from numpy.typing import NDArray

from ddbench.problems.modelling.sets import Set
from ddbench.solvers.kernels import bitsets
from ddbench.solvers.kernels.arrays import I64
from ddbench.solvers.kernels.bitsets import count, first, has, single, word_count
from ddbench.solvers.kernels.jit import OVERLOAD_OPTIONS

# Unlike a kernel, a model may allocate, so all code that handles its values counts references.
OPTIONS = OVERLOAD_OPTIONS | {"_nrt": True}


class SetType(bitsets._BitsType):
    def __init__(self, words: int) -> None:
        super().__init__(words)
        self.name = f"Set{64 * words}"

    @property
    def iterator_type(self) -> _Members:
        return _Members(self.words)


class _Members(bitsets._MembersType):
    pass


@register_model(SetType)
class _SetModel(bitsets._BitsModel):
    """In a list or an array it is plain words, which need no alignment."""

    def get_data_type(self) -> Any:
        return ir.ArrayType(I64, self.fe_type.words)

    def as_data(self, builder: Any, value: Any) -> Any:
        return _recast(builder, value, self.get_data_type())

    def from_data(self, builder: Any, value: Any) -> Any:
        return _recast(builder, value, self.be_type)


@register_model(_Members)
class _MembersModel(models.StructModel):  # type: ignore[misc]
    """It names all its words, since a generator saves them while it is suspended."""

    def __init__(self, manager: Any, kind: _Members) -> None:
        words = types.EphemeralArray(types.uint64, kind.words)
        cell = types.EphemeralPointer(types.uint64)
        super().__init__(manager, kind, [("words", words), ("index", cell), ("rest", cell)])


def words_of(members: Set, words: int) -> NDArray[np.int64]:
    return np.frombuffer(members.bits.to_bytes(8 * words, "little"), np.int64)


def _recast(builder: Any, value: Any, form: Any) -> Any:
    copy = cgutils.alloca_once_value(builder, value)
    return builder.load(builder.bitcast(copy, form.as_pointer()), align=8)


def define(names: list[Any], body: Callable[..., Any], owner: type = SetType) -> None:
    """Let `body` stand for these methods, operators or functions of an `owner`."""

    @functools.wraps(body)
    def choose(*operands: Any) -> Any:
        return body if isinstance(operands[0], owner) else None

    for name in names:
        target = (owner, name) if isinstance(name, str) else (name,)
        register = extending.overload_method if isinstance(name, str) else extending.overload
        register(*target, jit_options=OPTIONS, strict=False)(choose)


def _only(like: Any, member: int) -> Any:
    if not 0 <= member < 64 * word_count(like):
        raise IndexError("a Set cannot hold this member")
    return single(like, member)


define([operator.sub, operator.isub], lambda a, b: a & ~b)
define([operator.le], lambda a, b: not a & ~b)
define([operator.ge], lambda a, b: not b & ~a)
define([operator.contains], lambda a, member: 0 <= member < 64 * word_count(a) and has(a, member))
define([len], lambda a: count(a))
define(["__hash__"], lambda a: bitsets.digest(a))
define(["only"], _only)
define(["plus"], lambda a, member: a | a.only(member))
define(["minus"], lambda a, member: a & ~a.only(member))
define(["first"], lambda a: first(a) if a else -1)
