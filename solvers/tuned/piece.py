"""What an engine is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ddbench.core.graph import Graph
from ddbench.core.interface import Run, Solver
from ddbench.solvers.engines.clique.cover import PROPAGATION
from ddbench.solvers.engines.mip.pausing import PausingSearch
from ddbench.solvers.engines.partition import Partition
from ddbench.solvers.paper.ilp import Backend
from ddbench.solvers.parallel.coordinator import Coordinator
from ddbench.solvers.runs import child_run

# An engine is a generator. After each turn it yields a factor for the stride that the schedule
# gives it: 1 as a rule, more while it gets nowhere, and less when it is about to finish.
Strides: TypeAlias = Iterator[float]


@dataclass(frozen=True)
class Settings:
    """The options of a solver, as its engines see them."""

    switched_on: frozenset[str] = frozenset()
    strength: int = PROPAGATION  # of the clique search's bound
    backend: Backend = "highs"
    coordinator: Coordinator | None = None  # if there are workers or a checkpoint
    # Those in progress, by their pieces' runs.
    ilps: dict[Run, PausingSearch] = field(default_factory=dict)

    def close(self) -> None:
        while self.ilps:
            self.ilps.popitem()[1].close()


def switched_on(solver: Solver) -> frozenset[str]:
    return frozenset(each.name for each in fields(solver) if getattr(solver, each.name) is True)


class Piece:
    """A graph that is solved by itself, with all that its engines have in common."""

    def __init__(self, graph: Graph, run: Run, settings: Settings) -> None:
        self.graph, self.settings = graph, settings
        # The searches judge their prospects by their own bounds, so the relaxation's go past them.
        self.overall, self.run = run, child_run(run)
        self.partition = Partition(graph, run.seed)
        self.seconds = 0.0  # of all its turns
        self.is_symmetric = False  # once orbital branching has found it so
        self.has_parts = False  # whose optima give a promising bound
        self.knows_the_optimum = False  # an engine has only to trace the set
        coordinator = settings.coordinator
        self.frontiers = coordinator.frontiers_of(graph, self.run) if coordinator else None

    @cached_property
    def usual_degree(self) -> float:
        """One large clique raises the mean, but leaves the rest of a thin graph as hard as ever."""
        return min(self.graph.mean_degree, float(np.median(self.graph.degrees)))

    def end_turn(self, seconds: float) -> None:
        self.seconds += seconds
        if self.overall.bound <= self.run.objective:  # workers and checkpoints must hear of it
            self.run.report_bound(self.overall.bound)

    def uses(self, option: str) -> bool:
        return option in self.settings.switched_on
