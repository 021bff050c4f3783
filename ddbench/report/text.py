"""Numbers and names as plain text. The command line imports this at start-up, so keep it light."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any


def seconds(value: float) -> str:
    """Two decimals, or three significant digits below one second, down to a microsecond."""
    rounded = float(f"{value:.3g}")  # 0.009999 has the decimals of 0.01
    decimals = min(6, 2 - math.floor(math.log10(rounded))) if 0 < rounded < 1 else 2
    return f"{value:,.{decimals}f}"


def count(value: float) -> str:
    """A count or a mean of counts. A small mean keeps its fraction, so 0.04 never reads as 0."""
    if value >= 100 or value == round(value):
        return f"{value:,.0f}"
    return f"{value:.1f}" if value >= 1 else f"{value:.2g}"


def exact(value: Any) -> str:
    """Every digit of a number or a Decimal, since large weights may differ only in their last."""
    digits = f"{value:,}" if isinstance(value, int) else f"{value:,f}".replace("Infinity", "inf")
    return digits.rstrip("0").rstrip(".") if "." in digits else digits


def number(value: float) -> str:
    """A number of unknown meaning, to four digits or all of its whole part."""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def tally(value: float) -> str:
    """A number of graphs averaged over seeds. Its fraction stays, so 699.9 never reads as 700."""
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def percent(value: float) -> str:
    return f"{value:,.1f}"


def whole_percent(value: float) -> str:
    """A percentage that reads as 0 or 100 only if it is exactly that."""
    return "<1" if 0 < value < 1 else ">99" if 99 < value < 100 else f"{value:.0f}"


def fraction(value: float) -> str:
    """Four decimals. A value just below 1 is rounded down, so it never reads as 1."""
    return f"{min(value, 0.9999) if value < 1 else value:.4f}"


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


def series(names: Sequence[str]) -> str:
    """The names as in "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def natural_key(text: str) -> list[tuple[str, int]]:
    """A sort key that puts ER-50 before ER-100."""
    return [(word, int(digits or -1)) for word, digits in re.findall(r"(\D*)(\d{0,18})", text)]


def printable(text: str) -> str:
    """The text with control codes and line breaks written as escapes, so it is safe to print."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


@functools.lru_cache(maxsize=1024)  # most cells of a long table repeat
def spreadsheet(text: str) -> str:
    """The text with a leading apostrophe if a spreadsheet would otherwise run it as a formula."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text
