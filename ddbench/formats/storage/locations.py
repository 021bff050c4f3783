"""Get the bytes that a path stands for: a file, `-` for standard input, or `a.zip/file`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from ddbench.core.errors import InputError
from ddbench.formats.problems import FileError
from ddbench.formats.storage.archives import archive_files, is_archive
from ddbench.formats.storage.packing import check_length, read_stream, unpacked

STANDARD_INPUT = Path("-")


def content(path: Path) -> bytes:
    """The bytes at this path, unpacked if they are compressed."""
    with _reporting(path):
        if path == STANDARD_INPUT:
            return _standard_input(sys.stdin)
        archive = enclosing_archive(path)
        if archive is None:
            check_length(path.stat().st_size)
            with path.open("rb") as file:
                return unpacked(file.read()) if path.is_file() else read_stream(file)
        data = _cached_files(archive).get(path.relative_to(archive).as_posix())
        if data is None:
            raise FileNotFoundError
        return unpacked(data)


def files_in(path: Path, data: bytes) -> dict[str, bytes] | None:
    """The files in `data`, the content of `path`, or None if that is not an archive."""
    with _reporting(path):
        if not is_archive(data):
            return None
        return archive_files(data, path.stat().st_size if path.is_file() else len(data))


def enclosing_archive(path: Path) -> Path | None:
    """The file that the path goes through as if it were a folder, if there is one."""
    return None if path.exists() else next(filter(Path.is_file, path.parents), None)


def files_below(path: Path) -> dict[str, bytes]:
    """The files below a folder inside an archive. For any other path there are none."""
    archive = enclosing_archive(path)
    if archive is None:
        return {}
    prefix, files = f"{path.relative_to(archive).as_posix()}/", _cached_files(archive)
    return {name.removeprefix(prefix): files[name] for name in files if name.startswith(prefix)}


def can_be_read_again(path: Path) -> bool:
    """Standard input and pipes give their content only once."""
    if STANDARD_INPUT in (path, *path.parents):
        return False
    file = enclosing_archive(path) or path
    return file.is_file() and not file.absolute().is_relative_to("/dev")


def shown(path: Path) -> str:
    """The path as messages show it."""
    return "standard input" if path == STANDARD_INPUT else str(path)


@lru_cache(maxsize=1)
def _standard_input(stream: Any) -> bytes:
    """The bytes are kept, so that a command can read its graph twice."""
    if stream is None:
        raise FileError("is closed; pipe a graph into the command, or name a file")
    return read_stream(stream.buffer) if hasattr(stream, "buffer") else stream.read().encode()


def _cached_files(archive: Path) -> dict[str, bytes]:
    status = archive.stat()
    return _unchanged_files(archive.absolute(), status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=1)
def _unchanged_files(archive: Path, modified: int, size: int) -> dict[str, bytes]:
    """The last archive is kept, or an experiment would unpack all of it for each of its graphs."""
    return files_in(archive, content(archive)) or {}


@contextmanager
def _reporting(path: Path) -> Iterator[None]:
    try:
        yield
    except FileError as error:
        raise error.located(shown(path)) from None
    except FileNotFoundError:
        raise InputError(f"{path}: no such file or folder; check the path") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder; name one graph file in it") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
