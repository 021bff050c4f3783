"""A small routing problem: visit every stop on a line, from the first, before a deadline."""

import itertools
import math
from dataclasses import dataclass

from ddbench.core.interface import Goal, Solver
from ddbench.core.sense import Sense
from ddbench.problems.problem import Problem


@dataclass(frozen=True)
class Stops:
    places: tuple
    deadline: int

    m, weighted = 0, False
    n = property(lambda self: len(self.places))
    hash = property(repr)

    def length(self, order):
        return sum(abs(self.places[a] - self.places[b]) for a, b in itertools.pairwise(order))

    def unscaled(self, value):
        return value

    def uncached(self):
        return self


class Tour(Problem):
    name, title, noun, sense = "tour", "Shortest tour", "tour", Sense.MIN

    def goal(self, data):
        return Goal(self.sense, data.length, None, 0)

    def fault(self, data, solution):
        if sorted(solution) != list(range(data.n)) or solution[0]:
            return "the tour does not visit each stop once, from the first"
        return "the tour misses the deadline" if data.length(solution) > data.deadline else None


@dataclass(frozen=True)
class Walker(Solver):
    problem = "tour"
    mood: str = "thorough"  # or careless of the deadline, idle, or gloomy: it sees no tour

    def solve(self, stops, run):
        if self.mood == "idle":
            return
        for rest in itertools.permutations(range(1, stops.n)) if self.mood != "gloomy" else ():
            if self.mood == "careless" or stops.length([0, *rest]) <= stops.deadline:
                run.report_solution([0, *rest])
        run.report_bound(math.inf if run.solution is None else run.objective)
