"""Trials on copies of open nodes, which teach what each way costs."""

from __future__ import annotations

import math

import numpy as np

from ddbench.core.clock import wall_seconds
from ddbench.core.interface import Run
from ddbench.solvers.adaptive.calls import Call
from ddbench.solvers.adaptive.costs import TELLING, Attempt, Costs
from ddbench.solvers.adaptive.nodes import Node

_FOR_DIAGRAMS = 0.06  # seconds, times the square root of the seconds so far
_MOST_AT_ONCE = 6
_PATIENCE = 4  # diagrams may take so many times as long as is expected


class Trials:
    """A `pace` is the search's seconds for a unit of effort."""

    def __init__(self, costs: Costs, run: Run, *, can_pause: bool) -> None:
        self._costs, self._run, self._can_pause = costs, run, can_pause
        self._chance = np.random.default_rng(run.seed)
        self.on_diagrams = self.on_ilps = 0.0  # seconds
        self.call: Call | None = None  # the ILP in progress

    def try_diagrams(self, nodes: list[Node], elapsed: float, pace: float) -> None:
        """On nodes of all costs, up to what there is time for."""
        untried, allowed = list(nodes), _FOR_DIAGRAMS * math.sqrt(elapsed)
        for _ in range(min(_MOST_AT_ONCE, len(nodes))):
            began, seconds = wall_seconds(), (allowed - self.on_diagrams) / 2
            if seconds > allowed / 100:
                wanted = seconds / 2 * 1e-3 ** self._chance.random()
                self._by_diagrams(self._take(untried, wanted), seconds, pace)
                self.on_diagrams += wall_seconds() - began

    def begin_an_ilp(self, nodes: list[Node], by_diagrams: float, pace: float) -> None:
        """On a node that the diagrams have just been timed on, and that took them about so long."""
        if by_diagrams < TELLING or (self.call and not self._is_stuck):
            return
        if self.call:
            self.call.close()
            self.call = None
        began, node = wall_seconds(), self._take(list(nodes), by_diagrams)
        timed = self._by_diagrams(node, _PATIENCE * by_diagrams, pace)
        [expected] = [0] if timed.is_closed else self._costs.by_diagrams(timed.features)
        if timed.seconds >= TELLING:
            self.call = Call(node, self._run, can_pause=self._can_pause)
            self._attempt = Attempt(timed.features, 0, False, max(timed.seconds, expected))
            self._costs.add(self._attempt)
            self._is_timed = timed.is_closed
        self.on_ilps += wall_seconds() - began

    @property
    def _is_stuck(self) -> bool:
        """Whether both ways have failed on the node, which is then too large to tell them apart."""
        return not self._is_timed and self._attempt.seconds > self._attempt.by_diagrams

    def advance_the_ilp(self, seconds: float) -> float:
        """Returns the seconds that it took."""
        if self.call is None or not (seconds := self.call.advance(seconds)):
            return 0
        self._attempt.seconds, self._attempt.is_closed = self.call.seconds, self.call.node.is_closed
        self._costs.fit_ilp()
        self.on_ilps, self.call = self.on_ilps + seconds, None if self.call.is_over else self.call
        return seconds

    def _take(self, nodes: list[Node], seconds: float) -> Node:
        """The one whose diagrams should take about this long."""
        expected = self._costs.by_diagrams([node.features() for node in nodes])
        misfit = np.abs(np.log(expected / seconds)) + self._chance.random(len(nodes)) / 10
        return nodes.pop(misfit.argmin())

    def _by_diagrams(self, node: Node, seconds: float, pace: float) -> Attempt:
        """Its cost is judged by its effort, as most nodes take less than a trial's set-up."""
        features, effort = node.features(), node.by_diagrams(min(seconds, self._run.remaining))
        self._costs.add(attempt := Attempt(features, effort * pace, node.is_closed))
        return attempt
