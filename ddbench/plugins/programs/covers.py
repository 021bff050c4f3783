"""Read a vertex cover, whose complement is an independent set."""

from __future__ import annotations

from ddbench.core.errors import ProgramError, WrongAnswerError
from ddbench.plugins.programs.sets import SetReader
from ddbench.plugins.programs.values import value_of
from ddbench.problems.misreadings import is_cover, other_readings


class CoverReader(SetReader):
    """Reads lines as `SetReader` does, but part of a cover is no answer until it covers all."""

    _last_checked: tuple[list[int], int] | None = None  # a list, and its length at the time
    _invalid: list[int] | None = None
    _lists = 0

    def report(self) -> None:
        cover, last = self._current, self._last_checked
        if cover is None or (last and last[0] is cover and last[1] == len(cover)):
            return
        self._lists += not (last and last[0] is cover)
        self._last_checked = cover, len(cover)
        if is_cover(self._graph, cover):
            others = set(range(self._graph.n)).difference(cover)
            self._invalid = None if self._invalid is cover else self._invalid
            self.largest = max(self.largest or 0, value_of(self._graph, others))
            self._run.report_set(others)
        elif self._invalid is None:
            self._invalid = cover

    def finish(self) -> None:
        self.report()
        if self._invalid is None:
            return
        self._require_no_repeat(self._invalid)
        if self._lists > 1 and not self._spread:
            raise ProgramError(
                "several lines match the solution pattern, and not each is a vertex cover; if "
                "they are one cover, add join_lines = true above [patterns] in its solver file"
            )
        hint = other_readings(self._graph, self._invalid, self._notation)
        raise WrongAnswerError(f"the reported vertices are not a vertex cover of the graph{hint}")

    def require_clear(self, claims_proof: bool) -> None:
        """A cover that was read too short is either still a cover, or is refused by `finish`."""

    def _is_plausible(self, vertices: list[int]) -> bool:
        return len(set(vertices)) == len(vertices)
