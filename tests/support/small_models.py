"""Small instances of the shipped models, their optima by exhaustion, and models as users write."""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from oracles import optimum, random_graph, weigh

import ddbench
from ddbench.solvers import models


@dataclass(frozen=True)
class Knapsack(ddbench.Model):
    profit: np.ndarray
    weight: np.ndarray
    capacity: int

    def depth(self):
        return len(self.profit)

    def root(self):
        return (self.capacity,)

    def choices(self, state, variable):
        return range(2 if state[0] >= self.weight[variable] else 1)

    def step(self, state, variable, choice):
        return (state[0] - choice * self.weight[variable],), choice * self.profit[variable]

    def merge(self, a, b):
        return (max(a[0], b[0]),)


def variant(cls, **members):
    """The same name, so that a variant which only sets flags shares the compiled search."""
    return type(cls.__name__, (cls,), members)


def knapsack(n, seed, cls=models.Knapsack):
    chance = np.random.default_rng(seed)
    weight = chance.integers(0, 30, n)
    profit = weight + 5 if seed % 2 else chance.integers(0, 30, n)
    model, best = cls(profit, weight, int(weight.sum()) // 2), {0: 0}
    for p, w in zip(profit.tolist(), weight.tolist(), strict=True):
        fitting = {used + w: gain + p for used, gain in best.items() if used + w <= model.capacity}
        best |= {used: max(gain, best.get(used, 0)) for used, gain in fitting.items()}
    return model, max(best.values())


def max_cut(n, seed, cls=models.MaxCut):
    weight = np.triu(np.random.default_rng(seed).integers(-3, 5, (n, n)) // (1 + seed % 3), 1)
    sides = np.array(list(itertools.product([0, 1], repeat=n))).reshape(2**n, n)
    weight = weight + weight.T
    return cls(weight), int(((sides @ weight) * (1 - sides)).sum(axis=1).max())


def tsptw(n, seed, cls=models.Tsptw):
    """Travel times break the triangle inequality, and some instances have no tour."""
    chance, n = np.random.default_rng(seed), max(n, 1)
    travel, opens = chance.integers(0, 20, (n, n)), chance.integers(0, 6 * n, n)
    closes = opens + chance.integers(0, (4 + seed % 4 * 6) * n, n)
    opens[0], closes[0] = 0, 14 * n
    ends = {(frozenset(), 0): 0}
    for visit in range(n):
        before, ends = ends, {}
        for (seen, here), time in before.items():
            for stop in set(range(1, n)) - seen if visit < n - 1 else [0]:
                if (arrival := max(time + travel[here, stop], opens[stop])) <= closes[stop]:
                    key = seen | {stop}, stop
                    ends[key] = min(int(arrival), ends.get(key, math.inf))
    return cls(travel, opens, closes), min(ends.values(), default=math.inf)


def independent_set(n, seed, cls=models.IndependentSet):
    graph = random_graph(n, 0.3, seed)
    graph = weigh(graph, "spread", seed) if seed % 2 else graph
    return cls(graph), optimum(graph)


@dataclass(frozen=True)
class Maze(ddbench.Model):
    """Any dynamic programme, as tables with many ties. A state holds the cells one may be in."""

    leads: np.ndarray  # by variable, cell and choice: the next cell, or -1
    cost: np.ndarray

    sense = "min"

    def depth(self):
        return len(self.cost)

    def root(self):
        return (ddbench.Set(self.cost.shape[1], [0]),)

    def choices(self, state, variable):
        for choice in range(3):
            if self.step(state, variable, choice)[0][0]:
                yield choice

    def step(self, state, variable, choice):
        cells, cost = state[0] - state[0], 2**58
        for cell in state[0]:
            if self.leads[variable, cell, choice] >= 0:
                cells = cells.plus(self.leads[variable, cell, choice])
                cost = min(cost, self.cost[variable, cell, choice])
        return (cells,), cost

    def merge(self, a, b):
        return (a[0] | b[0],)


def maze(n, seed, cls=Maze):
    """Costs may be negative or huge, and there may be no way through."""
    chance = np.random.default_rng(seed)
    leads = chance.integers(-2 - seed % 7, 9, (n, 9, 3)).clip(-1)
    cost = chance.integers(-1, 2, leads.shape) * [1, 1, 2**54 + 1][seed % 3]
    rest = [0] * 9
    for ways, costs in zip(leads[::-1].tolist(), cost[::-1].tolist(), strict=True):
        arcs = (zip(*each, strict=True) for each in zip(ways, costs, strict=True))
        rest = [min((c + rest[to] for to, c in own if to >= 0), default=math.inf) for own in arcs]
    return cls(leads, cost), rest[0]


@dataclass(frozen=True)
class Projects(ddbench.Model):
    """Long arcs, a vector of budgets, dominance within groups, and gains of either sign."""

    gain: np.ndarray
    needs: np.ndarray
    rivals: list

    def depth(self):
        return len(self.gain)

    def root(self):
        return ddbench.Set(self.depth(), range(self.depth())), np.full(2, self.depth() // 2)

    def pending(self, state):
        return state[0]

    def choices(self, state, variable):
        needs = self.needs[variable]
        return range(2 if state[1][0] >= needs[0] and state[1][1] >= needs[1] else 1)

    def step(self, state, variable, choice):
        left, budgets = state[0].minus(variable), state[1]
        for kind in range(2):
            budgets[kind] -= choice * self.needs[variable, kind]
        left = left - self.rivals[variable] if choice else left
        return (left, budgets), choice * self.gain[variable]

    def merge(self, a, b):
        for kind in range(2):
            a[1][kind] = max(a[1][kind], b[1][kind])
        return a[0] | b[0], a[1]

    def order(self, layer):
        return layer.rarest().first()

    def group(self, state):
        return state[1][0] - 3  # Python has one hash for -1 and -2

    def dominates(self, a, b):
        return a[1][1] >= b[1][1]

    def bound(self, state, depth):
        total = 0
        for v in state[0]:
            total += max(self.gain[v], 0)
        return total


def projects(n, seed, cls=Projects):
    chance, graph = np.random.default_rng(seed), random_graph(n, 0.2, seed)
    gain, needs = chance.integers(-1, 3 + seed % 2 * 9, n), chance.integers(0, 3, (n, 2))
    taken = np.array(list(itertools.product([0, 1], repeat=n))).reshape(2**n, n)
    is_allowed = (taken @ needs <= n // 2).all(axis=1) & ~taken[:, graph.edges].all(2).any(1)
    rivals = [ddbench.Set(n, graph.neighbours(v).tolist()) for v in range(n)] or [ddbench.Set(0)]
    return cls(gain, needs, rivals), int((taken @ gain)[is_allowed].max())


# The maker, its class, and a size at which plain Python is still quick.
KINDS = {
    "knapsack": (knapsack, models.Knapsack, 12),
    "bare knapsack": (knapsack, Knapsack, 8),
    "max-cut": (max_cut, models.MaxCut, 7),
    "tsptw": (tsptw, models.Tsptw, 7),
    "independent-set": (independent_set, models.IndependentSet, 12),
    "maze": (maze, Maze, 7),
    "projects": (projects, Projects, 9),
}
