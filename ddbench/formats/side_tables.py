"""The rows of a file of weights or of a solution, which may be a vector that a program printed."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Hashable, Sequence

from ddbench.formats import npy
from ddbench.formats.building.named import WHOLE_NUMBER
from ddbench.formats.foreign import refuse_foreign
from ddbench.formats.problems import FileError
from ddbench.formats.text.cells import Cell, in_quotes
from ddbench.formats.text.encoding import decoded
from ddbench.formats.text.table import Table, read_grid, read_table

# What programs print around a vector, and what is put in its place.
_DECORATIONS = {
    r"(?m)^ *(\w+ =|\d+.\d+ \w+ (\w+ vector|array)|Columns? 1( (through|and) \d+)?:?) *$": "",
    r"(?<!\n)\n++ *+(Columns? \d+( (through|and) \d+)?:?\s+|\[(?!1\])\d+\] (?=.))": " ",  # wrapped
    r"(?m)^ *(\[(1|\d+,)\] (?=.)|(\[,\d\] *)+$|\[\[1\]\]$(?=\n\[1\] )|\w+\(0\)$)": "",  # R
    r"(?s)\A(.*)\n(Name: [^\n]*)?dtype: \w+\s*\Z": r'"" x\n\1',  # a Series gets a header
    r"np\.\w+\(([^()]*)\)|,\s+dtype=[\w.'<]+": r"\1",
}
_PLAIN = re.compile(r"[\d\s.,;]*")
_LIST = re.compile(r"(?m)(?:^|[=:]|<-)[ \t]*(?:[\w.]*\(|[\[{])")
_TOKEN = re.compile(
    r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[#%].*|\([-\d, ]+\)|\b[\w.]+\(|[][{}(),;:\n]"""
)


class Names:
    """The labels of a graph, as a file spells them. A range of numbers is not written out."""

    def __init__(self, labels: Sequence[Hashable]) -> None:
        self.labels, self._range = labels, labels if isinstance(labels, range) else range(0)
        self.texts = set() if self._range else set(map(str, labels))

    def __contains__(self, text: str) -> bool:
        return text in self.texts or bool(WHOLE_NUMBER.fullmatch(text) and int(text) in self._range)

    def spelled(self, text: str) -> str:
        """NumPy and pandas write a vertex as a float if it shares an array with weights."""
        if text in self or (whole := Cell(text := text.removesuffix(":")).whole) is None:
            return text
        return str(whole)


def side_text(data: bytes) -> str:
    """An accent can be stored in two ways, which become one."""
    if data.startswith(npy.MAGIC):
        return json.dumps(npy.load_array(data).squeeze().astype(str).tolist())
    refuse_foreign(data)
    try:
        return unicodedata.normalize("NFC", decoded(data).decode())
    except FileError:
        raise FileError("is not a text file or a NumPy array; save it as CSV") from None


def side_table(text: str, names: Names, separator: str | None = None) -> Table:
    """The graph's names are never taken for comments, brackets or several cells."""
    if _PLAIN.fullmatch(text):  # as most long files are
        return read_table(text.encode(), separator)
    if re.fullmatch(r"\[[\d\s.,]*\]\s*", text):
        return read_table(text.encode().translate(bytes.maketrans(b"[],\n", b"    ")), " ")
    for pattern, replacement in _DECORATIONS.items():
        text = re.sub(pattern, replacement, text)
    odd = "".join(name for name in names.texts if not name.isalnum())
    if "c" not in names:
        text = re.sub(r"(?m)^c([ \t].*)?$", "", text)
    if odd:
        text = "\n".join(_with_whole_name(line, names) for line in text.split("\n"))
    if _LIST.search(text) and (text.lstrip()[0] in "[{" or "(" not in odd):
        text, separator = _unbracketed(text, names), " "
    return read_grid(text.encode(), separator, tags="#" in odd or "%" in odd).trimmed()


def _with_whole_name(line: str, names: Names) -> str:
    """Quote a name that stands alone, or one with spaces that a value follows."""
    *words, last = line.split(" ")
    name = " ".join(filter(None, words))
    if line not in names and " " in name and name in names:
        return f"{in_quotes(name)} {last}"
    return in_quotes(line) if line in names else line


def _unbracketed(text: str, names: Names) -> str:
    """Each list becomes a row, and so does each entry of a dict."""
    commas: list[str] = []  # what a comma becomes within each open bracket

    def plain(match: re.Match[str]) -> str:
        token = match[0]
        if token[0] == "(" and len(token) > 1:
            return in_quotes(token) if token in names else token[1:-1].replace(",", " ") + "\n"
        if token[0] not in "#%" and token[-1] in "([{":
            commas.append(" ")
            return "\n" if commas[-2:-1] == [" "] else " "  # a list in a list is a row of its own
        if not commas or token[0] in "#%":
            return token
        if token[0] in "\"'":
            return in_quotes(json.loads(token) if token[0] == '"' else token[1:-1])
        if token in ")]}":
            commas.pop()
            return "\n"
        commas[-1] = "\n" if token == ":" else commas[-1]
        return commas[-1] if token == "," else " "

    try:
        text = _TOKEN.sub(plain, text)
    except ValueError as error:
        raise FileError(f"a name in quotes is damaged ({error})") from None
    if commas:
        raise FileError("a bracket is never closed, so the file seems to be cut short")
    return text
