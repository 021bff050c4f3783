"""Put together the solutions that a program prints, each of which may be spread over many lines."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError
from ddbench.core.interface import Run
from ddbench.core.sense import Sense
from ddbench.plugins.programs.numbers import bits, has_words, quoted, whole_numbers
from ddbench.problems import problem_named

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.plugins.programs.solver import ExternalSolver

_LEFT_OUT = re.compile(r"\d[\s,]*(?:\.\.\.?|…)[\s,]*\d")  # as NumPy prints a long array
_SEVERAL_LINES = (
    "several lines match the solution pattern, and it is unclear whether they are one set; above "
    "[patterns] in its solver file, add join_lines = true if they are, join_lines = false if each "
    "line is a whole set, or vector = true for a 0/1 vector"
)


class Reader(ABC):
    """Reads lines by a solver file's patterns, and reports each solution to the run."""

    def __init__(self, solver: ExternalSolver, graph: Graph, run: Run) -> None:
        self.best: int | None = None  # the value of the best solution, once there is one
        self._patterns = {key: re.compile(text) for key, text in solver.patterns}
        self._problem = problem_named(solver.problem)
        self._first_vertex = solver.notation.first_vertex
        self._graph, self._run = graph, run

    @abstractmethod
    def read(self, line: str, *, cut_off: bool) -> None:
        """Read one line. If it was `cut_off`, its last number may lack some digits."""

    @abstractmethod
    def finish(self) -> None:
        """Take the solution that is being printed as complete."""

    def report_so_far(self) -> None:  # noqa: B027
        """Report the solution that is being printed, if it is one as far as it goes."""

    def require_whole(self) -> None:  # noqa: B027
        """Raise ProgramError if only a part of the last solution may have been read."""

    def is_valid(self, vertices: list[int]) -> bool:
        return self._problem.fault(self._graph, vertices) is None

    def _report(self, vertices: list[int]) -> None:
        value = self._run.goal.value(vertices)
        if self.best is None or self._problem.sense.is_better(value, self.best):
            self.best = value
            self._run.report_solution(vertices)

    def _matches(self, key: str, line: str) -> list[re.Match[str]]:
        return list(self._patterns[key].finditer(line)) if key in self._patterns else []

    def _without_comment(self, line: str) -> str:
        return line[: comments[0].start()] if (comments := self._matches("comment", line)) else line


class VectorReader(Reader):
    """A 0/1 vector has an entry for every vertex, so its length shows where it ends."""

    def __init__(self, solver: ExternalSolver, graph: Graph, run: Run) -> None:
        super().__init__(solver, graph, run)
        self._entries: list[int] = []

    def read(self, line: str, *, cut_off: bool) -> None:
        line = self._without_comment(line)
        matches = self._matches("solution", line)
        if not matches and self._entries:
            matches = self._matches("continuation", line)
        for match in matches:
            if (entries := bits(match[1] or "")) is None:
                raise ProgramError(
                    f"its vector has {quoted(match[1])}, which is not all 0 and 1; make the "
                    "pattern catch the entries alone, or leave out vector = true"
                )
            self._entries += entries
        if len(self._entries) >= self._graph.n:
            self.finish()

    def finish(self) -> None:
        entries, self._entries = self._entries, []
        if len(entries) == self._graph.n:
            self._report([v for v, entry in enumerate(entries) if entry])
        elif entries:
            raise ProgramError(
                f"its vector has {len(entries):,} entries, but the graph has {self._graph.n:,} "
                "vertices; make the solution pattern match all of the vector and nothing else"
            )


class ListReader(Reader):
    """A list of vertices does not show where it ends, so the solver file must."""

    def __init__(self, solver: ExternalSolver, graph: Graph, run: Run) -> None:
        super().__init__(solver, graph, run)
        self._join_lines = solver.join_lines
        self._delimited = "set_start" in self._patterns or "set_end" in self._patterns
        self._joined = bool(solver.join_lines) or self._delimited
        self._spread = self._joined or "continuation" in self._patterns
        self._is_guessing = solver.join_lines is None and not self._delimited
        self._last: list[int] = []
        self._is_open = False  # further lines may add to the last list
        self._has_grown = False  # since `report_so_far` looked at it
        self._is_partial = False  # it was then no cover yet
        self._after_set_line = False
        self._latest: list[list[int]] = []  # the last two lists that differ and are not empty
        self._unread: list[int] = []  # the numbers that come next after the last list

    def read(self, line: str, *, cut_off: bool) -> None:
        if self._matches("set_start", line):
            self._begin()
        text = self._without_comment(line)
        if not line.strip():
            self._after_set_line = False
        elif text.strip() and (self._is_open or "set_start" not in self._patterns):
            self._read_vertices(text, cut_off=cut_off)
        if self._matches("set_end", line):
            self.finish()

    def finish(self) -> None:
        if self._is_open:
            self._report_last()
        self._is_open = self._has_grown = self._after_set_line = False

    def report_so_far(self) -> None:
        # A part of an independent set or a clique is one too, but a part of a cover need not be.
        if self._has_grown:
            self._has_grown = False
            self._is_partial = self._problem.sense is Sense.MIN and not self.is_valid(self._last)
            if not self._is_partial:
                self._report_last()

    def require_whole(self) -> None:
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
        if not others or self._problem.sense is Sense.MIN:
            return False
        joined = some + others
        return (len(joined) == 2 and self._as_printed(joined) == {0, 1}) or self.is_valid(joined)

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
        self.finish()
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
        if cut_off and found and not self.is_valid(self._last):
            self._last.pop()
        if not self._spread:
            self._note_unread(line[matches[0].end() :])
            self.report_so_far()

    def _listed(self, match: re.Match[str]) -> list[int]:
        text = match[1] or ""
        if _LEFT_OUT.search(text):
            raise ProgramError(f"its set {quoted(text)} is abridged; make it print every vertex")
        numbers = whole_numbers(text)
        if numbers is None:
            raise ProgramError(
                f"a pattern caught {quoted(text)}, where not every number is whole; "
                "make its group catch the vertices alone, or add a comment pattern"
            )
        vertices = [number - self._first_vertex for number in numbers]
        # A pattern that is nothing but its group would also take the numbers out of a sentence.
        context = match.string if self._spread and match[0].strip() == text.strip() else text
        # Words may stand between the vertices of a one-line set, so only a bad set is doubted.
        if vertices and has_words(context) and (self._spread or not self.is_valid(vertices)):
            raise ProgramError(
                f"a pattern took numbers from among the words of {quoted(match.string)}; "
                "make it match the vertices alone, or add a comment pattern"
            )
        return vertices

    def _note_unread(self, text: str) -> None:
        if self._is_open and not self._unread:
            numbers = whole_numbers(text) or []
            if len(numbers) > has_words(text):  # "nodes 7" is a counter, but "more: 7 9" may not be
                self._unread = [number - self._first_vertex for number in numbers]
