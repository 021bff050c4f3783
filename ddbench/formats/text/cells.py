"""What one cell of a table means: a missing value, a number or a name."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from ddbench.formats.text.lines import MAX_DIGITS

# As pandas, R, NumPy, Julia, SQL and Excel write it. "Na" and "Nan" are names.
MISSING = re.compile(
    r"|NA|N/A|n/a|<NA>|-?(NaN|nan|NAN)|NULL|null|None|missing|\\N|#(N/A|[A-Z/0]+[!?])"
)
MISSING_VERTEX = (
    "a vertex is a missing value; delete the row, or pass --keep-na (keep_na=True in Python) "
    "if it is a name"
)
NUMBER = re.compile(r"(?ai)[-+]?((\d++[.,]?+\d*+|[.,]\d++)(e[-+]?\d{1,4})?|inf(inity)?)")


def in_quotes(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def may_be_grouped(text: str, separator: str) -> bool:
    """1,420 may be a fraction or over a thousand. So may 1.420 where semicolons separate cells."""
    mark = "[.,]" if separator == ";" else ","
    return bool(re.fullmatch(rf"-?[1-9]\d{{0,2}}{mark}\d{{3}}", text))


class Cell(NamedTuple):
    text: str  # without its padding and its quotes
    quoted: bool = False

    @classmethod
    @lru_cache(4096)  # each layout looks at the same first rows
    def of(cls, written: bytes) -> Cell:
        """An accent can be stored in two ways, which become one."""
        text = unicodedata.normalize("NFC", written.decode())
        if len(text) > 1 and text[0] == text[-1] == '"':
            return cls(text[1:-1].replace('""', '"').strip(), quoted=True)
        return cls(text)

    @property
    def is_missing(self) -> bool:
        """Blank, or a word such as NA. Quotes show such a word to be a name."""
        return not self.text if self.quoted else bool(MISSING.fullmatch(self.text))

    @property
    def number(self) -> Decimal | None:
        """The exact value of 4, 0.5, 0,5, 4E+00 or inf. A comma is always a decimal comma."""
        return Decimal(self.text.replace(",", ".")) if NUMBER.fullmatch(self.text) else None

    @property
    def whole(self) -> int | None:
        """The value, if it is a whole number, however it is spelled."""
        number = self.number
        is_small = number is not None and number.is_finite() and number.adjusted() < MAX_DIGITS
        return int(number) if number is not None and is_small and not number % 1 else None

    @property
    def is_word(self) -> bool:
        return not (self.is_missing or NUMBER.fullmatch(self.text))

    @property
    def title(self) -> str:
        """The text as the name of a column: "Node_ID" gives "nodeid"."""
        return re.sub(r"[\W_]", "", self.text.lower())
