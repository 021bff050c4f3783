"""Search each family for graphs on which a solver takes a given time.

The size climbs to the window along a fit of log time to log size. Where no size will do, the
family's settings change. A graph is kept only once runs under other numberings bear it out.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from statistics import geometric_mean

import numpy as np

from ddbench.generators.orders import (
    MOST_EDGES,
    Lab,
    SearchEndedError,
    Timing,
    Trial,
    resized,
    unseen,
    varied,
)
from ddbench.generators.suites import Recipe

SIZES = 8, 200_000  # unless others are given
_SECONDS_AN_EDGE = 3e-6  # to build a graph
_FIRST_SIZE, _GROWTH = 24, 1.6
_USUAL_SLOPE = 6.0  # the time grows as this power of the size, until a family has shown its own
_TRUST = 0.02  # in that power, as the sum of squares of log sizes that counts for as much
_RECENT = 8  # the true curve bends, so only the last runs are fitted
_TOO_QUICK = 0.01  # of the target; such a time is mostly start-up, and says little about growth
# Since a family's last find: graphs with the same settings, graphs in all, and faulty runs.
_MOST_ALIKE, _MOST_MISSES, _MOST_FAULTS = 25, 75, 4


@dataclass
class Family:
    """A family, at one density if the user gave several, and how its search stands."""

    name: str
    stock: Recipe
    sizes: tuple[int, int] | None
    given_up: str = ""


@dataclass
class HardnessSearch:
    lab: Lab
    solver: str
    window: tuple[float, float]
    families: Sequence[Family]
    fixed: Collection[str]  # the settings that the user gave
    _verdicts: dict[Recipe, bool | None] = field(default_factory=dict)

    def search(self, count: int, keep: Callable[[Recipe], None]) -> dict[str, str]:
        """Keep `count` graphs of each family. Returns those that fell short, with the reason."""
        ending = ""
        try:
            while waiting := self._waiting(count, keep):
                width = math.ceil(self.lab.jobs / len(waiting))
                turns = waiting[: self.lab.jobs]
                self.lab.run([x for each in turns for x in self._trials(each, count, width)])
        except SearchEndedError as reason:
            ending = str(reason)
        finally:
            self._waiting(count, keep)
        found = {each.name: len(self._judged(each, True)) for each in self.families}
        return {
            each.name: f"{found[each.name]} of {count}, as {each.given_up or ending}"
            for each in self.families
            if found[each.name] < count
        }

    def _waiting(self, count: int, keep: Callable[[Recipe], None]) -> list[Family]:
        """Keep what was found. Families take turns by time, so that none uses up the budget."""
        turns = {}
        for place, family in enumerate(self.families):
            for recipe in (found := self._judged(family, True)[:count]):
                seconds = [round(each.seconds, 4) for each in self._timings(recipe)]
                order = {"hard_for": self.solver, "window": list(self.window), "seconds": seconds}
                keep(replace(recipe, order=order))
            if len(found) < count and not family.given_up:
                turns[place] = sum(map(self._cost, self._tried(family))) // self.window[1]
        return [self.families[place] for place in sorted(turns, key=turns.__getitem__)]

    def _trials(self, family: Family, count: int, width: int) -> list[Trial]:
        recipes, tried = self._judged(family, None), self._tried(family)
        wanted = min(width, count - len(self._judged(family, True)))
        if len(recipes) < wanted and (recipe := self._next(family, tried)):
            for _ in range(wanted - len(recipes) if recipe.group.model.is_random else 1):
                recipes.append(unseen(recipe, tried + recipes))
        # A first run that passes the window is of no use, but a later one may still be near it.
        seeds = {recipe: len(self._timings(recipe)) for recipe in recipes}
        limits = self.window[1], min(2 * self.window[1], self.lab.time_limit)
        return [Trial(x, self.solver, seed, limits[seed > 0]) for x, seed in seeds.items()]

    def _verdict(self, recipe: Recipe, earlier: Sequence[Recipe]) -> bool | None:
        """Whether its runs put the graph in the window, or None if it needs another."""
        (low, high), timings = self.window, self._timings(recipe)
        if not timings:
            return None
        times = [each.seconds if each.finished else 4 * high for each in timings]
        # Two runs may agree by chance where a lucky numbering has settled other graphs at once.
        as_large = (x for x in earlier if x.group.n >= 0.9 * recipe.group.n)
        others = (timing for each in as_large for timing in self._timings(each))
        has_flukes = any(each.finished and each.seconds < low / 4 for each in others)
        is_steady = max(times) <= 2 * min(times) and not has_flukes
        needed = 6 if self.solver in self.lab.heuristics else 2 if is_steady else 4
        strays = sum(not low / 2 <= each <= 2 * high for each in times)
        if not low <= geometric_mean(times) <= high or strays > needed // 5:
            return False
        return True if len(times) >= needed else None

    def _next(self, family: Family, tried: list[Recipe]) -> Recipe | None:
        """The size and settings to try now, or None if the family is given up."""
        if not tried:
            return self._sized(family, family.stock, _FIRST_SIZE) or family.stock
        found = self._judged(family, True)
        misses = tried[tried.index(found[-1]) + 1 :] if found else tried
        faults = [x.fault for each in misses for x in self._timings(each) if x.fault]
        if len(faults) >= _MOST_FAULTS:
            family.given_up = faults[-1]
            return None
        line = [each for each in tried if _settings(each) == _settings(tried[-1])]
        if recipe := self._along(family, line, [each for each in line if each in misses]):
            return recipe
        nearest = min(reversed(misses or tried), key=self._distance)
        seen, rng = set(map(_settings, tried)), random.Random(f"{nearest.name} {len(tried)}")
        for _ in range(100 * (len(misses) < _MOST_MISSES)):
            other = varied(nearest, self.fixed, rng.choice([0.2, 0.5, 1]), rng)
            recipe = self._sized(family, other, nearest.group.n)
            if recipe and _settings(recipe) not in seen:
                return recipe
        last = self._timings(nearest)[-1]
        took = f"{'' if last.finished else 'over '}{last.seconds:.2g} s"
        family.given_up = f"no size or setting gave more; {nearest.name} took {took}"
        return None

    def _along(self, family: Family, line: list[Recipe], misses: list[Recipe]) -> Recipe | None:
        """The next size with the same settings, or None if no size is likely to do."""
        (low, high), last = self.window, line[-1]
        runs = [(each.group.n, timing) for each in line for timing in self._timings(each)]
        best, slope = fit(runs[-_RECENT:], math.sqrt(low * high))
        wanted = min(best, _GROWTH * max(n for n, _ in runs))
        reach = math.log(high / low) / 2 / slope  # of the window, in log size
        if not misses and abs(math.log(last.group.n / best)) < reach / 3:
            wanted = last.group.n  # so that the graphs form a group
        recipe = self._sized(family, last, wanted)
        if recipe is None or len(misses) >= _MOST_ALIKE:
            return None
        is_hopeless = abs(math.log(recipe.group.n / best)) > reach or not last.group.model.is_random
        return None if is_hopeless and any(n == recipe.group.n for n, _ in runs) else recipe

    def _sized(self, family: Family, recipe: Recipe, n: float) -> Recipe | None:
        least, most = family.sizes or SIZES
        made = resized(recipe, size := min(max(round(n), least), most))
        if family.sizes or made is None:
            return made
        # Rounded down to a power of two, so that the largest size is always the same one.
        smaller = 2 ** math.floor(math.log2(size - 1))
        return made if _edges(made) <= MOST_EDGES else self._sized(family, recipe, smaller)

    def _cost(self, recipe: Recipe) -> float:
        return _edges(recipe) * _SECONDS_AN_EDGE + sum(x.seconds for x in self._timings(recipe))

    def _distance(self, recipe: Recipe) -> float:
        low, high = self.window
        times = [x.seconds if x.finished else 10 * high for x in self._timings(recipe)]
        return max(abs(math.log(each / math.sqrt(low * high))) for each in times)

    def _tried(self, family: Family) -> list[Recipe]:
        own = family.stock.group
        alike = (each for each in self.lab.tried if each.group.family == own.family)
        return [x for x in alike if "density" not in self.fixed or x.group.density == own.density]

    def _judged(self, family: Family, verdict: bool | None) -> list[Recipe]:
        tried = self._tried(family)
        for place, recipe in enumerate(tried):
            if self._verdicts.get(recipe) is None:
                self._verdicts[recipe] = self._verdict(recipe, tried[:place])
        return [each for each in tried if self._verdicts[each] is verdict]

    def _timings(self, recipe: Recipe) -> list[Timing]:
        return list(self.lab.timings(recipe, self.solver).values())


def _edges(recipe: Recipe) -> float:
    return recipe.group.model.edges(recipe.group.shape(recipe.settings))


def _settings(recipe: Recipe) -> object:
    return recipe.group.density, recipe.settings


def fit(runs: Sequence[tuple[int, Timing]], target: float) -> tuple[float, float]:
    """The size that takes `target` seconds, and the power of the size by which time grows there.

    It is a ridge regression towards the usual power. An unfinished run counts four times its limit.
    """
    start = max((n for n, x in runs if x.seconds < _TOO_QUICK * target), default=0)
    telling = [(n, x) for n, x in runs if n >= start or x.seconds >= _TOO_QUICK * target]
    sizes = np.log([max(n, 1) for n, _ in telling])
    times = np.log([x.seconds * (1 if x.finished else 4) / target for _, x in telling])
    spread = sizes - sizes.mean()
    slope = max((spread @ times + _TRUST * _USUAL_SLOPE) / (spread @ spread + _TRUST), 1)
    return math.exp(sizes.mean() - times.mean() / slope), slope
