"""What a search for graphs may vary, and what it needs of the runner."""

from __future__ import annotations

import random
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple, Protocol

from ddbench.core.errors import InputError
from ddbench.generators.suites import Recipe

MOST_EDGES = 1_000_000  # unless the user asks for more, which are slow to build
# How far a search takes each setting. Beyond these, a family is no longer itself.
_RANGES = {
    "density": (0.1, 95),
    "degree": (3, 100),
    "rewiring": (0.01, 0.8),
    "triad": (0.05, 1),
    "link_fraction": (0.001, 0.2),
    "er_ratio": (0.25, 4),
    "alpha": (0.5, 1.2),
    "tightness": (0.1, 0.6),
    "clause_ratio": (2, 8),
    "exponent": (2.1, 5),
    "filling": (0.5, 1),
}


class Trial(NamedTuple):
    """A run to be done. The seed is the solver's, and also renumbers the vertices."""

    recipe: Recipe
    solver: str
    seed: int
    limit: float


class Timing(NamedTuple):
    """The time to a proof, or that of a heuristic to the optimum."""

    seconds: float
    finished: bool  # if not, `seconds` is a lower bound
    fault: str = ""  # why the run says nothing about the time


class SearchEndedError(Exception):
    """No more runs can be done. The message says why."""


class Lab(Protocol):
    """Does a search's runs, and remembers them. A search keeps no other state, and so resumes."""

    jobs: int
    time_limit: float
    heuristics: set[str]

    @property
    def tried(self) -> Collection[Recipe]: ...

    def timings(self, recipe: Recipe, solver: str) -> Mapping[int, Timing]:
        """By seed."""

    def run(self, trials: Iterable[Trial]) -> None:
        """Do them all, or raise `SearchEndedError`."""

    def seconds_left(self) -> float: ...


def resized(recipe: Recipe, n: int) -> Recipe | None:
    """With the nearest size that its family has, or None if its settings do not allow that."""
    group = recipe.group._replace(n=n)
    try:
        group = group._replace(n=group.model.nearest_size(group.shape(recipe.settings)))
        group.check(recipe.settings)
    except InputError:
        return None
    return replace(recipe, group=group)


def varied(recipe: Recipe, fixed: Collection[str], spread: float, rng: random.Random) -> Recipe:
    """Each setting that the user left open is multiplied by a factor of about e ** ±`spread`."""
    group, values = recipe.group, dict[str, Any]()
    for name, value in recipe.parameters.items():
        if name in _RANGES and name not in fixed:
            low, high = _RANGES[name]
            if name == "density":  # from a mean degree of 2 to what the family can reach
                high = min(high, group.model.highest_density(group.shape(recipe.settings)))
                low = max(low, 200 / max(group.n, 3))
            value = float(f"{min(max(value * rng.lognormvariate(0, spread), low), high):.2g}")
            values[name] = round(value) if name == "degree" or value % 1 == 0 else value
    group = group._replace(density=values.pop("density", group.density))
    return replace(recipe, group=group, settings=replace(recipe.settings, **values), mutations=())


def unseen(recipe: Recipe, tried: Iterable[Recipe]) -> Recipe:
    """The next graph of the recipe's group."""
    alike = (x for x in tried if x.group == recipe.group and x.settings == recipe.settings)
    return replace(recipe, number=1 + max((x.number for x in alike), default=0))
