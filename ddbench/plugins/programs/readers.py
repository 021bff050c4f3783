"""Put together the solutions that a program prints, each of which may be spread over many lines."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from ddbench.core.errors import ProgramError
from ddbench.core.sense import Sense
from ddbench.plugins.programs.answer import Answer, quoted

# NumPy prints vertex 3 as 3.000e+00, and R prints vertex 100000 as 1e+05.
# The dash in 1-3 is a separator, not a sign.
_NUMBER = re.compile(r"(?:(?<!\d)-)?\d+(?:\.\d+)?(?:[eE][+-]\d+)?")
# A name with its number, such as v3 or x[3], is not a word.
_WORD = re.compile(r"(?<!\w)[^\W\d]+(?![\w\[(])")
_ENTRY = re.compile(r"[^\s,;\[\](){}]+")
_TOLERANCE = 1e-4  # a MIP solver may print 1 as 0.99999
_LEFT_OUT = re.compile(r"\d[\s,]*(?:\.\.\.?|…)[\s,]*\d")  # as NumPy prints a long array
_SEVERAL_LINES = (
    "several lines match the solution pattern, and it is unclear whether they are one set; above "
    "[patterns] in its solver file, add join_lines = true if they are, join_lines = false if each "
    "line is a whole set, or vector = true for a 0/1 vector"
)


class VectorAnswer(Answer):
    """A 0/1 vector has an entry for every vertex, so its length shows where it ends."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._entries: list[int] = []

    def _read_solutions(self, line: str, *, cut_off: bool) -> None:
        line = self._without_comment(line)
        matches = self._matches("solution", line)
        if not matches and self._entries:
            matches = self._matches("continuation", line)
        for match in matches:
            try:
                self._entries += _bits(match[1] or "")
            except ValueError:
                raise ProgramError(
                    f"its vector has {quoted(match[1])}, which is not all 0 and 1; make the "
                    "pattern catch the entries alone, or leave out vector = true"
                ) from None
        if len(self._entries) >= self._graph.n:
            self._finish()

    def _finish(self) -> None:
        entries, self._entries = self._entries, []
        if len(entries) == self._graph.n:
            self._report([v for v, entry in enumerate(entries) if entry])
        elif entries:
            raise ProgramError(
                f"its vector has {len(entries):,} entries, but the graph has {self._graph.n:,} "
                "vertices; make the solution pattern match all of the vector and nothing else"
            )


class ListAnswer(Answer):
    """A list of vertices does not show where it ends, so the solver file must."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._join_lines, self._first_vertex = self._solver.join_lines, self._solver.first_vertex
        self._delimited = "set_start" in self._patterns or "set_end" in self._patterns
        self._joined = bool(self._join_lines) or self._delimited
        self._spread = self._joined or "continuation" in self._patterns
        self._is_guessing = self._join_lines is None and not self._delimited
        self._last: list[int] = []
        self._is_open = False  # further lines may add to the last list
        self._has_grown = False  # since `report_so_far` looked at it
        self._is_partial = False  # it was then no cover yet
        self._after_set_line = False
        self._latest: list[list[int]] = []  # the last two lists that differ and are not empty
        self._unread: list[int] = []  # the numbers that come next after the last list

    def _read_solutions(self, line: str, *, cut_off: bool) -> None:
        if self._matches("set_start", line):
            self._begin()
        text = self._without_comment(line)
        if not line.strip():
            self._after_set_line = False
        elif text.strip() and (self._is_open or "set_start" not in self._patterns):
            self._read_vertices(text, cut_off=cut_off)
        if self._matches("set_end", line):
            self._finish()

    def _finish(self) -> None:
        if self._is_open:
            self._report_last()
        self._is_open = self._has_grown = self._after_set_line = False

    def report_so_far(self) -> None:
        # A part of an independent set or a clique is one too, but a part of a cover need not be.
        if self._has_grown:
            self._has_grown = False
            self._is_partial = self._sense is Sense.MIN and not self._is_valid(self._last)
            if not self._is_partial:
                self._report_last()

    def require_whole(self) -> None:
        if self._size == self._shown:  # a size that the program states settles any doubt
            return
        if self._is_guessing and len(self._latest) == 2 and self._may_be_one(*self._latest):
            raise ProgramError(_SEVERAL_LINES)
        if self._join_lines is not False and self._may_be_one(self._last, self._unread):
            numbers = " ".join(str(v + self._first_vertex) for v in self._unread)
            raise ProgramError(
                f"its set seems to go on with {quoted(numbers)}, which was not read; in its "
                "solver file, add a continuation pattern for that line, or join_lines = true "
                "with a solution pattern that matches every part, or join_lines = false if the "
                "numbers are no part of the set"
            )

    def _may_be_one(self, some: list[int], others: list[int]) -> bool:
        """Whether both may be parts of one set, which is never so if either is maximal."""
        if not others or self._sense is Sense.MIN:
            return False
        joined = some + others
        return (len(joined) == 2 and self._as_printed(joined) == {0, 1}) or self._is_valid(joined)

    def _as_printed(self, vertices: list[int]) -> set[int]:
        return {v + self._first_vertex for v in vertices}

    def _report_last(self) -> None:
        if self._joined and not self._delimited and len(set(self._last)) < len(self._last):
            advice = (
                "if it prints a 0/1 vector, add vector = true"
                if self._as_printed(self._last) <= {0, 1}
                else "if it prints several sets, add a set_start or set_end pattern"
            )
            raise ProgramError(
                "its lines were joined into one set, but they repeat a vertex; "
                f"{advice} to its solver file"
            )
        self._report(self._last)

    def _begin(self) -> None:
        if self._is_partial and self._is_guessing and not self._spread:
            raise ProgramError(_SEVERAL_LINES)
        self._finish()
        self._last, self._unread, self._is_open = [], [], True

    def _read_vertices(self, line: str, *, cut_off: bool) -> None:
        matches = self._matches("solution", line)
        if matches and not (self._joined and self._is_open):
            self._begin()
        elif not matches and self._after_set_line:
            matches = self._matches("continuation", line)
        self._after_set_line = bool(matches)
        if not matches:
            return self._note_unread(line)
        found = [v for match in matches[: None if self._spread else 1] for v in self._listed(match)]
        self._last += found
        self._has_grown = True
        if self._is_guessing and found == self._last and found not in ([], *self._latest[-1:]):
            self._latest = [*self._latest[-1:], self._last]
        if cut_off and found and not self._is_valid(self._last):
            self._last.pop()
        if not self._spread:
            self._note_unread(line[matches[0].end() :])
            self.report_so_far()

    def _listed(self, match: re.Match[str]) -> list[int]:
        text = match[1] or ""
        if _LEFT_OUT.search(text):
            raise ProgramError(f"its set {quoted(text)} is abridged; make it print every vertex")
        numbers = _whole_numbers(text)
        if numbers is None:
            raise ProgramError(
                f"a pattern caught {quoted(text)}, where not every number is whole; "
                "make its group catch the vertices alone, or add a comment pattern"
            )
        vertices = [number - self._first_vertex for number in numbers]
        # A pattern that is nothing but its group would also take the numbers out of a sentence.
        context = match.string if self._spread and match[0].strip() == text.strip() else text
        # Words may stand between the vertices of a one-line set, so only a bad set is doubted.
        if vertices and _WORD.search(context) and (self._spread or not self._is_valid(vertices)):
            raise ProgramError(
                f"a pattern took numbers from among the words of {quoted(match.string)}; "
                "make it match the vertices alone, or add a comment pattern"
            )
        return vertices

    def _note_unread(self, text: str) -> None:
        if self._is_open and not self._unread:
            numbers = _whole_numbers(text) or []
            if len(numbers) > bool(_WORD.search(text)):  # "nodes 7" counts, but "more: 7 9" lists
                self._unread = [number - self._first_vertex for number in numbers]


def _bits(text: str) -> Iterator[int]:
    """The entries of a 0/1 vector, with or without separators. Any other raises ValueError."""
    for entry in _ENTRY.findall(text.lower().replace("true", "1").replace("false", "0")):
        if not entry.strip("01"):
            yield from map(int, entry)
        else:
            yield [abs(float(entry) - bit) < _TOLERANCE for bit in (0, 1)].index(True)


def _whole_numbers(text: str) -> list[int] | None:
    """Every number in the text, or None if one of them is not whole."""
    numbers = list(map(float, _NUMBER.findall(text)))
    return list(map(int, numbers)) if all(map(float.is_integer, numbers)) else None
