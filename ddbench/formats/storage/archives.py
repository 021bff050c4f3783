"""Zip and tar archives. Their files are read into memory, and nothing is written to disk."""

from __future__ import annotations

import re
import stat
import zipfile
from collections.abc import Iterable
from io import BytesIO

from ddbench.formats.problems import FileError, library_errors
from ddbench.formats.storage.packing import check_length, check_ratio

MAX_FILES = 100_000

# Workbooks, documents, NumPy and PyTorch files are zip files too, but they are not folders.
_DOCUMENT_PART = re.compile(r"\[Content_Types\]\.xml|mimetype|.*/data\.pkl")


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_archive(data: bytes) -> bool:
    if not is_zip(data):
        return data[257:263] in (b"ustar\0", b"ustar ")
    return not is_npz(data) and not any(map(_DOCUMENT_PART.fullmatch, _zip_names(data)))


def is_npz(data: bytes) -> bool:
    names = _zip_names(data) if is_zip(data) else []
    return bool(names) and all(name.endswith(".npy") and "/" not in name for name in names)


def archive_files(data: bytes, packed: int | None) -> dict[str, bytes]:
    """The regular files of an archive by their paths in it. Links are left out.

    `packed` is the archive's size on disk, or None to allow any ratio of compression.
    """
    with library_errors("as an archive"):
        files = _zip_files(data, packed) if is_zip(data) else _tar_files(data, packed)
    return {_relative(name): content for name, content in files.items()}


def _zip_names(data: bytes) -> list[str]:
    with library_errors("as an archive"), zipfile.ZipFile(BytesIO(data)) as archive:
        return archive.namelist()


def _zip_files(data: bytes, packed: int | None) -> dict[str, bytes]:
    with zipfile.ZipFile(BytesIO(data)) as archive:
        files = (entry for entry in archive.infolist() if not entry.is_dir())
        entries = [entry for entry in files if not stat.S_ISLNK(entry.external_attr >> 16)]
        _check_sizes((entry.file_size for entry in entries), packed)
        for entry in entries:
            # zipfile cannot limit what the other methods unpack at once, so they could hide a bomb.
            plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if entry.flag_bits & 1 or not plain:
                raise FileError("is encrypted, or packed by an unusual method; unpack it first")
        return {entry.filename: archive.open(entry).read(entry.file_size + 1) for entry in entries}


def _tar_files(data: bytes, packed: int | None) -> dict[str, bytes]:
    import tarfile

    with tarfile.open(fileobj=BytesIO(data), mode="r:") as archive:
        _check_sizes((entry.size for entry in archive), packed)
        # tarfile takes a cut between two files for the end, which a block of zeros must mark.
        if not data.startswith(bytes(tarfile.BLOCKSIZE), archive.offset):
            raise FileError("the archive is damaged or cut short; get a whole copy")
        streams = ((entry.name, archive.extractfile(entry)) for entry in archive if entry.isfile())
        return {name: stream.read() for name, stream in streams if stream}


def _check_sizes(sizes: Iterable[int], packed: int | None) -> None:
    total = 0
    for count, size in enumerate(sizes, 1):
        total += size
        check_length(total)
        check_ratio(total, total if packed is None else packed)
        if count > MAX_FILES:
            raise FileError(f"holds more than {MAX_FILES:,} files, the limit; unpack it first")


def _relative(name: str) -> str:
    return "/".join(part for part in re.split(r"[/\\]", name) if part not in ("", ".", ".."))
