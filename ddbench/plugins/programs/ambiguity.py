"""Notice when a set was spread over lines in a way that the solver file does not describe.

Such a set is read too small. The graph usually shows it: the pieces of one set have no vertex in
common and no edge between them, which is never true of two different maximal sets. Only the end of
the output is examined, since that is where the answer is and this work is on the solver's clock.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError
from ddbench.plugins.programs.numbers import has_words, quoted, whole_numbers
from ddbench.plugins.programs.values import value_of

if TYPE_CHECKING:
    from ddbench.core.graph import Graph

_SETS_KEPT = 3


@dataclass
class _PrintedSet:
    vertices: list[int]
    unread: tuple[str, list[int]] | None = None  # the next text that looks like more vertices


class Ambiguity:
    """Collects the evidence. When `guessing`, each matching line is only assumed to be a set."""

    def __init__(self, graph: Graph, guessing: bool) -> None:
        self._graph, self._guessing = graph, guessing
        self._last: deque[_PrintedSet] = deque(maxlen=_SETS_KEPT)
        self._longest_earlier = self._best_earlier = 0

    def note_set(self, vertices: list[int]) -> None:
        """Note the start of a set. The caller goes on adding to the list."""
        if self._last and not (self._last[-1].vertices or self._last[-1].unread):
            self._last.pop()
        if self._last:
            earlier = self._last[-1].vertices
            self._longest_earlier = max(self._longest_earlier, len(earlier))
            self._best_earlier = max(self._best_earlier, self._value(earlier))
        self._last.append(_PrintedSet(vertices))

    def note_unread(self, text: str, first_vertex: int) -> None:
        """Note text that follows a set and that no pattern has taken vertices from."""
        if self._last[-1].unread is None:
            numbers = whole_numbers(text) or []
            if len(numbers) > has_words(text):  # "nodes 7" is a counter, but "more: 7 9" may not be
                self._last[-1].unread = text, [number - first_vertex for number in numbers]

    def require_none(self, claims_proof: bool) -> None:
        if self._guessing and self._may_be_one_set(claims_proof):
            raise ProgramError(
                "several lines match the solution pattern, and it is unclear whether they are one "
                "set; above [patterns] in its solver file, add join_lines = true if they are, "
                "join_lines = false if each line is a whole set, or vector = true for a 0/1 vector"
            )
        for printed in self._last:
            if printed.unread and self._fit_together(printed.vertices, printed.unread[1]):
                raise ProgramError(
                    f"its set seems to go on in {quoted(printed.unread[0])}, which was not read; "
                    "in its solver file, add a continuation pattern for that line, or join_lines = "
                    "true with a solution pattern that matches every part, or join_lines = false "
                    "if the text is no part of the set"
                )

    def _may_be_one_set(self, claims_proof: bool) -> bool:
        sets = [printed.vertices for printed in self._last if printed.vertices]
        if len(sets) < 2:
            return False
        if claims_proof and self._value(sets[-1]) < self._best_earlier:
            return True
        single = self._longest_earlier == len(sets[-1]) == 1
        if single and len({vertices[0] for vertices in sets}) > 1:
            return self._graph.density < 1  # in a complete graph, one vertex is a whole set
        # Growing sets are taken for improvements, unless that reading would refute a proof.
        return any(
            (claims_proof or self._value(later) <= self._value(earlier))
            and self._fit_together(earlier, later)
            for earlier, later in pairwise(sets)
        )

    def _fit_together(self, some: list[int], others: list[int]) -> bool:
        """Whether both may be parts of one set, which would change the answer."""
        final = self._value(self._last[-1].vertices)
        if final >= max(self._best_earlier, self._value(some + others)):
            return False
        return set(some).isdisjoint(others) and self._graph.is_independent(some + others)

    def _value(self, vertices: list[int]) -> int:
        return value_of(self._graph, vertices)
