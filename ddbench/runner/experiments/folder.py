"""Change a result folder, so that no crash, second runner or full disk loses a record."""

from __future__ import annotations

import gzip
import itertools
import json
import logging
import lzma
import os
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Self

from ddbench.core.errors import InputError
from ddbench.core.files import locked, remove_drafts, replacing
from ddbench.core.outputs import require_replaceable
from ddbench.records.result import Result
from ddbench.records.store import RECORD_FILE, REPLACED, Slot, entries, parsed, record_files, slot

logger = logging.getLogger(__name__)

_RECORD_START = b'{"schema":'
_RESERVE_BYTES = 2**18
_SECONDS_BETWEEN_SYNCS = 1.0
_PACKERS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.compress, ".xz": lzma.compress}


class ResultFolder:
    """A folder's record files, locked against other runners. Use it from one thread at a time."""

    def __init__(self, path: Path) -> None:
        require_result_folder(path)
        path.mkdir(parents=True, exist_ok=True)
        self._folder, self._file, self._synced = path, path / RECORD_FILE, 0.0
        busy = (
            f"another ddbench is writing to {path}: wait for it, or choose another --out "
            "(report merges folders)"
        )
        with ExitStack() as held:
            if not held.enter_context(locked(path / ".lock", busy)):
                logger.warning("the file system of %s has no locks: start only one runner", path)
            remove_drafts(self._file)
            self._repair_last_line()
            self._reserve = held.enter_context(ExitStack())
            with suppress(OSError):  # the file has no name, so it vanishes with this process
                reserve = self._reserve.enter_context(tempfile.TemporaryFile(dir=path, buffering=0))
                reserve.write(os.urandom(_RESERVE_BYTES))  # zeros would be compressed away
            self._held = held.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._held, suppress(OSError), self._file.open("ab") as records:
            self._reserve.close()
            os.fsync(records.fileno())

    def append(self, result: Result) -> None:
        """Store a record. On a full disk, use the reserved space and then raise `InputError`."""
        line = result.to_json()
        try:
            self._write(line)
        except OSError as error:
            try:
                self._reserve.close()
                self._write(line)
            except OSError:
                logger.error("this record could not be stored; add it to %s: %s", self._file, line)
            raise InputError(
                f"cannot write to {self._file}: {error.strerror}; make room, then run the same "
                "command again to continue"
            ) from None

    def rewrite(self, current: Mapping[Slot, Result]) -> None:
        """Leave one up-to-date line for each of these runs. Every other line stays as it is.

        Readers reach the same conclusions from the appended lines, so a failure here is harmless.
        """
        waiting = dict(current)
        with suppress(OSError), replacing(self._file) as new:
            for line, record in entries(self._file):
                if isinstance(record, str) or (place := slot(record)) not in current:
                    new.write(line)
                elif place in waiting:
                    new.write(f"{waiting.pop(place).to_json()}\n".encode())

    def set_aside(self, is_chosen: Callable[[Result], bool]) -> None:
        """Move the chosen records to a new file, which is whole on disk before any is removed."""
        moved, remainders = list[bytes](), dict[Path, list[bytes]]()
        for file in record_files(self._folder):
            kept, before = list[bytes](), len(moved)
            for line, record in entries(file):  # a damaged line stays where it is
                (moved if isinstance(record, Result) and is_chosen(record) else kept).append(line)
            if len(moved) > before:
                remainders[file] = kept
        if not moved:
            return
        names = (self._folder / REPLACED / f"{number}.jsonl" for number in itertools.count(1))
        archive = next(name for name in names if not name.exists())
        try:
            archive.parent.mkdir(exist_ok=True)
            _replace(archive, (line.rstrip(b"\n") + b"\n" for line in moved))
            for file, kept in remainders.items():
                _replace(file, kept)
        except OSError as error:
            raise InputError(
                f"cannot move the old runs to {archive}: {error.strerror}; no record is lost, so "
                "make room and run the same command again"
            ) from None
        logger.info("moved %d earlier record(s) to %s", len(moved), archive)

    def _write(self, line: str) -> None:
        size = self._file.stat().st_size
        try:
            with self._file.open("ab") as records:
                records.write(f"{line}\n".encode())
                if time.monotonic() - self._synced > _SECONDS_BETWEEN_SYNCS:
                    records.flush()
                    os.fsync(records.fileno())
                    self._synced = time.monotonic()
        except OSError:
            with suppress(OSError):
                os.truncate(self._file, size)
            raise

    def _repair_last_line(self) -> None:
        """Add the last line's newline if it is missing, or drop the line if it is half a record."""
        with self._file.open("a+b") as records:
            records.seek(0)
            line = b"".join(deque(records, maxlen=1))
            if _is_half_a_record(line):
                logger.warning("%s ended in half a record; that run will be redone", self._file)
                records.truncate(records.tell() - len(line))
            elif line and not line.endswith(b"\n"):
                records.write(b"\n")


def require_result_folder(path: Path) -> None:
    """Refuse a place where records cannot be stored with no loss. This changes nothing on disk."""
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file; --out takes a folder")
    require_replaceable([path / RECORD_FILE], _holds_records, "run records", force=None)


def _holds_records(file: Path) -> bool:
    """Whether any line is a record, or the file ends in its first one."""
    # A later release's record raises an error, which is left for whoever reads the records.
    with file.open("rb") as lines, suppress(InputError):
        if not any(isinstance(parsed(line, file), Result) for line in lines):
            lines.seek(0)
            return all(_is_half_a_record(line) or line.isspace() for line in lines)
    return True


def _is_half_a_record(line: bytes) -> bool:
    """A power cut can leave zeros in place of its end, or of all of it."""
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        is_open = line != b"" and b"\r" not in line and b"\n" not in line
        return is_open and _RECORD_START.startswith(line.rstrip(b"\0")[: len(_RECORD_START)])
    return False  # it is complete, even if this release cannot read it as a record


def _replace(file: Path, lines: Iterable[bytes]) -> None:
    with replacing(file) as new:
        new.write(_PACKERS.get(file.suffix, bytes)(b"".join(lines)))
