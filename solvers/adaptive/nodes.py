"""What the adaptive hybrid needs to know of a search, whatever the problem."""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from ddbench.solvers.engines.mip.pausing import Pause

_SAMPLED = 30  # open nodes


class Node(Protocol):
    """A copy of a subproblem. Both ways to close it report the solutions that they find."""

    size: int  # its undecided variables
    is_closed: bool  # by the last attempt
    is_root: bool  # then its ILP has no cutoff, like that of `ilp`, and bounds the whole run

    def features(self) -> tuple[float, ...]: ...

    def by_diagrams(self, seconds: float) -> int:
        """Returns the effort."""

    def by_ilp(self, seconds: float, pause: Pause) -> None:
        """It may lower the node's bound."""


def features_of(size: int, to_beat: float, gap: float, *own: float) -> tuple[float, ...]:
    """Its size, what it must gain, the lead of its bound, and those that the model adds."""
    return tuple(float(x) if math.isfinite(x) else 0.0 for x in (size, to_beat, gap, *own))


class Tree(Protocol):
    """A branch and bound on diagrams."""

    def effort(self) -> int:
        """Spent so far, in a unit of its own."""

    def open_sizes(self) -> NDArray[np.integer]:
        """Roughly, by the place of each open node."""

    def open_node(self, place: int) -> Node: ...


def sample_of(tree: Tree, chance: np.random.Generator) -> tuple[list[Node], NDArray[np.int64]]:
    """Open nodes, and how many each stands for. The few largest hold much of the work."""
    largest_first = np.argsort(-tree.open_sizes(), kind="stable")
    steps = np.geomspace(1, len(largest_first) + 1, _SAMPLED).round().astype(np.int64) - 1
    ends = np.unique(steps)[1:]
    counts = np.diff(ends, prepend=0)
    places = largest_first[ends - 1 - chance.integers(counts)]
    return [tree.open_node(place) for place in places.tolist()], counts
