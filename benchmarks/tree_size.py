"""Estimate in seconds how many nodes `dd` or `hybrid` would explore in hours.

This is Chen's stratified sampling (1992). Open nodes with the same path length and the same
number of vertices have similar subtrees, so one of them is explored in the name of all. The search
is given the optimum as its incumbent, so a real search explores somewhat more.
"""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ddbench.core.graph import Graph
from ddbench.solvers.engines.diagram import loop
from ddbench.solvers.engines.diagram.compiler import has_room
from ddbench.solvers.engines.diagram.diagram import double_room
from ddbench.solvers.engines.diagram.search import BranchAndBound
from ddbench.solvers.kernels.bitsets import Sets
from ddbench.solvers.paper.dd import Dd
from ddbench.solvers.runs import set_run


@dataclass
class Sample:
    """An open node that stands for `weight` others."""

    weight: float
    state: np.ndarray | None = None


def estimate(graph: Graph, solver: Dd, optimum: int, seed: int = 0) -> Counter[str]:
    """The expected `dd_nodes` and `sub_ilps`."""
    explorer, rng, counts = OneNode(graph, solver), random.Random(seed), Counter[str]()
    strata = {(graph.n, 0): Sample(1, np.arange(graph.n))}
    while strata:
        stratum = max(strata)  # children are smaller, so nothing more can join this one
        value, sample = stratum[1], strata.pop(stratum)
        step = explorer.explore(sample.state, optimum - value)
        counts["dd_nodes"] += sample.weight
        counts["sub_ilps"] += sample.weight * (step == loop.CALL_ILP)
        for size, added, bits in explorer.children(optimum - value) if step == loop.BRANCH else ():
            kept = strata.setdefault((size, value + added), Sample(0))
            kept.weight += sample.weight
            if rng.random() * kept.weight <= sample.weight:
                kept.state = explorer.vertices(bits)
    return counts


class OneNode:
    """The search kernel, stopped just before it opens the children of a node."""

    def __init__(self, graph: Graph, solver: Dd) -> None:
        run = set_run(graph.n)
        self._strategy = solver._strategy(run)
        self._search = BranchAndBound(graph, run, self._strategy).search
        self._root = Sets(1, self._search.solution.words)

    def explore(self, state: np.ndarray, to_beat: int) -> int:
        """Returns the kernel's next step: BRANCH, CALL_ILP, or SELECT if the node is closed."""
        search, plan = self._search, self._strategy.plan._replace(restricted=False)
        search.queue.status.length = search.queue.status.room = 0  # no room makes it stop
        search.status.step, search.status.incumbent = loop.SELECT, to_beat
        self._root.assign(0, state)
        loop.open_root(search.queue, self._root)
        loop.explore(search, self._strategy.rules, plan, 2**60)
        while search.status.step == loop.RELAX and not has_room.py_func(search.diagram):
            double_room(search.diagram)
            loop.explore(search, self._strategy.rules, plan, 2**60)
        return search.status.step

    def children(self, to_beat: int) -> Iterator[tuple[int, int, np.ndarray]]:
        """The size, path length and state of each node of the cutset that the search would open."""
        diagram, size = self._search.diagram, self._search.status.size
        words = 1 if size <= 64 else 2 if size <= 128 else diagram.states.words
        cutset = diagram.cutset[: diagram.status.cut]
        states = diagram.states.array.ravel()[: diagram.status.nodes * words].reshape(-1, words)
        states, values = states[cutset], diagram.values[cutset]
        sizes = np.bitwise_count(states).sum(axis=1, dtype=int)
        opened = sizes + values > to_beat
        return zip(sizes[opened].tolist(), values[opened].tolist(), states[opened], strict=True)

    def vertices(self, state: np.ndarray) -> np.ndarray:
        numbers = np.flatnonzero(np.unpackbits(state.view(np.uint8), bitorder="little"))
        return self._search.sub.vertices[numbers]
