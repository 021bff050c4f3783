"""The one place where types are checked: of arguments, solver options, settings and records.

msgspec decides whether a value fits a type. This module adds what a researcher expects of Python
(NumPy scalars are numbers, and a path may be text) and puts each refusal into plain words.
"""

from __future__ import annotations

import os
import re
import reprlib
import sys
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, Literal, TypeVar, Union, cast, get_args, get_origin

import msgspec

from ddbench.core.errors import InputError

if TYPE_CHECKING:
    from typing_extensions import TypeForm

T = TypeVar("T")

_WORDS: dict[Any, str] = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    dict: "a table",
    Path: "a path",
    NoneType: "None",
}


def checked(name: str, value: object, kind: TypeForm[T]) -> T:
    """Return `value` as a plain Python value of type `kind`, or raise an InputError about `name`.

    `kind` is bool, int, float, str, dict, Path or a Literal, or a union such as `float | None`.
    A whole number passes for a float, but True and NaN pass for no number.

        seconds = checked("time_limit", time_limit, float | None)
    """
    try:
        plain = _plain(value)
        if isinstance(plain, str) and "\0" in plain:
            raise InputError(f"{name} holds a null character")
        if isinstance(plain, int) and abs(plain) > sys.float_info.max:
            raise InputError(f"{name} is too large a number")
        if plain == plain:  # NaN is the one value that differs from itself
            return cast(T, msgspec.convert(plain, kind, dec_hook=lambda cls, text: cls(text)))
    except InputError:
        raise
    except (msgspec.ValidationError, ValueError):  # an array cannot say whether it equals itself
        pass
    raise InputError(f"{name} must be {in_words(kind)}, not {reprlib.repr(value)}")


def checked_list(name: str, values: object, kind: TypeForm[T]) -> list[T]:
    """Check each of `values` as `checked` does. A single value stands for a list of one."""
    single = isinstance(values, str | bytes | Mapping) or getattr(values, "ndim", None) == 0
    if single or not isinstance(values, Iterable):
        return [checked(name, values, kind)]
    return [checked(f"each item of {name}", value, kind) for value in values]


def from_fields(cls: type[T], fields: Mapping[str, Any]) -> T:
    """Build a dataclass from stored fields, or raise a ValueError that names the bad field."""
    try:
        return msgspec.convert(fields, cls)
    except msgspec.ValidationError as error:
        field = re.search(r"(?:at `\$\.|missing required field `)(\w+)", str(error))
        raise ValueError(f"it has no valid {field[1]!r}" if field else str(error)) from None


def is_simple(kind: Any) -> bool:
    """Whether this is bool, int, float, str or a Literal, perhaps with `| None`."""
    members = [member for member in alternatives(kind) if member is not NoneType]
    return len(members) == 1 and (members[0] in (bool, int, float, str) or bool(choices(kind)))


def alternatives(kind: Any) -> tuple[Any, ...]:
    """The members of a union such as `int | None`. Any other type is its own only member."""
    return get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)


def choices(kind: Any) -> list[Any]:
    """The values that the Literals in a type allow."""
    literals = [member for member in alternatives(kind) if get_origin(member) is Literal]
    return [value for literal in literals for value in get_args(literal)]


def in_words(kind: Any) -> str:
    """A type as an error message names it, such as "a number or None"."""
    members = [x for x in alternatives(kind) if x is not int or float not in alternatives(kind)]
    named = [_WORDS[member] for member in members if member in _WORDS]
    return " or ".join([*map(repr, choices(kind)), *named])


def _plain(value: Any) -> object:
    if type(value) in (NoneType, int, float, str):
        return value
    if getattr(value, "ndim", None) == 0:  # a NumPy scalar
        value = value.item()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return value
