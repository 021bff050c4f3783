"""The travelling salesman with time windows, who is to be back as early as possible."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ddbench.core.errors import InputError
from ddbench.core.weights import Weights
from ddbench.problems.modelling.model import Model, State
from ddbench.problems.modelling.sets import Set
from ddbench.problems.tsptw import Stops


@dataclass(frozen=True)
class Tsptw(Model):
    """Variable k is the place of visit k, and the last is 0, the depot, which is left at time 0.

    A state holds the place, the time, and the stops that must and that may still be visited. After
    a merge these two differ, and the place may be n, which stands for any.
    """

    travel: Weights  # by place and next place
    opens: Weights
    closes: Weights

    problem = "tsptw"
    sense = "min"

    def __post_init__(self) -> None:
        if np.min(self.travel) < 0:
            raise InputError("travel times must not be negative")

    @classmethod
    def of(cls, instance: Stops) -> Self:
        return cls(instance.travel, instance.opens, instance.closes)

    @cached_property
    def direct(self) -> Weights:
        """`travel`, and a row of the shortest trips into each place."""
        return np.vstack([self.travel, _least(self.travel)])

    @cached_property
    def leaving(self) -> Weights:
        """Every trip takes at least `leaving` of its start and `entering` of its end together."""
        return np.append(_least(self.travel.T), 0)

    @cached_property
    def entering(self) -> Weights:
        return _least(self.travel - self.leaving[:-1, None])

    @cached_property
    def quickest(self) -> Weights:
        """The same by way of any stops, since the triangle inequality need not hold."""
        times = self.direct
        for via in range(1, len(self.travel)):
            times = np.minimum(times, times[:, via, None] + times[via])
        return times

    @cached_property
    def by_opening(self) -> Weights:
        return np.argsort(self.opens - self.entering, kind="stable")

    @cached_property
    def by_closing(self) -> Weights:
        return np.argsort(self.closes, kind="stable")

    def depth(self) -> int:
        return len(self.travel)

    def root(self) -> State:
        stops = Set(self.depth(), range(1, self.depth()))
        return 0, 0, stops, stops

    def choices(self, state: State, variable: int) -> Iterator[int]:
        """The stops that can be reached in time, and that leave time for the most urgent one."""
        _, _, must, may = state
        is_last, urgent = variable == self.depth() - 1, 0
        for stop in self.by_closing:
            if stop in must:
                urgent = stop
                break
        for stop in may.only(0) - must if is_last and not must else may:
            time = self.arrival(state, stop)
            onward = 0 if stop == urgent else self.quickest[stop, urgent]
            if time <= self.closes[stop] and time + onward <= self.closes[urgent]:
                yield stop

    def arrival(self, state: State, stop: int) -> int:
        return int(max(state[1] + self.direct[state[0], stop], self.opens[stop]))

    def step(self, state: State, variable: int, choice: int) -> tuple[State, int]:
        time = self.arrival(state, choice)
        return (choice, time, state[2].minus(choice), state[3].minus(choice)), time - state[1]

    def merge(self, a: State, b: State) -> State:
        return a[0] if a[0] == b[0] else self.depth(), min(a[1], b[1]), a[2] & b[2], a[3] | b[3]

    def merge_gain(self, state: State, merged: State) -> int:
        return int(merged[1] - state[1])  # so that a path's value is always its time

    def group(self, state: State) -> Any:
        return state[0], state[2]

    def dominates(self, a: State, b: State) -> bool:
        return bool(a[1] <= b[1])

    def bound(self, state: State, depth: int) -> float:
        """The end after the stop that is back latest, or after all stops in order of opening."""
        place, start, must, _ = state
        if len(must) >= self.depth() - depth:
            return math.inf
        end, time = start, start + self.leaving[place]
        for stop in must:
            arrival = max(start + self.quickest[place, stop], self.opens[stop])
            if arrival > self.closes[stop]:
                return math.inf
            end = max(end, arrival + self.quickest[stop, 0])
        for stop in self.by_opening:
            if stop in must:
                time = max(time + self.entering[stop], self.opens[stop]) + self.leaving[stop]
        end = max(end, time + self.entering[0])
        return float(end - start) if end <= self.closes[0] else math.inf

    def ilp(self, state: State, depth: int) -> Any:
        """Arcs, with the times and positions of Miller, Tucker and Zemlin. -1 is the start."""
        import pyomo.environ as pyo

        ilp, ends, n = pyo.ConcreteModel(), [*state[2], 0], self.depth()
        starts, trip = [-1, *state[2]], np.vstack([self.travel, self.direct[state[0]]]).tolist()
        opens, closes = ([*times.tolist(), state[1]] for times in (self.opens, self.closes))
        arcs = [(a, b) for a in starts for b in ends if a != b]
        ilp.arc, ilp.rows = pyo.Var(arcs, domain=pyo.Binary), pyo.ConstraintList()
        ilp.time = pyo.Var(
            [-1, *ends], domain=pyo.Integers, bounds=lambda _, a: (opens[a], closes[a])
        )
        ilp.visit = pyo.Var([-1, *ends], bounds=(0, len(ends)))
        for a, b in zip(starts, ends, strict=True):
            ilp.rows.add(sum(ilp.arc[a, other] for other in ends if other != a) == 1)
            ilp.rows.add(sum(ilp.arc[other, b] for other in starts if other != b) == 1)
        for a, b in arcs:
            unused, slack = 1 - ilp.arc[a, b], closes[a] + trip[a][b] - opens[b]
            if opens[a] + trip[a][b] > closes[b]:
                ilp.arc[a, b].setub(0)
                continue
            ilp.rows.add(ilp.time[b] >= ilp.time[a] + trip[a][b] - max(slack, 0) * unused)
            ilp.rows.add(ilp.visit[b] >= ilp.visit[a] + 1 - n * 2 * unused)
        ilp.rows.add(ilp.time[0] >= state[1] + sum(trip[a][b] * ilp.arc[a, b] for a, b in arcs))
        for stop in state[2]:
            ilp.rows.add(ilp.time[0] >= ilp.time[stop] + int(self.quickest[stop, 0]))

        def tour() -> dict[int, int]:
            after, visits = {a: b for a, b in arcs if ilp.arc[a, b].value}, {depth - 1: -1}
            for k in range(depth, n):
                visits[k] = after.get(visits[k - 1], 0)
            return {k: visits[k] for k in range(depth, n)}

        ilp.choice = tour
        ilp.cost = pyo.Objective(expr=ilp.time[0] - state[1])
        return ilp


def _least(times: Weights) -> Weights:
    """Of each column, without the diagonal."""
    return np.where(np.eye(len(times), dtype=bool), times.max(), times).min(axis=0)  # type: ignore[no-any-return]
