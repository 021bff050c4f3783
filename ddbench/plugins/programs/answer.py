"""Read a program's output: its solutions, the size that it claims, its bound, and its proof."""

from __future__ import annotations

import re
from collections import deque
from pathlib import Path
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError, WrongAnswerError
from ddbench.core.interface import Run
from ddbench.core.sense import Sense
from ddbench.plugins.programs.numbers import counter_value, number_lists, quoted, stated_value
from ddbench.plugins.programs.readers import ListReader, VectorReader
from ddbench.problems import noun_of

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.plugins.programs.solver import ExternalSolver

_CLAIMS = ("size", "bound", "optimal", "not_optimal")
_COLOUR = re.compile(r"\x1b\[[\d;]*[mK]")
_DENIAL = re.compile(
    r"""(?ix) (?:\b(?:not|no|non)[\ _-](?:(?:yet|proven|proved|provably)[\ _])*|\b(?:sub|non)-?)
    optim\w* | optim\w* ["']? (?:\s*[:=]\s*(?:false|no)\b | \ not\ (?:proven|proved|guaranteed))"""
)
_LINES_KEPT = 20  # the answer is near the end, and examining it is on the solver's clock


class Answer:
    """Reports to the run what each line says, and accepts a proof only if the whole is clear.

    It goes by the program's own sizes and never by the run's, which may come from a starting set.
    If there is an `output` file, solutions are read from it alone, once the program has ended. On a
    weighted graph, every size here is a weight.
    """

    def __init__(self, solver: ExternalSolver, graph: Graph, run: Run, output: Path | None) -> None:
        self.reader = (VectorReader if solver.notation.vector else ListReader)(solver, graph, run)
        self._claims = {key: re.compile(text) for key, text in solver.patterns if key in _CLAIMS}
        self._counters = {name: re.compile(text) for name, text in solver.counters}
        self._solver, self._graph, self._run, self._output = solver, graph, run, output
        self._sense, self._noun = run.goal.sense, noun_of(solver.problem)
        self._last_lines: deque[str] = deque(maxlen=_LINES_KEPT)
        self._size: int | None = None
        self._said: set[str] = set()  # "optimal" and "not_optimal", if a line matched them

    def read(self, line: str, *, cut_off: bool = False, from_file: bool = False) -> None:
        """Read one line. If it was `cut_off`, its last number may lack some digits."""
        line = _COLOUR.sub("", line)
        if from_file or self._output is None:
            self.reader.read(line, cut_off=cut_off)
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
            self.reader.report_so_far()
        else:
            self.reader.finish()

    def require_whole(self) -> None:
        if self._size != self.reader.best:  # a size that the program states settles any doubt
            self.reader.require_whole()

    def conclude(self) -> None:
        """Judge the finished output of a program that ended in time."""
        shown, claimed = self.reader.best, self._size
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

    def _require_none_better(self, best: int) -> None:
        """Refuse a proof if the last lines hold a better solution, which the patterns missed."""
        for line in self._last_lines:
            for numbers in number_lists(line):
                vertices = self._solver.notation.vertices(numbers, self._graph.n)
                if vertices is None:
                    continue
                value = self._run.goal.value(vertices)
                if self._sense.is_better(value, best) and self.reader.is_valid(vertices):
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
        for key, pattern in self._claims.items():
            if not (match := pattern.search(line)) or (key == "optimal" and _is_denied(match)):
                continue
            if key in ("optimal", "not_optimal"):
                self._said.add(key)
            # A set's size that lacks digits is still true, but a bound or a cover's size is not.
            elif is_whole(match) or (key == "size" and self._sense is Sense.MAX):
                self._report_number(key, match[1] or "")
        for name, pattern in self._counters.items():
            if (match := pattern.search(line)) and is_whole(match):
                self._run.stats[name] = counter_value(match[1] or "")

    def _report_number(self, key: str, text: str) -> None:
        try:
            value = stated_value(
                text, self._sense, is_bound=key == "bound", weighted=self._graph.weighted
            )
        except (ValueError, ArithmeticError):
            caught = quoted(text)
            raise ProgramError(f"the {key} pattern caught {caught}, which is no number") from None
        if value is None:
            return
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
