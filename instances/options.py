"""How graphs are to be read: the keywords that every function which takes a graph shares."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, cast

from ddbench.core.checks import checked
from ddbench.formats.hints import NO_HINTS, Hints
from ddbench.formats.weights.weighting import Weighting
from ddbench.problems import problem_named
from ddbench.problems.vertex_sets import VertexSetProblem


@dataclass(frozen=True)
class ReadingOptions:
    """With no `problem` and no `complement`, a fetched graph is asked what its suite is for."""

    hints: Hints = NO_HINTS
    complement: bool | None = None
    weighting: Weighting = field(default_factory=Weighting)
    problem: VertexSetProblem | None = None
    may_seek_cliques: bool = False  # in the graph itself, in place of building a huge complement


def reading_options(
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool | None = None,
    weighted: bool | None = None,
    weights: Any = None,
    problem: str | None = None,
) -> ReadingOptions:
    """Check the keywords, which `ddbench.read_graph` describes."""
    hints = Hints(
        format, checked("no_edge", no_edge, float | None), checked("keep_na", keep_na, bool)
    )
    weighting = Weighting(weights, checked("weighted", weighted, bool | None))
    name = checked("problem", problem, str | None)
    asked = None if name is None else cast(VertexSetProblem, problem_named(name.lower()))
    return ReadingOptions(hints, checked("complement", complement, bool | None), weighting, asked)
