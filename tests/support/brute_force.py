"""Every solution of a small graph with its exact value, by code that knows nothing of ddbench."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np

PROBLEMS = ("independent-set", "clique", "cover")

WEIGHTS = {
    "none": lambda rng, n: None,
    "whole": lambda rng, n: rng.integers(-2, 9, n),
    "equal": lambda rng, n: np.full(n, 1 / 3),
    "decimals": lambda rng, n: rng.integers(-20, 300, n) / 100,
    "uniform": lambda rng, n: rng.random(n),
    "float32": lambda rng, n: np.append(rng.random(n)[1:], [1 / 3])[:n].astype(np.float32),
    "duals": lambda rng, n: np.append([1 / 3], rng.choice([0, -1e-17, 1 / 7, 2 / 3, 1], n))[:n],
    "signed": lambda rng, n: rng.normal(size=n),
    "tiny": lambda rng, n: rng.random(n) * 1e-320,
    "huge": lambda rng, n: rng.random(n) * 1e306,
    "mixed": lambda rng, n: rng.normal(0.7, 1, n) * 10.0 ** rng.integers(-300, 300, n),
    "big-m": lambda rng, n: rng.random(n) * rng.choice([1, 1, 1, 1e30, -1e30], n),
}


class Case:
    """A seeded networkx graph with text labels, its weights, and a problem."""

    def __init__(self, seed, most=10, kinds=tuple(WEIGHTS)):
        self.rng = rng = np.random.default_rng(seed)
        n, self.problem = int(rng.integers(1, most + 1)), PROBLEMS[seed % 3]
        graph = nx.gnp_random_graph(n, rng.choice([0.1, 0.3, 0.5, 0.8]), seed)
        self.graph = nx.relabel_nodes(graph, "v{}".format)
        self.kind = kinds[seed // 3 % len(kinds)]
        self.weights = WEIGHTS[self.kind](rng, n)
        given = [1] * n if self.weights is None else self.weights.tolist()
        self.exact = dict(zip(self.graph, map(Fraction, given), strict=True))
        if self.kind in ("decimals", "float32"):
            self.exact = dict(zip(self.graph, map(Fraction, map(str, self.weights)), strict=True))
        self.sign = -1 if self.problem == "cover" else 1
        self.keywords = {"problem": self.problem, "weights": self.weights}

    def value(self, solution):
        return float(sum(self.exact[v] for v in solution))

    def solutions(self, include=(), exclude=()):
        """The value of each, by its set of labels."""
        joined = self.graph if self.problem == "clique" else nx.complement(self.graph)
        sets = map(frozenset, [(), *nx.enumerate_all_cliques(joined)])
        every = (frozenset(self.graph) - each if self.sign < 0 else each for each in sets)
        return {s: self.value(s) for s in every if s >= {*include} and s.isdisjoint(exclude)}

    def best(self, values):
        return self.sign * max(self.sign * value for value in values)

    def is_at_least(self, value, other):
        return self.sign * value >= self.sign * other

    def is_close(self, value, other):
        """Far stricter than the manual's tolerance, which goes by the total of all weights."""
        small = math.fsum(abs(w) for w in self.exact.values() if abs(w) < 10) * 1e-15
        slack = small if self.kind in ("signed", "duals") else 0  # a cover's weights may cancel
        return math.isclose(value, other, rel_tol=1e-15, abs_tol=slack)

    def is_maximal(self, solution, others):
        """Whether no vertex of positive weight can join its independent set."""
        gains = (v for v, w in self.exact.items() if w > 0)
        changed = (solution | {v} if self.sign > 0 else solution - {v} for v in gains)
        return not any(each != solution and each in others for each in changed)
