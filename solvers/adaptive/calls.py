"""A call of the ILP on one node, which gets its time bit by bit."""

from __future__ import annotations

import math
from functools import partial

from ddbench.core.clock import wall_seconds
from ddbench.core.interface import Run
from ddbench.solvers.adaptive.costs import SHORTEST_ILP
from ddbench.solvers.adaptive.nodes import Node
from ddbench.solvers.engines.mip.pausing import PausingSearch
from ddbench.solvers.runs import add_stat


class Call:
    """A back end that cannot pause begins anew, each time for as long as all its earlier tries."""

    def __init__(self, node: Node, run: Run, *, can_pause: bool) -> None:
        self.node, self._run, self.seconds, self.is_over = node, run, 0.0, False
        self._search = PausingSearch(partial(node.by_ilp, math.inf)) if can_pause else None
        node.is_closed = False

    @classmethod
    def once(cls, node: Node, run: Run, seconds: float) -> float:
        """On the search's own node. Returns the seconds that it took."""
        seconds = cls(node, run, can_pause=False).advance(max(seconds, SHORTEST_ILP))
        add_stat(run, "closed_by_ilp", node.is_closed)
        return seconds

    def advance(self, seconds: float) -> float:
        """Returns the seconds that it took."""
        began = wall_seconds()
        least = SHORTEST_ILP if self._search else max(SHORTEST_ILP, self.seconds)
        if self.is_over or self._run.finished or seconds < least:
            return 0
        add_stat(self._run, "sub_ilps", not (self._search and self.seconds))
        if self._search is None:
            self.node.by_ilp(seconds, lambda: None)
            self.is_over = self.node.is_closed
        else:
            self._search.advance(seconds)
            self.is_over = self._search.done
        self.seconds += (seconds := wall_seconds() - began)
        add_stat(self._run, "ilp_time", seconds)
        add_stat(self._run, "root_ilp_time", seconds * self.node.is_root)
        return seconds

    def close(self) -> None:
        if self._search is not None:
            self._search.close()
