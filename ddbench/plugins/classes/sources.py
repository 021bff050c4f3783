"""The text of a Python module, and of every module in its folder that it imports."""

from __future__ import annotations

import ast
import hashlib
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

# A file with one of these names beside a solver is never taken for the real module.
RESERVED = sys.stdlib_module_names | {"ddbench"}


@dataclass(frozen=True)
class Sources:
    """A copy of source files, which later edits on disk do not change."""

    folder: Path
    files: Mapping[str, bytes]  # by their path from the folder, such as "moves/swap.py"

    @classmethod
    def read(cls, folder: Path, first: Path, only_package: str | None = None) -> Sources:
        """The file `first`, and those in `folder` that it imports, directly or through others."""
        files: dict[str, bytes] = {}
        waiting = [first.relative_to(folder).as_posix()]
        while waiting:
            if (name := waiting.pop()) in files:
                continue
            files[name] = (folder / name).read_bytes()
            for module in _imports(files[name], name.split("/")[:-1]):
                if module[0] not in RESERVED and only_package in (None, module[0]):
                    waiting += _files_of(module, folder)
        return cls(folder, files)

    @property
    def digest(self) -> str:
        """A digest of the code. Comments, layout and the names of the files do not affect it."""
        codes = sorted(ast.unparse(_parsed(source)) for source in self.files.values())
        return hashlib.sha256(ascii(codes).encode()).hexdigest()[:12]


def _imports(source: bytes, package: list[str]) -> Iterator[list[str]]:
    """The parts of each name that may be a module which this code imports, even in a function."""
    if package:
        yield package
    for node in ast.walk(_parsed(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else []
            module = start + (node.module.split(".") if node.module else [])
            yield from ([*module, alias.name] for alias in node.names)


def _files_of(module: list[str], folder: Path) -> Iterator[str]:
    """The files that importing this module runs: its own, and those of the packages above it."""
    for depth in range(1, len(module) + 1):
        stem = "/".join(module[:depth])
        yield from [n for n in (f"{stem}/__init__.py", f"{stem}.py") if (folder / n).is_file()][:1]


def _parsed(source: bytes) -> ast.Module:
    with suppress(SyntaxError, ValueError):  # importing the file reports this, with its line
        return ast.parse(source)
    return ast.Module([], [])
