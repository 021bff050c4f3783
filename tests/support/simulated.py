"""A lab for the searches in which a formula gives each run's time, and the clock is their sum."""

import math
import random

from ddbench.generators.orders import SearchEndedError, Timing


class SimulatedLab:
    def __init__(self, seconds, budget=math.inf, time_limit=20, jobs=1, heuristics=()):
        """`seconds(recipe, solver, rng)` is the time that a run would need."""
        self.seconds, self.budget, self.spent = seconds, budget, 0.0
        self.time_limit, self.jobs, self.heuristics = time_limit, jobs, heuristics
        self.tried, self.trials, self._timings = [], [], {}

    def timings(self, recipe, solver):
        return self._timings.get((recipe, solver), {})

    def seconds_left(self):
        return self.budget - self.spent

    def needed(self, recipe, solver, seed):
        return self.seconds(recipe, solver, random.Random(f"{recipe.name} {solver} {seed}"))

    def run(self, trials):
        for trial in trials:
            recipe, solver, seed, limit = trial
            assert 0 < limit <= self.time_limit
            if seed in self.timings(recipe, solver):
                continue
            needed = self.needed(recipe, solver, seed)
            self.spent += (0.02 + min(needed, limit)) / self.jobs
            if self.spent > self.budget:
                self.spent = self.budget
                raise SearchEndedError("the budget ran out")
            timing = Timing(min(needed, limit), needed <= limit)
            self._timings.setdefault((recipe, solver), {})[seed] = timing
            self.trials.append(trial)
            self.tried += [recipe] * (recipe not in self.tried)
