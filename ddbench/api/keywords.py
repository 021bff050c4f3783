"""Keywords that are declared once, in a TypedDict, for a function and its command alike."""

from __future__ import annotations

import functools
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from types import NoneType
from typing import Any, ParamSpec, TypeVar, get_args, get_origin

from ddbench.core.checks import alternatives, checked, checked_list

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Keyword:
    """All that is said of a keyword besides its type, as in `Annotated[int, Keyword(...)]`."""

    help: str
    metavar: str | None = None
    usual: str = ""  # what the default None stands for
    default: Any = None
    in_python: str = ""  # further help, about what only a program can pass
    short: str = ""  # a second flag, of one letter
    opposite: str = ""  # the flag that stands for False
    is_repeated: bool = False  # its flag is given once for each item, and not with commas
    annotation: Any = Any

    @functools.cached_property
    def is_list(self) -> bool:
        members = alternatives(self.annotation)
        return self.is_repeated or any(get_origin(member) is Iterable for member in members)

    @functools.cached_property
    def kind(self) -> Any:
        """The type of the value or of each item. None if whoever uses the value must check it."""
        members = [
            member
            for member in alternatives(self.annotation)
            if member is not NoneType and get_origin(member) is not Iterable
        ]
        if members == [str, os.PathLike[str]]:
            return Path
        if members == [int, float]:  # a large whole number must not be rounded to a float
            return int | float
        return members[0] if members in ([bool], [int], [float], [str]) else None

    def parameter(self, name: str) -> inspect.Parameter:
        only = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(name, only, default=self.default, annotation=self.annotation)

    def checked(self, name: str, value: object) -> object:
        if value is self.default or self.kind is None:
            return value
        return (checked_list if self.is_list else checked)(name, value, self.kind)


def keywords_of(group: type) -> dict[str, Keyword]:
    declared = {name: get_args(hint) for name, hint in group.__annotations__.items()}
    return {name: replace(about, annotation=hint) for name, (hint, about) in declared.items()}


def takes(group: type) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Spell out a function's `**options: Unpack[group]`, in its signature and its docstring.

    The function gets every keyword of the group, with its type checked or else with its default.
    """
    keywords = keywords_of(group)
    defaults = {name: each.default for name, each in keywords.items()}
    spelled_out = [each.parameter(name) for name, each in keywords.items()]

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        written = inspect.signature(function)
        *own, _ = written.parameters.values()
        signature = written.replace(parameters=[*own, *spelled_out])

        @functools.wraps(function)
        def with_keywords(*arguments: P.args, **given: P.kwargs) -> R:
            if unknown := [name for name in given if name not in signature.parameters]:
                fault = f"got an unexpected keyword argument {unknown[0]!r}"
                raise TypeError(f"{function.__name__}() {fault}")
            for name in filter(keywords.__contains__, given):
                given[name] = keywords[name].checked(name, given[name])
            return function(*arguments, **defaults | given)  # type: ignore[arg-type]

        with_keywords.__signature__ = signature  # type: ignore[attr-defined]
        with_keywords.__doc__ = _documented(function.__doc__ or "", keywords)
        return with_keywords

    return decorate


def _documented(docstring: str, keywords: dict[str, Keyword]) -> str:
    """The docstring with the keywords at the end of its section Args."""
    head, title, tail = inspect.cleandoc(docstring).partition("\n\nReturns:")
    lines = [head]
    for name, each in keywords.items():
        parts = [f"{name}:", each.help, each.in_python, each.usual and f"Default: {each.usual}."]
        text = " ".join(filter(None, parts))
        lines.append(textwrap.fill(text, 96, initial_indent=" " * 4, subsequent_indent=" " * 8))
    return "\n".join(lines) + title + tail
