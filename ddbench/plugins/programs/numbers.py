"""The numbers and words in a line of a program's output."""

from __future__ import annotations

import math
import re
import reprlib
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from ddbench.core.sense import Sense

# NumPy prints vertex 3 as 3.000e+00, and R prints vertex 100000 as 1e+05.
# The dash in 1-3 is a separator, not a sign.
_NUMBER = re.compile(r"(?:(?<!\d)-)?\d+(?:\.\d+)?(?:[eE][+-]\d+)?")
# A name with its number, such as v3 or x[3], is not a word.
_WORD = re.compile(r"(?<!\w)[^\W\d]+(?![\w\[(])")
_ENTRY = re.compile(r"[^\s,;\[\](){}]+")
_LIST = re.compile(r"\d{1,9}(?:[\s,;]+\d{1,9})+")
_ROUNDING = Fraction(1, 10**6)  # solvers print 34 as 33.9999999
_TOLERANCE = 1e-4  # a MIP solver may print 1 as 0.99999


def bits(text: str) -> list[int] | None:
    """The entries of a 0/1 vector, with or without separators, or None if it holds more."""
    found: list[int] = []
    for entry in _ENTRY.findall(text):
        if not entry.strip("01"):
            found += map(int, entry)
        elif entry.lower() in ("true", "false"):
            found.append(entry.lower() == "true")
        elif (bit := _nearly_a_bit(entry)) is not None:
            found.append(bit)
        else:
            return None
    return found


def _nearly_a_bit(entry: str) -> int | None:
    try:
        return next((bit for bit in (0, 1) if abs(float(entry) - bit) < _TOLERANCE), None)
    except ValueError:
        return None


def counter_value(text: str) -> int | float | str:
    """A counter as a number if it is one, and otherwise as text."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text.strip()


def whole_numbers(text: str) -> list[int] | None:
    """Every number in the text, or None if one of them is not whole."""
    numbers = list(map(float, _NUMBER.findall(text)))
    return list(map(int, numbers)) if all(map(float.is_integer, numbers)) else None


def number_lists(text: str) -> list[list[int]]:
    """Each row of two or more whole numbers in the text."""
    return [list(map(int, re.findall(r"\d+", row))) for row in _LIST.findall(text)]


def stated_value(text: str, sense: Sense, *, is_bound: bool, weighted: bool) -> int | None:
    """The whole value of a solution, or a bound, from a printed number. None if it is not finite.

    A weight that was printed without its last digits, as in 3.43832e+11, is taken to claim as
    little as it may.
    """
    if not math.isfinite(float(text)):
        return None
    printed = Decimal(text)
    # A float has the same value as a tiny number, which as a fraction could take long to build.
    gain = sense.sign * Fraction(printed if float(text) else 0)
    if weighted and gain and (lost := int(printed.as_tuple().exponent)) > 0:
        gain += 10**lost if is_bound else -(10**lost)
    return sense.sign * math.floor(gain + _ROUNDING)


def has_words(text: str) -> bool:
    return _WORD.search(text) is not None


def quoted(text: str) -> str:
    """Output as an error message shows it, with the middle of a long line left out."""
    shortener = reprlib.Repr()
    shortener.maxstring = 60
    return shortener.repr(text.strip())
