"""Which nodes go to the ILP, and for how long.

A node goes to the ILP if that should be the cheaper way, for no longer than the diagrams would
need. So does the root. What its diagrams need becomes known only as they go on, so its ILP is
paused, and resumed when that estimate grows.
"""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np

from ddbench.core.clock import wall_seconds
from ddbench.core.interface import Run
from ddbench.solvers.adaptive.calls import Call
from ddbench.solvers.adaptive.costs import SHORTEST_ILP, Attempt, Costs
from ddbench.solvers.adaptive.nodes import Node, Tree, sample_of
from ddbench.solvers.adaptive.trials import Trials

NEVER = 2**31  # a size that no node has
MOST_LEAD = 20  # the time of the root's ILP over that of the search

_HEAD_START = 0.05  # seconds that the diagrams have to themselves
_LATER = 1.25  # each review than the last
_PATIENCE = 4  # an ILP may take so many times as long as is expected
_FOR_FAILURES = 0.2  # of the search's time, for calls that leave their node open
_FOR_ILP_TRIALS = 0.03  # of the time so far

# These are parts of the time that the search needs. With what the root's ILP gets, a solve takes
# little more than twice as long as whichever of the two ends first.
_FOR_THE_ROOT, _FOR_TRIALS_IN_DOUBT, _FOR_A_TRIAL_NODE = 0.8, 0.15, 0.01
_DOUBT = 1.5  # the root gets less if it is expected to be over so many times slower
_FAR, _ROUT = 50, 8  # it gives up so many times its work from the end, if the ILP is so much faster
_LEAD = 3  # while the two seem level


class Policy(Protocol):
    """A search calls `take_turn` often, and offers each node that has the size `least_offered`."""

    least_offered: int
    is_narrow: bool  # the diagrams are to have a width of one
    is_over: bool  # another search is to take over

    def offer(self, node: Node) -> None: ...

    def take_turn(self, tree: Tree) -> None: ...


class ByCosts:
    """The first node that it is offered is the root."""

    is_narrow = is_over = False

    def __init__(self, run: Run, *, can_pause: bool) -> None:
        self._run, self._can_pause = run, can_pause
        self.least_offered, self._chance = 0, np.random.default_rng(run.seed)
        self.root: Call | None = None
        self.costs = Costs()
        self._trials = Trials(self.costs, run, can_pause=can_pause)
        self._began = self._resumed = wall_seconds()
        # The rest are seconds.
        self._next_review = _HEAD_START
        self._searched = self._on_offers = self._on_failures = self._earned = 0.0
        self._left = np.zeros(2)  # for diagrams alone, and with the cheaper way for each node
        self._alone = self._needed = 0.0  # the same, with what is done
        run.stats.update(sub_ilps=0, closed_by_ilp=0, ilp_time=0.0, root_ilp_time=0.0)

    def close(self) -> None:
        for call in filter(None, (self._trials.call, self.root)):
            call.close()

    def offer(self, node: Node) -> None:
        """Try the ILP if it should pay. Calls that fail leave less time for the next."""
        if self.root is None:
            self.least_offered, node.is_root = NEVER, True
            self.root = Call(node, self._run, can_pause=self._can_pause)
        elif self._needed:
            [by_diagrams] = self.costs.by_diagrams(features := node.features())
            [by_ilp] = self.costs.by_ilp(features, by_diagrams)
            spare = (_FOR_FAILURES * self._searched - self._on_failures) / 2
            if by_ilp < min(by_diagrams, spare):
                seconds = Call.once(node, self._run, min(_PATIENCE * by_ilp, by_diagrams, spare))
                self._on_offers += seconds
                self._on_failures += 0 if node.is_closed else seconds
                self.costs.add(Attempt(features, seconds, node.is_closed, by_diagrams))

    def take_turn(self, tree: Tree) -> None:
        seconds = wall_seconds() - self._resumed
        self._searched += seconds
        if self._needed:
            self._earned += seconds * min(_LEAD / min(self._slowness, 1), MOST_LEAD)
        self.is_over = self._needed > _FAR * self._searched and self.costs.margin > _ROUT
        if self._elapsed >= self._next_review and not self._run.finished:
            self._review(tree)
            self._next_review = _LATER * self._elapsed
        while self.root and self._needed and not self.is_over and self._work_on_an_ilp(self.root):
            pass
        self._resumed = wall_seconds()

    @property
    def _elapsed(self) -> float:
        return wall_seconds() - self._began

    def _review(self, tree: Tree) -> None:
        nodes, counts = sample_of(tree, self._chance)
        if not nodes:
            return
        pace = (self._searched - self._on_offers) / max(tree.effort(), 1)
        self._trials.try_diagrams(nodes, self._elapsed, pace)
        features = [node.features() for node in nodes]
        by_diagrams = self.costs.by_diagrams(features)
        by_ilp = self.costs.by_ilp(features, by_diagrams)
        paying = [node.size for node, pays in zip(nodes, by_ilp < by_diagrams, strict=True) if pays]
        self.least_offered = min(paying, default=NEVER)
        left = np.array([by_diagrams, np.minimum(by_diagrams, by_ilp)]) @ counts
        self._left = np.sqrt(left * self._left) if self._left.all() else left  # a sample is noisy
        self._alone, self._needed = self._searched + self._left
        if self._time_for_trials() > SHORTEST_ILP:
            wanted = min(_FOR_A_TRIAL_NODE * self._needed, self._elapsed / 30)
            self._trials.begin_an_ilp(nodes, wanted, pace)

    @property
    def _slowness(self) -> float:
        """What the root's ILP may well need, over what the search needs."""
        return (self.costs.least_by_ilp(self._alone) or self._needed) / self._needed

    def _time_for_trials(self) -> float:
        """Until one shows that the ILP is the faster, they get as much as the root."""
        allowed = _FOR_ILP_TRIALS * self._elapsed
        if self.root and not (self.costs.has_closed_an_ilp and self._slowness < 1):
            in_doubt = self.root.seconds + 2 * SHORTEST_ILP
            allowed = max(allowed, min(_FOR_TRIALS_IN_DOUBT * self._needed, in_doubt))
        return allowed - self._trials.on_ilps

    def _work_on_an_ilp(self, root: Call) -> float:
        """On the trial's, or else on the root's. Returns the seconds that it took."""
        earned = self._earned - root.seconds - self._trials.on_ilps
        step = min(earned, self._elapsed / 10 if self._can_pause else math.inf)
        allowed = _FOR_THE_ROOT * self._needed * min(_DOUBT / self._slowness, 1) ** 3
        on_the_trial = self._trials.advance_the_ilp(min(step, self._time_for_trials()))
        return on_the_trial or root.advance(min(step, allowed - root.seconds))
