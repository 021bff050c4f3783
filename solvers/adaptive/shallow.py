"""The policy where the ILP closes at once what diagrams hardly close at all.

A wide cutset would then only make more calls. So the search begins anew with narrow diagrams, and
hands each node over as soon as it is small enough.
"""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing

from ddbench.core.clock import wall_seconds
from ddbench.core.interface import Run
from ddbench.solvers.adaptive.calls import Call
from ddbench.solvers.adaptive.nodes import Node, Tree
from ddbench.solvers.adaptive.policy import MOST_LEAD, ByCosts, Policy

_LARGER = 1.1  # than one that was closed, a node may be
_LEAST_SECONDS, _FOR_A_CALL = 0.1, 0.05  # and that part of the search's time
_LEAST_LEAD = 0.8


def policies(run: Run, *, can_pause: bool) -> Generator[Policy]:
    """One for each search, until the run is finished. The root's ILP goes on through both."""
    with closing(ByCosts(run, can_pause=can_pause)) as first:
        yield first
        if first.root and not run.finished:
            closed = (each.features[0] for each in first.costs.of_ilp if each.is_closed)
            yield ShallowFirst(run, first.root, max(closed, default=0))


class ShallowFirst:
    """It tries the nodes up to a size between the largest that closed and the last that did not."""

    least_offered, is_over, is_narrow = 0, False, True

    def __init__(self, run: Run, root: Call, largest_closed: float) -> None:
        self._run, self._root, self._largest_closed = run, root, largest_closed
        self._most, self._closed = (largest_closed + root.node.size) / 2, 0
        self._resumed, self._searched, self._earned = wall_seconds(), 0.0, root.seconds

    def offer(self, node: Node) -> None:
        if node.size > self._most:
            return
        Call.once(node, self._run, max(_LEAST_SECONDS, _FOR_A_CALL * self._searched))
        if node.is_closed:
            self._closed += 1
            self._largest_closed = max(self._largest_closed, node.size)
            self._most = max(self._most, _LARGER * node.size)
        else:
            self._largest_closed = min(self._largest_closed, node.size - 1)
            self._most = (self._largest_closed + node.size) / 2

    def take_turn(self, tree: Tree) -> None:
        """The root's lead falls while few open nodes are too large, as the end may then be near."""
        seconds, hard = wall_seconds() - self._resumed, (tree.open_sizes() > self._most).sum()
        lead = MOST_LEAD * (hard / max(hard + self._closed, 1)) ** 2
        self._searched += seconds
        self._earned += seconds * max(lead, _LEAST_LEAD)
        self._root.advance(self._earned - self._root.seconds)
        self._resumed = wall_seconds()
