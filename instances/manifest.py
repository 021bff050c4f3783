"""A folder's `manifest.jsonl`: where each graph comes from, and its optimum if known.

It holds one JSON object a line. Lines are appended as graphs are written, so an interrupted or
concurrent `generate` loses nothing, and the last line about a file is the one that counts.
"""

from __future__ import annotations

import json
import logging
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ddbench.core.checks import from_fields
from ddbench.core.errors import InputError
from ddbench.core.outputs import require_replaceable, write_all
from ddbench.formats.storage.locations import content, enclosing_archive
from ddbench.instances.catalogue import PublicGraph

MANIFEST_NAME = "manifest.jsonl"
SCHEMA = 3  # an entry has the lowest that holds it, so that older releases still read the others
_RARE = ("complement", "weighted", "mutations", "order")  # left out where they do not apply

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
    mutations: tuple[str, ...] = ()  # made, in this order, to the graph that the rest describes
    order: Mapping[str, Any] | None = None  # what a search was asked for, and what it measured

    def to_line(self) -> bytes:
        stated = {key: value for key, value in asdict(self).items() if value or key not in _RARE}
        fields = {"schema": 3 if self.mutations else 2 if self.weighted else 1} | stated
        return json.dumps(fields, separators=(",", ":")).encode() + b"\n"


def read_manifest(
    folder: str | os.PathLike[str], name: str = MANIFEST_NAME
) -> dict[str, ManifestEntry]:
    """The entries by file name; empty if the folder, which may be in an archive, has none."""
    path, entries = Path(folder, name), {}
    try:
        data = content(path) if path.is_file() or enclosing_archive(path) else b""
    except InputError:
        if path.is_file():
            raise
        return {}
    for number, line in enumerate(_text(data).splitlines(), 1):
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
    write_all({folder / MANIFEST_NAME: b"".join(entry.to_line() for entry in entries)})


def make_room(folder: Path, others: Iterable[Path], *, force: bool | None) -> None:
    """Make the folder ready for graphs and their entries, or refuse before anything is written.

    `others` are the files that have the name of a graph to be written, but do not hold it.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; choose a folder with --out")
    manifest = folder / MANIFEST_NAME
    require_replaceable([manifest], _is_manifest, "a manifest", force=force)
    require_replaceable(others, lambda _: False, "the graph of that name", force=force)
    folder.mkdir(parents=True, exist_ok=True)
    if manifest.is_file() and not _is_manifest(manifest):
        write_manifest(folder, [])


def _is_manifest(path: Path) -> bool:
    """Whether it has an entry, or the start of a first one whose writing was interrupted."""
    text = _text(path.read_bytes())
    is_torn = "\n" not in text and re.match(r'{"schema":\d+,"file":"', text) and text[-1] != "}"
    return bool(is_torn) or all(f'"{key}"' in text for key in ("schema", "file", "group", "hash"))


def _text(data: bytes) -> str:
    return data.decode(json.detect_encoding(data), errors="replace")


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


def public_entry(graph: PublicGraph) -> ManifestEntry:
    pairs = graph.n * (graph.n - 1) // 2
    return ManifestEntry(
        file=graph.file_name,
        family=graph.family,
        group=graph.name,  # sizes of different benchmark graphs are not to be averaged
        parameters={},
        seed=None,
        n=graph.n,
        m=graph.m,
        density=round(100 * graph.m / max(pairs, 1), 4),
        hash=graph.hash,
        optimum=graph.optimum,
        complement=graph.complement,
        weighted=graph.weighted,
    )
