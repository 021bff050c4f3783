"""Convert text in any usual encoding, with any line ending, to UTF-8 with line feeds."""

from __future__ import annotations

import re

from charset_normalizer import from_bytes

from ddbench.formats.problems import FileError, NotAGraphError
from ddbench.formats.text.lines import line_at

# The first that fits is taken, unless the text declares another. Latin-1 fits any bytes.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1", "iso8859_2", "iso8859_15"]


def decoded(data: bytes) -> bytes:
    # The library's statistics are made for prose, and take some tables in UTF-8 for other
    # encodings. An empty sample turns them off.
    match = from_bytes(data, steps=1, chunk_size=0, cp_isolation=_ENCODINGS).best()
    text = str(match).replace("\N{BYTE ORDER MARK}", "").replace("\N{NO-BREAK SPACE}", " ")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    is_unchanged = text.isascii() and len(text) == len(data) and b"\r" not in data
    data = (data if is_unchanged else text.encode()).removesuffix(b"\x1a")  # DOS ends files so
    if (zero := data.find(b"\0")) < 0:
        return data
    if data.count(b"\n\0") > data.count(b"\n") / 2 or not re.search(rb"[\1-\10]|\0\0", data[:1024]):
        raise FileError(
            "holds zero bytes, so it is damaged, or is UTF-16 without a byte order mark; "
            "save it as UTF-8",
            line_at(data, zero),
        )
    raise NotAGraphError("is a binary file of no known graph format")
