"""Bring any text to one form, UTF-8 with line feeds, and look at its first lines."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ddbench.formats.problems import FileError, NotAGraphError

HEAD_BYTES = 1 << 20
HEAD_LINES = 50
MAX_TITLE_LINES = 10
MAX_DIGITS = 18  # what an int64 always holds

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def normalise(data: bytes) -> tuple[bytes, bool]:
    """The text, and whether its code page had to be guessed."""
    guessed = False
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise NotAGraphError(f"is not valid {encoding.upper()} text") from None
    if b"\0" in data[:1024] and re.search(rb"[\x01-\x08]|\A\0", data[:1024]):
        raise NotAGraphError("is a binary file of no known graph format")
    if not data.isascii():
        data, guessed = _as_utf8(data.removeprefix(codecs.BOM_UTF8))
        data = data.replace(codecs.BOM_UTF8, b"").replace("\N{NO-BREAK SPACE}".encode(), b" ")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        raise FileError("holds zero bytes, so it is damaged", line_at(data, data.index(b"\0")))
    return data.removesuffix(b"\x1a"), guessed  # the end-of-file mark of DOS


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    for pattern, encoding in ((rb"([^\0]\0){2}", "utf-16-le"), (rb"(\0[^\0]){2}", "utf-16-be")):
        if re.match(pattern, data):
            return encoding
    return None


def _as_utf8(data: bytes) -> tuple[bytes, bool]:
    declared = re.match(rb"\s*<\?xml[^>]{0,80}encoding=.([\w-]+)", data)
    for encoding in ("utf-8", *([declared[1].decode()] if declared else [])):
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding).encode(), False
    # Each byte keeps a letter of its own, so a wrong guess misspells names but does not merge them.
    western = {
        0xDC00 + code: bytes([code]).decode("cp1252", "ignore") or chr(code)
        for code in range(128, 256)
    }
    return data.decode(errors="surrogateescape").translate(western).encode(), True


class Line(NamedTuple):
    number: int
    text: bytes
    start: int
    end: int

    @property
    def words(self) -> list[bytes]:
        """The first few fields before any comment."""
        return re.findall(rb'[^\s,;"]+', re.split(rb"[#%]", self.text[:1000])[0])

    @property
    def numbers(self) -> list[int]:
        """The fields if all are whole numbers, else nothing."""
        words = self.words
        return [int(word) for word in words] if all(map(bytes.isdigit, words)) else []


def lines(data: bytes, comments: bytes = b"#%") -> Iterator[Line]:
    """The lines that are neither blank nor start with one of the `comments` characters."""
    number, counted = 1, 0
    for match in re.finditer(rb'(?m)^[ \t,;"]*+[^\s%b].*' % comments, data):
        number += data.count(b"\n", counted, match.start())
        counted = match.start()
        yield Line(number, match[0], *match.span())


def head(data: bytes, comments: bytes = b"#%") -> list[Line]:
    """Enough lines to tell a format by."""
    end = data.find(b"\n", HEAD_BYTES)
    return list(islice(lines(data if end < 0 else data[:end], comments), HEAD_LINES))


def numeric_header(data: bytes) -> Line | None:
    """The first line if it is all whole numbers, looking past a title."""
    for line in islice(lines(data), MAX_TITLE_LINES + 1):
        if line.numbers:
            return line
        if all(re.fullmatch(rb"[-+.\de]+", word) for word in line.words[:2]) and line.words:
            break
    return None


def line_at(data: bytes, position: int) -> int:
    return data.count(b"\n", 0, position) + 1


def last_line(data: bytes) -> int:
    return line_at(data, len(data) - 1)


def text_of_line(data: bytes, number: int) -> bytes:
    return next(islice(io.BytesIO(data), number - 1, None))
