"""The TOML files that users write, in any usual encoding, with every key and type checked."""

from __future__ import annotations

import codecs
import tomllib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from ddbench.core.checks import checked, checked_list
from ddbench.core.errors import InputError
from ddbench.core.options import suggest

VERSION = 1

T = TypeVar("T")


class Section:
    """The keys and values of a TOML file, or of one [section] in it.

    A key that is not among `keys` is refused at once, and a value is checked when it is asked for.
    Every error starts with `where`, which names the file and the section.
    """

    def __init__(self, values: dict[str, Any], keys: Collection[str], where: str) -> None:
        self._values, self._where = values, where
        for key in values:
            if key not in keys:
                self.refuse(f"unknown key {key!r}; {suggest(key, keys)}")

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def refuse(self, message: str) -> NoReturn:
        raise InputError(f"{self._where}: {message}")

    def get(self, key: str, kind: type[T], default: T) -> T:
        value = self.optional(key, kind)
        return default if value is None else value

    def optional(self, key: str, kind: type[T]) -> T | None:
        return checked(f"{self._where}: {key}", self._values[key], kind) if key in self else None

    def given(self, kinds: Mapping[str, Any]) -> dict[str, Any]:
        """The values of those of these keys that are set."""
        return {key: self.optional(key, kind) for key, kind in kinds.items() if key in self}

    def items(self, key: str, kind: type[T]) -> list[T]:
        """A list, where a single value stands for a list of one."""
        try:
            return checked_list(key, self._values.get(key, []), kind)
        except InputError as error:
            self.refuse(str(error))

    def tables(self, key: str, keys: Collection[str]) -> list[Section]:
        """The sections that are headed [key] or [[key]]."""
        where = f"{self._where}, [{key}]"
        return [Section(values, keys, where) for values in self.items(key, dict)]


def read_table(path: Path, keys: Collection[str]) -> Section:
    """Read a file that may set `keys` and `version`."""
    try:
        values = tomllib.loads(_decode(path.read_bytes()))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        raise InputError(f"{path} is not valid TOML: {error}") from None
    version = Section(values, values, str(path)).get("version", int, VERSION)
    if version > VERSION:
        raise InputError(
            f"{path} says version = {version!r}, and this ddbench reads files of version "
            f"{VERSION}: upgrade ddbench"
        )
    return Section(values, ["version", *keys], str(path))


def is_toml(name: str | Path) -> bool:
    return str(name).lower().endswith(".toml")


def _decode(data: bytes) -> str:
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252")
    return text.replace("\r\n", "\n").replace("\r", "\n")
