"""How a report speaks of a problem, its instances and its solutions."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ddbench.core.sense import Sense
from ddbench.problems import GRAPH_PROBLEMS, PROBLEMS, noun_of, problem_named
from ddbench.records.result import Result
from ddbench.report import text

_MORE_AND_LESS = {
    "size": ("larger", "smaller"),
    "weight": ("heavier", "lighter"),
    "value": ("higher-valued", "lower-valued"),
}


class Words(NamedTuple):
    """The examples are for independent sets, and then for weighted covers."""

    title: str  # Maximum independent set; Minimum-weight vertex cover
    graph: str  # "graph" for both, and "instance" for a problem that may be about anything
    noun: str  # set; cover
    size: str  # size; weight
    better: str  # larger; lighter
    worse: str  # smaller; heavier
    start: str  # an empty set; the trivial cover
    bound: str  # bound; lower bound
    ratio: str  # size / best known; best known / weight
    gap: str  # (bound - set) / bound; (cover - bound) / cover

    @property
    def sizes(self) -> str:
        """A heading, such as "Set sizes"."""
        return f"{self.noun} {self.size}s".capitalize()

    @property
    def objective(self) -> str:
        return "weight" if self.size == "weight" else self.noun

    @property
    def graphs(self) -> str:
        """A heading."""
        return f"{self.graph}s".capitalize()

    def counted(self, graphs: int) -> str:
        return text.plural(graphs, self.graph)


def words_for(run: Result) -> Words:
    """The words for this run's problem, which need not be installed."""
    title = problem_named(run.problem).title if run.problem in PROBLEMS else run.problem
    if run.weighted:
        title = re.sub("^(Maximum|Minimum) ", r"\1-weight ", title)
    graph, noun = "graph" if run.problem in GRAPH_PROBLEMS else "instance", noun_of(run.problem)
    size = "weight" if run.weighted else "value" if run.size is None else "size"
    more, less = _MORE_AND_LESS[size]
    start = f"no {noun}" if math.isinf(run.start[0]) else f"the trivial {noun}"
    if run.sense is Sense.MAX:
        start = f"an empty {noun}" if graph == "graph" else start
        ratio, gap = f"{size} / best known", f"(bound - {noun}) / bound"
        return Words(title, graph, noun, size, more, less, start, "bound", ratio, gap)
    ratio, gap = f"best known / {size}", f"({noun} - bound) / {noun}"
    return Words(title, graph, noun, size, less, more, start, "lower bound", ratio, gap)
