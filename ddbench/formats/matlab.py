"""MATLAB's .mat files up to version 7, read by SciPy."""

from __future__ import annotations

import faulthandler
import os
import struct
import zlib
from collections.abc import Callable, Iterator, Mapping
from io import BytesIO
from typing import Any

from ddbench.formats.building.simple import Reading
from ddbench.formats.npy import from_arrays
from ddbench.formats.problems import FileError, NotAGraphError, library_errors
from ddbench.formats.storage.packing import MB, check_length

_HEADER_BYTES = 128
_COMPRESSED = 15  # the type code of a compressed variable


def matches(data: bytes) -> bool:
    return data[124:_HEADER_BYTES] in (b"\0\1IM", b"\1\0MI", b"\0\2IM")


def read(data: bytes, no_edge: float | None) -> Reading:
    from scipy.io import loadmat

    if data.startswith(b"MATLAB 7.3"):
        raise NotAGraphError("is a MATLAB 7.3 file, which SciPy cannot read; save it with '-v7'")
    with library_errors("as a MATLAB file"):
        _check_unpacked_size(data)
        if _crashes(lambda: loadmat(BytesIO(data))):
            raise FileError("is a damaged MATLAB file; get a whole copy")
        variables = loadmat(BytesIO(data))
    return from_arrays("mat", dict(_matrices(variables)), no_edge)


def _matrices(variables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The variables, and the fields of structs: the SuiteSparse collection has `Problem.A`."""
    for name, value in variables.items():
        if name.startswith("__") or not hasattr(value, "dtype"):
            continue
        if value.dtype.names and value.size == 1:
            fields = dict(zip(value.dtype.names, value.item(), strict=True))
            yield from _matrices(fields, f"{prefix}{name}.")
        else:
            yield prefix + name, value


def _crashes(load: Callable[[], object]) -> bool:
    """SciPy's reader crashes the process on some damaged files, so a child process tries first."""
    if not hasattr(os, "fork"):
        return False
    child = os.fork()
    if child == 0:
        try:
            faulthandler.disable()
            load()
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] != 0


def _check_unpacked_size(data: bytes) -> None:
    """SciPy unpacks compressed variables without a limit, so they are measured first."""
    tag = struct.Struct("<II" if data[126:_HEADER_BYTES] == b"IM" else ">II")
    start, total = _HEADER_BYTES, 0
    while matches(data) and start + tag.size <= len(data):
        kind, size = tag.unpack_from(data, start)
        start += tag.size + size
        unpacker = zlib.decompressobj()
        rest = data[start - size : start] if kind == _COMPRESSED else b""
        while rest and not unpacker.eof:
            total += len(unpacker.decompress(rest, 16 * MB))
            check_length(total)
            rest = unpacker.unconsumed_tail
