"""Search for graphs of one size on which a solver beats its rivals by the most.

The families' settings come first, and then mutations of the leading graphs. The graphs are chosen
one at a time, each unlike those before it, and only then measured, under seeds of their own.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from statistics import geometric_mean
from typing import NamedTuple

from ddbench.generators.mutations import draw_mutation
from ddbench.generators.orders import (
    MOST_EDGES,
    Lab,
    SearchEndedError,
    Trial,
    resized,
    unseen,
    varied,
)
from ddbench.generators.suites import Recipe
from ddbench.instances.sketches import are_alike, sketch

FLOOR = 0.01  # seconds that the favourite is charged at least, so that noise wins nothing
LEAST_MARGIN = 1.5  # in every fresh run
FRESH_SEEDS = range(1000, 1003)
_SETTINGS_SHARE = 0.3  # of the time, before the first mutation
_HEADROOM = 4  # a run is stopped once it has taken this many times what the leader's would
_SHORTEST_LIMIT = 0.2
_LEADERS = 4
# Graphs that nobody wins are ranked with this floor. Or trivial ones, where all solvers are level,
# would lead, and the search would never reach graphs that make a rival work.
_FLOOR_WITHOUT_A_WIN = 0.3


def spread_out(recipe: Recipe) -> list[Recipe]:
    """The family's graph at densities from the sparsest to the densest, if it takes any."""
    group = recipe.group
    if group.density is None and not (
        group.model.default_degree and recipe.settings.degree is None
    ):
        return [recipe]
    top = min(group.model.highest_density(group.shape(recipe.settings)), 75)
    densities = {*(float(f"{100 * k / max(group.n, 1):.2g}") for k in (3, 6)), 12, 25, 40, 55, 70}
    fitting = (x for x in sorted(densities) if x <= top and x * group.n**2 / 200 <= MOST_EDGES)
    return [replace(recipe, group=group._replace(density=x)) for x in fitting] or [recipe]


class Margin(NamedTuple):
    """The fastest rival's time over the favourite's, for each seed."""

    ratios: list[float]
    mean: float  # geometric, and 0 if the favourite did not finish
    is_lower_bound: bool
    rank: float  # in the search


@dataclass
class FavourSearch:
    lab: Lab
    favourite: str
    rivals: Sequence[str]
    stock: Sequence[Recipe]  # of each family, at each density
    fixed: Collection[str]  # the settings that the user gave

    def __post_init__(self) -> None:
        roots = {each.group[:2] for each in self.stock}
        self._scores = {x: self._margin(x) for x in self.lab.tried if x.group[:2] in roots}
        self._sketch = cache(lambda recipe: sketch(recipe.graph()))
        self._measured: list[Recipe] = []
        for recipe in self._scores:  # a mutation that changed nothing shares its parent's runs
            has_fresh_runs = len(self._margin(recipe, fresh=True).ratios) == len(FRESH_SEEDS)
            if has_fresh_runs and self._is_unlike(recipe, self._measured):
                self._measured.append(recipe)
        self._rng = random.Random(f"{self.stock[0].seed} {len(self._scores)}")

    def search(self, count: int, seconds: float, keep: Callable[[Recipe], None]) -> str:
        """Keep up to `count` graphs in this time. Returns why there are fewer, if there are."""
        start, ending = self.lab.seconds_left(), "the search found no further clear win"
        with suppress(SearchEndedError):
            for recipe in self._measured:  # a higher time limit may show a wider margin
                self._measure(recipe)
        found = [x for x in self._measured if self._keep_if_won(x, keep)]
        self._mutating_from = start - _SETTINGS_SHARE * seconds
        share = (1 - _SETTINGS_SHARE) * seconds / max(count - len(found), 1)
        try:
            for later in reversed(range(count - len(found))):
                while self._has_time(start - seconds + later * share):
                    self._step()
                for leader in self._leaders()[:1]:
                    if self._scores[leader].mean >= LEAST_MARGIN:
                        self._measure(leader)
                        self._measured.append(leader)
                        found += [leader] * self._keep_if_won(leader, keep)
        except SearchEndedError as reason:
            ending = str(reason)
        except KeyboardInterrupt:
            for leader in self._leaders()[:1]:
                if self._scores[leader].mean >= LEAST_MARGIN:
                    keep(replace(leader, order={"favour": self.favourite, "over": self.rivals}))
            raise
        return f"{len(found)} of {count}, as {ending}" * (len(found) < count)

    def _has_time(self, until: float) -> bool:
        """Whether another step would leave time for the fresh runs, and could gain anything."""
        slowest = best = 0.0
        for leader in self._leaders()[:1]:
            best = self._scores[leader].mean
            slowest = max(self._longest(leader, each) for each in [self.favourite, *self.rivals])
        limit = min(self.lab.time_limit, _HEADROOM * max(slowest, _SHORTEST_LIMIT))
        reserve = (self._fresh_turns() + 1) * limit
        return self.lab.seconds_left() - reserve > until and best < self.lab.time_limit / FLOOR

    def _fresh_turns(self) -> int:
        """The rivals' fresh runs that one job has to do, and one to spare."""
        return math.ceil(len(FRESH_SEEDS) * len(self.rivals) / self.lab.jobs) + 1

    def _step(self) -> None:
        """Try a graph for each job. A leader first has to repeat its result under another seed."""
        leaders = self._leaders()
        recipes = [each for each in leaders if len(self._scores[each].ratios) < 2]
        if self.lab.seconds_left() >= self._mutating_from:
            untried = [each for each in self.stock if each not in self._scores]
            recipes += self._rng.sample(untried, len(untried))
        while len(recipes) < self.lab.jobs:
            recipes.append(self._offspring(leaders, recipes))
        best = max([1, *(self._scores[each].mean for each in leaders[:1])])
        usual = max((self._longest(each, self.favourite) for each in leaders), default=0)
        trials = []
        for recipe in recipes[: self.lab.jobs]:
            # Now and then it gets far longer, in case slower graphs have wider margins.
            limit = max(_HEADROOM * usual, _SHORTEST_LIMIT) / (1 - self._rng.random())
            if not (seed := len(self.lab.timings(recipe, self.favourite))):
                limit = min(limit, self.lab.time_limit / best)  # or it could never lead
            trials.append(Trial(recipe, self.favourite, seed, self._within_limits(limit)))
        self._race(trials, _HEADROOM * best)
        self._scores |= {each.recipe: self._margin(each.recipe) for each in trials}

    def _offspring(self, leaders: list[Recipe], others: list[Recipe]) -> Recipe:
        rng = self._rng
        is_late = self.lab.seconds_left() < self._mutating_from
        is_afresh = not leaders or rng.random() < (0.25 if is_late else 0.5)
        place = int(len(leaders) * rng.random() ** 3)  # mostly the first
        recipe = rng.choice(self.stock) if is_afresh else leaders[place]
        if is_afresh or not (is_late or recipe.mutations):
            other = varied(recipe, self.fixed, 0.7 if is_afresh else 0.3, rng)
            is_of_the_size = resized(other, recipe.group.n) == other
            recipe = unseen(other if is_of_the_size else recipe, [*self._scores, *others])
        if is_late or recipe.mutations:
            mutation = draw_mutation(recipe.graph(), rng)
            return replace(recipe, mutations=(*recipe.mutations, mutation))
        return recipe

    def _race(self, trials: list[Trial], margin: float = math.inf) -> None:
        """Where the favourite finishes its trial, the rivals get long enough to show `margin`."""
        self.lab.run(trials)
        theirs = []
        for recipe, favourite, seed, _ in trials:
            if (own := self.lab.timings(recipe, favourite)[seed]).finished:
                limit = self._within_limits(margin * max(own.seconds, FLOOR))
                theirs += [Trial(recipe, rival, seed, limit) for rival in self.rivals]
        self.lab.run(theirs)

    def _within_limits(self, seconds: float) -> float:
        """Towards the end of the budget, a lower bound on a margin is better than none."""
        seconds = min(seconds, self.lab.seconds_left() / self._fresh_turns())
        return min(max(seconds, _SHORTEST_LIMIT), self.lab.time_limit)

    def _measure(self, recipe: Recipe) -> None:
        self._race([Trial(recipe, self.favourite, x, self.lab.time_limit) for x in FRESH_SEEDS])

    def _keep_if_won(self, recipe: Recipe, keep: Callable[[Recipe], None]) -> bool:
        margin = self._margin(recipe, fresh=True)
        if has_won := min(margin.ratios) >= LEAST_MARGIN:
            order = {"favour": self.favourite, "over": self.rivals, "margin": round(margin.mean, 2)}
            seconds = {
                solver: [round(self.lab.timings(recipe, solver)[x].seconds, 4) for x in FRESH_SEEDS]
                for solver in [self.favourite, *self.rivals]
            }
            order |= {"is_lower_bound": margin.is_lower_bound, "seconds": seconds}
            keep(replace(recipe, order=order))
        return has_won

    def _leaders(self) -> list[Recipe]:
        """The best graphs that are unlike each other, and unlike those that were chosen."""
        taken = list(self._measured)
        for recipe in sorted(self._scores, key=lambda each: -self._scores[each].rank):
            if len(taken) == len(self._measured) + _LEADERS or not self._scores[recipe].mean:
                break
            if self._is_unlike(recipe, taken):
                taken.append(recipe)
        return taken[len(self._measured) :]

    def _margin(self, recipe: Recipe, *, fresh: bool = False) -> Margin:
        pairs, is_lower_bound = [], False
        rivals = [self.lab.timings(recipe, rival) for rival in self.rivals]
        for seed, own in self.lab.timings(recipe, self.favourite).items():
            theirs = [each[seed] for each in rivals if seed in each]
            if (seed in FRESH_SEEDS) != fresh:
                continue
            if not own.finished or any(each.fault for each in theirs):
                pairs.append((0.0, own.seconds))
            elif len(theirs) == len(rivals):
                pairs.append((min(theirs).seconds, own.seconds))
                is_lower_bound |= not min(theirs).finished
        ratios = [rival / max(own, FLOOR) for rival, own in pairs]
        if not (ratios and all(ratios)):
            return Margin(ratios, 0, is_lower_bound, 0)
        mean = geometric_mean(ratios)
        promise = geometric_mean(rival / max(own, _FLOOR_WITHOUT_A_WIN) for rival, own in pairs)
        return Margin(ratios, mean, is_lower_bound, mean if mean >= LEAST_MARGIN else promise)

    def _is_unlike(self, recipe: Recipe, others: list[Recipe]) -> bool:
        return not any(are_alike(self._sketch(recipe), self._sketch(each)) for each in others)

    def _longest(self, recipe: Recipe, solver: str) -> float:
        return max((x.seconds for x in self.lab.timings(recipe, solver).values()), default=0)
