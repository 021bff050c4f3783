"""Put together the sets that a program prints, each of which may be spread over many lines."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError
from ddbench.core.interface import Run
from ddbench.plugins.programs.ambiguity import Ambiguity
from ddbench.plugins.programs.numbers import has_words, quoted, whole_numbers
from ddbench.plugins.programs.values import value_of
from ddbench.problems.misreadings import Notation

if TYPE_CHECKING:
    from ddbench.core.graph import Graph

_LEFT_OUT = re.compile(r"\d[\s,]*(?:\.\.\.?|…)[\s,]*\d")  # as NumPy prints a long array


class SetReader:
    """Reads lines of output by a solver file's patterns, and reports each set to the run."""

    def __init__(
        self,
        patterns: Mapping[str, re.Pattern[str]],
        join_lines: bool | None,
        notation: Notation,
        graph: Graph,
        run: Run,
    ) -> None:
        self.largest: int | None = None  # the value of the best set, once there is one
        self._patterns, self._notation = patterns, notation
        self._graph, self._run = graph, run
        self._delimited = "set_start" in patterns or "set_end" in patterns
        self._joined = bool(join_lines) or self._delimited
        self._spread = self._joined or "continuation" in patterns
        self._ambiguity = Ambiguity(graph, join_lines is None and not self._delimited)
        self._watch_other_lines = join_lines is not False or self._spread
        self._current: list[int] | None = None  # the set that further lines would add to
        self._after_set_line = False

    def read(self, line: str, cut_off: bool = False) -> None:
        """Read one line. If it was `cut_off`, its last number may lack some digits."""
        if self._matches("set_start", line):
            self._begin_set()
        text = line
        if comment := self._matches("comment", line):
            text = line[: comment.start()]
        if text.strip():
            self._read_vertices(text, cut_off)
        elif not comment:
            self._after_set_line = False
        if self._matches("set_end", line):
            self.report()
            self._current, self._after_set_line = None, False

    def report(self) -> None:
        """Report the latest set as far as it goes. Part of an independent set is one too."""
        if (vertices := self._current) is None:
            return
        value = value_of(self._graph, vertices)
        if self.largest is not None and value <= self.largest:
            return
        self._require_no_repeat(vertices)
        self.largest = value
        self._run.report_set(vertices)

    def finish(self) -> None:
        """Take the output as complete."""
        self.report()

    def require_clear(self, claims_proof: bool) -> None:
        """Raise ProgramError if the output may hold a larger set than the one that was read."""
        if claims_proof and "set_end" in self._patterns and self._current:
            raise ProgramError("its last set may be incomplete: no line after it matches set_end")
        self._ambiguity.require_none(claims_proof)

    def _require_no_repeat(self, vertices: list[int]) -> None:
        if self._joined and not self._delimited and len(set(vertices)) < len(vertices):
            printed = {v + self._notation.first_vertex for v in vertices}
            advice = (
                "if it prints a 0/1 vector, add vector = true"
                if printed <= {0, 1}
                else "if it prints several sets, add a set_start or set_end pattern"
            )
            raise ProgramError(
                "its lines were joined into one set, but they repeat a vertex; "
                f"{advice} to its solver file"
            )

    def _is_plausible(self, vertices: list[int]) -> bool:
        """Whether these vertices may be the start of an answer."""
        return self._graph.is_independent(vertices)

    def _matches(self, key: str, line: str) -> re.Match[str] | None:
        return self._patterns[key].search(line) if key in self._patterns else None

    def _begin_set(self) -> list[int]:
        self.report()
        self._current = []
        self._ambiguity.note_set(self._current)
        return self._current

    def _read_vertices(self, line: str, cut_off: bool) -> None:
        vertices, key = self._current, "solution"
        if vertices is None and "set_start" in self._patterns:
            return
        match = self._matches(key, line)
        if match and (vertices is None or not self._joined):
            vertices = self._begin_set()
        elif not match and self._after_set_line:
            match = self._matches(key := "continuation", line)
        self._after_set_line = match is not None
        if match and vertices is not None:
            self._add(vertices, key, match, cut_off)
        elif vertices is not None:
            self._note_unread(line)

    def _add(self, vertices: list[int], key: str, match: re.Match[str], cut_off: bool) -> None:
        line, found = match.string, []
        for each in match.re.finditer(line) if self._spread else [match]:
            found += self._vertices(key, each)
        vertices += found
        if cut_off and found and not self._is_plausible(vertices):
            vertices.pop()
        if not self._spread:
            # Words may stand between the vertices of a one-line set, so only a bad set is doubted.
            if has_words(match[1] or "") and not self._is_plausible(vertices):
                self._current = None
                raise _words_error(key, line)
            self._note_unread(line[match.end() :])
            self.report()

    def _vertices(self, key: str, match: re.Match[str]) -> list[int]:
        text = match[1] or ""
        if _LEFT_OUT.search(text):
            raise ProgramError(f"its set {quoted(text)} is abridged; make it print every vertex")
        numbers = whole_numbers(text)
        if numbers is None:
            raise ProgramError(
                f"the {key} pattern caught {quoted(text)}, where not every number is whole; "
                "make its group catch the vertices alone, or add a comment pattern"
            )
        # A pattern that is nothing but its group would also take the numbers out of a sentence.
        context = match.string if match[0].strip() == text.strip() else text
        if self._spread and numbers and has_words(context):
            raise _words_error(key, match.string)
        return [number - self._notation.first_vertex for number in numbers]

    def _note_unread(self, text: str) -> None:
        if self._watch_other_lines:
            self._ambiguity.note_unread(text, self._notation.first_vertex)


def _words_error(key: str, line: str) -> ProgramError:
    return ProgramError(
        f"the {key} pattern took numbers from among the words of {quoted(line)}; "
        "make it match the vertices alone, or add a comment pattern"
    )
