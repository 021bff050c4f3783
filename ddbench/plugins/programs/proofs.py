"""Signs in a program's own output that it has not proved what its patterns seem to say."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ddbench.core.errors import ProgramError
from ddbench.plugins.programs.numbers import quoted
from ddbench.plugins.programs.values import value_of
from ddbench.problems.misreadings import Notation

if TYPE_CHECKING:
    from ddbench.core.graph import Graph

_DENIAL = re.compile(
    r"""(?ix) (?:\b(?:not|no|non)[\ _-](?:(?:yet|proven|proved|provably)[\ _])*|\b(?:sub|non)-?)
    optim\w* | optim\w* ["']? (?:\s*[:=]\s*(?:false|no)\b | \ not\ (?:proven|proved|guaranteed))"""
)
_LIST = re.compile(r"\d{1,9}(?:[\s,;]+\d{1,9})+")


def is_denied(claim: re.Match[str]) -> bool:
    """Whether the words that matched are only part of, say, `not optimal` or `optimal: false`."""
    return any(
        denial.start() < claim.end()
        and claim.start() < denial.end()
        and not (claim.start() <= denial.start() and denial.end() <= claim.end())
        for denial in _DENIAL.finditer(claim.string)
    )


def require_no_larger_set(
    lines: Iterable[str], size: int, notation: Notation, graph: Graph
) -> None:
    """Refuse a proof of `size` if these lines hold a larger set, which the patterns missed."""
    for line in lines:
        for listed in _lists(line, notation, graph.n):
            if (
                not graph.weighted
                and (graph.n - len(listed) if notation.cover else len(listed)) <= size
            ):
                continue
            chosen = set(range(graph.n)) - listed if notation.cover else listed
            if (value := value_of(graph, chosen)) > size and graph.is_independent(list(chosen)):
                raise ProgramError(
                    f"its patterns give an optimum of {size}, but it printed a set of "
                    f"{value} in {quoted(line)}; make the solution pattern match that too"
                )


def _lists(line: str, notation: Notation, n: int) -> Iterator[set[int]]:
    for text in _LIST.findall(line):
        numbers = list(map(int, re.findall(r"\d+", text)))
        if not notation.vector:
            yield {number - notation.first_vertex for number in numbers}
        elif len(numbers) == n:
            yield {v for v, entry in enumerate(numbers) if entry}
