"""Read a program's output: its solutions, the size that it claims, its bound, and its proof."""

from __future__ import annotations

import math
import re
import reprlib
from abc import ABC, abstractmethod
from collections import deque
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError, WrongAnswerError
from ddbench.core.interface import Run
from ddbench.core.sense import Sense
from ddbench.problems import problem_named

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.plugins.programs.solver import ExternalSolver

_CLAIMS = ("size", "bound", "optimal", "not_optimal")
_COLOUR = re.compile(r"\x1b\[[\d;]*[mK]")
_DENIAL = re.compile(
    r"""(?ix) (?:\b(?:not|no|non)[\ _-](?:(?:yet|proven|proved|provably)[\ _])*|\b(?:sub|non)-?)
    optim\w* | optim\w* ["']? (?:\s*[:=]\s*(?:false|no)\b | \ not\ (?:proven|proved|guaranteed))"""
)
_LIST = re.compile(r"\d{1,9}(?:[\s,;]+\d{1,9})+")
_ROUNDING = Fraction(1, 10**6)  # solvers print 34 as 33.9999999
_LINES_KEPT = 20  # the answer is near the end, and examining it is on the solver's clock


class Answer(ABC):
    """Reports to the run what each line says, and accepts a proof only if the whole is clear.

    It goes by the program's own sizes and never by the run's, which may come from a starting set.
    If there is an `output` file, solutions are read from it alone, once the program has ended. On a
    weighted graph, every size here is a weight.
    """

    def __init__(self, solver: ExternalSolver, graph: Graph, run: Run, output: Path | None) -> None:
        self._patterns = {key: re.compile(text) for key, text in solver.patterns}
        self._counters = {name: re.compile(text) for name, text in solver.counters}
        self._solver, self._graph, self._run, self._output = solver, graph, run, output
        self._problem = problem_named(solver.problem)
        self._sense, self._noun = self._problem.sense, self._problem.noun
        self._last_lines: deque[str] = deque(maxlen=_LINES_KEPT)
        self._shown: int | None = None  # the value of the best solution that was listed
        self._size: int | None = None  # the best that was stated
        self._said: set[str] = set()  # "optimal" and "not_optimal", if a line matched them

    def read(self, line: str, *, cut_off: bool = False, from_file: bool = False) -> None:
        """Read one line. If it was `cut_off`, its last number may lack some digits."""
        line = _COLOUR.sub("", line)
        if from_file or self._output is None:
            self._read_solutions(line, cut_off=cut_off)
        if line:
            self._read_claims(line, cut_off=cut_off)

    def end(self, last_line: str, *, cut_off: bool) -> None:
        """Read what is left. A program that was stopped or failed may have been `cut_off`."""
        self._read_unfinished(last_line, cut_off=cut_off, from_file=False)
        if self._output is not None and self._output.is_file():
            *lines, last_line = self._output.read_text("utf-8-sig", "replace").split("\n")
            for line in lines:
                self.read(line, from_file=True)
            self._read_unfinished(last_line, cut_off=cut_off, from_file=True)
        if cut_off:
            self.report_so_far()
        else:
            self._finish()

    def report_so_far(self) -> None:  # noqa: B027
        """Report the solution that is being printed, if it is one as far as it goes."""

    def require_whole(self) -> None:  # noqa: B027
        """Raise ProgramError if only a part of the last solution may have been read."""

    def conclude(self) -> None:
        """Judge the finished output of a program that ended in time."""
        shown, claimed = self._shown, self._size
        if shown is None and self._output is not None and not self._output.exists():
            raise ProgramError("it wrote nothing to its {output} file")
        best = claimed if shown is None else shown
        if best is None:
            raise ProgramError("no line of its output matches the solution or size pattern")
        self.require_whole()
        if claimed is not None and self._sense.is_better(claimed, best):
            raise WrongAnswerError(f"it claims a {self._noun} of {claimed} but lists {best}")
        if self._said == {"optimal"} or self._run.bound == best:
            self._require_none_better(best)
            self._run.report_bound(best)

    @abstractmethod
    def _read_solutions(self, line: str, *, cut_off: bool) -> None: ...

    @abstractmethod
    def _finish(self) -> None:
        """Take the solution that is being printed as complete."""

    def _report(self, vertices: list[int]) -> None:
        value = self._run.goal.value(vertices)
        if self._shown is None or self._sense.is_better(value, self._shown):
            self._shown = value
            self._run.report_solution(vertices)

    def _is_valid(self, vertices: list[int]) -> bool:
        return self._problem.fault(self._graph, vertices) is None

    def _matches(self, key: str, line: str) -> list[re.Match[str]]:
        return list(self._patterns[key].finditer(line)) if key in self._patterns else []

    def _without_comment(self, line: str) -> str:
        return line[: comments[0].start()] if (comments := self._matches("comment", line)) else line

    def _require_none_better(self, best: int) -> None:
        """Refuse a proof if the last lines hold a better solution, which the patterns missed."""
        for line in self._last_lines:
            for row in _LIST.findall(line):
                numbers = list(map(int, re.findall(r"\d+", row)))
                vertices = self._solver.notation.vertices(numbers, self._graph.n)
                if vertices is None:
                    continue
                value = self._run.goal.value(vertices)
                if self._sense.is_better(value, best) and self._is_valid(vertices):
                    raise ProgramError(
                        f"its patterns give an optimum of {best}, but it printed a {self._noun} "
                        f"of {value} in {quoted(line)}; make the solution pattern match that too"
                    )

    def _read_unfinished(self, line: str, *, cut_off: bool, from_file: bool) -> None:
        try:
            if line:
                self.read(line, cut_off=cut_off, from_file=from_file)
        except ProgramError:
            if not cut_off:  # half a line need not make sense
                raise

    def _read_claims(self, line: str, *, cut_off: bool) -> None:
        def is_whole(match: re.Match[str]) -> bool:
            return not cut_off or match.end(1) < len(line)

        self._last_lines.append(line)
        for key in filter(self._patterns.__contains__, _CLAIMS):
            match = self._patterns[key].search(line)
            if not match or (key == "optimal" and _is_denied(match)):
                continue
            if key in ("optimal", "not_optimal"):
                self._said.add(key)
            # A set's size that lacks digits is still true, but a bound or a cover's size is not.
            elif is_whole(match) or (key == "size" and self._sense is Sense.MAX):
                self._report_number(key, match[1] or "")
        for name, pattern in self._counters.items():
            if (match := pattern.search(line)) and is_whole(match):
                self._run.stats[name] = _counter_value(match[1] or "")

    def _report_number(self, key: str, text: str) -> None:
        """A weight printed without its last digits, as 3.43832e+11, claims as little as it may."""
        try:
            if not math.isfinite(rough := float(text)):
                return
            printed, sign = Decimal(text), self._sense.sign
        except (ValueError, ArithmeticError):
            caught = quoted(text)
            raise ProgramError(f"the {key} pattern caught {caught}, which is no number") from None
        # A float has the same value as a tiny number, which as a fraction could take long to build.
        gain = sign * Fraction(printed if rough else 0)
        if self._graph.weighted and gain and (lost := int(printed.as_tuple().exponent)) > 0:
            gain += 10**lost if key == "bound" else -(10**lost)
        value = sign * math.floor(gain + _ROUNDING)
        if key == "bound":
            self._run.report_bound(value)
        elif self._size is None or self._sense.is_better(value, self._size):
            self._size = value
            self._run.report_size(value)


def _is_denied(claim: re.Match[str]) -> bool:
    """Whether the words that matched are only part of, say, `not optimal` or `optimal: false`."""
    return any(
        denial.start() < claim.end()
        and claim.start() < denial.end()
        and not (claim.start() <= denial.start() and denial.end() <= claim.end())
        for denial in _DENIAL.finditer(claim.string)
    )


def _counter_value(text: str) -> int | float | str:
    """A counter as a number if it is one, and otherwise as text."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text.strip()


def quoted(text: str) -> str:
    """Output as an error message shows it, with the middle of a long line left out."""
    shortener = reprlib.Repr()
    shortener.maxstring = 60
    return shortener.repr(text.strip())
