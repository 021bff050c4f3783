"""The shipped models, cut down to the ingredients of ddo's examples, for models.py.

| Example  | Width           | Cutset   | Cache | Dominance | Order    | A layer keeps, by        |
|----------|-----------------|----------|-------|-----------|----------|--------------------------|
| knapsack | 2               | frontier | yes   | capacity  | by ratio | value, then capacity     |
| mcp      | n - depth       | lel      | no    | no        | the file | value, then sum of leads |
| tsptw    | n * (depth + 1) | frontier | yes   | time      | by visit | value                    |

All have local bounds and a restricted diagram at each node, and neither beams nor a first solution
from the root. The bounds for knapsacks and cuts are ddo's already. That for time windows is
replaced below, and after a merge it is weaker than ddo's, which also keeps a set of places.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from ddbench.solvers import models
from ddbench.solvers.models.max_cut import _size
from ddbench.solvers.models.search.loop import Search
from ddbench.solvers.models.search.tuned import TunedSearch
from ddbench.solvers.registry import solver_class_of


class Knapsack(models.Knapsack):
    def rank(self, state, value, depth):
        return value, state[0]


class MaxCut(models.MaxCut):
    @cached_property
    def vertices(self):
        return list(range(len(self.weight)))

    def rank(self, state, value, depth):
        return value, _size(state[0])


class Tsptw(models.Tsptw):
    def choices(self, state, variable):
        """There are none if a stop that must be visited is out of reach."""
        place, time, must, may = state
        for stop in must:
            if time + self.quickest[place, stop] > self.closes[stop]:
                return
        for stop in may.only(0) - must if variable == self.depth() - 1 and not must else may:
            if self.arrival(state, stop) <= self.closes[stop]:
                yield stop

    def bound(self, state, depth):
        """The shortest trip into each stop that must be visited, and the shortest trip back."""
        place, time, must, may = state
        shortest, total = self.direct[self.depth()], 0
        back = self.direct[place if depth == self.depth() - 1 else may.first(), 0]
        for stop in may:
            back = min(back, self.direct[stop, 0])
        for stop in must:
            if time + shortest[stop] > self.closes[stop]:
                return math.inf
            total += shortest[stop]
        is_too_late = len(must) >= self.depth() - depth or time + total + back > self.closes[0]
        return math.inf if is_too_late else float(total + back)

    def rank(self, state, value, depth):
        return -value


class FixedWidth(TunedSearch):
    open_root = Search.open_root


class UndecidedWidth(FixedWidth):
    def compile(self, relaxed):
        self.width = self.model.depth() - self.depth
        Search.compile(self, relaxed)


class GrowingWidth(FixedWidth):
    def compile(self, relaxed):
        self.width = self.model.depth() * (self.depth + 1)
        Search.compile(self, relaxed)


def solver(model, search, **options):
    members = {"search_class": search, "name": "like-ddo"}
    cls = dataclass(frozen=True)(type("LikeDdo", (solver_class_of(model),), members))
    return cls("dd-tuned", restricted=True, **options)


SOLVERS = {
    "knapsack": solver(Knapsack, FixedWidth, width=2),
    "max-cut": solver(MaxCut, UndecidedWidth, cutset="lel", cache=False),
    "tsptw": solver(Tsptw, GrowingWidth),
}
