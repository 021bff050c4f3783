"""Read and write the bytes of plain and compressed files, within the size limits."""

from __future__ import annotations

import bz2
import gzip
import lzma
import re
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from functools import partial
from io import BufferedIOBase, BytesIO
from pathlib import Path
from typing import BinaryIO

from ddbench.core.files import replacing
from ddbench.formats.problems import FileError

MB = 1 << 20
MAX_BYTES = 1024 * MB
MAX_RATIO = 200  # graph files shrink 3 to 50 times
ANY_RATIO_BYTES = 64 * MB  # up to this size, the ratio does not matter
UNMEASURED_BYTES = 192 * MB  # anything larger is unpacked twice: first only to learn its size

_Opener = Callable[[BinaryIO], BufferedIOBase]
_SIGNATURES: dict[bytes, _Opener] = {
    rb"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}
_PACKERS: dict[str, _Opener] = {
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": partial(bz2.BZ2File, mode="wb"),
    ".xz": partial(lzma.LZMAFile, mode="wb"),
}


def read_stream(stream: BinaryIO) -> bytes:
    """The content of a file or a pipe, unpacked if its first bytes say that it is compressed."""
    return unpacked(b"".join(_pieces(stream)))


def unpacked(data: bytes) -> bytes:
    """A large file is measured before it is kept, so that a refusal costs little memory."""
    opener = next((opener for mark, opener in _SIGNATURES.items() if re.match(mark, data)), None)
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


def write_whole(path: Path, pieces: Iterable[bytes], *, compress: bool = True) -> None:
    """Write to a temporary name and then rename, so that no one can read half a file."""
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        with path.open("wb") as device:
            device.writelines(pieces)
        return
    packer = _PACKERS.get(path.suffix.lower()) if compress else None
    try:
        with (
            replacing(path, durable=False) as raw,
            packer(raw) if packer else nullcontext(raw) as file,
        ):
            file.writelines(pieces)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def _pieces(file: BufferedIOBase | BinaryIO) -> Iterator[bytes]:
    length = 0
    while piece := file.read(MB):
        length += len(piece)
        check_length(length)
        yield piece


def check_length(length: int) -> None:
    if length > MAX_BYTES:
        raise FileError(f"holds more than {MAX_BYTES // MB:,} MB, the limit for a graph file")


def check_ratio(length: int, packed: int) -> None:
    """Refuse a decompression bomb: a small file that is made to unpack to an enormous one."""
    if length > max(ANY_RATIO_BYTES, MAX_RATIO * packed):
        raise FileError(
            f"unpacks to over {ANY_RATIO_BYTES // MB} MB and over {MAX_RATIO} times its "
            "size, the limit for compressed files; if you trust it, unpack it first"
        )
