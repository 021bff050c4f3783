"""The kinds of attribute that compiled code can read, and how each lies in a mirror's words."""

from __future__ import annotations

import itertools
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numba.core import cgutils, types

from ddbench.core.errors import InputError
from ddbench.problems.modelling.code import attributes_of
from ddbench.problems.modelling.model import Model, State
from ddbench.problems.modelling.sets import Set
from ddbench.solvers.kernels.arrays import I64, Ints
from ddbench.solvers.kernels.bitsets import MAX_VERTICES, words_for
from ddbench.solvers.kernels.mode import CHECKED
from ddbench.solvers.models.native.sets import SetType, words_of
from ddbench.solvers.models.native.states import States, StatesType, array_at

_CELLS = {code: numba.typeof(Ints(0, code)) for code in "bilq"}


def as_words(value: Any, set_words: int, kept: list[object]) -> tuple[Any, list[int]]:
    """The value's type, or None if it has none, and its words. They may point into `kept`."""
    if isinstance(value, bool | np.bool_):
        return types.boolean, [int(value)]
    if isinstance(value, int | np.integer) and abs(int(value)) < 2**63:
        return types.int64, [int(value)]
    if isinstance(value, float | np.floating):
        return types.float64, [int(np.float64(value).view(np.int64))]
    if isinstance(value, memoryview):
        return _CELLS[value.format], [np.asarray(value).ctypes.data, len(value)]
    if isinstance(value, States):
        return StatesType(value), [value.rows.ctypes.data, len(value.rows), *value.lengths]
    if isinstance(value, Set):
        return SetType(set_words), words_of(value, set_words).tolist()
    if sets_in(value):
        kept.append(rows := np.array([words_of(each, set_words) for each in value]))
        return types.Array(SetType(set_words), 1, "C", readonly=True), [rows.ctypes.data, len(rows)]
    if isinstance(value, np.ndarray | list | tuple | range):
        with suppress(ValueError):  # its rows differ in length
            array = np.ascontiguousarray(value)
            if array.dtype.kind in "biuf":
                is_whole = array.dtype.kind in "iu" or not array.size
                kept.append(array := array.astype(np.int64, copy=False) if is_whole else array)
                kind = types.Array(numba.from_dtype(array.dtype), array.ndim, "C", readonly=True)
                return kind, [array.ctypes.data, *array.shape]
    return None, []


def sets_in(value: Any) -> list[Set]:
    members = list(value) if isinstance(value, list | tuple) else [value]
    return members if all(isinstance(member, Set) for member in members) else []


def set_words_for(model: Model, root: State) -> int:
    """All the sets of a model are compiled with the words of its largest."""
    fields = (getattr(model, name, None) for name in attributes_of(model))
    size = max((each.size for value in (*root, *fields) for each in sets_in(value)), default=1)
    if size > MAX_VERTICES:
        raise InputError(f"a Set may have a size of up to {MAX_VERTICES:,}, not {size:,}")
    return words_for(size)


def word_at(builder: Any, block: Any, place: int) -> Any:
    return builder.gep(builder.bitcast(block, I64.as_pointer()), [I64(place)], inbounds=True)


def load_field(
    context: Any, builder: Any, kind: Any, block: Any, place: int, *, is_constant: bool
) -> Any:
    """The reverse of `as_words`, as code."""
    places, form = itertools.count(place), context.get_value_type(kind)

    def next_word(form: Any = I64) -> Any:
        address = builder.bitcast(word_at(builder, block, next(places)), form.as_pointer())
        word = builder.load(address, align=8)
        if is_constant:  # or it would be loaded again after every store
            word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word

    if isinstance(kind, types.Boolean):
        return builder.trunc(next_word(), form)
    if isinstance(kind, types.Array):
        data = next_word(context.get_data_type(kind.dtype).as_pointer())
        return array_at(context, builder, kind, data, *(next_word() for _ in range(kind.ndim)))
    if isinstance(kind, StatesType) or (CHECKED and kind in _CELLS.values()):
        return cgutils.make_anonymous_struct(builder, list(map(next_word, form.elements)), form)
    return next_word(form)
