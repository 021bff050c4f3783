"""A folder's `manifest.jsonl`: where each graph comes from, and its optimum if known.

It holds one JSON object a line. Lines are appended as graphs are written, so an interrupted or
concurrent `generate` loses nothing, and the last line about a file is the one that counts.
"""

from __future__ import annotations

import json
import logging
import os
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ddbench.core.checks import from_fields
from ddbench.core.errors import InputError

MANIFEST_NAME = "manifest.jsonl"
SCHEMA = 2  # only a weighted entry says so, so that older releases still read the others

logger = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True, slots=True)
class ManifestEntry:
    """One graph file. docs/instances.md describes each field."""

    file: str
    family: str
    group: str
    parameters: Mapping[str, int | float]  # naming int keeps 30 from being read back as 30.0
    seed: int | None  # None for a graph that was fetched
    n: int
    m: int
    density: float  # the density that the graph has, in percent
    hash: str
    optimum: int | float | None = None
    # The file holds a clique instance, and all the other fields describe its complement.
    complement: bool = False
    weighted: bool = False  # `hash` and `optimum` are of the graph with the file's weights

    def to_line(self) -> bytes:
        fields = {"schema": SCHEMA if self.weighted else 1} | asdict(self)
        for flag in ("complement", "weighted"):
            if not fields[flag]:
                del fields[flag]
        return json.dumps(fields, separators=(",", ":")).encode() + b"\n"


def read_manifest(folder: str | os.PathLike[str]) -> dict[str, ManifestEntry]:
    """The folder's entries by file name; empty if it has no manifest."""
    path = Path(folder, MANIFEST_NAME)
    if not path.is_file():
        return {}
    data = path.read_bytes()
    entries = {}
    lines = data.decode(json.detect_encoding(data), errors="replace").splitlines()
    for number, line in enumerate(lines, 1):
        if not line.strip():
            continue
        try:
            fields = json.loads(line)
        except ValueError:
            logger.warning("%s, line %d is cut short or not JSON, and is ignored", path, number)
            continue
        entry = _entry(fields, f"{path}, line {number}")
        entries[entry.file] = entry
    return entries


def append_entry(folder: Path, entry: ManifestEntry) -> None:
    path = folder / MANIFEST_NAME
    with path.open("a+b") as file:
        file.seek(0)
        if not json.detect_encoding(file.read(4)).startswith("utf-8"):
            raise InputError(f"{path} is not UTF-8, so it cannot be added to; save it as UTF-8")
        file.seek(max(file.seek(0, os.SEEK_END) - 1, 0))
        torn = file.read(1) not in (b"", b"\n")
        file.write(b"\n" * torn + entry.to_line())


def write_manifest(folder: Path, entries: Iterable[ManifestEntry]) -> None:
    """Replace the folder's manifest in one step."""
    draft = folder / f".{MANIFEST_NAME}.{os.getpid()}"
    draft.write_bytes(b"".join(entry.to_line() for entry in entries))
    draft.replace(folder / MANIFEST_NAME)


def _entry(fields: Any, where: str) -> ManifestEntry:
    advice = "correct or delete that line"
    if not isinstance(fields, dict) or not isinstance(fields.get("schema"), int):
        raise InputError(f"{where} is not a ddbench manifest entry; {advice}")
    if fields["schema"] > SCHEMA:
        raise InputError(f"{where} has the newer schema {fields['schema']}; upgrade ddbench")
    try:
        return from_fields(ManifestEntry, fields)
    except ValueError as error:
        raise InputError(f"{where} {str(error).removeprefix('it ')}; {advice}") from None
