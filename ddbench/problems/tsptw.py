"""The tour that meets each stop's time window and is back at the depot earliest.

A solution lists the stops as they are visited, and ends with the depot, 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ddbench.core.interface import Goal, Solution
from ddbench.core.sense import Sense
from ddbench.core.weights import Weights
from ddbench.problems.numbers import Numbers
from ddbench.problems.problem import Problem


@dataclass(frozen=True, eq=False)
class Stops(Numbers):
    travel: Weights  # by place and next place, with the time of service
    opens: Weights
    closes: Weights

    @property
    def n(self) -> int:
        return len(self.travel)

    def times(self, tour: Solution | Sequence[int]) -> Iterator[int]:
        """The depot is left at time 0, and one who comes early waits."""
        time = 0
        for here, there in pairwise([0, *(stop for stop in tour if 0 <= stop < self.n)]):
            time = max(time + int(self.travel[here, there]), int(self.opens[there]))
            yield time


class Tsptw(Problem[Stops]):
    name, title, noun, sense = "tsptw", "Travelling salesman with time windows", "tour", Sense.MIN
    challenger = "hybrid-tuned"

    def goal(self, data: Stops) -> Goal:
        return Goal(self.sense, lambda tour: max(data.times(tour), default=0), None, 0)

    def fault(self, data: Stops, solution: Sequence[int]) -> str | None:
        if sorted(solution) != list(range(data.n)) or solution[-1] != 0:
            return f"a tour lists each of the stops 1 to {data.n - 1} once, and then the depot, 0"
        for stop, time in zip(solution, data.times(solution), strict=True):
            if time > data.closes[stop]:
                return f"the tour reaches stop {stop} too late, at {data.unscaled(time)}"
        return None
