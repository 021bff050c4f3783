"""How a report speaks of a problem and its solutions."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ddbench.core.sense import Sense
from ddbench.problems import PROBLEMS, noun_of, problem_named
from ddbench.records.result import Result

_MORE_AND_LESS = {
    "size": ("larger", "smaller"),
    "weight": ("heavier", "lighter"),
    "value": ("higher-valued", "lower-valued"),
}


class Words(NamedTuple):
    """The examples are for independent sets, and then for weighted covers."""

    title: str  # Maximum independent set; Minimum-weight vertex cover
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


def words_for(run: Result) -> Words:
    """The words for this run's problem, which need not be installed."""
    title = problem_named(run.problem).title if run.problem in PROBLEMS else run.problem
    if run.weighted:
        title = re.sub("^(Maximum|Minimum) ", r"\1-weight ", title)
    noun = noun_of(run.problem)
    size = "weight" if run.weighted else "value" if run.size is None else "size"
    more, less = _MORE_AND_LESS[size]
    is_max = run.sense is Sense.MAX
    start = f"an empty {noun}" if is_max and not run.start[0] else f"the trivial {noun}"
    start = f"no {noun}" if math.isinf(run.start[0]) else start
    if is_max:
        ratio, gap = f"{size} / best known", f"(bound - {noun}) / bound"
        return Words(title, noun, size, more, less, start, "bound", ratio, gap)
    ratio, gap = f"best known / {size}", f"({noun} - bound) / {noun}"
    return Words(title, noun, size, less, more, start, "lower bound", ratio, gap)
