"""The flags that commands share, and those that are made from the keywords of their functions."""

from __future__ import annotations

import csv
import functools
import inspect
from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ddbench.api.keywords import Keyword, keywords_of
from ddbench.core.errors import InputError
from ddbench.core.options import parse_value

Command = Callable[..., None]

GraphFile = Annotated[Path, Argument(metavar="FILE", help="A graph file, or - for standard input.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]


def with_flags(group: type) -> Callable[[Command], Command]:
    """Give a command a flag for each keyword of the group. It gets them all as `**options`."""
    keywords = keywords_of(group)

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_options(**given: Any) -> None:
            command(**given | {k: _parsed(k, each, given[k]) for k, each in keywords.items()})

        *own, _ = inspect.signature(command, eval_str=True).parameters.values()
        parameters = [*own, *(_parameter(name, each) for name, each in keywords.items())]
        with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        with_options.__annotations__ = {each.name: each.annotation for each in parameters}
        return with_options

    return decorate


def _parameter(name: str, keyword: Keyword) -> inspect.Parameter:
    kind: Any = str if keyword.kind in (None, int | float) else keyword.kind
    if keyword.is_list:  # or a second flag would silently replace the first
        kind, keyword = list[str], replace(keyword, default=keyword.default and [keyword.default])
    flags = f"{_flag(name)}/{_flag(keyword.opposite)}" if keyword.opposite else _flag(name)
    text = keyword.help + " Repeatable." * keyword.is_repeated
    usual = f"  [default: {keyword.usual}]" if keyword.usual else ""
    names = filter(None, [flags, keyword.short])
    option = Option(*names, metavar=keyword.metavar, help=text + usual, show_default=not usual)
    return replace(keyword, annotation=Annotated[kind | None, option]).parameter(name)


def comma_list(text: str) -> list[str]:
    """An item in double quotes may hold commas."""
    items = chain.from_iterable(csv.reader(text.splitlines(), skipinitialspace=True))
    return [item.strip() for item in items if item.strip()]


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _parsed(name: str, keyword: Keyword, given: Any) -> Any:
    if keyword.is_repeated:
        return given or None
    if given is not None and keyword.kind == int | float:
        is_whole = given.strip().lstrip("+-").isdecimal()
        return parse_value(_flag(name), given, int if is_whole else float)
    if given is None or not keyword.is_list:
        return keyword.checked(_flag(name), given)
    given = ",".join(given)
    if keyword.kind not in (int, float):
        return comma_list(given)
    try:
        is_percent = keyword.kind is float
        return list(map(keyword.kind, comma_list(given.replace("%", "") if is_percent else given)))
    except ValueError:
        wanted = "whole numbers" if keyword.kind is int else "numbers"
        raise InputError(
            f"{_flag(name)} takes {wanted} separated by commas, not {given!r}"
        ) from None
