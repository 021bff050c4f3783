"""Append records to a result folder, so that no crash, second runner or full disk loses one."""

from __future__ import annotations

import json
import logging
import os
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, Self

from ddbench.core.errors import InputError
from ddbench.core.files import remove_drafts, replacing, try_lock
from ddbench.core.outputs import require_replaceable
from ddbench.records.result import Result
from ddbench.records.store import RECORD_FILE, Slot, record_in, slot

logger = logging.getLogger(__name__)

_RECORD_START = b'{"schema":'
_RESERVE_BYTES = 2**18
_SECONDS_BETWEEN_SYNCS = 1.0


class ResultFolder:
    """A folder's record file, locked against other runners. Use it from one thread at a time."""

    def __init__(self, path: Path, prepare: Callable[[], None] = lambda: None) -> None:
        """`prepare` is called under the lock, and may replace the record file."""
        require_result_folder(path)
        self._file = path / RECORD_FILE
        path.mkdir(parents=True, exist_ok=True)
        self._synced = 0.0
        with ExitStack() as held:
            _lock(held.enter_context((path / ".lock").open("ab")), path)
            remove_drafts(self._file)
            prepare()
            self._records = held.enter_context(self._file.open("a+b", buffering=0))
            self._repair_last_line()
            self._reserve = held.enter_context(ExitStack())
            self._hold_reserve(path)
            self._held = held.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._held, suppress(OSError):
            self._reserve.close()
            os.fsync(self._records.fileno())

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
        Nothing can be appended afterwards.
        """
        waiting = dict(current)
        with suppress(OSError), replacing(self._file) as new, self._file.open("rb") as old:
            for line in old:
                place = (record := record_in(line, self._file)) and slot(record)
                if place is None or place not in current:
                    new.write(line)
                elif place in waiting:
                    new.write(f"{waiting.pop(place).to_json()}\n".encode())

    def _write(self, line: str) -> None:
        data, size = memoryview(f"{line}\n".encode()), self._records.seek(0, os.SEEK_END)
        try:
            while data:
                data = data[self._records.write(data) :]
            if time.monotonic() - self._synced > _SECONDS_BETWEEN_SYNCS:
                os.fsync(self._records.fileno())
                self._synced = time.monotonic()
        except OSError:
            with suppress(OSError):
                self._records.truncate(size)
            raise

    def _repair_last_line(self) -> None:
        """Add the last line's newline if it is missing, or drop the line if it is half a record."""
        end = start = self._records.seek(0, os.SEEK_END)
        tail = b""
        while start and b"\n" not in tail:
            start = max(0, start - max(2**16, len(tail)))
            tail = os.pread(self._records.fileno(), end - start, start)
        line = tail.rpartition(b"\n")[2]
        if _is_half_a_record(line):
            logger.warning("%s ended in a half-written record; that run will be redone", self._file)
            self._records.truncate(end - len(line))
        elif line:
            self._write("")

    def _hold_reserve(self, folder: Path) -> None:
        """The file has no name, so it is in nobody's way and vanishes with this process."""
        with suppress(OSError), ExitStack() as opened:
            file = opened.enter_context(tempfile.TemporaryFile(dir=folder, buffering=0))
            file.write(os.urandom(_RESERVE_BYTES))  # zeros would be compressed away
            self._reserve.push(opened.pop_all())


def require_result_folder(path: Path) -> None:
    """Refuse a place where records cannot be stored with no loss. This changes nothing on disk."""
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file; --out takes a folder")
    require_replaceable([path / RECORD_FILE], _holds_records, "run records", force=None)


def _holds_records(file: Path) -> bool:
    """Whether any line is a record, or the file ends in its first one."""
    with file.open("rb") as lines:
        try:
            if any(record_in(line, file) for line in lines):
                return True
        except InputError:  # a later release's, which whoever reads the records will say
            return True
        lines.seek(0)
        return all(_is_half_a_record(line) or line.isspace() for line in lines)


def _is_half_a_record(line: bytes) -> bool:
    """A power cut can leave zeros in place of its end, or of all of it."""
    start = line.rstrip(b"\0")[: len(_RECORD_START)]
    is_open = line != b"" and b"\r" not in line and b"\n" not in line
    return is_open and _RECORD_START.startswith(start) and not _is_json(line)


def _is_json(line: bytes) -> bool:
    """A line that parses is complete, even if this release cannot read it as a record."""
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


def _lock(file: BinaryIO, folder: Path) -> None:
    try:
        is_locked = try_lock(file)
    except BlockingIOError:
        raise InputError(
            f"another ddbench is writing to {folder}: wait for it, or choose another --out "
            "(report merges folders)"
        ) from None
    if not is_locked:
        logger.warning("the file system of %s has no locks: start only one runner on it", folder)
