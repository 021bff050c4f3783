"""Move records out of a result folder's record files, so that their runs can be done again."""

from __future__ import annotations

import gzip
import itertools
import lzma
from collections.abc import Callable, Iterable
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.core.files import replacing
from ddbench.records.result import Result
from ddbench.records.store import REPLACED, record_files, record_in, record_lines

_PACKERS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.compress, ".xz": lzma.compress}


def set_aside(folder: Path, is_chosen: Callable[[Result], bool]) -> tuple[Path, int] | None:
    """Move the chosen records to a new file. Returns it and their number, if there were any.

    The new file is complete on disk before any record is removed, so a crash loses nothing.
    """
    moved: list[bytes] = []
    remainders: dict[Path, list[bytes]] = {}
    for file in record_files(folder):
        kept: list[bytes] = []
        before = len(moved)
        for line in record_lines(file):
            record = record_in(line, file)  # a damaged line stays where it is
            (moved if record and is_chosen(record) else kept).append(line)
        if len(moved) > before:
            remainders[file] = kept
    if not moved:
        return None
    names = (folder / REPLACED / f"{number}.jsonl" for number in itertools.count(1))
    archive = next(name for name in names if not name.exists())
    try:
        archive.parent.mkdir(exist_ok=True)
        _write(archive, (line.rstrip(b"\n") + b"\n" for line in moved))
        for file, kept in remainders.items():
            _write(file, kept)
    except OSError as error:
        raise InputError(
            f"cannot move the old runs to {archive}: {error.strerror}; no record is lost, so "
            "make room and run the same command again"
        ) from None
    return archive, len(moved)


def _write(file: Path, lines: Iterable[bytes]) -> None:
    with replacing(file) as new:
        new.write(_PACKERS.get(file.suffix, bytes)(b"".join(lines)))
