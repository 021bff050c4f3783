"""How graphs are to be read: the keywords that every function which takes a graph shares."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ddbench.core.checks import checked
from ddbench.formats.hints import NO_HINTS, Hints
from ddbench.formats.weights.weighting import Weighting


@dataclass(frozen=True)
class ReadingOptions:
    """If `complement` is None, a file is complemented only if its folder's manifest says so."""

    hints: Hints = NO_HINTS
    complement: bool | None = None
    weighting: Weighting = field(default_factory=Weighting)


def reading_options(
    format: str | None = None,
    no_edge: float | None = None,
    keep_na: bool = False,
    complement: bool | None = None,
    weighted: bool | None = None,
    weights: Any = None,
) -> ReadingOptions:
    """Check the keywords, which `ddbench.read_graph` describes."""
    hints = Hints(
        format, checked("no_edge", no_edge, float | None), checked("keep_na", keep_na, bool)
    )
    weighting = Weighting(weights, checked("weighted", weighted, bool | None))
    return ReadingOptions(hints, checked("complement", complement, bool | None), weighting)
