"""Read and write the bytes of plain and compressed files, within the size limits."""

from __future__ import annotations

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Iterable, Iterator
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any, BinaryIO

from ddbench.formats.problems import FileError

MB = 1 << 20
MAX_BYTES = 1024 * MB
MAX_RATIO = 200  # graph files shrink 3 to 50 times
ANY_RATIO_BYTES = 64 * MB  # up to this size, the ratio does not matter
UNMEASURED_BYTES = 192 * MB  # anything larger is unpacked twice: first only to learn its size

_OPENERS: dict[bytes, Any] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_GZIP = partial(gzip.compress, compresslevel=6, mtime=0)  # the same bytes whenever it is run
_PACKERS: dict[str, Any] = {".gz": _GZIP, ".bz2": bz2.compress, ".xz": lzma.compress}


def read_stream(stream: BinaryIO) -> bytes:
    """The content of a file or a pipe, unpacked if its first bytes say that it is compressed."""
    return unpacked(b"".join(_pieces(stream)))


def unpacked(data: bytes) -> bytes:
    """A large file is measured before it is kept, so that a refusal costs little memory."""
    opener = next((opener for mark, opener in _OPENERS.items() if re.match(mark, data)), None)
    if opener is None:
        return data
    source, kept, length = BytesIO(data), [], 0
    try:
        for piece in _pieces(opener(source)):
            length += len(piece)
            check_ratio(length, source.tell())
            if length <= UNMEASURED_BYTES:
                kept.append(piece)
        return b"".join(kept) if length <= UNMEASURED_BYTES else opener(BytesIO(data)).read()
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise FileError(f"the compressed data is damaged or cut short ({error})") from None


def packed(path: Path, pieces: Iterable[bytes]) -> bytes:
    """The bytes of a file of this name, whose ending says how it is compressed."""
    (file := BytesIO()).writelines(pieces)  # to join them would take twice the memory
    return bytes(_PACKERS.get(path.suffix.lower(), bytes)(file.getvalue()))


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    length = 0
    while piece := file.read(MB):
        length += len(piece)
        check_length(length)
        yield piece


def check_length(length: int) -> None:
    if length > MAX_BYTES:
        raise FileError(f"holds more than {MAX_BYTES // MB:,} MB, the limit for a graph file")


def check_ratio(length: int, size: int) -> None:
    """Refuse a decompression bomb: a small file that is made to unpack to an enormous one."""
    if length > max(ANY_RATIO_BYTES, MAX_RATIO * size):
        raise FileError(
            f"unpacks to over {ANY_RATIO_BYTES // MB} MB and over {MAX_RATIO} times its "
            "size, the limit for compressed files; if you trust it, unpack it first"
        )
