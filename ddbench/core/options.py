"""Solver options as text: `dd:width=256:cutset=lel` to dataclass fields and back."""

from __future__ import annotations

import dataclasses
import difflib
import functools
import inspect
import math
import re
import sys
import typing
from collections.abc import Callable, Iterable
from contextlib import suppress
from types import NoneType, SimpleNamespace
from typing import Any, TypeVar

from ddbench.core.checks import alternatives, checked, choices, in_words, is_simple
from ddbench.core.errors import InputError

T = TypeVar("T")

_SWITCHES = dict.fromkeys(("on", "true", "yes", "1"), True) | dict.fromkeys(
    ("off", "false", "no", "0"), False
)


def option(default: T, help: str) -> T:
    """A dataclass field with the line that `ddbench solvers` shows for it."""
    return dataclasses.field(default=default, metadata={"help": help})


def split_options(spec: str, text: str) -> dict[str, str]:
    """The options in `text`, which is the end of `spec`, as in `width=256:cutset=lel`.

    A value may hold a colon, as a path can.
    """
    options: dict[str, str] = {}
    for part in re.split(r":(?=\s*[\w-]+\s*=)", text) if text else ():
        key, equals, value = part.partition("=")
        key = key.strip().replace("-", "_")
        if not equals:
            raise InputError(f"solver {spec!r}: write the option {part!r} as name=value")
        if key in options:
            raise InputError(f"solver {spec!r} sets {key} twice")
        options[key] = value.strip()
    return options


def build(name: str, cls: Callable[..., T], options: dict[str, str]) -> T:
    """An instance of the dataclass `cls`, from options given as text."""
    is_dataclass = "__dataclass_fields__" in vars(cls)
    for key in () if is_dataclass else options.keys() & inspect.get_annotations(cls):
        raise InputError(f"{name} has no option {key!r}; put @dataclass(frozen=True) on its class")
    return cls(**parse_options(name, options, option_types(cls)))


def parse_options(name: str, options: dict[str, str], kinds: dict[str, Any]) -> dict[str, Any]:
    for key in options:
        if key not in kinds:
            raise InputError(f"{name} has no option {key!r}; {suggest(key, kinds)}")
    return {key: parse_value(f"{name}:{key}", text, kinds[key]) for key, text in options.items()}


def check_options(name: str, solver: Any) -> None:
    """Refuse an option of the wrong type, and turn NumPy scalars into Python's own.

    A default is trusted, and so is an option of a type that no spec can spell, such as a function.
    """
    cls: Any = type(solver)
    kinds = option_types(cls)
    for field in option_fields(solver):
        value, kind = getattr(solver, field.name), kinds[field.name]
        if value is not field.default and is_simple(kind):
            object.__setattr__(solver, field.name, checked(f"{name}:{field.name}", value, kind))


def canonical_spec(name: str, solver: object) -> str:
    """The name, then each option that differs from its default, in the order of the fields."""
    if not isinstance(name, str) or not name.strip():
        title = type(solver).__name__
        raise InputError(f'give the class {title} a name for the records: name = "{title.lower()}"')
    changed = [
        f"{field.name}={format_value(getattr(solver, field.name))}"
        for field in option_fields(type(solver))
        if getattr(solver, field.name) != field.default
    ]
    return ":".join([name, *changed])


def option_fields(cls: Any) -> list[dataclasses.Field[Any]]:
    return [field for field in dataclasses.fields(cls) if field.init]


@functools.cache
def option_types(cls: Any) -> dict[str, Any]:
    """The type of each option, or Any if its annotation names something that was not imported."""
    kinds: dict[str, Any] = {field.name: Any for field in option_fields(cls)}
    for owner in reversed(cls.__mro__):
        names = getattr(sys.modules.get(owner.__module__), "__dict__", {})
        for option, annotation in inspect.get_annotations(owner).items():
            with suppress(NameError, AttributeError, TypeError):
                if option in kinds:  # one at a time, so that an unknown name spoils no other
                    holder = SimpleNamespace(__annotations__={option: annotation})
                    kinds |= typing.get_type_hints(holder, names)
    return kinds


def format_value(value: object) -> str:
    """A value as a spec spells it."""
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "none" if value is None else str(value)


def suggest(word: str, allowed: Iterable[str]) -> str:
    """Advice for an error message about a word that is not among those allowed."""
    allowed = list(allowed)
    if not allowed:
        return "it takes none"
    close = difflib.get_close_matches(word, allowed, n=1)
    listing = f"choose from {', '.join(allowed)}"
    return f"did you mean {close[0]!r}? Or {listing}" if close else listing


def require_range(name: str, value: float, low: float, high: float = math.inf) -> None:
    if not low <= value <= high:
        wanted = f"at least {low:,}" if high == math.inf else f"from {low:,} to {high:,}"
        raise InputError(f"{name} must be {wanted}, not {format_value(value)}")


def parse_value(where: str, text: str, kind: Any) -> Any:
    """The value of type `kind` that `text` spells. An error starts with `where`."""
    members, word = alternatives(kind), text.lower()
    if word == "none" and NoneType in members:
        return None
    if allowed := {str(choice).lower(): choice for choice in choices(kind)}:
        if word not in allowed:
            raise InputError(f"{where} cannot be {text!r}; {suggest(text, allowed)}")
        return allowed[word]
    first = next(member for member in members if member is not NoneType)
    if first not in (bool, int, float):
        return text
    with suppress(KeyError, ValueError, OverflowError):
        if math.isfinite(value := _SWITCHES[word] if first is bool else first(text)):
            return value
    wanted = "on or off" if first is bool else in_words(first)
    raise InputError(f"{where} must be {wanted}, not {text!r}")
