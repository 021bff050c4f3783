"""Numbers as text, and users' text made safe for each output format."""

from __future__ import annotations

import functools
import math
import re
import unicodedata
from collections.abc import Iterable

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "\N{MULTIPLICATION SIGN}": r"$\times$",
    "\N{PLUS-MINUS SIGN}": r"$\pm$",
    "\N{EN DASH}": "--",
    "\N{LATIN SMALL LETTER SHARP S}": r"\ss{}",
    "\N{LATIN SMALL LETTER O WITH STROKE}": r"\o{}",
    "\N{LATIN SMALL LETTER L WITH STROKE}": r"\l{}",
    **{char: "\\" + char for char in "&%$#_{}"},
    # At the start of a row these would be read as arguments of the \\ before them.
    **{char: "{" + char + "}" for char in "[]*"},
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030b\u030c\u0327", "`'^~\"rHvc", strict=True)
)


def seconds(value: float) -> str:
    """Two decimals, or three significant digits below one second, down to a microsecond."""
    decimals = min(6, 2 - math.floor(math.log10(value))) if 0 < value < 1 else 2
    return f"{value:,.{decimals}f}"


def count(value: float) -> str:
    """A count or a mean of counts. A small mean keeps its fraction, so 0.04 never reads as 0."""
    if value >= 100 or value == round(value):
        return f"{value:,.0f}"
    return f"{value:.1f}" if value >= 1 else f"{value:.2g}"


def tally(value: float) -> str:
    """Graphs solved, averaged over seeds: 699.9 must never read as 700."""
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def percent(value: float) -> str:
    return f"{value:,.1f}"


def ratio(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}" if value >= 10 else seconds(value)


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listing(items: Iterable[str], most: int = 5) -> str:
    """The first few items, and how many more there are."""
    names = list(items)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def natural_key(text: str) -> list[tuple[str, int]]:
    """A sort key that puts ER-50 before ER-100."""
    return [(word, int(digits or -1)) for word, digits in re.findall(r"(\D*)(\d{0,18})", text)]


def printable(text: str) -> str:
    """Control codes and line breaks, spelled out."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&~$#])", r"\\\1", printable(text))


def latex(text: str) -> str:
    """ASCII that pdflatex sets with no extra package. A letter it lacks becomes its code point."""
    return "".join(map(_latex_char, re.sub(r"-(?=-)", "-\0", printable(text))))


@functools.lru_cache(maxsize=1024)  # most cells of a long table repeat
def spreadsheet(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _latex_char(char: str) -> str:
    if char == "\0":
        return "{}"  # keeps two hyphens from joining into a dash
    if char in _LATEX or char.isascii():
        return _LATEX.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    letter, marks = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and marks in _ACCENTS:
        return f"\\{_ACCENTS[marks]}{{{letter}}}"
    return f"(U+{ord(char):04X})"
