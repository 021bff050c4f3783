"""Read a program's output: its sets, the size that it claims, its bound, and whether it is done."""

from __future__ import annotations

import re
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError, WrongAnswerError
from ddbench.core.interface import Run
from ddbench.plugins.programs.covers import CoverReader
from ddbench.plugins.programs.numbers import counter_value, quoted
from ddbench.plugins.programs.proofs import is_denied, require_no_larger_set
from ddbench.plugins.programs.sets import SetReader
from ddbench.plugins.programs.values import stated_value
from ddbench.plugins.programs.vectors import VectorReader

if TYPE_CHECKING:
    from ddbench.core.graph import Graph
    from ddbench.plugins.programs.solver import ExternalSolver

_CLAIMS = ("size", "bound", "optimal", "not_optimal")
_COLOUR = re.compile(r"\x1b\[[\d;]*[mK]")
_LINES_KEPT = 20  # the answer is near the end, and examining it is on the solver's clock


class Answer:
    """Reports to the run what each line says, and accepts a proof only if the whole is clear.

    It goes by the program's own sizes and never by the run's, which may come from a starting set.
    If there is an `output` file, sets are read from it alone, once the program has ended. On a
    weighted graph, every size here is a weight.
    """

    def __init__(self, solver: ExternalSolver, graph: Graph, run: Run, output: Path | None) -> None:
        patterns, notation = {key: re.compile(t) for key, t in solver.patterns}, solver.notation
        self.sets: SetReader | VectorReader
        if notation.vector:
            self.sets = VectorReader(patterns, notation, graph, run)
        else:
            reader = CoverReader if notation.cover else SetReader
            self.sets = reader(patterns, solver.join_lines, notation, graph, run)
        self._claims = {key: patterns[key] for key in _CLAIMS if key in patterns}
        self._counters = {name: re.compile(text) for name, text in solver.counters}
        self._run, self._output = run, output
        self._total, self._is_cover = graph.weight_of(range(graph.n)), notation.cover
        self._graph, self._notation = graph, notation
        self._last_lines: deque[str] = deque(maxlen=_LINES_KEPT)
        self._size: int | None = None
        self._said: set[str] = set()  # "optimal" and "not_optimal", if a line matched them

    def read(self, line: str, cut_off: bool = False) -> None:
        """Read one printed line. If it was `cut_off`, its last number may lack some digits."""
        line = _COLOUR.sub("", line)
        if self._output is None:
            self.sets.read(line, cut_off)
        self._read_claims(line, cut_off)

    def break_off(self, last_line: str) -> None:
        """Keep what a program wrote before it was stopped or failed. It has proved nothing."""
        with suppress(ProgramError):  # half a line need not make sense
            self.read(last_line, cut_off=True)
        self._read_output_file(cut_off=True)
        self.sets.report()

    def finish(self, last_line: str) -> None:
        """Read the rest of what a program wrote that ended with no failure."""
        if last_line:
            self.read(last_line)
        self._read_output_file(cut_off=False)
        self.sets.finish()

    def conclude(self) -> None:
        """Judge the finished output of a program that ended in time."""
        shown, claimed = self.sets.largest, self._size
        if shown is None and self._output is not None and not self._output.exists():
            raise ProgramError("it wrote nothing to its {output} file")
        if shown is None and claimed is None:
            raise ProgramError("no line of its output matches the solution or size pattern")
        optimal = self._said == {"optimal"}
        self.require_clear(optimal)
        if shown is not None and claimed is not None and shown < claimed:
            if self._is_cover:
                sizes = f"a cover of {self._total - claimed} but lists {self._total - shown}"
                raise WrongAnswerError(f"it claims {sizes}")
            raise WrongAnswerError(f"it claims a set of {claimed} but lists only {shown}")
        best = max(shown or 0, claimed or 0)
        if optimal or self._run.bound == best:
            require_no_larger_set(self._last_lines, best, self._notation, self._graph)
        if optimal:
            self._run.report_bound(best)

    def require_clear(self, claims_proof: bool = False) -> None:
        if self._size != self.sets.largest:  # a size that the program states settles any doubt
            self.sets.require_clear(claims_proof)

    def _read_output_file(self, cut_off: bool) -> None:
        if self._output is None or not self._output.is_file():
            return
        *lines, last = self._output.read_text("utf-8-sig", "replace").split("\n")
        for line in lines:
            self.sets.read(line)
            self._read_claims(line, False)
        if last:
            with suppress(*[ProgramError] * cut_off):
                self.sets.read(last, cut_off)
                self._read_claims(last, cut_off)

    def _read_claims(self, line: str, cut_off: bool) -> None:
        if not line:
            return
        self._last_lines.append(line)
        for key, pattern in self._claims.items():
            if not (match := pattern.search(line)) or (key == "optimal" and is_denied(match)):
                continue
            if key in ("optimal", "not_optimal"):
                self._said.add(key)
            # A set's size that lacks digits is still true, but a bound or a cover's size is not.
            elif (key == "size" and not self._is_cover) or not _is_cut(match, cut_off):
                self._report_number(key, match[1] or "")
        for name, pattern in self._counters.items():
            if (match := pattern.search(line)) and not _is_cut(match, cut_off):
                self._run.stats[name] = counter_value(match[1] or "")

    def _report_number(self, key: str, text: str) -> None:
        cover_of, weighted = self._total if self._is_cover else None, self._graph.weighted
        try:
            value = stated_value(
                text, is_bound=key == "bound", cover_of=cover_of, weighted=weighted
            )
        except ValueError:
            caught = quoted(text)
            raise ProgramError(f"the {key} pattern caught {caught}, which is no number") from None
        if value is not None and key == "bound":
            self._run.report_bound(value)
        elif value is not None:
            self._size = max(self._size or 0, value)
            self._run.report_size(value)


def _is_cut(match: re.Match[str], cut_off: bool) -> bool:
    return cut_off and match.end(1) == len(match.string)
