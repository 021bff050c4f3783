"""How graphs are to be read: the keywords that every function which takes a graph shares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, cast

from ddbench.formats.registry import Hints
from ddbench.instances.weighting import Weighting
from ddbench.problems import INDEPENDENT_SET, problem_named
from ddbench.problems.vertex_sets import VertexSetProblem
from ddbench.records.result import Result

READING_KEYS: dict[str, Any] = {
    "problem": str,
    "format": str,
    "no_edge": float,
    "keep_na": bool,
    "complement": bool,
    "weighted": bool,
    "weights": str,
}


@dataclass(frozen=True)
class ReadingOptions:
    """With no `problem` and no `complement`, a fetched graph is asked what its suite is for."""

    hints: Hints = field(default_factory=Hints)
    complement: bool | None = None
    weighting: Weighting = field(default_factory=Weighting)
    problem: VertexSetProblem | None = None
    may_seek_cliques: bool = False  # in the graph itself, in place of building a huge complement
    only_graphs: bool = True  # else also models, and the problems that have one

    def as_stored(self) -> ReadingOptions:
        """Unless the caller says otherwise, a fetched file is taken as it is."""
        return replace(self, complement=bool(self.complement))

    def as_for(self, run: Result) -> ReadingOptions:
        """The options under which a file gives the graph of this run."""
        return replace(self, complement=run.complement)

    def for_checking(self, solution: object, *, is_cover: bool) -> ReadingOptions:
        """A result tells its own problem, and a cover is judged by the set that it leaves."""
        if self.problem is not None:
            return self
        if isinstance(solution, Result) and not (self.complement or solution.complement):
            return replace(self, problem=_problem(solution.problem))
        is_for_sets = is_cover and self.complement is None
        return replace(self, problem=_problem(INDEPENDENT_SET)) if is_for_sets else self


def reading_options(keywords: Mapping[str, Any], **others: bool) -> ReadingOptions:
    """Those among a function's keywords that are about reading. Their types have been checked."""
    get = keywords.get
    return ReadingOptions(
        Hints(get("format"), get("no_edge"), bool(get("keep_na"))),
        get("complement"),
        Weighting(get("weights"), get("weighted")),
        None if get("problem") is None else _problem(keywords["problem"]),
        **others,
    )


def _problem(name: str) -> VertexSetProblem:
    return cast(VertexSetProblem, problem_named(name.lower()))
