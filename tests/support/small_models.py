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


# The maker, its class, and a size at which plain Python is still quick.
KINDS = {
    "knapsack": (knapsack, models.Knapsack, 12),
    "bare knapsack": (knapsack, Knapsack, 8),
    "max-cut": (max_cut, models.MaxCut, 7),
    "tsptw": (tsptw, models.Tsptw, 7),
    "independent-set": (independent_set, models.IndependentSet, 12),
}
