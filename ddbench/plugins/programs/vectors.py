"""Read 0/1 vectors. Each has an entry for every vertex, so its length shows where it ends."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError, WrongAnswerError
from ddbench.core.interface import Run
from ddbench.plugins.programs.numbers import bits, quoted
from ddbench.plugins.programs.values import value_of
from ddbench.problems.misreadings import Notation, other_readings

if TYPE_CHECKING:
    from ddbench.core.graph import Graph


class VectorReader:
    """Collects entries from the lines that match, and reports each complete vector to the run."""

    def __init__(
        self, patterns: Mapping[str, re.Pattern[str]], notation: Notation, graph: Graph, run: Run
    ) -> None:
        self.largest: int | None = None  # the value of the best set, once there is one
        self._patterns, self._notation = patterns, notation
        self._graph, self._run = graph, run
        self._entries: list[int] = []

    def read(self, line: str, cut_off: bool = False) -> None:
        if "comment" in self._patterns and (comment := self._patterns["comment"].search(line)):
            line = line[: comment.start()]
        matches = list(self._patterns["solution"].finditer(line))
        if not matches and self._entries and "continuation" in self._patterns:
            matches = list(self._patterns["continuation"].finditer(line))
        for match in matches:
            if (entries := bits(match[1] or "")) is None:
                raise ProgramError(
                    f"its vector has {quoted(match[1])}, which is not all 0 and 1; make the "
                    "pattern catch the entries alone, or leave out vector = true"
                )
            self._entries += entries
        if len(self._entries) >= self._graph.n:
            self.finish()

    def report(self) -> None:
        """Nothing is waiting, because a vector is reported as soon as it is complete."""

    def finish(self) -> None:
        entries, self._entries = self._entries, []
        if not entries:
            return
        if len(entries) != self._graph.n:
            raise ProgramError(
                f"its vector has {len(entries):,} entries, but the graph has {self._graph.n:,} "
                "vertices; make the solution pattern match all of the vector and nothing else"
            )
        cover = self._notation.cover
        chosen = [v for v, entry in enumerate(entries) if entry != cover]
        if cover and not self._graph.is_independent(chosen):
            ones = [v for v, entry in enumerate(entries) if entry]
            hint = other_readings(self._graph, ones, self._notation)
            raise WrongAnswerError(f"its vector is not a vertex cover of the graph{hint}")
        self.largest = max(self.largest or 0, value_of(self._graph, chosen))
        self._run.report_set(chosen)

    def require_clear(self, claims_proof: bool) -> None:
        """A vector of the right length has only one meaning."""
